"""Pool a long series into fewer, longer intervals, so that it is quick to fit."""

import math
from collections.abc import Sequence

import numpy as np

from srgm_core.data import FailureData

# A fit to a thousand intervals has the same estimates as one to more, to about four digits.
POOLED_ROWS = 1000
# Pooling a series that is only a little longer than that would save little.
MOST_UNPOOLED_ROWS = 2 * POOLED_ROWS


def pooled(data: FailureData, most_rows: int, split_at: Sequence[float] = ()) -> FailureData:
    """Return the data as counts in at most `most_rows` intervals, each of as many rows.

    The intervals are counted back from the last row, and end where rows end. Effort, coverage and
    the calendar are kept. Data that has no more than `most_rows` rows is returned as it is. Each of
    the times `split_at` splits one interval in two, unless it lies before the first row's end.
    """
    if len(data) <= most_rows:
        return data
    stride = math.ceil(len(data) / most_rows)
    splits = [time for time in split_at if time >= data.time[0]]
    ends = np.unique(np.r_[data.time[::-stride][1:], splits, data.end])
    last_rows = np.searchsorted(data.time, ends, side="right") - 1

    def summed(column: np.ndarray) -> np.ndarray:
        return np.diff(np.cumsum(column)[last_rows], prepend=0)

    return FailureData.from_counts(
        summed(data.failures),
        ends,
        None if data.effort is None else summed(data.effort),
        coverage=None if data.coverage is None else np.maximum.accumulate(data.coverage)[last_rows],
        unit=data.calendar.unit,
        start=data.calendar.start,
        effort_unit=data.effort_unit,
    )


def pooled_if_long(data: FailureData) -> FailureData:
    """Return a series of over 2,000 rows in at most 1,000 intervals, and any other as it is."""
    return pooled(data, POOLED_ROWS) if len(data) > MOST_UNPOOLED_ROWS else data
