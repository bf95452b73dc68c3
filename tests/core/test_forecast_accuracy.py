"""The forecast against exact posteriors, simulated projects and the public series."""

import numpy as np
import pytest
from scipy import stats

import srgm_core as srgm
from srgm_core import Criterion, FailureData
from srgm_core.forecasting import PROCESSES
from srgm_core.forecasting.state_space.components import Components
from srgm_core.forecasting.state_space.constants import Constants, Regime, ReleaseConstants
from srgm_core.forecasting.state_space.history import History
from srgm_core.forecasting.state_space.kalman import State
from tests.corpus import needs_corpus
from tests.simulations import backtest


def filtered(counts, *regimes):
    history = History.of(FailureData.from_counts(counts))
    constants = Constants(
        regimes=regimes, dispersion_power=0, horizon=1, release=ReleaseConstants()
    )
    return State.after(history, Components.of(constants, 1.0), 1.0)


def test_a_constant_rate_has_the_gamma_posterior():
    counts = [12, 9, 15, 11, 8, 14]
    state, exact = filtered(counts, Regime(name="constant")), stats.loggamma(sum(counts))
    assert state.level[0] == pytest.approx(exact.mean(), abs=0.01)
    assert state.level_variance[0] == pytest.approx(exact.var(), rel=0.05)


def test_the_filter_matches_importance_sampling():
    counts, size = np.array([7, 3, 9, 4, 2]), 400_000
    regimes = [
        Regime(name="level", walk=0.9, transient=0.4, memory=0.3),
        Regime(name="rising", exponent=1, walk=0.5, transient=0.6, memory=0.1),
    ]
    state, random = filtered(counts, *regimes), np.random.default_rng(0)
    times, log_likelihoods = np.r_[np.arange(5) / 5 + 0.1, 1], []
    for index, regime in enumerate(regimes):
        covariance = 9 + regime.walk**2 * np.minimum.outer(times, times)
        covariance += regime.transient**2 * np.exp(-np.abs(times[:, None] - times) / regime.memory)
        log_rates = random.multivariate_normal(np.full(6, np.log(25.5)), covariance, size)
        exposure = np.diff(np.linspace(0, 1, 6) ** (1 + regime.exponent))
        means = exposure * np.exp(log_rates[:, :5])
        weights = np.exp(np.log(means / counts) @ counts - means.sum(axis=1))
        now = np.average(log_rates[:, 5], weights=weights)
        variance = np.average((log_rates[:, 5] - now) ** 2, weights=weights)
        total_variance = state.level_variance + state.transient_variance + 2 * state.covariance
        assert (state.level + state.transient)[index] == pytest.approx(now, abs=0.04)
        assert total_variance[index] == pytest.approx(variance, rel=0.12)
        log_likelihoods.append(np.log(weights.mean()))
    # Laplace's approximation errs by a few hundredths for each count this small.
    assert np.diff(state.log_likelihood) == pytest.approx(np.diff(log_likelihoods), abs=0.15)


@pytest.mark.parametrize("process", PROCESSES)
@pytest.mark.parametrize("shape", ["constant rate", "rising rate"])
def test_limits_are_kept_without_growth(shape, process):
    cases = backtest.simulated_cases(shape, process, projects=90, seed=2)
    # A true share of 90% falls below this in about 1 of 20 samples of this size.
    assert backtest.kept(cases, backtest.quantiles_of(cases)) >= 0.86


def test_textbook_growth_is_not_called_late():
    """400 faults on a delayed S curve truly reach even odds at week 24, and 90% at week 27."""
    weeks = np.arange(21)
    found = np.diff(np.round(400 * (1 - (1 + 0.2 * weeks) * np.exp(-0.2 * weeks))))
    forecast = srgm.forecast(FailureData.from_counts(found))
    verdict = srgm.assess(forecast, Criterion(defects=10, period=4))
    assert 23 <= verdict.likely <= 26
    assert 26 <= verdict.assured <= 31
    assert 26 <= verdict.sign_off <= 30


@needs_corpus
def test_published_series_beat_the_moving_average_with_ranges_that_hold():
    cases = backtest.system_test_cases()
    quantiles = backtest.quantiles_of(cases)
    assert backtest.loss(cases, quantiles) <= 0.96 * backtest.rival_loss(cases)
    assert backtest.held(cases, quantiles, 0.8) == pytest.approx(0.8, abs=0.06)
    assert backtest.held(cases, quantiles, 0.9) == pytest.approx(0.9, abs=0.04)


@needs_corpus
def test_real_releases_beat_the_moving_average_with_limits_that_hold():
    cases = [case for case in backtest.release_cases() if case.task == backtest.AFTER]
    quantiles = backtest.quantiles_of(cases)
    assert backtest.loss(cases, quantiles) <= 0.9 * backtest.rival_loss(cases)
    assert 0.88 <= backtest.kept(cases, quantiles) <= 0.96
