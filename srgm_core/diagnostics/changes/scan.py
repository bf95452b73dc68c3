"""The search for the likeliest places of a given number of change points.

A *placement* is one position for each point. See docs/change-points.md for the method.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations_with_replacement, product

import numpy as np

from srgm_core.data import Floats, Ints
from srgm_core.diagnostics.changes.dynamic_programming import propose
from srgm_core.diagnostics.changes.placement_fits import PlacementFits
from srgm_core.diagnostics.changes.positions import Rows
from srgm_core.diagnostics.changes.screening import screen
from srgm_core.diagnostics.changes.segments import parameters_per_point
from srgm_core.estimation import Fit, fit, mean_value_of
from srgm_core.models import Switch

# The sizes below are judgements, checked by `python -m benchmarks accuracy.change_search`.

# By the number of points: the longest series on which every placement is scored.
MOST_EXACT_ROWS = {1: 1200, 2: 370, 3: 32}
# By the number of points: the first grid has at most this many steps along the series.
_FIRST_GRID_STEPS = {1: 32, 2: 16, 3: 8}
# Placements are screened from fitted ones that are at most this share of the series apart.
_SCREENING_SPACING = 1 / 20
# Below this many placements times rows, fitting each placement is as quick as screening.
_LEAST_WORK_TO_SCREEN = 50_000
# If a Newton step predicts a gain below this, its result is as good as a fit.
_CONVERGED_GAIN = 0.05
# Any other placement is fitted if this multiple of its predicted gain would make it the best.
_GAIN_MARGIN = 3.0
# The range of a point reaches about 3 times the dispersion in log-likelihood. This covers it.
_RANGE_MARGIN = 4.0
# The best placements are fitted again from every start. Their number is this divided by the rows.
_REFITTED_ROWS = 5000
# Their log-likelihood must be within this of the best.
_REFITTED_WITHIN = 10.0
# At most this many of the very best placements get a full `fit`.
_FINALISTS = 3
# Their log-likelihood must be within this of the best.
_FINALISTS_WITHIN = 0.05
# A search that is not exact goes on from this many of its fits at each round.
_FITS_FOLLOWED = 12
# The most rounds of dynamic programming.
_MOST_ROUNDS = 6
# About how many placements a search fits on its first grids, to scale its progress.
_TYPICAL_FITS = 300


@dataclass(frozen=True, eq=False)
class Scan:
    """The result of `scan`.

    Attributes
    ----------
    fit
        The fit with the points in their likeliest places.
    exact
        Whether every placement was scored.
    times
        The time of each position.
    loglik_lost
        For each point (rows), the log-likelihood lost by putting it at each of `times`.
    """

    fit: Fit
    exact: bool
    times: Floats
    loglik_lost: Floats


@np.errstate(all="ignore")
def scan(
    plain: Fit,
    points: int,
    *,
    switch: Switch = "rate",
    exact: bool | None = None,
    on_progress: Callable[[float], None] = lambda share: None,
) -> Scan | None:
    """Find the best placement of `points` change points on the fit `plain`, which has none.

    By default the search is `exact` up to `MOST_EXACT_ROWS`. `on_progress` is called with the share
    done. Returns None if the series is too short for so many points.
    """
    curve = mean_value_of(plain).curve
    rows = Rows.of(plain.data, plain.clock, curve, switch)
    grid = _Grid(points, rows.shortest, spare=len(rows) - (points + 1) * rows.shortest)
    if grid.spare < 0:
        return None
    exact = rows.terms <= MOST_EXACT_ROWS[points] if exact is None else exact
    screens = exact and grid.size * rows.terms >= _LEAST_WORK_TO_SCREEN
    last_stride = _power_of_two_below(_SCREENING_SPACING * len(rows)) if screens else 1
    expected_fits = _TYPICAL_FITS + exact * grid.size / last_stride**points
    fits = PlacementFits(
        plain, rows, points, switch, lambda made: on_progress(min(made / expected_fits, 1))
    )
    fits.fit_from_every_start(fits.add(grid.nodes(grid.first_stride) + grid.earliest))
    loglik_lost = np.full((points, len(rows) + 1), np.inf)

    def full_fit(row: int) -> Fit:
        times = rows.times[fits.positions[row]]
        return fit(plain.data, curve, clock=plain.clock, change_points=times, switch=switch)

    if exact:
        if (stride := _refine_everywhere(fits, grid, last_stride)) > 1:
            dispersion = full_fit(fits.best(1)[0]).dispersion
            _screen_the_rest(fits, grid, stride, max(_REFITTED_WITHIN, _RANGE_MARGIN * dispersion))
    elif parameters_per_point(curve, switch) == parameters_per_point(curve, "rate"):
        loglik_lost = _propose_until_settled(fits)
    else:
        _refine_near_the_best(fits, grid)
    contenders = fits.best(_FINALISTS + _REFITTED_ROWS // rows.terms, _REFITTED_WITHIN)
    fits.fit_from_every_start(contenders, rough=False)
    for point, positions in enumerate(fits.positions.T):
        np.minimum.at(loglik_lost[point], positions, fits.costs - fits.costs.min())
    finalists = map(full_fit, fits.best(_FINALISTS, _FINALISTS_WITHIN))
    return Scan(max(finalists, key=lambda each: each.loglik), exact, rows.times, loglik_lost)


@dataclass(frozen=True)
class _Grid:
    """Placements as nodes: how far each point lies past its `earliest` position, up to `spare`.

    A node's entries never fall, which keeps the points `shortest` rows apart.
    """

    points: int
    shortest: int
    spare: int

    @property
    def earliest(self) -> Ints:
        return self.shortest * np.arange(1, self.points + 1)

    @property
    def size(self) -> int:
        """The number of placements."""
        return math.comb(self.spare + self.points, self.points)

    @property
    def first_stride(self) -> int:
        """The spacing of the first nodes to be fitted, a power of two."""
        return 1 << (self.spare // _FIRST_GRID_STEPS[self.points]).bit_length()

    def nodes(self, stride: int) -> Ints:
        """Return every node whose entries are multiples of `stride`, or `spare`."""
        marks = [*range(0, self.spare, stride), self.spare]
        return np.array(list(combinations_with_replacement(marks, self.points)))

    def corners(self, nodes: Ints, stride: int) -> Ints:
        """Return the nodes at `stride` that surround each of `nodes`: (nodes, corners, points)."""
        sides = np.array(list(product((0, stride - 1), repeat=self.points)))
        return np.sort(np.minimum((nodes[:, None] + sides) // stride * stride, self.spare))

    def nearest(self, nodes: Ints, stride: int) -> Ints:
        """Return a node at `stride` that is within half a stride of each of `nodes`."""
        return np.minimum((nodes + stride // 2) // stride * stride, self.spare)

    def row_numbers(self, fits: PlacementFits) -> Ints:
        """Return a table, indexed by node, of its row in `fits`. It is -1 where there is none."""
        table = np.full((self.spare + 1,) * self.points, -1)
        table[tuple((fits.positions - self.earliest).T)] = np.arange(len(fits.positions))
        return table


def _power_of_two_below(limit: float) -> int:
    return 1 << (max(int(limit), 1).bit_length() - 1)


def _refine_everywhere(fits: PlacementFits, grid: _Grid, last_stride: int) -> int:
    """Halve the grid's stride down to `last_stride`, fit the new nodes, and return the stride.

    Started from the nodes around it, a fit takes a step or two.
    """
    stride = grid.first_stride
    while stride > last_stride:
        row_of, nodes = grid.row_numbers(fits), grid.nodes(stride // 2)
        nodes = nodes[row_of[tuple(nodes.T)] < 0]
        around = fits.x[row_of[tuple(grid.corners(nodes, stride).T)].T]
        starts = np.hstack([around, around.mean(axis=1, keepdims=True)])
        fits.fit(fits.add(nodes + grid.earliest), starts)
        stride //= 2
    return stride


def _screen_the_rest(fits: PlacementFits, grid: _Grid, stride: int, within: float) -> None:
    """Score every node between the fitted ones at `stride`, and fit those that could matter.

    A node matters if it could be the best through one of its positions, and `within` so much of
    the best of all. Any other keeps the cost at its neighbour's coordinates.
    """
    row_of, nodes = grid.row_numbers(fits), grid.nodes(1)
    nodes = nodes[row_of[tuple(nodes.T)] < 0]
    added = fits.add(nodes + grid.earliest)
    sources = row_of[tuple(grid.nearest(nodes, stride).T)]
    stepped, costs, gains = screen(fits, added, sources)
    expected, optimistic = (np.fmax(costs - share * gains, -np.inf) for share in (1, _GAIN_MARGIN))
    done = gains < _CONVERGED_GAIN
    fits.x[added] = np.where(done[:, None], stepped, fits.x[sources])
    fits.costs[added] = np.where(done, expected, costs)

    def fit_those_that_could_beat(bounds: Floats, rivals: Floats) -> None:
        known = _least_through(fits.positions, fits.costs)[added]
        chosen = ~done & (bounds <= np.minimum(rivals, known).clip(max=fits.costs.min() + within))
        fits.fit(added[chosen], np.stack([stepped, fits.x[added]], axis=1)[chosen])
        done[chosen] = True

    # The likeliest through each position go first, because their fits rule most others out.
    fit_those_that_could_beat(expected, _least_through(fits.positions[added], expected))
    fit_those_that_could_beat(optimistic, np.full(len(added), np.inf))


def _least_through(positions: Ints, costs: Floats) -> Floats:
    """For each placement, return the cost below which it is the best through one of its points."""
    least = np.full((positions.shape[1], positions.max() + 1), np.inf)
    for point, own in enumerate(positions.T):
        np.minimum.at(least[point], own, costs)
    return least[np.arange(len(least)), positions].max(axis=1)


def _refine_near_the_best(fits: PlacementFits, grid: _Grid) -> None:
    """Halve the stride down to 1, fitting only the nodes around the best few."""
    steps = np.array(list(product((-1, 0, 1), repeat=grid.points)))
    stride = grid.first_stride
    while stride := stride // 2:
        for row in fits.best(_FITS_FOLLOWED):
            nodes = np.clip(fits.positions[row] - grid.earliest + stride * steps, 0, grid.spare)
            new = set(map(tuple, np.sort(nodes) + grid.earliest)) - set(map(tuple, fits.positions))
            if new:
                fits.fit(fits.add(np.array(sorted(new))), np.tile(fits.x[row], (len(new), 1, 1)))


def _propose_until_settled(fits: PlacementFits) -> Floats:
    """Propose placements by dynamic programming and fit them, until the best stops improving.

    Each round takes its shared parameters from the fits so far. Returns the log-likelihood lost by
    each point at each position, as the dynamic programming scored it.
    """
    points = fits.positions.shape[1]
    scores, used = np.full((points, len(fits.rows) + 1), -np.inf), set[int]()
    for _ in range(_MOST_ROUNDS):
        to_beat = fits.costs.min() - 1e-3
        unused = [row for row in fits.costs.argsort() if row not in used]
        chosen = {*unused[: _FITS_FOLLOWED // 2], *unused[:: 1 + 2 * len(unused) // _FITS_FOLLOWED]}
        used |= chosen
        sources = [fits.mean_value(row) for row in sorted(chosen)]
        proposed_scores, proposed = propose(fits.rows, fits.curve, sources, points)
        scores = np.maximum(scores, proposed_scores)
        if new := proposed - set(map(tuple, fits.positions)):
            fits.fit_from_every_start(fits.add(np.array(sorted(new))))
        if fits.costs.min() > to_beat:
            break
    return np.fmin(scores.max() - scores, np.inf)
