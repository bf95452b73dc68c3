"""The release dates that the charts and the slider of Release planning cover."""

import numpy as np

from srgm_core import FailureData, Forecast, planning
from srgm_core.data import Floats

# A judgement: few enough dates to send and draw at every move of a slider.
_MOST_DATES = 32
# A judgement: a quarter of a year of weekly rows. Each of them is shown, however far a chart runs.
_NEAR_ROWS = 12
# A judgement: half a year of weekly rows. Only a date to mark takes a chart further.
_MOST_ROWS_BY_DEFAULT = 26
# A judgement: a chart runs this many times as far ahead as the last date that it marks.
_MARGIN_FACTOR = 1.25


def last_date_shown(data: FailureData, *dates: float | None) -> float:
    """Return a time far enough ahead to take in `dates`, with a margin."""
    furthest = max(date or 0 for date in dates) - data.end
    row = planning.typical_row_length(data)
    least = min(max(_NEAR_ROWS * row, data.end / 2), _MOST_ROWS_BY_DEFAULT * row)
    return min(data.end + max(_MARGIN_FACTOR * furthest, least), planning.horizon(data))


def dates_shown(forecast: Forecast, last: float) -> Floats:
    """Return now, a working day in each of the nearest rows, and fewer from there to `last`."""
    near = min(last, forecast.data.end + _NEAR_ROWS * planning.typical_row_length(forecast.data))
    return np.union1d(
        planning.working_dates(forecast, near), planning.working_dates(forecast, last, _MOST_DATES)
    )
