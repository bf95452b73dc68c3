"""Fit one curve many times over, with its change points placed differently each time."""

from dataclasses import dataclass

import numpy as np

from srgm_core.data import Floats, Ints
from srgm_core.estimation.newton import BatchCost, minimise
from srgm_core.estimation.objectives import Objective
from srgm_core.estimation.search import Problem
from srgm_core.models import Curve, with_change_points
from srgm_core.models.change_points import rate_index

# The least gain worth a step, and the most steps.
_FINE, _ROUGH = (1e-4, 40), (1e-2, 15)
# Bounds the memory of one step, counted in readings times placements.
_CELLS_AT_ONCE = 30_000
_OFF_THE_FOLD = 0.1
_FACTOR_OF_ONE = float(np.arcsinh(1))


@dataclass(frozen=True)
class Placements:
    """`readings` has a row of change points for each placement, on the objective's clock."""

    curve: Curve
    objective: Objective
    readings: Floats

    def problem(self, rows: Ints) -> Problem:
        """Takes coordinates of shape (rows, any number of points, coordinates)."""
        points = self.readings[rows].T[:, :, None, None]
        return Problem(with_change_points(self.curve, list(points)), self.objective)

    def alone(self, row: int) -> Problem:
        return Problem(with_change_points(self.curve, self.readings[row].tolist()), self.objective)

    def optimise(
        self, starts: Floats, cost: BatchCost | None = None, *, rough: bool = False
    ) -> tuple[Floats, Floats]:
        """Each placement's best coordinates and cost, from one start or a row of `starts` each."""
        score = cost or (lambda x, rows: self.problem(rows).cost(x))
        starts = np.broadcast_to(starts, (len(self.readings), starts.shape[-1]))
        # A fold is a stationary point, where a search would never get going.
        starts = np.where(np.abs(starts) < _OFF_THE_FOLD, _OFF_THE_FOLD, starts)
        low, high = self.alone(0).bounds
        tolerance, iterations = _ROUGH if rough else _FINE

        def solved(part: Ints) -> tuple[Floats, Floats]:
            minima = minimise(
                lambda x, rows: score(x, part[rows]),
                starts[part],
                low,
                high,
                tolerance=tolerance,
                iterations=iterations,
            )
            return minima.x, minima.cost

        parts = 1 + len(starts) * len(self.objective.readings) // _CELLS_AT_ONCE
        every = np.array_split(np.arange(len(starts)), min(parts, len(starts)))
        x, costs = zip(*map(solved, every), strict=True)
        return np.concatenate(x), np.concatenate(costs)


def split_segment(curve: Curve, x: Floats, segment: Ints) -> Floats:
    """Coordinates for one more change point, within `segment`, at which nothing changes.

    `x` belongs to `curve` with any number of points. Both have a row for each placement.
    """
    shared, rate = len(curve.parameters), rate_index(curve)
    first = np.full((len(x), 1), _FACTOR_OF_ONE) if rate is None else x[:, [rate]]
    own = np.hstack([first, x[:, shared:]])
    later = np.arange(1, own.shape[1] + 1)
    copied = np.take_along_axis(own, later - (later > segment[:, None]), axis=1)
    return np.hstack([x[:, :shared], copied])
