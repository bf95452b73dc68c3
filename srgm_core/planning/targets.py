"""Effort control on a forecast: the testing that a target of defects takes, and how sure that is.

Testing is measured in time at the present pace. It reads the draws and the bursts that every other
release figure reads, so a target's middle figure is where the forecast's median reaches it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import Floats, frozen
from srgm_core.forecasting import Forecast
from srgm_core.forecasting.counts import overall_chance_of_at_most
from srgm_core.planning.dates import horizon, usual_step

CHANCES = (0.05, 0.25, 0.5, 0.75, 0.95)
_MOST_TARGETS = 60
_FEWEST_TARGETS = 5
_AMOUNTS = 160
# Testing this many times as long as so far stands for testing without end.
_ENDLESS = 200
# A limit up to this much further than the last target worth showing is shown as well.
_NEARBY = 1.5


@dataclass(frozen=True, eq=False)
class TargetCurve:
    targets: Floats
    """Defects found in all, rising from those found so far."""
    testing: Floats
    """For each of `CHANCES` (rows), the testing that reaches each target. It may be infinite."""
    limit: int | None
    """The most that endless testing is likely to find. None until defects are seen to slow."""

    def testing_for(self, target: float) -> Floats:
        """One amount for each of `CHANCES`."""
        return np.array([np.interp(target, self.targets, row) for row in self.testing])


def target_curve(forecast: Forecast) -> TargetCurve:
    """It depends on no date and no pace, so one curve serves every plan."""
    data, slowing = forecast.data, forecast.expects_growth
    endless = _ENDLESS * data.end
    reach = horizon(data) - data.end if slowing else data.end
    last, limit = found_after(forecast, [reach, endless]) - data.total
    if slowing and limit <= _NEARBY * last:
        last = 1.1 * limit + 1
    further = np.linspace(0, max(np.ceil(last), _FEWEST_TARGETS), _MOST_TARGETS).round()
    further = np.union1d(further, [each for each in (limit, limit + 1) if each <= further[-1]])
    amounts = np.r_[0, np.geomspace(usual_step(data) / 20, endless, _AMOUNTS)]
    expected = forecast.expected(data.end + amounts)
    testing = [
        np.interp(CHANCES, _chance(forecast, count, expected), amounts, right=np.inf)
        for count in further[1:]
    ]
    return TargetCurve(
        frozen(data.total + further),
        frozen(np.array([np.zeros(len(CHANCES)), *testing]).T),
        int(data.total + limit) if slowing else None,
    )


def found_after(forecast: Forecast, testing: ArrayLike) -> Floats:
    """The median of the defects found in all, after so much more testing."""
    data = forecast.data
    return data.total + forecast.quantile(0.5, data.end + np.asarray(testing, dtype=float))


def chance_of_reaching(forecast: Forecast, target: float, testing: float) -> float:
    further = target - forecast.data.total
    expected = forecast.expected(forecast.data.end + testing)
    return float(_chance(forecast, further, expected)) if further > 0 else 1.0


def _chance(forecast: Forecast, further: float, expected: Floats) -> Floats:
    return 1 - overall_chance_of_at_most(int(further) - 1, expected, forecast.dispersion)
