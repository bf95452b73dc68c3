"""The global search: score a grid of starts, and refine the best, for many curves at once."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import groupby, pairwise, product
from typing import Any

import numpy as np

from srgm_core.data import Floats, Ints
from srgm_core.estimation.solver.newton import Minima, minimise
from srgm_core.estimation.solver.objectives import Objective
from srgm_core.models import Curve, MeanValue, Parameter

LARGEST_TOTAL_MULTIPLE = 1000
"""A total this many times the failures found is an artefact of the formula, not an estimate."""

# The sizes below are judgements that reach every best known optimum in `accuracy.optima`.

# With over three coordinates, the grid is sampled at this many points for each.
_GRID_POINTS_EACH = 60
# The most starts that are taken from the grid.
_MOST_STARTS = 16
# A multimodal problem is scored at this many random points.
_RANDOM_POINTS = 2000
# The same, if it has only one coordinate.
_RANDOM_POINTS_ON_A_LINE = 300
# It starts from the best of those points: this many for each coordinate.
_RANDOM_STARTS_EACH = 8
# Every start takes this many Newton steps.
_FIRST_ROUND_STEPS = 7
# The best third of a multimodal problem's starts then take this many more.
_SECOND_ROUND_STEPS = 20
# This many of the best starts are then run to convergence.
_FINAL_STARTS = 3
# The most steps that they may take.
_FINAL_STEPS = 150
# A coordinate this near a fold is tried on the fold itself.
_NEAR_FOLD = 0.08
# It stays on the fold if that raises the cost by no more than this.
_NEGLIGIBLE_COST = 2e-6
# `Optimum.inward` moves this far from a limit.
_INWARD_STEP = 0.02


@dataclass(frozen=True)
class Problem:
    """One curve to fit under one objective, with `held` values as `Curve.checked` returns them.

    A point `x` has one coordinate on its last axis for each of `free`. The caller must silence
    numpy's warnings.
    """

    curve: Curve
    objective: Objective
    held: Mapping[str, Any] = field(default_factory=dict)

    @property
    def multimodal(self) -> bool:
        """Whether to search widely. A held value can move the optimum far, or split it."""
        return bool(self.free) and (self.curve.multimodal or bool(self.held))

    @property
    def free(self) -> list[Parameter]:
        """The searched parameters, one for each coordinate."""
        return [p for p in self.curve.parameters if p.name not in self.held]

    @property
    def bounds(self) -> tuple[list[float], list[float]]:
        """The lowest and the highest value of each coordinate."""
        return [p.axis.low for p in self.free], [p.axis.high for p in self.free]

    def values(self, x: Floats) -> list[Any]:
        """Return the curve's arguments at points `x`, with a last axis of length 1 for time."""
        coordinates = [x[..., i : i + 1] for i in range(x.shape[-1])]
        return self.curve.values_at(coordinates, self.objective.span, self.held)

    def evaluate(self, x: Floats) -> Floats:
        """Return the terms that the objective needs from the curve, at points `x`."""
        terms = self.objective.evaluate(self.curve, self.values(x))
        return terms if x.shape[-1] else np.broadcast_to(terms, (*x.shape[:-1], terms.shape[-1]))

    def cost(self, x: Floats) -> Floats:
        """Return the cost at points `x`, with the best `a` unless it is held."""
        terms = self.evaluate(x)
        if "a" not in self.held:
            return self.objective.cost(terms)
        return self.objective.cost(terms, np.log(self.held["a"]) + self.log_end_shape(x, terms))

    def log_end_shape(self, x: Floats, terms: Floats) -> Floats:
        """Return the log of the shape at the end of the data, given the `terms` at `x`."""
        rise = self.objective.log_rise(terms)[..., None]
        return (rise - self.curve.log_mass(*self.values(x)))[..., 0]

    def mean_value(self, x: Floats) -> MeanValue:
        """Return the curve at one point, with the best `a` unless it is held."""
        values = self.curve.values_at(list(x), self.objective.span, self.held)
        if "a" in self.held:
            log_a = np.log(self.held["a"])
        else:
            terms = self.objective.evaluate(self.curve, values)
            log_shape = self.objective.log_rise(terms) - self.curve.log_mass(*values)
            log_a = self.objective.best_log_end(terms) - log_shape
        return MeanValue(self.curve, float(log_a), tuple(map(float, values)))


@dataclass(frozen=True)
class Optimum:
    """The best point found: its coordinates, its cost, and the cost's second derivatives."""

    x: Floats
    cost: float
    hessian: Floats
    at_limit: tuple[int, ...] = ()
    """The coordinates that lie on a fold or a bound of their axis."""

    def inward(self, *indices: int) -> Floats:
        """Return `x`, with the coordinates at `indices` moved a little way in from their limits."""
        x = self.x.copy()
        for index in indices:
            x[index] += -_INWARD_STEP if x[index] > 1 else _INWARD_STEP
        return x


@np.errstate(all="ignore")
def solve(problems: Sequence[Problem]) -> list[Optimum]:
    """Return the optimum of each problem. They must share one objective."""

    def batch_of(index: int) -> tuple[int, bool]:
        return len(problems[index].free), "a" in problems[index].held

    optima: dict[int, Optimum] = {}
    for _, group in groupby(sorted(range(len(problems)), key=batch_of), batch_of):
        members = list(group)
        optima |= zip(members, _solve_batch([problems[i] for i in members]), strict=True)
    return [optima[index] for index in range(len(problems))]


