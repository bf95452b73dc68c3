"""The global search: score a grid of shapes, then refine the most promising, all curves at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby, pairwise, product
from typing import Any

import numpy as np

from srgm_core.data import Floats, Ints
from srgm_core.estimation.newton import minimise
from srgm_core.estimation.objectives import Objective
from srgm_core.models import Curve, MeanValue, Parameter

_SCATTERED_STARTS_EACH = 60
_AS_GOOD = 2e-6


@dataclass(frozen=True)
class Problem:
    """One curve under one objective. `held` is as `Curve.checked` returns it."""

    curve: Curve
    objective: Objective
    held: Mapping[str, Any] = field(default_factory=dict)
    starts: Floats | None = None
    """Rows of coordinates to choose from, in place of the grid."""

    @property
    def free(self) -> list[Parameter]:
        """The searched parameters, one for each coordinate."""
        return [p for p in self.curve.parameters if p.name not in self.held]

    @property
    def bounds(self) -> tuple[list[float], list[float]]:
        return [p.axis.low for p in self.free], [p.axis.high for p in self.free]

    def values(self, x: Floats) -> list[Any]:
        """The curve's arguments at points `x`, with a last axis to broadcast against time."""
        coordinates = [x[..., i : i + 1] for i in range(x.shape[-1])]
        return self.curve.values_at(coordinates, self.objective.span, self.held)

    def sample(self, x: Floats) -> Floats:
        sample = self.objective.sample(self.curve, self.values(x))
        return sample if x.shape[-1] else np.broadcast_to(sample, (*x.shape[:-1], sample.shape[-1]))

    def cost(self, x: Floats) -> Floats:
        sample = self.sample(x)
        if "a" not in self.held:
            return self.objective.cost(sample)
        return self.objective.cost(sample, np.log(self.held["a"]) + self.log_end_shape(x, sample))

    def log_end_shape(self, x: Floats, sample: Floats) -> Floats:
        """The log of the shape at the end of the data."""
        rise = self.objective.log_rise(sample)[..., None]
        return (rise - self.curve.log_mass(*self.values(x)))[..., 0]

    def mean_value(self, x: Floats) -> MeanValue:
        values = self.curve.values_at(list(x), self.objective.span, self.held)
        if "a" in self.held:
            log_a = np.log(self.held["a"])
        else:
            sample = self.objective.sample(self.curve, values)
            log_shape = self.objective.log_rise(sample) - self.curve.log_mass(*values)
            log_a = self.objective.best_log_end(sample) - log_shape
        return MeanValue(self.curve, float(log_a), tuple(map(float, values)))


@dataclass(frozen=True)
class Optimum:
    x: Floats
    cost: float
    hessian: Floats
    at_limit: tuple[int, ...] = ()
    """The coordinates that lie on a fold or a bound of their axis."""


@np.errstate(all="ignore")
def solve(problems: Sequence[Problem]) -> list[Optimum]:
    """The best point of each problem. They must share one objective."""

    def batch_of(index: int) -> tuple[int, bool]:
        return len(problems[index].free), "a" in problems[index].held

    optima: dict[int, Optimum] = {}
    for _, group in groupby(sorted(range(len(problems)), key=batch_of), batch_of):
        members = list(group)
        optima |= zip(members, _solve_alike([problems[i] for i in members]), strict=True)
    return [optima[index] for index in range(len(problems))]


def _solve_alike(problems: list[Problem]) -> list[Optimum]:
    starts = [_promising(problem) for problem in problems]
    owners = np.repeat(np.arange(len(problems)), [len(own) for own in starts])
    firsts = np.searchsorted(owners, np.arange(len(problems) + 1))

    def cost(x: Floats, rows: Ints) -> Floats:
        cuts = np.searchsorted(rows, firsts).tolist()
        parts = [(p, x[i:j]) for p, i, j in zip(problems, cuts, cuts[1:], strict=False) if i < j]
        if "a" in problems[0].held:
            return np.concatenate([problem.cost(own) for problem, own in parts])
        samples = [problem.sample(own) for problem, own in parts]
        return problems[0].objective.cost(np.concatenate(samples))

    low, high = np.array([problem.bounds for problem in problems])[owners].transpose(1, 0, 2)
    minima = minimise(cost, np.concatenate(starts), low, high)
    best = [i + int(minima.cost[i:j].argmin()) for i, j in pairwise(firsts)]
    return [
        _snapped(problem, Optimum(minima.x[row], float(minima.cost[row]), minima.hessian[row]))
        for problem, row in zip(problems, best, strict=True)
    ]


def _promising(problem: Problem) -> Floats:
    starts = tuple(parameter.axis.starts for parameter in problem.free)
    grid = _grid(starts) if problem.starts is None else problem.starts
    if not starts:
        return grid
    costs = problem.cost(grid)
    return grid[np.argsort(costs)[: 1 if len(starts) <= 2 else 2 * len(starts)]]


@cache
def _grid(starts: tuple[tuple[float, ...], ...]) -> Floats:
    """Every combination of starts, or an even scatter over their range where those are many."""
    size = len(starts)
    if size <= 3:
        return np.array(list(product(*starts)))
    scatter = np.random.default_rng(0).random((_SCATTERED_STARTS_EACH * size, size))
    low, high = np.array([(min(own), max(own)) for own in starts]).T
    return low + scatter * (high - low)


def _snapped(problem: Problem, optimum: Optimum) -> Optimum:
    """Move each coordinate on to a nearby limit, where that fits as well."""
    x, at_limit = optimum.x, []
    for index, parameter in enumerate(problem.free):
        axis = parameter.axis
        if not axis.low + 1e-6 < x[index] < axis.high - 1e-6:
            at_limit.append(index)
        for fold in axis.folds:
            if abs(x[index] - fold) < 0.05:
                moved = x.copy()
                moved[index] = fold
                if problem.cost(moved) <= optimum.cost + _AS_GOOD:
                    x = moved
                    at_limit.append(index)
    return Optimum(x, optimum.cost, optimum.hessian, tuple(at_limit))
