"""Last intervals that fell quiet too abruptly for growth to explain."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from srgm_core.data import FailureData
from srgm_core.forecasting.history import records_effort

_ROWS_BEFORE = 3
# A pause is a few intervals that miss several failures, even at the lowest rate of those before.
_LONGEST_PAUSE, _MISSED_IN_A_PAUSE = 3, 6.5
# A longer silence must open as a cliff: many failures missed at once, after a level stretch.
_MISSED_AT_A_CLIFF, _LEVEL_WITHIN = 20, 3


def sudden_silence(data: FailureData) -> int:
    """How many there are. With no effort on record, testing may have paused or stopped in them."""
    counted = data.as_counts()
    if records_effort(data) or len(counted) < 2:
        return 0
    # Each array has an entry for each interval after which the silence could begin.
    rates = np.pad(counted.failures / counted.widths, (_ROWS_BEFORE - 1, 0), mode="edge")
    before, start = sliding_window_view(rates[:-1], _ROWS_BEFORE), counted.time[:-1]
    silent, found = np.arange(len(start), 0, -1), counted.total - counted.cumulative[:-1]
    lowest = before.min(axis=1)

    is_short = silent <= max(_LONGEST_PAUSE, len(counted) // 20)
    due = lowest * (counted.end - start)
    is_pause = (due >= _MISSED_IN_A_PAUSE) & (found <= due / 10)
    is_pause[: _ROWS_BEFORE - 1] = False

    opening = counted.time[-np.maximum(silent - _LONGEST_PAUSE, 0) - 1]
    # The very first rows show less of the level that the fall is from.
    shown = np.minimum(np.arange(1, len(start) + 1) / _ROWS_BEFORE, 1)
    due_at_once = shown * lowest * (opening - start)
    is_level = before.max(axis=1) <= _LEVEL_WITHIN * lowest
    is_cliff = is_level & (due_at_once >= _MISSED_AT_A_CLIFF) & (found <= due_at_once / 10)
    return int(silent[np.where(is_short, is_pause, is_cliff)].max(initial=0))
