"""How bursty rows of counts are, about a curve that may lack some of their changes."""

import numpy as np
from scipy.special import xlogy

from srgm_core.data import Floats, Ints

_CELLS_A_JUMP, _MOST_JUMPS, _GENEROUS = 10, 3, 4.0


def burstiness(counts: Ints, expected: Floats, freedom: int) -> Floats:
    """Variance over mean, for each row.

    Quiet cells weigh little: Pearson's χ² is erratic in them, and the deviance is too small.
    """
    scale = expected + _quiet(expected)
    seen, due = (counts - expected) ** 2 / scale, expected / scale
    return seen.sum(axis=-1) / due.mean(axis=-1) / freedom


def burstiness_bounds(counts: Ints, expected: Floats) -> tuple[Floats, Floats]:
    """Bounds that ordinary bursts seldom reach, for each row.

    The least is what the largest one-cell spike implies, which a change point could soak up.
    The most is a generous multiple of the scatter between neighbours, less its largest jumps:
    changes that are not yet in the model look like burstiness, and could hide one another.
    """
    cells = counts.shape[-1]
    steps = np.diff((counts - expected) / np.sqrt(np.maximum(expected, _quiet(expected))))
    least = np.maximum((-steps[..., 1:] * steps[..., :-1]).max(axis=-1) / cells, 1)
    scatter = np.sort(np.diff(deviance_residuals(counts, expected)) ** 2 / 2)
    kept = cells - 1 - min((cells - 1) // _CELLS_A_JUMP, _MOST_JUMPS)
    return least, np.maximum(_GENEROUS * scatter[..., :kept].mean(axis=-1), least)


def deviance_residuals(counts: Ints, expected: Floats) -> Floats:
    deviances = 2 * (xlogy(counts, counts / np.maximum(expected, 1e-300)) - counts + expected)
    return np.sign(counts - expected) * np.sqrt(np.abs(deviances))


def _quiet(expected: Floats) -> Floats:
    """The count below which a cell is quiet."""
    return expected.mean(axis=-1, keepdims=True) / 2 + 1e-12
