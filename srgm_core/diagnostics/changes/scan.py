"""The search for the likeliest places of a given number of change points."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations_with_replacement, product

import numpy as np

from srgm_core.data import Floats, Ints
from srgm_core.diagnostics.changes.rows import Rows
from srgm_core.diagnostics.changes.sweep import propose
from srgm_core.diagnostics.changes.tried import Tried
from srgm_core.estimation import Fit, fit

MOST_EXACT_ROWS = {1: 1200, 2: 370, 3: 32}
"""By the number of points: the longest series on which every placement is fitted."""
_FIRST_STEPS = {1: 32, 2: 16, 3: 8}
_GUIDES, _MOST_ROUNDS = 12, 6
# The best placements are fitted again from every start: so many rows' worth, if they are this near.
_CONTENDING_ROWS, _IN_THE_RUNNING = 10_000, 10.0
_FINALISTS, _NEARLY = 3, 0.05
# About how many placements a search fits afresh, to scale its progress.
_FRESH_FITS = 300


@dataclass(frozen=True, eq=False)
class Scan:
    fit: Fit
    """With the points in their likeliest places."""
    exact: bool
    """Every placement was fitted."""
    times: Floats
    shortfall: Floats
    """For each point (rows), the log-likelihood lost by putting it at each of `times`."""


@np.errstate(all="ignore")
def scan(
    plain: Fit,
    points: int,
    *,
    exact: bool | None = None,
    on_progress: Callable[[float], None] = lambda share: None,
) -> Scan | None:
    """The best placement of so many points on a fit's curve, or None if they do not fit in.

    Whether it is `exact` depends on the length of the series, unless that is given.
    """
    rows = Rows.of(plain.data, plain.clock)
    grid = _Grid(points, rows.shortest, spare=len(rows) - (points + 1) * rows.shortest)
    if grid.spare < 0:
        return None
    exact = rows.terms <= MOST_EXACT_ROWS[points] if exact is None else exact
    due = _FRESH_FITS + exact * math.comb(grid.spare + points, points)
    tried = Tried(plain, rows, points, lambda fitted: on_progress(min(fitted / due, 1)))
    tried.fit_afresh(tried.add(grid.nodes(grid.widest) + grid.earliest))
    shortfall = np.full((points, len(rows) + 1), np.inf)
    if exact:
        _fill_in(tried, grid)
    else:
        shortfall = _sweep_until_settled(tried)
    contenders = tried.best(_FINALISTS + _CONTENDING_ROWS // rows.terms, _IN_THE_RUNNING)
    tried.fit_afresh(contenders, rough=False)
    for point, positions in enumerate(tried.placed.T):
        np.minimum.at(shortfall[point], positions, tried.costs - tried.costs.min())
    finalists = [
        fit(plain.data, tried.curve, clock=plain.clock, change_points=rows.times[placed])
        for placed in tried.placed[tried.best(_FINALISTS, _NEARLY)]
    ]
    return Scan(max(finalists, key=lambda each: each.loglik), exact, rows.times, shortfall)


@dataclass(frozen=True)
class _Grid:
    """Placements as how far each point lies past its `earliest` position: from 0 to `spare`."""

    points: int
    shortest: int
    spare: int

    @property
    def earliest(self) -> Ints:
        return self.shortest * np.arange(1, self.points + 1)

    @property
    def widest(self) -> int:
        """The stride of the first fits, a power of two."""
        return 1 << (self.spare // _FIRST_STEPS[self.points]).bit_length()

    def nodes(self, stride: int) -> Ints:
        marks = [*range(0, self.spare, stride), self.spare]
        return np.array(list(combinations_with_replacement(marks, self.points)))

    def corners(self, nodes: Ints, stride: int) -> Ints:
        """The nodes at `stride` that surround each: (nodes, corners, points)."""
        sides = np.array(list(product((0, stride - 1), repeat=self.points)))
        return np.sort(np.minimum((nodes[:, None] + sides) // stride * stride, self.spare))


def _fill_in(tried: Tried, grid: _Grid) -> None:
    """Halve the stride until it is 1. Started from its neighbours, a fit takes a step or two."""
    row_of = np.full((grid.spare + 1,) * grid.points, -1)
    stride = grid.widest
    while stride > 1:
        row_of[tuple((tried.placed - grid.earliest).T)] = np.arange(len(tried.placed))
        nodes = grid.nodes(stride // 2)
        nodes = nodes[row_of[tuple(nodes.T)] < 0]
        around = tried.x[row_of[tuple(grid.corners(nodes, stride).T)].T]
        starts = np.hstack([around, around.mean(axis=1, keepdims=True)])
        tried.fit(tried.add(nodes + grid.earliest), starts)
        stride //= 2


def _sweep_until_settled(tried: Tried) -> Floats:
    """Sweeps propose placements, and the fits of those guide the next sweeps.

    Returns the shortfall of each point at each position, as the sweeps scored it.
    """
    points = tried.placed.shape[1]
    scores, guided = np.full((points, len(tried.rows) + 1), -np.inf), set[int]()
    for _ in range(_MOST_ROUNDS):
        to_beat = tried.costs.min() - 1e-3
        fresh = [row for row in tried.costs.argsort() if row not in guided]
        chosen = {*fresh[: _GUIDES // 2], *fresh[:: 1 + 2 * len(fresh) // _GUIDES]}
        guided |= chosen
        guides = [tried.mean_value(row) for row in sorted(chosen)]
        swept, proposed = propose(tried.rows, tried.curve, guides, points)
        scores = np.maximum(scores, swept)
        if new := proposed - set(map(tuple, tried.placed)):
            tried.fit_afresh(tried.add(np.array(sorted(new))))
        if tried.costs.min() > to_beat:
            break
    return np.fmin(scores.max() - scores, np.inf)
