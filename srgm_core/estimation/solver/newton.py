"""A trust-region Newton minimiser that steps many small problems at once.

At these sizes numpy's overhead for each call outweighs the arithmetic, so one call serves them all.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import Floats, Ints

BatchCost = Callable[[Floats, Ints], Floats]
"""Takes points of shape (problems, points, coordinates), and the indices, in rising order, of the
problems that are still running. Returns costs of shape (problems, points)."""

# The step of the finite differences: near the fourth root of the rounding error, as suits second
# derivatives.
_DIFFERENCE_STEP = 3e-4
# A Newton step this short leaves an error of its square, which is below the tolerance.
_SHORT_STEP = 7e-4
# The trust region's greatest radius, which is about the width of an axis's useful range.
_LARGEST_RADIUS = 8.0


@dataclass(frozen=True)
class Minima:
    """Where each problem's search ended. Each array has a row for each problem."""

    x: Floats
    cost: Floats
    """Infinite where the start had no finite cost."""
    hessian: Floats


@np.errstate(all="ignore")
def minimise(
    cost: BatchCost,
    starts: Floats,
    low: ArrayLike = -np.inf,
    high: ArrayLike = np.inf,
    *,
    tolerance: float = 1e-7,
    iterations: int = 150,
    log_multiplier: float | None = None,
) -> Minima:
    """Minimise `cost` from each row of `starts`, between `low` and `high`, by finite differences.

    Coordinates should be of order one. A problem stops when a step would gain under `tolerance`.
    If the cost is a multiple of the log of a sum of squares, give that `log_multiplier`. The steps
    are then those for the sum itself, which is closer to a quadratic.
    """
    count, size = starts.shape
    offsets, weights = _stencil(size)
    rows: Ints = np.arange(count)
    if not size:
        only = np.fmin(cost(starts[:, None], rows)[:, 0], np.inf)
        return Minima(starts, only, np.zeros((count, 0, 0)))
    lows, highs = np.broadcast_to(low, starts.shape), np.broadcast_to(high, starts.shape)
    # Each row of `local` is the cost at x, then the gradient, then the Hessian.
    x = starts.astype(float)
    local: Floats = np.zeros((count, weights.shape[1]))
    local[:, 0] = np.inf
    final_x, final = x.copy(), local.copy()
    trial, radius, length = x, np.full(count, 1.0), np.full(count, 0.5)
    for remaining in reversed(range(iterations)):
        costs = cost(trial[:, None] + offsets, rows)
        rises = costs - costs[:, :1]
        measured = (
            log_multiplier * np.expm1(rises / log_multiplier) if log_multiplier else rises
        ) @ weights
        measured[:, 0] += costs[:, 0]
        better = (measured[:, 0] < local[:, 0]) & np.isfinite(measured.sum(1))
        x, local = np.where(better[:, None], trial, x), np.where(better[:, None], measured, local)
        radius = np.where(better, np.maximum(radius, 2 * length), length / 4)
        trial, gain, length = _step(x, local, np.minimum(radius, _LARGEST_RADIUS), lows, highs)
        # A short step is the last, and is taken without evaluating the cost again.
        short = (length < _SHORT_STEP) & (length < radius) & (gain < _SHORT_STEP)
        running = (gain > tolerance) & ~short & (remaining > 0)
        if not running.all():
            final_x[rows], final[rows] = np.where(short[:, None], trial, x), local
            final[rows[short], 0] -= gain[short]
            if not running.any():
                break
            rows, x, local, trial = rows[running], x[running], local[running], trial[running]
            radius, length = radius[running], length[running]
            lows, highs = lows[running], highs[running]
    return Minima(final_x, final[:, 0], final[:, 1 + size :].reshape(count, size, size))


@np.errstate(all="ignore")
def newton_step(
    cost: BatchCost, x: Floats, low: ArrayLike, high: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    """Return a Newton step from each row of `x`, without trying it.

    The results are the next point, the cost at `x`, and the fall in cost that the step predicts.
    Downward curvature counts as upward, so the prediction is for the nearest optimum only.
    """
    size = x.shape[1]
    offsets, weights = _stencil(size)
    costs = cost(x[:, None] + offsets, np.arange(len(x)))
    local = (costs - costs[:, :1]) @ weights
    usable = np.isfinite(local).all(axis=1)
    local[~usable] = 0
    curvature, directions = _eigen(local[:, 1 + size :].reshape(-1, size, size))
    slope = (local[:, None, 1 : 1 + size] @ directions)[:, 0]
    distance = np.clip(np.nan_to_num(slope / np.abs(curvature)), -1, 1)
    gain = (distance * (slope - np.abs(curvature) * distance / 2)).sum(1)
    stepped = np.clip(x - (directions @ distance[:, :, None])[:, :, 0], low, high)
    return stepped, costs[:, 0], np.where(usable, gain, np.inf)


def _step(
    x: Floats, local: Floats, radius: Floats, low: Floats, high: Floats
) -> tuple[Floats, Floats, Floats]:
    """Return the next point, the gain that the local quadratic predicts, and the step's length."""
    size = x.shape[1]
    gradient, hessian = local[:, 1 : 1 + size], local[:, 1 + size :].reshape(-1, size, size)
    blocked = np.where(gradient > 0, x <= low, x >= high)
    if blocked.any():
        free = ~blocked
        gradient, hessian = gradient * free, hessian * (free[:, None] & free[:, :, None])
    curvature, directions = _eigen(hessian)
    slope = (gradient[:, None] @ directions)[:, 0]
    # Where the cost curves downwards, as on a fold that is not the optimum, go the whole radius.
    distance = np.fmin(np.abs(slope / np.maximum(curvature, 0)), radius[:, None])
    gain = (distance * (np.abs(slope) - curvature * distance / 2)).sum(1)
    move = (directions @ np.copysign(distance, slope)[:, :, None])[:, :, 0]
    return np.minimum(np.maximum(x - move, low), high), gain, distance.max(1)


def _eigen(hessian: Floats) -> tuple[Floats, Floats]:
    """Return the eigenvalues and eigenvectors of each Hessian, with a short cut for one by one."""
    if hessian.shape[1] == 1:
        return hessian[:, 0], np.ones_like(hessian)
    return np.linalg.eigh(hessian)


@cache
def _stencil(size: int) -> tuple[Floats, Floats]:
    """Return the offsets at which to take the cost, and the weights that give its derivatives."""
    unit, pairs = np.eye(size), list(combinations(range(size), 2))
    forward = np.array([*unit, *(unit[i] + unit[j] for i, j in pairs)])
    forward = forward.reshape(size + len(pairs), size)
    offsets = np.concatenate([np.zeros((1, size)), forward, -forward])
    ahead, behind = np.split(np.eye(len(offsets))[1:], 2)
    bend = (ahead + behind) / _DIFFERENCE_STEP**2
    hessian = np.zeros((size, size, len(offsets)))
    hessian[range(size), range(size)] = bend[:size]
    for across, (i, j) in zip(bend[size:], pairs, strict=True):
        hessian[i, j] = hessian[j, i] = (across - bend[i] - bend[j]) / 2
    gradient = (ahead - behind)[:size] / (2 * _DIFFERENCE_STEP)
    rows = [np.zeros((1, len(offsets))), gradient, hessian.reshape(-1, len(offsets))]
    return _DIFFERENCE_STEP * offsets, np.concatenate(rows).T
