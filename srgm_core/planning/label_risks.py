"""The defects that each severity or component is expected to show after the release."""

from dataclasses import dataclass

import numpy as np

from srgm_core.data import Floats
from srgm_core.diagnostics import Direction, trend
from srgm_core.forecasting import Forecast, forecast_by
from srgm_core.planning.plan import Plan, release_time
from srgm_core.planning.planned_defects import defects_after, expected_after_release

# The median and the 90% range.
_LEVELS = (0.05, 0.5, 0.95)


@dataclass(frozen=True, eq=False)
class Risk:
    """The outlook for one severity or component."""

    label: str
    found: int
    """The defects found so far."""
    trend: Direction
    """The trend of this label's own defects."""
    defects: Floats
    """The defects in the period after release: the 5%, 50% and 95% points."""
    chance_of_most: float
    """The chance that no other label has a higher rate over the period."""


def risks(forecast: Forecast, grouping: str, plan: Plan, period: float) -> tuple[Risk, ...]:
    """Return the outlook for each label of `grouping`, in the `period` after the planned date."""
    parts, release = forecast_by(forecast, grouping), release_time(forecast.data, plan)
    worst = np.argmax(
        [expected_after_release(p, plan, release, period) for p in parts.values()], axis=0
    )
    return tuple(
        Risk(
            label,
            part.data.total,
            trend(part.data).direction,
            defects_after(part, plan, period, _LEVELS),
            float(np.mean(worst == index)),
        )
        for index, (label, part) in enumerate(parts.items())
    )
