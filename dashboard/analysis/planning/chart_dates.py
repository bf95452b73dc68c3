"""The release dates that the charts and the slider of Release planning cover."""

from srgm_core import FailureData, Forecast, planning
from srgm_core.data import Floats

# A judgement: few enough dates to send and draw at every move of a slider.
_MOST_DATES = 40
# A judgement: a quarter of a year of weekly rows.
_FEWEST_ROWS_AHEAD = 12
# A judgement: a chart runs this many times as far ahead as the last date that it marks.
_MARGIN_FACTOR = 1.25


def last_date_shown(data: FailureData, *dates: float | None) -> float:
    """Return a time far enough ahead to take in `dates`, with a margin."""
    furthest = max(date or 0 for date in dates) - data.end
    least = max(_FEWEST_ROWS_AHEAD * planning.typical_row_length(data), data.end / 2)
    return min(data.end + max(_MARGIN_FACTOR * furthest, least), planning.horizon(data))


def dates_shown(forecast: Forecast, last: float) -> Floats:
    """Return now, and evenly spread working days up to `last`."""
    return planning.working_dates(forecast, last, _MOST_DATES)
