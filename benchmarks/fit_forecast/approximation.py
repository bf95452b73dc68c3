"""The forecast's quantiles for many cases at once, smooth in the constants.

It runs the forecast's own filter, and then replaces the draws by a closed form: under each
component, the defects expected in a period are close to log-normal. Only the search uses this.
Every reported score comes from the real forecast.
"""

from dataclasses import dataclass, fields, replace
from functools import lru_cache

import numpy as np
from scipy.special import digamma, logsumexp, ndtr, ndtri, softmax

from srgm_core.data import Floats
from srgm_core.diagnostics import trend
from srgm_core.forecasting.state_space.components import Components
from srgm_core.forecasting.state_space.constants import Constants, Regime
from srgm_core.forecasting.state_space.history import History
from srgm_core.forecasting.state_space.kalman import State
from srgm_core.forecasting.state_space.paths import Paths
from srgm_core.forecasting.state_space.release_step import ShippedReleases, effective_period
from srgm_core.forecasting.state_space.sampling import decay_by
from tests.simulations.backtest import LEVELS, Case

# A period is integrated in this many equal parts.
_PARTS = 4
# The other components of the mixture carry almost no weight.
_COMPONENTS_KEPT = 40
# The distribution is computed at these many standard deviations from its middle.
_GRID = np.array([-3.5, -2, -1.3, -0.6, 0, 0.6, 1.3, 2, 3.2])


@dataclass(eq=False)
class Batch:
    """The cases of one process. Arrays have a row for each case, and then an axis of components."""

    cases: list[Case]

    def __post_init__(self) -> None:
        self.process = self.cases[0].process
        distinct = {data: index for index, data in enumerate({c.data: 0 for c in self.cases})}
        self.row = np.array([distinct[case.data] for case in self.cases])
        self.history = _stacked([History.of(data, self.process) for data in distinct])
        self.is_slowing = np.array([trend(data).direction == "slowing" for data in distinct])
        self.lead, self.period, self.is_after_release = (
            np.array([[getattr(case, name)] for case in self.cases])
            for name in ("lead", "period", "is_after_release")
        )

    def compare_earlier_releases(self, constants: Constants) -> None:
        """Summarise each case's earlier releases. That is slow, so the search does it seldom."""
        summaries = [
            ShippedReleases.of(
                case.data,
                Paths.of(case.data, self.process, constants),
                case.earlier,
                self.process,
                constants,
            )
            if case.earlier
            else ShippedReleases()
            for case in self.cases
        ]
        names = [each.name for each in fields(ShippedReleases)]
        self.own = ShippedReleases(
            **{name: np.array([[getattr(each, name)] for each in summaries]) for name in names}
        )

    def quantiles(self, constants: Constants) -> Floats:
        """Return the quantiles of each case's count, before they are rounded up."""
        power, release = constants.dispersion_power, constants.release
        means, variances, log_weights = (
            np.concatenate(part, axis=-1)
            for part in zip(
                *(
                    _period_moments(self, _dynamics_of(regime), power, release.halving_weeks)
                    for regime in constants.regimes
                ),
                strict=True,
            )
        )
        components = Components.of(constants, 1.0)
        step, step_spread = self.own.step_at_release(release)
        means = (
            means
            + components.shift
            + self.own.shift_before_release(release)
            + self.is_after_release * step
        )
        variances = variances + components.model_error**2 + self.is_after_release * step_spread**2
        log_weights = log_weights + components.log_prior
        kept = np.argsort(-log_weights, axis=-1)[:, :_COMPONENTS_KEPT]
        means, variances, log_weights = (
            np.take_along_axis(each, kept, -1) for each in (means, variances, log_weights)
        )
        dispersion = self.history.dispersion[self.row] ** power
        return _count_quantiles(means, variances, softmax(log_weights, axis=-1), dispersion)


def _stacked(histories: list[History]) -> History:
    """Stack histories, padding the start of the shorter ones with empty bins."""
    bins = max(len(each.counts) for each in histories)

    def stack(name: str) -> Floats:
        values = [getattr(each, name) for each in histories]
        if np.ndim(values[0]) == 0:
            return np.array(values)[:, None]
        pairs = zip(values, histories, strict=True)
        return np.transpose([np.pad(value, (bins - len(each.counts), 0)) for value, each in pairs])

    return History(**{each.name: stack(each.name) for each in fields(History)})


