"""The past as the forecast sees it: counts against the share of all testing done so far."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit

from srgm_core.data import FailureData, Floats, Ints
from srgm_core.models import present_pace

_MOST_BINS = 40
# Before any evidence, counts are taken to vary twice as much as Poisson, with the weight of 3 bins.
_USUAL_DISPERSION, _USUAL_DISPERSION_WEIGHT = 2.0, 3
_FALLS = np.geomspace(0.1, 1000, 80)[:, None]
"""How far the log rate may fall over the whole test."""
# The fall is fitted to the same counts, so it has a say only where it explains most of the scatter.
_DOUBT_OF_A_FALL = 2


@dataclass(frozen=True, eq=False)
class History:
    edges: Floats
    """From 0 to 1, so that nothing depends on the units of time or effort."""
    counts: Floats
    length: float
    """How long all the testing so far would take at the present pace."""
    field_pace: float
    """What "use like the testing" means, as a multiple of the present pace.

    It is never below the test's average, so that winding the testing down earns nothing.
    """

    @classmethod
    def of(cls, data: FailureData, paused: int = 0) -> "History":
        """`paused` is the number of last intervals to treat as untested."""
        data = data.as_counts()
        testing = testing_in(data)
        testing[len(data) - paused :] = 0
        tested = np.flatnonzero(testing)
        length = float(testing.sum())
        # Failures logged while nobody tested belong to the testing just before.
        found = np.r_[data.cumulative[tested[1:] - 1], data.total]
        ends = np.cumsum(testing[tested]) / length
        kept = _bin_ends(ends)
        return cls(
            edges=np.r_[0, ends[kept]],
            counts=np.diff(found[kept], prepend=0).astype(float),
            length=length,
            field_pace=max(1.0, length / float(data.widths[tested].sum())),
        )

    @cached_property
    def widths(self) -> Floats:
        return np.diff(self.edges)

    @cached_property
    def ages(self) -> Floats:
        """How long ago the middle of each bin was."""
        return 1 - (self.edges[1:] + self.edges[:-1]) / 2

    @cached_property
    def dispersion(self) -> float:
        """Variance over mean, from how each pair of neighbours splits its failures.

        A gentle trend hardly moves it. A steep fall would pass for bursts, so one is allowed for.
        """
        logs = np.log(-np.expm1(-_FALLS * self.widths)) - _FALLS * self.edges[:-1]
        fits = (logs - np.log(-np.expm1(-_FALLS))) @ self.counts
        about_a_fall = _DOUBT_OF_A_FALL * self._scatter(logs[fits.argmax()])
        return min(self._scatter(np.log(self.widths)), about_a_fall)

    def _scatter(self, log_due: Floats) -> float:
        pairs, share = self.counts[1:] + self.counts[:-1], expit(np.diff(log_due))
        seen = pairs > 0
        excess = (self.counts[1:] - pairs * share)[seen]
        squares = excess**2 / np.maximum(pairs * share * (1 - share), 0.25)[seen]
        weight = _USUAL_DISPERSION_WEIGHT
        return max(1.0, float(squares.sum() + weight * _USUAL_DISPERSION) / (len(excess) + weight))

    @cached_property
    def burstiness(self) -> float:
        """The part of the dispersion that is left once the rate itself may move."""
        return self.dispersion**0.5


def testing_in(data: FailureData) -> Floats:
    """The testing done in each interval, as time at the present pace."""
    if records_effort(data) and data.effort is not None:
        return data.effort / present_pace(data)
    return data.widths


def records_effort(data: FailureData) -> bool:
    return data.effort is not None and bool(data.effort.any())


def _bin_ends(ends: Floats) -> Ints:
    """The rows at which bins end: all of them, or those that split the testing about evenly."""
    # Rounding keeps a change of unit from moving a row across a boundary.
    rounded = np.round(ends, 9)
    if len(ends) <= _MOST_BINS:
        return np.flatnonzero(np.diff(rounded, append=2))
    shares = np.round(np.arange(1, _MOST_BINS) / _MOST_BINS, 9)
    inner = np.searchsorted(rounded, shares)
    return np.unique(np.r_[inner[rounded[inner] < 1], len(ends) - 1])
