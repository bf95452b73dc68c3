"""Exposure: the amount of testing in which each count of failures was found."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from srgm_core.data import FailureData, Floats, Ints
from srgm_core.models import clock_for, present_pace

# A judgement: long series are pooled into this many bins, so that a burst of days counts as one.
_MOST_BINS = 40


def records_effort(data: FailureData) -> bool:
    """Return whether the data holds any testing effort above zero."""
    return data.effort is not None and bool(data.effort.any())


def testing_in(data: FailureData) -> Floats:
    """Return the testing done in each interval, as the time it would take at the present pace.

    With no recorded effort, that is the length of the interval on the "time" clock.
    """
    if records_effort(data) and data.effort is not None:
        return data.effort / present_pace(data)
    return np.diff(clock_for(data, "time").reading(data.time), prepend=0)


@dataclass(frozen=True, eq=False)
class BinnedCounts:
    """Failure counts in bins, by default at most 40, each with some exposure.

    Attributes
    ----------
    edges
        The bins' edges as shares of all the exposure, from 0 to 1. They have no unit.
    counts
        The failures found in each bin.
    """

    edges: Floats
    counts: Floats

    @classmethod
    def of(cls, failures: Ints, exposure: Floats, most_bins: int = _MOST_BINS) -> Self:
        """Bin the failures of consecutive intervals, at least one of which has some exposure.

        Failures logged in an interval with no exposure are credited to the testing just before.
        """
        tested, cumulative = np.flatnonzero(exposure), np.cumsum(failures)
        found = np.r_[cumulative[tested[1:] - 1], cumulative[-1]]
        ends = np.cumsum(exposure[tested]) / float(exposure.sum())
        kept = _last_rows_of_bins(ends, most_bins)
        return cls(np.r_[0, ends[kept]], np.diff(found[kept], prepend=0).astype(float))

    @property
    def widths(self) -> Floats:
        """Each bin's share of the exposure."""
        return np.diff(self.edges)

    @property
    def middles(self) -> Floats:
        """The share of the exposure that lies before the middle of each bin."""
        return (self.edges[1:] + self.edges[:-1]) / 2


def _last_rows_of_bins(ends: Floats, most_bins: int) -> Ints:
    """Return every row of a short series, or the rows that split a long one about evenly."""
    # Rounding keeps a change of unit from moving a row across a boundary.
    rounded = np.round(ends, 9)
    if len(ends) <= most_bins:
        return np.flatnonzero(np.diff(rounded, append=2))
    shares = np.round(np.arange(1, most_bins) / most_bins, 9)
    inner = np.searchsorted(rounded, shares)
    return np.unique(np.r_[inner[rounded[inner] < 1], len(ends) - 1])
