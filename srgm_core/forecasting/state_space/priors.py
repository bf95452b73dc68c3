"""The prior weights of the components, given earlier releases and an early estimate of the total.

Each source is mixed with the default prior, so that the counts can overrule it.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.special import softmax

from srgm_core.data import FailureData, Floats, frozen
from srgm_core.estimation import EarlyEstimate, log_spread
from srgm_core.forecasting.earlier import before_release, length_ratio
from srgm_core.forecasting.state_space.components import Components
from srgm_core.forecasting.state_space.curves import (
    HALFWAYS,
    SHAPE_COUNT,
    halfway_prior,
    shares_between,
)
from srgm_core.forecasting.state_space.history import History
from srgm_core.forecasting.state_space.kalman import State

# These are judgements: only two public products have several tested releases to fit them to.
# Spreads are on the log scale.
_SPEED_SPREAD_BETWEEN_RELEASES = 0.25
_TOTAL_SPREAD_BETWEEN_RELEASES = 0.6
_CHANCE_RELEASES_DIFFER = 0.15
_CHANCE_ESTIMATE_IS_WRONG = 0.3
# No curve is exactly right, so none gives the total more closely than this.
_LEAST_TOTAL_SPREAD = 0.15
# The spread of totals and speeds when nothing is known of them.
_VAGUE_SPREAD = 2.0


def log_prior_given(
    earlier: Sequence[FailureData],
    estimate: EarlyEstimate | None,
    data: FailureData,
    components: Components,
    state: State,
) -> Floats:
    """Return the components' log prior, given `earlier` releases and an `estimate` of the total."""
    prior = np.exp(components.log_prior)
    if earlier:
        on_curve = components.follows_curve
        curves = _curves_among(on_curve, components, state)
        alike = np.mean([_weights_like(release, data, *curves) for release in earlier], axis=0)
        informed = _regime_weights(prior, components)[on_curve] * alike
        prior[on_curve] += (1 - _CHANCE_RELEASES_DIFFER) * (informed - prior[on_curve])
    # Only a curve that needs no added decay has a total to compare with the estimate.
    has_total = components.follows_curve & (components.decay == 0)
    if estimate and has_total.any():
        curve, log_total, variance = _curves_among(has_total, components, state)
        totals = data.total + np.exp(log_total) * _remaining_shares()[curve] + 1e-9
        spread = np.sqrt(log_spread(estimate) ** 2 + (1 - data.total / totals) ** 2 * variance)
        distance = np.log(totals / estimate.total)
        agrees = _density_ratio(distance, np.maximum(spread, _LEAST_TOTAL_SPREAD))
        # Once the total is known, less need be assumed about how soon the defects will slow.
        any_speed = halfway_prior(1, _VAGUE_SPREAD / 2)[curve]
        vague = _regime_weights(prior, components)[has_total] * any_speed
        informed = (prior[has_total] if earlier else vague) * agrees
        prior[has_total] += (1 - _CHANCE_ESTIMATE_IS_WRONG) * (informed - prior[has_total])
    return np.log(prior)


def _regime_weights(prior: Floats, components: Components) -> Floats:
    """Return, for each component, the weight of its whole regime.

    A source shares this weight out afresh among the regime's curves, and takes none from the other
    regimes. Knowing the total does not make it likelier that the counts follow a smooth curve.
    """
    return np.bincount(components.regime, prior).astype(float)[components.regime]


def _curves_among(
    chosen: np.ndarray, components: Components, state: State
) -> tuple[np.ndarray, Floats, Floats]:
    """Return the `chosen` components' curves, and the mean and variance of their log totals."""
    # Under a curve, the level is the log of the total number of faults.
    return components.drift[chosen], state.level[chosen], state.level_variance[chosen]


def _weights_like(
    release: FailureData, data: FailureData, curve: np.ndarray, log_total: Floats, variance: Floats
) -> Floats:
    """Weigh curves, with their totals in this release, by how well they resemble `release`."""
    tested = before_release(release)
    history = History.of(tested)
    shares = shares_between(history.edges)
    found = shares.sum(axis=0)
    log_likelihood = history.counts @ np.log(shares / found) / history.dispersion
    posterior = softmax(log_likelihood + np.log(halfway_prior(1, _VAGUE_SPREAD)))
    their_log_totals = np.log(tested.total / found)
    their_log_total = posterior @ their_log_totals
    their_variance = posterior @ (their_log_totals - their_log_total) ** 2

    by_shape = posterior.reshape(SHAPE_COUNT, -1)
    halfways = HALFWAYS[: by_shape.shape[1]] * (length_ratio(tested, data) or 1)
    nearby = np.array([halfway_prior(each, _SPEED_SPREAD_BETWEEN_RELEASES) for each in halfways])
    # The speed carries over more surely than the shape, so half the weight goes to any shape.
    blurred = (by_shape + by_shape.mean(axis=0)) / 2 @ nearby[:, : len(halfways)] * SHAPE_COUNT
    spread = np.sqrt(_TOTAL_SPREAD_BETWEEN_RELEASES**2 + their_variance + variance)
    return blurred.ravel()[curve] * _density_ratio(log_total - their_log_total, spread)


def _density_ratio(distance: Floats, spread: Floats | float) -> Floats:
    """Return a normal density at `distance`, over the density of a vague prior."""
    return np.exp(-0.5 * (distance / spread) ** 2) * _VAGUE_SPREAD / spread


@cache
def _remaining_shares() -> Floats:
    """Return the share of each curve's faults that is still to be found."""
    return frozen(1 - shares_between(np.array([0.0, 1.0]))[0])