def _solve_batch(problems: list[Problem]) -> list[Optimum]:
    """Solve problems that have the same number of coordinates, and all hold `a` or all do not."""
    grids = [_grid_of(problem) for problem in problems]
    coarse = problems[0].objective.coarsened()
    rough = [replace(problem, objective=coarse) for problem in problems]
    costs = np.split(_costs(rough, grids), np.cumsum([len(grid) for grid in grids])[:-1])
    starts = [
        _starts_from(p, grid[np.argsort(own)])
        for p, grid, own in zip(problems, grids, costs, strict=True)
    ]
    kept = [
        max(len(own) // 3 * problem.multimodal, _FINAL_STARTS)
        for problem, own in zip(problems, starts, strict=True)
    ]
    starts = _best_starts(rough, starts, _FIRST_ROUND_STEPS, kept)
    starts = _best_starts(rough, starts, _SECOND_ROUND_STEPS, [_FINAL_STARTS] * len(starts))
    optima = []
    for problem, minima in zip(problems, _descend(problems, starts, _FINAL_STEPS), strict=True):
        row = minima.cost.argmin()
        best = Optimum(minima.x[row], float(minima.cost[row]), minima.hessian[row])
        optima.append(snapped_to_limits(best, problem.free, problem.cost))
    return optima


def _best_starts(
    problems: list[Problem], starts: list[Floats], steps: int, kept: list[int]
) -> list[Floats]:
    """Cut each problem's starts down to its number in `kept`, by their costs after `steps`."""
    starts = list(starts)
    if crowded := [i for i, own in enumerate(starts) if len(own) > kept[i]]:
        results = _descend([problems[i] for i in crowded], [starts[i] for i in crowded], steps)
        for i, minima in zip(crowded, results, strict=True):
            starts[i] = minima.x[np.argsort(minima.cost)[: kept[i]]]
    return starts


def _costs(problems: Sequence[Problem], points: Sequence[Floats]) -> Floats:
    """Return each problem's costs at its own points, joined into one array."""
    parts = [(problem, x) for problem, x in zip(problems, points, strict=True) if len(x)]
    if "a" in problems[0].held:
        return np.concatenate([problem.cost(x) for problem, x in parts])
    return problems[0].objective.cost(np.concatenate([problem.evaluate(x) for problem, x in parts]))


def _descend(problems: list[Problem], starts: list[Floats], steps: int) -> list[Minima]:
    """Minimise from every start of every problem, in one batch."""
    sizes = [len(own) for own in starts]
    firsts = np.cumsum([0, *sizes])

    def cost(x: Floats, rows: Ints) -> Floats:
        return _costs(problems, [x[i:j] for i, j in pairwise(rows.searchsorted(firsts).tolist())])

    low, high = np.repeat([p.bounds for p in problems], sizes, axis=0).transpose(1, 0, 2)
    log_multiplier = problems[0].objective.log_multiplier
    found = minimise(
        cost, np.concatenate(starts), low, high, iterations=steps, log_multiplier=log_multiplier
    )
    return [Minima(found.x[i:j], found.cost[i:j], found.hessian[i:j]) for i, j in pairwise(firsts)]


def _starts_from(problem: Problem, ranked: Floats) -> Floats:
    """Choose a problem's starts from its grid points, which are `ranked` best first."""
    size = ranked.shape[1]
    if problem.multimodal:
        return ranked[: _RANDOM_STARTS_EACH * size]
    if size <= 1 or (
        size == 2 and problem.curve.growth is None and not problem.objective.log_multiplier
    ):
        return ranked[:1]
    # Richer curves and sums of squares can have several optima, so the best point at each level
    # of each axis is tried.
    best_at_level = np.concatenate([np.unique(axis, return_index=True)[1] for axis in ranked.T])
    return ranked[np.unique(best_at_level)[:_MOST_STARTS]]


def _grid_of(problem: Problem) -> Floats:
    """Return the points to score before any step is taken."""
    if problem.multimodal:
        random = np.random.default_rng(0)
        count = _RANDOM_POINTS if len(problem.free) > 1 else _RANDOM_POINTS_ON_A_LINE
        return np.column_stack([random.uniform(*p.axis.start_range, count) for p in problem.free])
    return _grid(tuple(parameter.axis.starts for parameter in problem.free))


@cache
def _grid(starts: tuple[tuple[float, ...], ...]) -> Floats:
    """Return every combination of starts, or a seeded sample if there are too many."""
    size = len(starts)
    if size <= 3:
        return np.array(list(product(*starts)))
    random = np.random.default_rng(0)
    return np.column_stack([random.choice(own, _GRID_POINTS_EACH * size) for own in starts])


def snapped_to_limits(
    optimum: Optimum, free: Sequence[Parameter], cost: Callable[[Floats], Floats]
) -> Optimum:
    """Move each coordinate to a nearby fold if that fits as well, and note which are at a limit."""
    x, at_limit = optimum.x, []
    for index, parameter in enumerate(free):
        axis = parameter.axis
        if not axis.low + 1e-6 < x[index] < axis.high - 1e-6:
            at_limit.append(index)
        for fold in axis.folds:
            if abs(x[index] - fold) < _NEAR_FOLD:
                moved = x.copy()
                moved[index] = fold
                if cost(moved) <= optimum.cost + _NEGLIGIBLE_COST:
                    x = moved
                    at_limit.append(index)
    return Optimum(x, optimum.cost, optimum.hessian, tuple(at_limit))
