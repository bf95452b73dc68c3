"""The past counts, binned on the scale that the forecast's model uses."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from srgm_core.data import FailureData, Floats
from srgm_core.diagnostics import BinnedCounts, local_dispersion, testing_in
from srgm_core.forecasting.process import Process

# In the backtest, a tracker's counts from before the last two years add nothing.
_MOST_WEEKS = 104
# A few weeks of daily rows are pooled into no fewer bins than this, so that they show a trend.
_FEWEST_BINS = 8
# The four weeks after a public release held 0.4 to 1.9 times the four before, 8 times in 10.
_RELEASE_JUMP_SPREAD = 0.6


@dataclass(frozen=True, eq=False, kw_only=True)
class History:
    """Counts against the share of the testing done, so that no unit of time or effort matters.

    To fit the constants, many histories are stacked: bins along the first axis, then histories.
    """

    edges: Floats
    """The bins' edges, from 0 to 1."""
    counts: Floats
    jumps: Floats
    """The variance of a jump in the log rate at the start of each bin: 0 but at a release."""
    dispersion: float
    """The variance of a count over its mean, from neighbouring bins."""
    length: float
    """The data's time that the bins would take at the present pace of testing."""
    duration: float
    """That length in the unit of the constants: 1 for a test phase, and otherwise weeks."""
    field_pace: float
    """The pace of use in the field, as a multiple of the present pace of testing.

    It is at least the test's average pace. Otherwise a team that tested less at the end would be
    promised fewer defects after release.
    """

    @classmethod
    def of(cls, data: FailureData, process: Process = "test-phase", paused: int = 0) -> Self:
        """Bin `data` for `process`, treating the last `paused` rows as untested."""
        data = data.as_counts()
        in_field = data.time > (data.released or math.inf)
        testing = np.where(in_field, data.widths, testing_in(data))
        testing[len(data) - paused :] = 0
        failures, widths, duration = data.failures, data.widths, 1.0
        if process == "test-phase":
            bins = BinnedCounts.of(failures, testing)
        else:
            weeks_ago = np.cumsum(testing[::-1])[::-1] - testing
            recent = weeks_ago < _MOST_WEEKS * week_length(data) * (1 - 1e-9)
            failures, testing = failures[recent], testing[recent]
            widths, in_field = widths[recent], in_field[recent]
            duration = float(testing.sum()) / week_length(data)
            bins = BinnedCounts.of(failures, testing, max(round(duration), _FEWEST_BINS))
        length = float(testing.sum())
        is_after_release = bins.middles > testing[~in_field].sum() / length
        return cls(
            edges=bins.edges,
            counts=bins.counts,
            jumps=np.diff(is_after_release, prepend=False) * _RELEASE_JUMP_SPREAD**2,
            dispersion=local_dispersion(bins)[0],
            length=length,
            duration=duration,
            field_pace=max(1.0, length / float(widths[testing > 0].sum())),
        )


def has_calendar_time(data: FailureData) -> bool:
    """Return whether the data's time runs with the calendar, so that it can be put in weeks."""
    days = data.calendar.days_per_unit
    # Hours or seconds with no start date are usually execution time.
    return days is not None and (days >= 1 or data.calendar.start is not None)


def week_length(data: FailureData) -> float:
    """Return a week in the data's unit of time. Without calendar time, a row counts as a week."""
    days = data.calendar.days_per_unit
    if days and has_calendar_time(data):
        return 7 / days
    return float(np.median(data.as_counts().widths))
