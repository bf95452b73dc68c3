"""Detect a sudden silence: last intervals that fell quiet too abruptly for growth to explain.

A silence is sudden if it holds at most a tenth of the failures that the rate just before it would
have brought. The thresholds are set so that a holiday after a level run is caught, and a quiet
tail after a gradual fall is not.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from srgm_core.data import FailureData
from srgm_core.diagnostics.exposure import records_effort

# The rate before a silence is the lowest of this many intervals.
_ROWS_BEFORE = 3
# A silence of up to this many intervals is short.
_LONGEST_PAUSE = 3
# In a long test, a short silence may last one interval for every so many.
_ROWS_PER_PAUSE_ROW = 20
# A judgement: a silence holds at most the expected failures divided by this.
_SILENT_DIVISOR = 10
# A short silence must miss this many failures. A Poisson count does so under 1 time in 500.
_MISSED_IN_A_PAUSE = 6.5
# A longer silence must miss this many in its first intervals, after a level stretch.
_MISSED_IN_A_DROP = 20
# A stretch is level if its highest rate is at most this multiple of its lowest.
_LEVEL_WITHIN = 3
# A judgement: a silence with no failure at all, where this many were expected, is a dead stop.
_MISSED_IN_A_DEAD_STOP = 20


def sudden_silence(data: FailureData) -> int:
    """Return how many last intervals of `data.as_counts()` are a sudden silence.

    Testing may have paused or stopped in them. The result is 0 where effort is recorded, because
    the effort then says whether it did.
    """
    counted = data.as_counts()
    if records_effort(data) or len(counted) < 2:
        return 0
    # Each array has an entry for each interval after which the silence could begin.
    rates = np.pad(counted.failures / counted.widths, (_ROWS_BEFORE - 1, 0), mode="edge")
    before, start = sliding_window_view(rates[:-1], _ROWS_BEFORE), counted.time[:-1]
    silent, found = np.arange(len(start), 0, -1), counted.total - counted.cumulative[:-1]
    lowest = before.min(axis=1)

    is_short = silent <= max(_LONGEST_PAUSE, len(counted) // _ROWS_PER_PAUSE_ROW)
    expected = lowest * (counted.end - start)
    is_pause = (expected >= _MISSED_IN_A_PAUSE) & (found <= expected / _SILENT_DIVISOR)
    is_pause[: _ROWS_BEFORE - 1] = False

    opening = counted.time[-np.maximum(silent - _LONGEST_PAUSE, 0) - 1]
    # With fewer than `_ROWS_BEFORE` rows before it, the level is less sure and counts for less.
    shown = np.minimum(np.arange(1, len(start) + 1) / _ROWS_BEFORE, 1)
    expected_at_once = shown * lowest * (opening - start)
    is_level = before.max(axis=1) <= _LEVEL_WITHIN * lowest
    is_drop = (
        is_level
        & (expected_at_once >= _MISSED_IN_A_DROP)
        & (found <= expected_at_once / _SILENT_DIVISOR)
    )
    return int(silent[np.where(is_short, is_pause, is_drop)].max(initial=0))


def is_dead_stop(data: FailureData) -> bool:
    """Return whether `data` ends in a sudden silence with no failure, where many were expected."""
    counted, silent = data.as_counts(), sudden_silence(data)
    if not silent or counted.failures[-silent:].any():
        return False
    rate_before = counted.failures[-silent - 1] / counted.widths[-silent - 1]
    return bool(rate_before * counted.widths[-silent:].sum() >= _MISSED_IN_A_DEAD_STOP)
