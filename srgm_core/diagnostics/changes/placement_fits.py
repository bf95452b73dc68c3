"""The placements of change points that a search has fitted so far."""

from collections.abc import Callable

import numpy as np

from srgm_core.data import Floats, Ints
from srgm_core.diagnostics.changes.positions import MOST_CELLS, Rows
from srgm_core.diagnostics.pooling import pooled
from srgm_core.estimation import (
    Fit,
    Placements,
    coordinates_of,
    likelihood,
    mean_value_of,
    split_segment,
)
from srgm_core.models import MeanValue, Switch, rate_index

# Placements times rows fitted between two reports of progress.
_WORK_PER_REPORT = 50_000


class PlacementFits:
    """A growing table with a row for each placement of `points` change points on the fit `plain`.

    Attributes
    ----------
    positions
        The position of each point among `rows`.
    x
        The best search coordinates so far.
    costs
        The negative log-likelihood at `x`. It is infinite until the placement is fitted.
    """

    def __init__(
        self, plain: Fit, rows: Rows, points: int, switch: Switch, on_fitted: Callable[[int], None]
    ) -> None:
        """`on_fitted` is called with the number of fits made so far."""
        self.curve, self.rows, self.switch = mean_value_of(plain).curve, rows, switch
        self.objective = likelihood(plain.data, plain.clock)
        self._pooled_objective = likelihood(pooled(plain.data, MOST_CELLS), plain.clock)
        self._no_change = _starts_with_no_change(plain, points, switch)
        self._on_fitted, self._fits_made = on_fitted, 0
        self.positions: Ints = np.empty((0, points), dtype=int)
        self.x: Floats = self._no_change[:0]
        self.costs: Floats = np.empty(0)

    def add(self, positions: Ints) -> Ints:
        """Add placements that are not yet fitted, and return their row numbers."""
        added = len(self.positions) + np.arange(len(positions))
        self.positions = np.vstack([self.positions, positions])
        self.x = np.vstack([self.x, np.tile(self._no_change[0], (len(positions), 1))])
        self.costs = np.r_[self.costs, np.full(len(positions), np.inf)]
        return added

    def fit(self, which: Ints, starts: Floats, *, rough: bool = True) -> None:
        """Fit each row in `which` from the best of its `starts`: (rows, starts, coordinates)."""
        for part in self._batches(which):
            batch, choices = which[part], starts[part]
            placements, each = self.placements(batch), np.arange(len(batch))
            cheapest = np.fmin(placements.cost(choices, each), np.inf).argmin(axis=1)
            x, costs = placements.optimise(choices[each, cheapest], rough=rough)
            better = costs < self.costs[batch]
            self.x[batch[better]], self.costs[batch[better]] = x[better], costs[better]
            self._fits_made += len(batch)
            self._on_fitted(self._fits_made)

    def fit_from_every_start(self, which: Ints, *, rough: bool = True) -> None:
        """Fit from no change, from the best fit so far, and from each row's own coordinates.

        Every start is first refined on pooled data, and only the best goes on to the data itself.
        """
        for part in self._batches(which):
            batch = which[part]
            starts = np.tile(self._no_change, (len(batch), 1, 1))
            if np.isfinite(self.costs).any():
                best = np.tile(self.x[self.best(1)], (len(batch), 1, 1))
                starts = np.hstack([starts, best, self.x[batch, None]])
            readings = self.rows.readings[self.positions[batch]].repeat(starts.shape[1], axis=0)
            on_pooled = Placements(self.curve, self._pooled_objective, readings, self.switch)
            x, _ = on_pooled.optimise(starts.reshape(len(readings), -1), rough=rough)
            self.fit(batch, np.hstack([x.reshape(starts.shape), starts[:, -1:]]), rough=rough)

    def best(self, most: int, within: float = np.inf) -> Ints:
        """Return up to `most` rows, best first, whose costs are `within` so much of the best."""
        order = self.costs.argsort()[:most]
        return order[self.costs[order] <= self.costs[order[0]] + within]

    def mean_value(self, row: int) -> MeanValue:
        """Return the fitted curve of one placement."""
        return self.placements(np.array([row])).alone(0).mean_value(self.x[row])

    def placements(self, which: Ints) -> Placements:
        """Return the fitting problems of these rows."""
        readings = self.rows.readings[self.positions[which]]
        return Placements(self.curve, self.objective, readings, self.switch)

    def _batches(self, which: Ints) -> list[slice]:
        size = 1 + _WORK_PER_REPORT // self.rows.terms
        return [slice(first, first + size) for first in range(0, len(which), size)]


def _starts_with_no_change(plain: Fit, points: int, switch: Switch) -> Floats:
    """Return starting coordinates at which every segment has the same values.

    A placement often has two optima, one with growth and one with none, so there is a start for
    each. The plain fit's shape is another, though it may lie at its family's limit.
    """
    curve = mean_value_of(plain).curve
    typical = np.array([np.median(parameter.axis.starts) for parameter in curve.parameters])
    starts = [typical, coordinates_of(plain)] if len(typical) > 1 else [typical]
    if (rate := rate_index(curve)) is not None:
        starts.append(np.where(np.arange(len(typical)) == rate, 0, typical))
    x = np.array(starts)
    for _ in range(points):
        x = split_segment(curve, x, np.zeros(len(x), dtype=int), switch)
    return x