def _dynamics_of(regime: Regime) -> Regime:
    """Blank what the filter does not use, so that its result can be cached."""
    halfway = regime.halfway and 1.0
    return replace(regime, log_odds=0, halfway=halfway, halfway_spread=1, shift=0, model_error=0)


def _components(regime: Regime, duration: Floats) -> Components:
    alone = Constants(regimes=(regime,), dispersion_power=0, horizon=0, release=None)
    return Components.of(alone, duration)


@lru_cache(maxsize=24)
def _filtered(batch: Batch, regime: Regime, power: float) -> State:
    history = batch.history
    state = State.after(history, _components(regime, history.duration), history.dispersion**power)
    return State(**{name: value[batch.row] for name, value in vars(state).items()})


@lru_cache(maxsize=24)
def _period_moments(
    batch: Batch, regime: Regime, power: float, halving: float | None
) -> tuple[Floats, Floats, Floats]:
    """Return the mean and variance of the log of each period's expected defects, and the fit."""
    state, history = (
        _filtered(batch, replace(regime, walk_ahead=None, decay=0), power),
        batch.history,
    )
    components = _components(regime, history.duration[batch.row])
    use = np.where(batch.is_after_release, effective_period(batch.period, halving), batch.period)
    edges = batch.lead + use * np.linspace(0, 1, _PARTS + 1)[:, None, None]
    edges = edges / history.length[batch.row]
    times = (edges[1:] + edges[:-1]) / 2
    kept = np.exp(-times / components.memory[:, :1])
    log_parts = components.log_exposure(1 + edges[..., 0])
    log_parts = log_parts + state.level + kept * state.transient
    log_parts -= batch.is_slowing[batch.row, None] * regime.decay * decay_by(times)
    shares = softmax(log_parts, axis=0)

    def covariance(i: int, j: int) -> Floats:
        between = np.exp(-np.abs(times[i] - times[j]) / components.memory[:, :1])
        return (
            state.level_variance
            + (kept[i] + kept[j]) * state.covariance
            + kept[i] * kept[j] * (state.transient_variance - components.transient_variance)
            + between * components.transient_variance
            + np.minimum(times[i], times[j]) * components.walk_variance_ahead
        )

    parts = range(_PARTS)
    variance = sum(shares[i] * shares[j] * covariance(i, j) for i in parts for j in parts)
    within = sum(shares[i] * covariance(i, i) for i in parts) - variance
    return logsumexp(log_parts, axis=0) + within / 2, variance, state.log_likelihood


def _count_quantiles(
    means: Floats, variances: Floats, weights: Floats, dispersion: Floats
) -> Floats:
    """Return quantiles of negative binomial counts about a mixture of log-normal means.

    A count is at most y when a gamma variable that depends on y exceeds the mean. The log of their
    ratio is close to normal, once Wilson and Hilferty's cube root has taken out its skew.
    """
    middle = (weights * means).sum(axis=-1, keepdims=True)
    variance = (weights * (variances + (means - middle) ** 2)).sum(axis=-1, keepdims=True)
    spread = np.sqrt(variance + dispersion / (np.exp(middle) + 1))
    grid = np.maximum(np.logaddexp(0, middle) + spread * _GRID, -0.5 + 0.01 * np.arange(len(_GRID)))
    counts = np.expm1(grid)
    shape, excess = 1 + counts / dispersion, np.maximum(dispersion - 1, 1e-6)
    log_mean = np.log((counts + excess / np.log1p(excess)) / shape) + digamma(shape)
    # Short series for the next two polygamma functions, which are slow in SciPy.
    log_variance = (1 / shape + 0.5 / shape**2 + 0.145 / shape**3)[..., None] + variances[:, None]
    skew = (1 / shape**2 + 1 / shape**3 + 0.4 / shape**4)[..., None] / log_variance**1.5
    scores = (log_mean[..., None] - means[:, None]) / np.sqrt(log_variance)
    scores = 6 / skew * (np.cbrt(1 + skew * scores / 2) - 1) + skew / 6
    probits = ndtri(np.clip((weights[:, None] * ndtr(scores)).sum(axis=-1), 1e-9, 1 - 1e-9))
    wanted = ndtri(LEVELS)
    return np.expm1([np.interp(wanted, *row) for row in zip(probits, grid, strict=True)])
