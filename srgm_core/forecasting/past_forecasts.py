"""What the forecast would have said earlier in this test, against what then happened."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from srgm_core.data import FailureData, Floats, Ints
from srgm_core.diagnostics import FEWEST_PERIODS
from srgm_core.forecasting.result import Forecast
from srgm_core.models import effort_clock

# More past forecasts than this would slow the page and crowd its chart.
_MOST_CUTS = 30
_LEVELS = (0.05, 0.5, 0.95)


@dataclass(frozen=True, eq=False)
class TrackRecord:
    """One value for each past forecast. `low` to `high` is its 90% range."""

    made_at: Floats
    until: Floats
    low: Floats
    middle: Floats
    high: Floats
    happened: Ints

    @property
    def held(self) -> np.ndarray:
        """Whether each range held what happened."""
        return (self.low <= self.happened) & (self.happened <= self.high)


def track_record(
    data: FailureData, period: float, make_forecast: Callable[[FailureData], Forecast]
) -> TrackRecord:
    """Forecast about `period` ahead from each earlier interval, knowing only what was known then.

    Each forecast is told the effort that followed, because effort is chosen and not forecast.
    """
    counted = data.as_counts()
    longest = max((len(counted) - FEWEST_PERIODS) // 2, 1)
    ahead = int(np.clip(round(period / float(np.median(counted.widths))), 1, longest))
    cuts = np.arange(FEWEST_PERIODS - 1, len(counted) - ahead)
    cuts = cuts[counted.cumulative[cuts] > 0]
    stride = max(math.ceil(len(cuts) / _MOST_CUTS), 1)
    cuts = cuts[::-stride][::-1]
    made_at, until = counted.time[cuts], counted.time[cuts + ahead]
    quantiles = np.zeros((len(cuts), len(_LEVELS)))
    for row in range(len(cuts)):
        forecast = make_forecast(data.until(made_at[row]))
        pace = pace_that_followed(forecast, data, until[row])
        quantiles[row] = forecast.quantile(_LEVELS, until[row], pace=pace)
    happened = counted.cumulative[cuts + ahead] - counted.cumulative[cuts]
    low, middle, high = quantiles.T
    return TrackRecord(made_at, until, low, middle, high, happened)


def pace_that_followed(forecast: Forecast, later: FailureData, until: float) -> float:
    """Return the pace of testing in `later` up to `until`, relative to that at the forecast."""
    if forecast.clock != "effort":
        return 1.0
    known = forecast.data
    spent, expected = (np.diff(effort_clock(d).reading([known.end, until])) for d in (later, known))
    return float(spent[0] / expected[0])
