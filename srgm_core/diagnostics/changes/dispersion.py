"""The dispersion of counts about a curve that may lack some of their change points.

Each function takes many series at once. The cells of a series lie along the last axis.
"""

import numpy as np

from srgm_core.data import Floats, Ints
from srgm_core.diagnostics.goodness import deviance_residuals

# A judgement: the upper bound leaves out one jump for every so many cells, as a possible change.
_CELLS_PER_JUMP = 10
# The most jumps that it leaves out: as many as the search can find change points.
_MOST_JUMPS = 3
# In simulation, ordinary bursts seldom reach this multiple of the scatter between neighbours.
_UPPER_BOUND_FACTOR = 4.0


def weighted_dispersion(counts: Ints, expected: Floats, freedom: int) -> Floats:
    """Return the variance over the mean for each series, with `freedom` degrees of freedom.

    Quiet cells get little weight: Pearson's χ² is erratic in them, and the deviance is too small.
    """
    scale = expected + _quiet_count(expected)
    squares, weights = (counts - expected) ** 2 / scale, expected / scale
    return squares.sum(axis=-1) / weights.mean(axis=-1) / freedom


def dispersion_bounds(counts: Ints, expected: Floats) -> tuple[Floats, Floats]:
    """Return a lower and an upper bound on the dispersion of each series.

    The lower bound is what the largest one-cell spike implies. Without it, a change point could
    absorb the spike and pass for real. The upper bound comes from the scatter between neighbours.
    Without it, changes that are not yet in the model would look like bursts and hide one another.
    """
    cells = counts.shape[-1]
    steps = np.diff((counts - expected) / np.sqrt(np.maximum(expected, _quiet_count(expected))))
    lower = np.maximum((-steps[..., 1:] * steps[..., :-1]).max(axis=-1) / cells, 1)
    scatter = np.sort(np.diff(deviance_residuals(counts, expected)) ** 2 / 2)
    kept = cells - 1 - min((cells - 1) // _CELLS_PER_JUMP, _MOST_JUMPS)
    return lower, np.maximum(_UPPER_BOUND_FACTOR * scatter[..., :kept].mean(axis=-1), lower)


def _quiet_count(expected: Floats) -> Floats:
    """Return the expected count below which a cell is quiet: half of the series' mean."""
    return expected.mean(axis=-1, keepdims=True) / 2 + 1e-12
