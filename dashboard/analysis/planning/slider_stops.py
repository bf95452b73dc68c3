"""Where the what-if sliders can stop, and the chances that the browser reads as they move.

Only one slider moves at a time. So for each stop of each slider, with the others held, the server
sends the chance of being ready on every date. It sends them again once a slider has come to rest.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dashboard import wording
from dashboard.analysis.forecast import ForecastInputs, forecast_on
from dashboard.analysis.planning.chart_dates import dates_shown, last_date_shown
from dashboard.analysis.planning.team import Team
from dashboard.analysis.planning.what_if import SLIDER_NAMES, WhatIf
from dashboard.cache import cached
from srgm_core import Forecast
from srgm_core.planning import MOST_PACE, chance_curves, limits_open_defects, main_limit

Stops = dict[str, list[float]]
"""For each slider by name, its values in rising order."""

Curve = dict[str, Any]
"""The value of each of `CURVE_NAMES`, and the "chances" of being ready on each release stop."""

CURVE_NAMES = ("pace", "fixing", "limit")
"""The sliders that change the curve. The release moves along it, and the confidence across it."""

# The next six are judgements. Each stop costs one curve to work out and to send.
_MOST_PACE_STOPS = 20
_MOST_LIMIT_STOPS = 40
# A pace slider ends at the first of these that lies above every pace that it must show.
_PACE_SLIDER_ENDS = (2.0, 3.0, 5.0, MOST_PACE)
_LOWEST_PACE = 0.25
# The distances between the stops of a pace slider, of which the finest that fits is used.
_PACE_STEPS = (0.05, 0.1, 0.25, 0.5)
# The slider for a count of defects runs at least this far.
_LOWEST_LIMIT_SLIDER_END = 10
# From even odds upwards, as on the form of Readiness.
_CONFIDENCE_PERCENTS = (50, 55, 60, 65, 70, 75, 80, 85, 90, 95, 98, 99)
# Chances are sent rounded down to this many parts, finer than any confidence that can be set.
_CHANCE_PARTS = 100_000


@dataclass(frozen=True)
class Sliders:
    """The sliders' stops, and the chances at them, while they stand at one what-if."""

    inputs: ForecastInputs
    what_if: WhatIf
    stops: Stops
    regular: Stops
    """The stops that are there whatever the what-if is."""
    others: tuple[WhatIf, ...]
    """The what-ifs that one click can lead to."""

    def present_curve(self) -> Curve:
        """Return the curve for the sliders as they stand."""
        return self._curves([self.what_if])[0]

    def all_curves(self) -> list[Curve]:
        """Return the present curve, and then those for each stop and for each of `others`."""
        irregular = [self.what_if, *self.others]
        regular = []
        for name in CURVE_NAMES:
            along = {stop: self._moved(name, stop) for stop in self.stops[name]}
            irregular += [each for stop, each in along.items() if stop not in self.regular[name]]
            # Each slider's regular curves are cached together, so most moves reuse them.
            regular += self._curves([along[stop] for stop in self.regular[name] if stop in along])
        return self._curves(irregular) + regular

    def _moved(self, name: str, value: float) -> WhatIf:
        return self.what_if.changed(self.inputs.data, {name: value})

    def _curves(self, what_ifs: list[WhatIf]) -> list[Curve]:
        # The confidence and the release do not change a curve, so the key leaves them out.
        distinct = dict.fromkeys(
            WhatIf(replace(each.criterion, confidence=0.5), replace(each.plan, release=None))
            for each in what_ifs
        )
        return _curves(self.inputs, tuple(distinct), tuple(self.stops["release"]))


def sliders_at(
    inputs: ForecastInputs, team: Team, what_if: WhatIf, saved: WhatIf, others: Iterable[WhatIf]
) -> Sliders:
    """Choose stops that include `what_if`, the `saved` plan and each of `others`.

    A slider's range does not depend on its own position, or dragging it to the end would extend it.
    """
    forecast, data, linked = forecast_on(inputs), inputs.data, (saved, *others)
    known = {name: [each.values(data)[name] for each in linked] for name in SLIDER_NAMES}
    present = what_if.values(data)
    last = max(last_date_shown(data, *known["release"]), present["release"])
    has_fixing_slider = limits_open_defects(saved.criterion)
    regular = {
        "release": [t for t in dates_shown(forecast, last).tolist() if t <= last],
        "pace": _paces(team.testers, known["pace"]) if _has_pace_slider(forecast, saved) else [],
        "fixing": _paces(team.fixers, known["fixing"]) if has_fixing_slider else [],
        "limit": _limits(saved, known["limit"]),
        "confidence": list(_CONFIDENCE_PERCENTS),
    }
    stops = {name: _merged([present[name], *known[name]], regular[name]) for name in SLIDER_NAMES}
    return Sliders(inputs, what_if, stops, regular, linked)


def _has_pace_slider(forecast: Forecast, saved: WhatIf) -> bool:
    """Tell whether the pace of testing is the user's to change. It is so only in a test phase."""
    return forecast.process == "test-phase" or saved.plan.pace != 1


def _paces(people: float | None, known: list[float]) -> list[float]:
    """Return paces in whole people, or in round percentages if the team's size is unknown."""
    top = next((top for top in _PACE_SLIDER_ENDS if top > max(known)), MOST_PACE)
    least_step = (top - _LOWEST_PACE) / _MOST_PACE_STOPS
    if people is None:
        step = next(step for step in _PACE_STEPS if step >= least_step)
    else:
        step = math.ceil(least_step * people) / people
    counts = range(math.ceil((_LOWEST_PACE - 1) / step), math.floor((top - 1) / step + 1e-9) + 1)
    return [round(1 + step * count, 6) for count in counts]


def _limits(saved: WhatIf, known: list[float]) -> list[float]:
    """Return limits up to twice the saved one, doubled until they take in all that are `known`."""
    if (limit := main_limit(saved.criterion)) is None:
        return []
    top = 2 * limit if saved.criterion.defects is None else max(2 * limit, _LOWEST_LIMIT_SLIDER_END)
    while top <= max(known):
        top *= 2
    if saved.criterion.defects is None:
        return [wording.rough(each, 2) for each in np.linspace(0, top, _MOST_LIMIT_STOPS)[1:]]
    return list(range(0, int(top) + 1, math.ceil(top / _MOST_LIMIT_STOPS)))


def _merged(exact: list[float], regular: list[float]) -> list[float]:
    """Return both in order, without the regular values that only rounding sets apart."""
    apart = [each for each in regular if not np.isclose(each, exact, rtol=2e-6, atol=0).any()]
    return sorted({*exact, *apart})


@cached
def _curves(
    inputs: ForecastInputs, what_ifs: tuple[WhatIf, ...], dates: tuple[float, ...]
) -> list[Curve]:
    questions = [(each.criterion, each.plan) for each in what_ifs]
    chances = chance_curves(forecast_on(inputs), questions, dates)
    rounded = np.floor(chances * _CHANCE_PARTS + 1e-7) / _CHANCE_PARTS
    return [
        {name: each.values(inputs.data)[name] for name in CURVE_NAMES} | {"chances": row}
        for each, row in zip(what_ifs, rounded.tolist(), strict=True)
    ]
