"""The search for the likeliest places of a given number of change points."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from srgm_core.data import Floats, Ints
from srgm_core.diagnostics.changes.rows import Rows
from srgm_core.diagnostics.changes.sweep import sweep
from srgm_core.estimation import Fit, fit
from srgm_core.estimation.objectives import likelihood
from srgm_core.estimation.placements import Placements, split_segment
from srgm_core.models import MeanValue

_AFFORDABLE = 100_000
_SEEDS = {1: 30, 2: 12, 3: 8}
"""By the number of points: the evenly spaced places among which the first fits put them."""
_STRETCHES = 20
_GUIDES = 12
_MOST_ROUNDS = 6
_FINALISTS = 3
_NEARLY, _IN_THE_RUNNING = 0.05, 3.0


@dataclass(frozen=True, eq=False)
class Scan:
    fit: Fit
    """With the points in their likeliest places."""
    times: Floats
    shortfall: Floats
    """For each point (rows), the log-likelihood lost by putting it at each of `times`."""


@np.errstate(all="ignore")
def scan(plain: Fit, points: int, *, affordable: int = _AFFORDABLE) -> Scan | None:
    """The best placement of so many points on a fit's curve, or None if they do not fit in.

    Every placement is fitted while their number, times the rows, is `affordable`.
    """
    search = _Search(plain, points)
    rows = search.rows
    spare = len(rows) - (points + 1) * rows.shortest
    if spare < 0:
        return None
    if math.comb(spare + points, points) * len(rows) <= affordable:
        gaps = rows.shortest + (rows.shortest - 1) * np.arange(points)
        search.try_out(np.array(list(combinations(range(spare + points), points))) + gaps)
    else:
        search.sweep_until_settled()
    return search.conclude()


def _best_of(attempts: list[tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
    """Row by row, of several sets of coordinates and costs."""
    x, costs = map(np.array, zip(*attempts, strict=True))
    return x[costs.argmin(axis=0), np.arange(costs.shape[1])], costs.min(axis=0)


class _Search:
    """Remembers every placement that has been fitted, as positions among the rows."""

    def __init__(self, plain: Fit, points: int) -> None:
        self.plain, self.points, self.curve = plain, points, plain.on_clock.curve
        self.rows = Rows.of(plain.data, plain.clock)
        self.objective = likelihood(plain.data, plain.clock)
        # The plain fit may lie at its family's limit, far from any fit with a change.
        middling = [np.median(parameter.axis.starts) for parameter in self.curve.parameters]
        starts = [middling, plain._optimum.x] if len(middling) > 1 else [middling]
        self.unchanged = np.array(starts)
        for _ in range(points):
            self.unchanged = split_segment(
                self.curve, self.unchanged, np.zeros(len(starts), dtype=int)
            )
        self.placed: Ints = np.empty((0, points), dtype=int)
        self.x: Floats = self.unchanged[:0]
        self.costs: Floats = np.empty(0)
        self.swept = np.full((points, len(self.rows) + 1), -np.inf)

    def try_out(self, placed: Ints) -> None:
        """The best placement yet ends up first.

        Each is fitted roughly from no change at all and from the best fit yet, and then finely
        if it is in the running.
        """
        placements = self._placements(placed)
        x, costs = _best_of([placements.optimise(start, rough=True) for start in self.unchanged])
        leader = np.vstack([self.x, x])[np.r_[self.costs, costs].argmin()]
        x, costs = _best_of([(x, costs), placements.optimise(leader, rough=True)])
        near = np.flatnonzero(costs <= costs.min() + _IN_THE_RUNNING)
        polished = self._placements(placed[near]).optimise(x[near])
        x[near], costs[near] = _best_of([(x[near], costs[near]), polished])
        order = np.r_[self.costs, costs].argsort()
        self.placed = np.vstack([self.placed, placed])[order]
        self.x, self.costs = np.vstack([self.x, x])[order], np.r_[self.costs, costs][order]

    def sweep_until_settled(self) -> None:
        """Sweeps propose placements, and the fits of those guide the next sweeps."""
        evenly = np.linspace(0, len(self.rows), _SEEDS[self.points] + 2)[1:-1].round().astype(int)
        admissible = self.rows.positions
        seeds = np.array(list(combinations(np.intersect1d(evenly, admissible), self.points)))
        self.try_out(seeds[(np.diff(seeds) >= self.rows.shortest).all(axis=1)])
        guided: set[tuple[int, ...]] = set()
        for _ in range(_MOST_ROUNDS):
            leader = self.costs[0]
            fresh = [i for i, placed in enumerate(self.placed) if tuple(placed) not in guided]
            chosen = {*fresh[: _GUIDES // 2], *fresh[:: 1 + 2 * len(fresh) // _GUIDES]}
            guided |= {tuple(self.placed[i]) for i in chosen}
            proposed = self._proposals([self._mean_value(i) for i in sorted(chosen)])
            if not proposed:
                return
            self.try_out(np.array(sorted(proposed)))
            if self.costs[0] > leader - 1e-3:
                return

    def conclude(self) -> Scan:
        finalists = self.placed[:_FINALISTS][self.costs[:_FINALISTS] <= self.costs[0] + _NEARLY]
        fits = [
            fit(self.plain.data, self.curve, clock=self.plain.clock, change_points=times)
            for times in self.rows.times[finalists]
        ]
        shortfall = np.fmin(self.swept.max() - self.swept, np.inf)
        for point in range(self.points):
            np.minimum.at(shortfall[point], self.placed[:, point], self.costs - self.costs[0])
        return Scan(max(fits, key=lambda each: each.loglik), self.rows.times, shortfall)

    def _proposals(self, guides: list[MeanValue]) -> set[tuple[int, ...]]:
        """New placements: the best through each stretch of the test, and each guide's best few."""
        proposed: set[tuple[int, ...]] = set()
        best = np.full_like(self.swept, -np.inf)
        through = np.zeros((*best.shape, self.points), dtype=int)
        for guide in guides:
            scores, placements = sweep(self.rows, self.curve, guide, self.points)
            through = np.where((scores > best)[..., None], placements, through)
            best = np.maximum(best, scores)
        self.swept = np.maximum(self.swept, best)
        stretches = np.array_split(self.rows.positions, min(_STRETCHES, len(self.rows.positions)))
        for scores, placements in zip(best, through, strict=True):
            peaks = [stretch[scores[stretch].argmax()] for stretch in stretches]
            for position in (*peaks, *np.argsort(-scores)[:_FINALISTS]):
                if scores[position] > -np.inf:
                    proposed.add(tuple(placements[position]))
        return proposed - set(map(tuple, self.placed))

    def _mean_value(self, index: int) -> MeanValue:
        return self._placements(self.placed).alone(index).mean_value(self.x[index])

    def _placements(self, placed: Ints) -> Placements:
        return Placements(self.curve, self.objective, self.rows.readings[placed])
