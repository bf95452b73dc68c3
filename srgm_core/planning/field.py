"""What support will see: the draws, carried past the release (Kapur et al. 2011, 3.7)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import Floats, InputError
from srgm_core.forecasting import Forecast
from srgm_core.planning.plan import Plan, release_time, use_within

_FEWEST_DRAWS = 1000
# As multiples of the test so far.
_INSTANT, _ENDLESS = 1e-6, 150.0
_MOST_FAULTS = 1e12


@dataclass(frozen=True, eq=False)
class FieldForecast:
    """Failures reported after release. Make one with `field_forecast`.

    Times count from the release. A fault whose fix is deferred is reported each time it fails.
    """

    _forecast: Forecast
    _plan: Plan

    def quantile(self, levels: ArrayLike, until: ArrayLike, *, since: ArrayLike = 0.0) -> Floats:
        """Quantiles of the reports in (since, until]: a row for each of many times."""
        return self._forecast._quantiles(levels, self.expected(until, since=since))

    def expected(self, until: ArrayLike, *, since: ArrayLike = 0.0) -> Floats:
        """Each draw's expected reports in (since, until], along a last axis."""
        first, last = np.broadcast_arrays(np.asarray(since, float), np.asarray(until, float))
        if not ((first >= 0) & (first <= last) & np.isfinite(last)).all():
            raise InputError("Times count from the release. Give 0 ≤ `since` ≤ `until`.")
        times, rows = np.unique([first, last], return_inverse=True)
        totals = np.array([self._by(use_within(self._plan, time)) for time in times])
        before, after = totals[rows.reshape(2, *last.shape)]
        return np.maximum(after - before, 0)

    def _by(self, use: float) -> Floats:
        """Fixed faults die away, and deferred ones go on failing at their rate on release day."""
        fixed, share = self._with_fixes(use), self._plan.deferred
        if not share:
            return fixed
        return (1 - share) * fixed + self._deferred * np.maximum(self._first_rate * use, fixed)

    def _with_fixes(self, use: float) -> Floats:
        forecast, plan = self._forecast, self._plan
        release = release_time(forecast.data, plan)
        return forecast.expected_after(release, use, pace=plan.pace, field_use=plan.field_use)

    @cached_property
    def _first_rate(self) -> Floats:
        instant = _INSTANT * self._forecast.data.end / self._plan.field_use
        return self._with_fixes(instant) / instant

    @cached_property
    def _deferred(self) -> Floats:
        """Each draw's share of deferred faults. With few faults left, luck moves it a lot."""
        endless = _ENDLESS * self._forecast.data.end / self._plan.field_use
        faults = np.clip(self._with_fixes(endless), 1e-12, _MOST_FAULTS)
        draws = _FEWEST_DRAWS if len(faults) == 1 else len(faults)
        return np.random.default_rng(0).poisson(self._plan.deferred * faults, draws) / faults


def busiest_period(field: FieldForecast, edges: Floats) -> int:
    """The period between `edges` whose expected reports have the highest median."""
    return int(np.median(field.expected(edges[1:], since=edges[:-1]), axis=-1).argmax())


def field_forecast(forecast: Forecast, plan: Plan | None = None) -> FieldForecast:
    """The reports after the plan's release, under its `field_use`, `usage` and `deferred`."""
    if not isinstance(forecast, Forecast):
        raise InputError("The field is read from a forecast. Pass `forecast(data)`.")
    return FieldForecast(forecast, plan or Plan())
