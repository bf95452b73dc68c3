"""Take one Newton step for many placements at once, from the fits of placements near them.

With the parameters held, the log-likelihood of a placement is made of sums over each segment's
rows. Running totals of those sums give it, and so its derivatives, for any nearby placement in
time that does not depend on the number of rows. Only the placements whose step predicts a large
gain then need a fit of their own.
"""

import numpy as np

from srgm_core.data import Floats, Ints
from srgm_core.diagnostics.changes.placement_fits import PlacementFits
from srgm_core.diagnostics.changes.segments import cumulative_rate, segment_curve
from srgm_core.estimation import newton_step

# Fitted placements handled in one batch. More would make arrays that leave the processor's cache.
_SOURCES_PER_BATCH = 8
# A sum of logs of this size is impossible data, and would swamp the running totals.
_LARGEST_TERM = 1e7


def screen(fits: PlacementFits, which: Ints, sources: Ints) -> tuple[Floats, Floats, Floats]:
    """Evaluate each row of `which` at the coordinates of its fitted row in `sources`.

    Returns
    -------
    x, cost, gain
        The coordinates after one Newton step, the cost before it, and the fall in cost that the
        step predicts. Where they cannot be worked out, the cost and the gain are infinite.
    """
    x, costs, gains = fits.x[sources], np.empty(len(which)), np.empty(len(which))
    bounds, distinct = fits.placements(sources[:1]).alone(0).bounds, np.unique(sources)
    for first in range(0, len(distinct), _SOURCES_PER_BATCH):
        batch = distinct[first : first + _SOURCES_PER_BATCH]
        members = np.flatnonzero(np.isin(sources, batch))
        cost = _NearbyCost(fits, batch, which[members], batch.searchsorted(sources[members]))
        x[members], costs[members], gains[members] = newton_step(cost, x[members], *bounds)
    known = np.isfinite(costs + gains)
    x[~known] = fits.x[sources[~known]]
    return x, np.where(known, costs, np.inf), np.where(known, gains, np.inf)


class _NearbyCost:
    """The costs of the rows `members`, each at coordinates that it shares with one of `sources`.

    `source_of` gives the place in `sources` of each member's source.
    """

    def __init__(self, fits: PlacementFits, sources: Ints, members: Ints, source_of: Ints) -> None:
        self.fits, self.sources, self.source_of = fits, sources, source_of
        inner, size = fits.positions[members], len(fits.rows)
        self.edges = np.c_[np.zeros(len(inner), dtype=int), inner, np.full(len(inner), size)]

    def __call__(self, x: Floats, _: Ints) -> Floats:
        first_members = np.unique(self.source_of, return_index=True)[1]
        values = self.fits.placements(self.sources).alone(0).values(x[first_members])
        log_terms, total_rate = np.zeros((2, *x.shape[:2]))
        for segment in range(self.edges.shape[1] - 1):
            start, stop = self.edges[:, segment], self.edges[:, segment + 1]
            first = start.min()
            sums = self._running_sums(segment, values, first, stop.max())
            own = (
                sums[:, self.source_of, :, stop - first] - sums[:, self.source_of, :, start - first]
            )
            log_terms, total_rate = log_terms + own[:, 0], total_rate + own[:, 1]
        objective, has_stock = self.fits.objective, self.fits.curve.growth is None
        shape_at_end = -np.expm1(-total_rate) if has_stock else total_rate
        found, constant = objective.found, objective.constant  # type: ignore[attr-defined]
        return found * (np.log(shape_at_end / found) + 1) - log_terms + constant

    def _running_sums(self, segment: int, values: list[Floats], first: int, last: int) -> Floats:
        """Return running totals from position `first` to `last`, under one segment's values.

        The axes are (2, sources, coordinates tried, positions). The two totals are of the rows'
        terms in the log-likelihood and of the cumulative rate.
        """
        fits, rows = self.fits, self.fits.rows
        curve = segment_curve(fits.curve, self.edges.shape[1] - 2, segment, fits.switch)
        readings, counts = rows.readings[first : last + 1], rows.counts[first:last]
        rate = cumulative_rate(curve, readings, values)
        rises = np.diff(rate)
        if curve.growth is not None:
            logs = curve.log_slope(readings[1:], *values) if rows.timed else np.log(rises)
        elif rows.timed:
            logs = curve.log_hazard(readings[1:], *values) - rises
        else:
            logs = np.log(-np.expm1(-rises))
        terms = np.where(counts > 0, counts * logs, 0)
        if curve.growth is None:
            # Each failure that was found later had to survive this row.
            terms -= rises * (rows.counts.sum() - np.cumsum(rows.counts)[first:last])
        terms[np.abs(terms) > _LARGEST_TERM * fits.objective.found] = np.nan
        totals = np.zeros((2, *rate.shape))
        totals[0, ..., 1:], totals[1] = np.cumsum(terms, axis=-1), rate
        return totals
