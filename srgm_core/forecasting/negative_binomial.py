"""Bursty counts: negative binomial, with a variance of `dispersion` times the mean.

Sums of such counts have the same distribution, so a path of weekly counts agrees with its total.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, pdtr

from srgm_core.data import Floats
from srgm_core.forecasting.random_numbers import representative_draws

# Quantiles are found from this many evenly ranked draws, which keeps them within half a point.
_STRATA = 100
# Keeps the distribution defined for a mean of 0.
_LEAST_MEAN = 1e-12


def chance_of_at_most(count: ArrayLike, mean: ArrayLike, dispersion: float) -> Floats:
    """Return the chance that a count with this mean is at most `count`."""
    mean = np.maximum(mean, _LEAST_MEAN)
    if dispersion <= 1:
        return pdtr(count, mean)
    return betainc(mean / (dispersion - 1), np.add(count, 1), 1 / dispersion)


def chances_by_draw(count: int, means: Floats, dispersion: float) -> Floats:
    """Return `chance_of_at_most` for many means, from a table that makes it quick."""
    if means.shape[-1] == 1:
        return chance_of_at_most(count, means, dispersion)
    lowest, step, table = _chance_table(count, dispersion)
    position = np.clip((np.sqrt(means) - lowest) / step, 0, len(table) - 2)
    row = position.astype(np.intp)
    return table[row] + (position - row) * np.diff(table)[row]


@lru_cache(maxsize=64)
def _chance_table(count: int, dispersion: float) -> tuple[float, float, Floats]:
    """Return the first root of a mean, the step between roots, and the chance at each."""
    # On the square-root scale the chance falls from 1 to 0 over the same width for any count.
    middle, half_width = np.sqrt(count + 1), 5 * np.sqrt(dispersion)
    roots, step = np.linspace(max(middle - half_width, 0), middle + half_width, 1024, retstep=True)
    return roots[0], float(step), chance_of_at_most(count, roots**2, dispersion)


def count_quantiles(levels: Floats, means: Floats, dispersion: float) -> Floats:
    """Return quantiles of a count whose mean is any of the draws along the last axis of `means`."""
    typical = representative_draws(means, _STRATA)[..., None, :]
    largest = typical[..., -1]
    # By Cantelli's inequality, no quantile lies above this.
    above = np.ceil(largest + np.sqrt(dispersion * largest * levels / (1 - levels)))
    return bisect_quantiles(
        levels,
        lambda count: chance_of_at_most(count[..., None], typical, dispersion).mean(axis=-1),
        np.full_like(above, -1),
        above,
    )


def bisect_quantiles(
    levels: Floats, cdf: Callable[[Floats], Floats], below: Floats, above: Floats
) -> Floats:
    """Return the least whole numbers in (`below`, `above`] at which `cdf` reaches `levels`."""
    while (above - below > 1).any():
        middle = np.floor((above + below + 1) / 2)
        enough = cdf(middle) >= levels
        above, below = np.where(enough, middle, above), np.where(enough, below, middle)
    return above
