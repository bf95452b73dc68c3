"""The test for one more change point: a parametric bootstrap of the search itself.

The statistic is the largest fall in deviance over all positions, divided by the dispersion that is
left. Bursty series with no further change are simulated, and each is fitted and searched in the
same way. That allows for the search, and for however many parameters a point adds.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from srgm_core.data import Floats, Ints, frozen
from srgm_core.diagnostics.changes.dispersion import (
    dispersion_bounds,
    weighted_dispersion,
)
from srgm_core.diagnostics.changes.positions import Rows
from srgm_core.diagnostics.changes.segments import parameters_per_point
from srgm_core.diagnostics.goodness import deviance_residuals
from srgm_core.estimation import (
    Fit,
    Placements,
    coordinates_of,
    in_batches,
    likelihood,
    mean_value_of,
    split_segment,
)
from srgm_core.models import Curve, Switch, draw_counts, log_diff_exp

# The conventional level.
SIGNIFICANCE_LEVEL = 0.05
# Series are simulated in these batches, until the p-value is clearly on one side of that level.
_BATCHES = (99, 100, 200)
# "Clearly" means by this many standard errors.
_CLEAR_ERRORS = 2.5
# Each simulated series is fitted at this many positions: those with the largest score statistics.
_POSITIONS_FITTED = 6
# The dispersion cannot be estimated on fewer degrees of freedom.
_LEAST_FREEDOM = 2
# The step of the finite differences that give the score statistics.
_DIFFERENCE_STEP = 1e-4
# Stands in for the log of 0. Its exponential is still a normal floating-point number.
_LOG_ZERO = -700.0


@dataclass(frozen=True, eq=False)
class ChangeTest:
    """The result of a test for one more change point.

    Attributes
    ----------
    times
        The times at which a point was tried.
    strength
        The statistic at each, as a multiple of its critical value. Above 1, it is significant.
    p_value
        The chance of so large a statistic anywhere if there were no further change.
    """

    times: Floats
    strength: Floats
    p_value: float


@np.errstate(all="ignore")
def bootstrap_test(
    plain: Fit,
    null: Fit,
    *,
    switch: Switch = "rate",
    at: float | None = None,
    on_progress: Callable[[float], None] = lambda share: None,
) -> ChangeTest | None:
    """Test for one more change point anywhere, or only `at` a time chosen beforehand.

    `plain` is the fit with no points, and `null` the fit with those accepted so far. Returns None
    if there is too little data.
    """
    cells, held = Rows.cells(plain, switch), null.clock.reading(np.array(null.change_points))
    times = cells.times[cells.free_positions(held)] if at is None else np.array([at])
    ratio = _LikelihoodRatio(
        mean_value_of(plain).curve, null, cells, null.clock.reading(times), switch
    )
    if not len(times) or ratio.freedom < _LEAST_FREEDOM:
        return None
    observed = ratio.statistics(cells.counts[None], everywhere=True)[0]
    # The counts are the seed. One seed for all data would bias every test the same way.
    random, simulated = np.random.default_rng(cells.counts), np.empty(0)
    seen = weighted_dispersion(cells.counts, ratio.expected, len(cells) - null.parameter_count)
    dispersion = float(np.clip(seen, *dispersion_bounds(cells.counts, ratio.expected)))
    for size in _BATCHES:
        means = np.tile(ratio.expected, (size, 1))
        counts = draw_counts(means, seed=random, dispersion=dispersion)
        simulated = np.r_[simulated, ratio.statistics(counts).max(axis=1)]
        p_value = (1 + (simulated >= observed.max()).sum()) / (1 + len(simulated))
        on_progress(len(simulated) / sum(_BATCHES))
        standard_error = np.sqrt(SIGNIFICANCE_LEVEL * (1 - SIGNIFICANCE_LEVEL) / len(simulated))
        if abs(p_value - SIGNIFICANCE_LEVEL) > _CLEAR_ERRORS * standard_error:
            break
    critical = np.sort(simulated)[-int(SIGNIFICANCE_LEVEL * (1 + len(simulated)))]
    strength = observed / max(critical, 1e-9)
    return ChangeTest(frozen(times), frozen(strength), float(p_value))


class _LikelihoodRatio:
    """Fits series of counts without and with one more change point, at any reading in `added`."""

    def __init__(self, curve: Curve, null: Fit, cells: Rows, added: Floats, switch: Switch) -> None:
        self.switch = switch
        self.curve, self.cells, self.x = curve, cells, coordinates_of(null)
        self.objective = likelihood(null.data, null.clock)
        self.held = null.clock.reading(np.array(null.change_points))
        self.segment = np.searchsorted(self.held, added)
        self.with_added = np.sort(np.c_[np.tile(self.held, (len(added), 1)), added])
        self.expected = np.maximum(np.diff(mean_value_of(null).mean(cells.readings)), 1e-12)
        # The place of each point counts as a parameter.
        further = len(self.held) + 1 + parameters_per_point(curve, switch)
        self.freedom = len(cells) - null.parameter_count - further

    def statistics(self, counts: Ints, everywhere: bool = False) -> Floats:
        """Return a row of statistics for each series: `everywhere`, or at its likeliest places."""
        series = len(counts)
        held = np.tile(self.held, (series, 1))
        x, without = self._deviances(counts, held, self.x)
        bounds = dispersion_bounds(counts, self._fitted(counts, held, x))
        tried = np.arange(len(self.segment))[None] if everywhere else self._promising(counts)
        each, chosen = np.repeat(np.arange(series), tried.shape[1]), tried.ravel()
        starts = split_segment(self.curve, x[each], self.segment[chosen], self.switch)
        x, changed = self._deviances(counts[each], self.with_added[chosen], starts)
        changed = np.fmin(changed.reshape(tried.shape), without[:, None])
        best = changed.argmin(axis=1) + tried.shape[1] * np.arange(series)
        fitted = self._fitted(counts, self.with_added[chosen[best]], x[best])
        left = np.clip(weighted_dispersion(counts, fitted, self.freedom), *bounds)
        return np.nan_to_num((without[:, None] - changed) / left[:, None])

    def _fitted(self, counts: Ints, readings: Floats, x: Floats) -> Floats:
        """Return the counts that each series expects, with its points at `readings`."""
        shares = self._log_shares(self._placements(readings), x[:, None], np.arange(len(x)))
        return np.exp(shares[:, 0]) * counts.sum(axis=1, keepdims=True)

    def _deviances(self, counts: Ints, readings: Floats, starts: Floats) -> tuple[Floats, Floats]:
        """Fit each series with its points at `readings`. Return the coordinates and deviances."""
        placements = self._placements(readings)

        def cost(x: Floats, rows: Ints) -> Floats:
            return -(self._log_shares(placements, x, rows) @ counts[rows, :, None])[..., 0]

        x, costs = placements.optimise(starts, in_batches(cost, len(self.cells)), rough=True)
        perfect = xlogy(counts, counts / np.maximum(counts.sum(axis=1, keepdims=True), 1))
        return x, 2 * (costs + perfect.sum(axis=1))

    def _placements(self, readings: Floats) -> Placements:
        return Placements(self.curve, self.objective, readings, self.switch)

    def _log_shares(self, placements: Placements, x: Floats, rows: Ints) -> Floats:
        """Return the log of each cell's share of the failures."""
        problem = placements.problem(rows)
        log_raw_values = problem.curve.log_raw(self.cells.readings, *problem.values(x))
        moves = log_diff_exp(log_raw_values[..., :-1], log_raw_values[..., 1:])
        shares = np.fmax(
            moves - log_diff_exp(log_raw_values[..., :1], log_raw_values[..., -1:]), _LOG_ZERO
        )
        return np.broadcast_to(shares, (*x.shape[:-1], len(self.cells)))

    def _promising(self, counts: Ints) -> Ints:
        """Return the positions at which each series has the largest score statistics."""
        starts = split_segment(
            self.curve, np.tile(self.x, (len(self.segment), 1)), self.segment, self.switch
        )
        size = starts.shape[1]
        around = starts[:, None] + _DIFFERENCE_STEP * np.eye(size + 1, size, -1)
        shares = self._log_shares(self._placements(self.with_added), around, np.arange(len(starts)))
        slopes = np.concatenate([np.ones_like(shares[:, :1]), shares[:, 1:] - shares[:, :1]], 1)
        basis = np.linalg.qr((slopes * np.sqrt(self.expected)).transpose(0, 2, 1))[0]
        # Pearson's residuals overrate a burst in a quiet stretch, and the deviance's underrate it.
        pearson = (counts - self.expected) / np.sqrt(self.expected)
        residuals = (pearson + deviance_residuals(counts, self.expected)) / 2
        explained = ((residuals @ basis) ** 2).sum(axis=-1)
        return np.argsort(-explained, axis=0)[:_POSITIONS_FITTED].T
