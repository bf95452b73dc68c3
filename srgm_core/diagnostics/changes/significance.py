"""Is one more change point real? A parametric bootstrap of the search itself.

The statistic is the best gain in log-likelihood over all positions, scaled by the burstiness that
is left. Bursty series with no further change are simulated, and each is fitted and searched.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from srgm_core.data import Floats, Ints, frozen
from srgm_core.diagnostics.changes.rows import Rows
from srgm_core.estimation import Fit, pearson
from srgm_core.estimation.objectives import likelihood
from srgm_core.estimation.placements import Placements, split_segment
from srgm_core.models import Curve, draw_counts
from srgm_core.models.special import log_gap

LEVEL = 0.05
_BATCHES = (99, 100, 200)
_PROPOSALS = 3
_FEWEST_SPARE_CELLS = 2
_CELLS_A_JUMP, _MOST_JUMPS, _GENEROUS = 10, 3, 4.0
_LOG_NOTHING = -700.0


@dataclass(frozen=True, eq=False)
class Evidence:
    """For a further change point, at each of `times`."""

    times: Floats
    strength: Floats
    """The statistic as a multiple of its critical value: above 1, a change there is significant."""
    p_value: float


@np.errstate(all="ignore")
def evidence_for_another(
    plain: Fit,
    null: Fit,
    *,
    at: float | None = None,
    on_progress: Callable[[float], None] = lambda share: None,
) -> Evidence | None:
    """Anywhere, or only `at` a time chosen beforehand. None if there is too little data.

    `null` is the fit `plain` with the points accepted so far.
    """
    cells, held = Rows.cells(plain), null.clock.reading(np.array(null.change_points))
    times = cells.times[cells.free_positions(held)] if at is None else np.array([at])
    trial = _Trial(plain.on_clock.curve, null, cells, null.clock.reading(times))
    if not len(times) or trial.spare < _FEWEST_SPARE_CELLS:
        return None
    observed = trial.statistics(cells.counts[None], everywhere=True)[0]
    random, simulated = np.random.default_rng(0), np.empty(0)
    seen = pearson(cells.counts, trial.expected, null.parameter_count).dispersion
    dispersion = float(np.clip(seen, *_burstiness_bounds(cells.counts, trial.expected)))
    for size in _BATCHES:
        means = np.tile(trial.expected, (size, 1))
        counts = draw_counts(means, seed=random, dispersion=dispersion)
        simulated = np.r_[simulated, trial.statistics(counts).max(axis=1)]
        p_value = (1 + (simulated >= observed.max()).sum()) / (1 + len(simulated))
        on_progress(len(simulated) / sum(_BATCHES))
        # More simulations are worth their time only while the answer is in doubt.
        if abs(p_value - LEVEL) > 2.5 * np.sqrt(LEVEL * (1 - LEVEL) / len(simulated)):
            break
    critical = np.sort(simulated)[-int(LEVEL * (1 + len(simulated)))]
    strength = observed / max(critical, 1e-9)
    return Evidence(frozen(times), frozen(strength), float(p_value))


def _residuals(counts: Ints, expected: Floats) -> Floats:
    deviances = 2 * (xlogy(counts, counts / np.maximum(expected, 1e-300)) - counts + expected)
    return np.sign(counts - expected) * np.sqrt(np.abs(deviances))


def _burstiness_bounds(counts: Ints, expected: Floats) -> tuple[Floats, Floats]:
    """Bounds that ordinary bursts seldom reach, for each row of counts.

    The least is what the largest one-cell spike implies, which the deviance would underrate.
    The most is a generous multiple of the scatter between neighbours, less its largest jumps:
    changes that are not yet in the model look like burstiness, and could hide one another.
    """
    cells = counts.shape[-1]
    scale = np.maximum(expected, expected.mean(axis=-1, keepdims=True) / 2 + 1e-12)
    steps = np.diff((counts - expected) / np.sqrt(scale))
    least = np.maximum((-steps[..., 1:] * steps[..., :-1]).max(axis=-1) / cells, 1)
    scatter = np.sort(np.diff(_residuals(counts, expected)) ** 2 / 2)
    kept = cells - 1 - min((cells - 1) // _CELLS_A_JUMP, _MOST_JUMPS)
    return least, np.maximum(_GENEROUS * scatter[..., :kept].mean(axis=-1), least)


class _Trial:
    """Fits rows of counts without and with one more change point, at any reading in `added`."""

    def __init__(self, curve: Curve, null: Fit, cells: Rows, added: Floats) -> None:
        self.curve, self.cells, self.x = curve, cells, null._optimum.x
        self.objective = likelihood(null.data, null.clock)
        self.held = null.clock.reading(np.array(null.change_points))
        self.segment = np.searchsorted(self.held, added)
        self.with_added = np.sort(np.c_[np.tile(self.held, (len(added), 1)), added])
        self.expected = np.maximum(np.diff(null.on_clock.mean(cells.readings)), 1e-12)
        self.spare = len(cells) - null.parameter_count - len(self.held) - 2

    def statistics(self, counts: Ints, everywhere: bool = False) -> Floats:
        """A row for each series: at every position, or only at its most promising ones."""
        series = len(counts)
        held = np.tile(self.held, (series, 1))
        x, without = self._deviances(counts, held, self.x)
        shares = self._log_shares(self._placements(held), x[:, None], np.arange(series))[:, 0]
        bounds = _burstiness_bounds(counts, np.exp(shares) * counts.sum(axis=1, keepdims=True))
        tried = np.arange(len(self.segment))[None] if everywhere else self._promising(counts)
        each, chosen = np.repeat(np.arange(series), tried.shape[1]), tried.ravel()
        starts = split_segment(self.curve, x[each], self.segment[chosen])
        _, changed = self._deviances(counts[each], self.with_added[chosen], starts)
        changed = np.fmin(changed.reshape(tried.shape), without[:, None])
        dispersion = np.clip(changed.min(axis=1) / self.spare, *bounds)[:, None]
        return np.nan_to_num((without[:, None] - changed) / dispersion)

    def _deviances(self, counts: Ints, readings: Floats, starts: Floats) -> tuple[Floats, Floats]:
        placements = self._placements(readings)

        def cost(x: Floats, rows: Ints) -> Floats:
            return -(self._log_shares(placements, x, rows) @ counts[rows, :, None])[..., 0]

        x, costs = placements.optimise(starts, cost, rough=True)
        perfect = xlogy(counts, counts / np.maximum(counts.sum(axis=1, keepdims=True), 1))
        return x, 2 * (costs + perfect.sum(axis=1))

    def _placements(self, readings: Floats) -> Placements:
        return Placements(self.curve, self.objective, readings)

    def _log_shares(self, placements: Placements, x: Floats, rows: Ints) -> Floats:
        """The log of each cell's share of the failures."""
        problem = placements.problem(rows)
        levels = problem.curve.log_level(self.cells.readings, *problem.values(x))
        moves = log_gap(levels[..., :-1], levels[..., 1:])
        shares = np.fmax(moves - log_gap(levels[..., :1], levels[..., -1:]), _LOG_NOTHING)
        return np.broadcast_to(shares, (*x.shape[:-1], len(self.cells)))

    def _promising(self, counts: Ints) -> Ints:
        """The positions with the largest score statistics, from the curve's tangent at the null."""
        starts = split_segment(self.curve, np.tile(self.x, (len(self.segment), 1)), self.segment)
        size = starts.shape[1]
        around = starts[:, None] + 1e-4 * np.eye(size + 1, size, -1)
        shares = self._log_shares(self._placements(self.with_added), around, np.arange(len(starts)))
        slopes = np.concatenate([np.ones_like(shares[:, :1]), shares[:, 1:] - shares[:, :1]], 1)
        basis = np.linalg.qr((slopes * np.sqrt(self.expected)).transpose(0, 2, 1))[0]
        # Pearson's residuals overrate a burst in a quiet stretch, and the deviance's underrate it.
        plain = (counts - self.expected) / np.sqrt(self.expected)
        residuals = (plain + _residuals(counts, self.expected)) / 2
        explained = ((residuals @ basis) ** 2).sum(axis=-1)
        return np.argsort(-explained, axis=0)[:_PROPOSALS].T
