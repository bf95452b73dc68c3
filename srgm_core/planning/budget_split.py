"""The split of a budget that leaves the least, for losses of any shape.

Equal marginal gains find the optimum only for concave growth curves. An S-shaped one may deserve
a lot or nothing, so this is dynamic programming on a grid, repeated on ever finer ones.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from srgm_core.data import Floats

Loss = Callable[[Floats], Floats]
"""The loss in one part, such as its faults left, for each amount spent on it."""

# Steps in each grid: enough to find the right valley of an S-shaped loss in a few milliseconds.
_STEPS = 160
# How many steps below its place on one grid a part may go on the next.
_LEEWAY = 2
# The search ends when a step is this share of the budget.
_PRECISION = 1e-6
# Ends the search when there are so many parts that the grids hardly get finer.
_MOST_GRIDS = 12


def best_split(losses: Sequence[Loss], budget: float) -> Floats:
    """Return amounts that add up to `budget`, and make the sum of the losses least."""
    floors = split = np.zeros(len(losses))
    for _ in range(_MOST_GRIDS):
        step = (budget - floors.sum()) / _STEPS
        amounts = floors[:, None] + step * np.arange(_STEPS + 1)
        tables = [loss(own) for loss, own in zip(losses, amounts, strict=True)]
        split = floors + step * _best_steps(tables)
        if step <= _PRECISION * budget:
            break
        floors = np.maximum(split - _LEEWAY * step, 0)
    return split


def least_budget(losses: Sequence[Loss], target: float, most: float) -> float:
    """Return the least budget whose best split leaves `target`, or infinity if `most` does not."""
    from scipy.optimize import brentq

    def excess(budget: float) -> float:
        return total_loss(losses, best_split(losses, budget)) - target

    if excess(0) <= 0:
        return 0.0
    if target <= 0:
        return math.inf  # An expected count reaches 0 only by rounding.
    short = 0.0
    for budget in most * 4.0 ** np.arange(-5, 1):
        if excess(budget) <= 0:
            # Rounded up, so that the target is met and not just missed.
            return brentq(excess, short, budget, xtol=1e-12 * most, rtol=1e-7) * (1 + _PRECISION)
        short = budget
    return math.inf


def total_loss(losses: Sequence[Loss], split: Floats) -> float:
    """Return the sum of the losses when each part gets its amount in `split`."""
    return float(sum(loss(amount) for loss, amount in zip(losses, split, strict=True)))


def _best_steps(tables: Sequence[Floats]) -> Floats:
    """Return the steps for each part, given its loss at every step of the grid."""
    least, choices = tables[0], []
    for table in tables[1:]:
        # Row k, column j: k steps in all, of which j go to this part.
        earlier = sliding_window_view(np.r_[np.full(_STEPS, np.inf), least], _STEPS + 1)[:, ::-1]
        sums = earlier + table
        choices.append(sums.argmin(axis=1))
        least = sums.min(axis=1)
    steps, left = [], _STEPS
    for choice in reversed(choices):
        steps.append(choice[left])
        left -= choice[left]
    return np.array([left, *reversed(steps)], dtype=float)
