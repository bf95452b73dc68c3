"""Watching a live product: its level of defects, unusual periods, and its backlog."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from srgm_core.data import FailureData, InputError
from srgm_core.forecasting.earlier import defects_between
from srgm_core.forecasting.open_defects.backlog import backlog
from srgm_core.forecasting.past_forecasts import pace_that_followed
from srgm_core.forecasting.result import Forecast

# A 95% range, so that an ordinary period is called unusual about once in twenty.
_USUAL_RANGE = (0.025, 0.975)
# Fewer rows than this before the latest period do not show what is usual.
_FEWEST_ROWS_BEFORE = 6
# The backlog is given a direction once it has a 75% chance of moving that way.
_DIRECTION_LEVELS = (0.25, 0.75)
_RANGE_LEVELS = (0.05, 0.5, 0.95)


@dataclass(frozen=True)
class LatestPeriod:
    """The defects found since `start`, against the range that was forecast at `start`."""

    start: float
    found: int
    usual_low: int
    usual_high: int

    @property
    def state(self) -> Literal["usual", "high", "low"]:
        """Where the count lies against the usual range."""
        if self.found > self.usual_high:
            return "high"
        return "low" if self.found < self.usual_low else "usual"


@dataclass(frozen=True)
class BacklogOutlook:
    """The defects open now, and the median and 90% range of those open at time `at`."""

    open_now: int
    at: float
    low: int
    middle: int
    high: int
    direction: Literal["growing", "shrinking", "steady"]


def current_level(forecast: Forecast, period: float) -> float:
    """Return the median forecast of the defects per unit of time, over the coming `period`."""
    return float(np.median(forecast.expected(forecast.data.end + period))) / period


def latest_period(
    data: FailureData, period: float, make_forecast: Callable[[FailureData], Forecast]
) -> LatestPeriod | None:
    """Compare the last `period` of `data` with a forecast made just before it.

    `make_forecast` is given the data as it was then. Returns None if there was too little of it.
    """
    counted = data.as_counts()
    last_row = min(int(np.abs(counted.time - (data.end - period)).argmin()), len(counted) - 2)
    if last_row + 1 < _FEWEST_ROWS_BEFORE or not counted.cumulative[last_row]:
        return None
    before = data.until(counted.time[last_row])
    forecast = make_forecast(before)
    pace = pace_that_followed(forecast, data, data.end)
    low, high = forecast.quantile(_USUAL_RANGE, data.end, pace=pace)
    return LatestPeriod(before.end, data.total - before.total, int(low), int(high))


def defects_in_last_periods(data: FailureData, period: float, most: int) -> list[int]:
    """Count the defects in each of the last whole periods, at most `most` of them, oldest first."""
    whole = min(int(data.end / period + 1e-9), most)
    return defects_between(data, data.end - period * np.arange(whole, -1, -1))


def backlog_outlook(forecast: Forecast, ahead: float) -> BacklogOutlook | None:
    """Forecast the open defects `ahead` of the data's end. None if fixes have no dates."""
    try:
        open_defects = backlog(forecast)
    except InputError:
        return None
    at, now = forecast.data.end + ahead, open_defects.open_now
    *quantiles, lower, upper = open_defects.quantile((*_RANGE_LEVELS, *_DIRECTION_LEVELS), at)
    low, middle, high = map(int, quantiles)
    if lower > now:
        return BacklogOutlook(now, at, low, middle, high, "growing")
    return BacklogOutlook(now, at, low, middle, high, "shrinking" if upper < now else "steady")
