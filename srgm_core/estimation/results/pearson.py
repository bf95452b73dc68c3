"""Pearson's χ² of counts about a fitted curve, and the dispersion that it gives.

Dispersion is how many times more the counts vary than Poisson counts would.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from srgm_core.data import FailureData, Floats, Ints

# A year of weeks. Longer series are pooled, so that a burst of several days counts as one.
_MOST_CELLS = 52
# Failure times are cut so that about `_MOST_CELLS` intervals lie between the first failure and the
# last. A test with a long quiet end gets at most this multiple of that number in all.
_MOST_CELLS_MULTIPLE = 500
# χ² is unstable in a cell that expects fewer failures than this.
_LEAST_EXPECTED = 2.0
# Public series show 3 to 5. This is assumed for data that is too short to show its own.
_TYPICAL_DISPERSION = 4.0


@dataclass(frozen=True)
class Pearson:
    """Pearson's χ² statistic, and its degrees of freedom."""

    chi_square: float
    degrees_of_freedom: int

    @property
    def dispersion(self) -> float:
        """χ² for each degree of freedom, but at least 1: a closer fit than that is chance."""
        freedom = self.degrees_of_freedom
        return max(self.chi_square / freedom, 1.0) if freedom > 0 else 1.0

    def likelihood_cutoff(self, level: float) -> float:
        """Return how far the log-likelihood falls at the ends of an interval of this `level`.

        The Poisson cutoff is multiplied by the dispersion. Student's t takes the place of the
        normal distribution, because the dispersion is itself an estimate.
        """
        tail, freedom = (1 + level) / 2, self.degrees_of_freedom
        poisson = special.ndtri(tail) ** 2 / 2
        if freedom <= 0:
            return _TYPICAL_DISPERSION * poisson
        return max(poisson, self.chi_square / freedom * special.stdtrit(freedom, tail) ** 2 / 2)


def _cell_starts(expected: Floats, busy: int) -> Ints:
    """Return the first interval of each cell, for `np.add.reduceat`.

    `busy` is the number of intervals from the first failure to the last. They make about
    `_MOST_CELLS` cells at most, and each cell expects at least `_LEAST_EXPECTED` failures.
    """
    stride = max(math.ceil(busy / _MOST_CELLS), 1)
    starts, gathered = [0], 0.0
    for block, amount in enumerate(np.add.reduceat(expected, range(0, len(expected), stride))):
        if gathered >= _LEAST_EXPECTED:
            starts.append(block * stride)
            gathered = 0.0
        gathered += amount
    if gathered < _LEAST_EXPECTED and len(starts) > 1:
        starts.pop()
    return np.array(starts)


def pearson(observed: Ints, expected: Floats, parameters: int) -> Pearson:
    """Return χ² for counts in consecutive intervals, about a curve with so many `parameters`."""
    # Quiet intervals at either end must not coarsen the cells in which the failures are.
    starts = _cell_starts(expected, busy=len(np.trim_zeros(observed)))
    observed_in, expected_in = np.add.reduceat(observed, starts), np.add.reduceat(expected, starts)
    chi_square = float(((observed_in - expected_in) ** 2 / np.maximum(expected_in, 1e-12)).sum())
    return Pearson(chi_square, len(starts) - parameters)


def in_intervals(data: FailureData) -> FailureData:
    """Return counts unchanged, or failure times counted in enough intervals to show bursts."""
    busy = data.time[-1] - data.time[0]
    multiple = min(data.end // busy, _MOST_CELLS_MULTIPLE) if busy else 1
    return data.as_counts(_MOST_CELLS * int(multiple))
