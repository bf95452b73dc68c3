"""Fit one curve many times over, with its change points placed differently each time."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from srgm_core.data import Floats, Ints
from srgm_core.estimation.solver.newton import BatchCost, minimise
from srgm_core.estimation.solver.objectives import Objective, TimeLikelihood
from srgm_core.estimation.solver.search import Problem
from srgm_core.models import Curve, Switch, has_factor, switching_indices, with_change_points

# When a fine and a rough search stop: see `minimise`. Both are judgements.
_FINE: dict[str, Any] = {"tolerance": 1e-4, "iterations": 40}
_ROUGH: dict[str, Any] = {"tolerance": 1e-2, "iterations": 15}
# Larger arrays do not fit the processor's cache, which doubles the time for each value.
_VALUES_AT_ONCE = 16_000
# A start is moved at least this far from a fold.
_OFF_THE_FOLD = 0.1
# The coordinate at which a segment's factor is 1.
_FACTOR_OF_ONE = float(np.arcsinh(1))


@dataclass(frozen=True)
class Placements:
    """One curve with many candidate sets of change points, to be fitted in one batch.

    `readings` has a row of change points for each placement, on the objective's clock.
    """

    curve: Curve
    objective: Objective
    readings: Floats
    switch: Switch = "rate"

    def problem(self, rows: Ints) -> Problem:
        """Return these placements as one problem, for arrays of (rows, any, coordinates)."""
        points = self.readings[rows].T[:, :, None, None]
        return Problem(with_change_points(self.curve, list(points), self.switch), self.objective)

    def alone(self, row: int) -> Problem:
        """Return the problem of one placement."""
        return Problem(
            with_change_points(self.curve, self.readings[row].tolist(), self.switch), self.objective
        )

    @property
    def cost(self) -> BatchCost:
        """The objective's cost of each placement, in the form that `minimise` takes."""
        timed = isinstance(self.objective, TimeLikelihood)
        terms = self.objective.found if timed else len(self.objective.readings)
        return in_batches(lambda x, rows: self.problem(rows).cost(x), terms)

    def optimise(
        self, starts: Floats, cost: BatchCost | None = None, *, rough: bool = False
    ) -> tuple[Floats, Floats]:
        """Return each placement's best coordinates and cost, from one start or one for each."""
        starts = np.broadcast_to(starts, (len(self.readings), starts.shape[-1]))
        problem = self.alone(0)
        # A fold is a stationary point, where a search would never move.
        folded = np.array([bool(parameter.axis.folds) for parameter in problem.free], dtype=bool)
        starts = np.where(folded & (np.abs(starts) < _OFF_THE_FOLD), _OFF_THE_FOLD, starts)
        found = minimise(cost or self.cost, starts, *problem.bounds, **(_ROUGH if rough else _FINE))
        return found.x, found.cost


def in_batches(cost: BatchCost, terms: int) -> BatchCost:
    """Return `cost`, a sum of so many `terms`, evaluated for a few placements at a time."""

    def joined(x: Floats, rows: Ints) -> Floats:
        size = max(_VALUES_AT_ONCE // (x.shape[1] * terms), 1)
        parts = (slice(first, first + size) for first in range(0, len(rows), size))
        return np.concatenate([cost(x[part], rows[part]) for part in parts])

    return joined


def split_segment(curve: Curve, x: Floats, segment: Ints, switch: Switch = "rate") -> Floats:
    """Return coordinates for one more change point, within `segment`, at which nothing changes.

    `x` belongs to `curve` with any number of points. Both have a row for each placement.
    """
    shared, switching = len(curve.parameters), switching_indices(curve, switch)
    factor = np.full((len(x), int(has_factor(curve, switching))), _FACTOR_OF_ONE)
    first = np.hstack([x[:, list(switching)], factor])
    blocks = np.hstack([first, x[:, shared:]]).reshape(len(x), -1, first.shape[1])
    later = np.arange(1, blocks.shape[1] + 1)
    sources = later - (later > segment[:, None])
    copied = np.take_along_axis(blocks, sources[:, :, None], axis=1)
    return np.hstack([x[:, :shared], copied.reshape(len(x), -1)])
