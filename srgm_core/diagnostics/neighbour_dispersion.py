"""The dispersion of a series of counts, estimated without fitting a curve.

Dispersion is the variance of a count over its mean: 1 for Poisson counts, and more with bursts.
"""

import numpy as np

from srgm_core.data import Floats
from srgm_core.diagnostics.exposure import BinnedCounts

# The low end of the 3 to 5 that published test series show.
_PRIOR_DISPERSION = 3.0
# A judgement: the prior counts as this many bins, so it matters only in a short series.
_PRIOR_BINS = 3
# The two estimates seldom differ by more than this on a constant rate, in simulation.
_MOST_RATIO_OF_ESTIMATES = 1.5
# A floor on the variance of a split, so that one failure in a sliver of a bin is not a burst.
_LEAST_VARIANCE = 0.25


def local_dispersion(bins: BinnedCounts) -> tuple[float, int]:
    """Return the dispersion, at least 1, and its degrees of freedom.

    It comes from the differences between neighbouring bins. A steep trend would inflate those,
    so it is capped by an estimate from second differences, which a straight trend leaves alone.
    """
    first, second = _squared_first_differences(bins), _squared_second_differences(bins)
    dispersion = min(_with_prior(first), _MOST_RATIO_OF_ESTIMATES * _with_prior(second))
    return dispersion, len(first) + _PRIOR_BINS


def _with_prior(squares: Floats) -> float:
    """Return the mean of `squares`, shrunk towards the prior dispersion, and at least 1."""
    pooled = (squares.sum() + _PRIOR_BINS * _PRIOR_DISPERSION) / (len(squares) + _PRIOR_BINS)
    return max(float(pooled), 1.0)


def _squared_first_differences(bins: BinnedCounts) -> Floats:
    """Return Pearson's statistic for how each pair of neighbours splits its failures."""
    counts, widths = bins.counts, bins.widths
    pairs, share = counts[1:] + counts[:-1], widths[1:] / (widths[1:] + widths[:-1])
    variance = np.maximum(pairs * share * (1 - share), _LEAST_VARIANCE)
    return ((counts[1:] - pairs * share) ** 2 / variance)[pairs > 0]


def _squared_second_differences(bins: BinnedCounts) -> Floats:
    """Return each rate's squared distance from the line through its neighbours' rates.

    Each is divided by the variance that it would have with Poisson counts.
    """
    counts, widths, middles = (
        np.stack([values[:-2], values[1:-1], values[2:]])
        for values in (bins.counts, bins.widths, bins.middles)
    )
    before = (middles[2] - middles[1]) / (middles[2] - middles[0])
    weights = np.stack([before, -np.ones_like(before), 1 - before])
    rate = counts.sum(axis=0) / widths.sum(axis=0)
    distance = (weights * counts / widths).sum(axis=0)
    variance = rate * (weights**2 / widths).sum(axis=0)
    return distance[rate > 0] ** 2 / variance[rate > 0]
