"""Draws of the coming failure rate: growth curves, the recent rate, and the chance of no growth.

Lengths are multiples of the testing so far. Arrays have a row for each step ahead and a column
for each draw. The random numbers never change, so the draws move only as the data does.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv, ndtr, ndtri

from srgm_core.data import FailureData, Floats, frozen
from srgm_core.forecasting.constants import Constants
from srgm_core.forecasting.curves import Evidence, log_prior_about, shares_between
from srgm_core.forecasting.drift import present_state
from srgm_core.forecasting.earlier import borrowed_prior, informative
from srgm_core.forecasting.history import History
from srgm_core.forecasting.trend import CLEAR, evidence_of_slowing

_DRAWS = 1000
_RANKS = (np.arange(_DRAWS) + 0.5) / _DRAWS
_CURVES_SAY, _CURVES_SAY_WITH_EARLIER = 0.5, 0.75
_HALFWAY_SPREAD = 0.7
_LASTING_DECAY = 0.4
# Published series mostly end in growth, so these are set by simulation and not by the backtest.
_MOST_WITHOUT_GROWTH = 0.3
_SLOPE_LASTS = 0.5


def steps_ahead(steps: int) -> Floats:
    """From 0 to 200 times the testing so far: fine at first, and coarser far out."""
    return frozen(0.1 * np.expm1(np.linspace(0, np.log(2001), steps + 1)))


AHEAD = steps_ahead(128)
_STEPS = np.diff(AHEAD)[:, None]
_MIDDLES = AHEAD[:-1, None] + _STEPS / 2


class _Luck(NamedTuple):
    surprise: Floats
    wander: Floats
    slope: Floats
    total: Floats
    regime: Floats


def blended_failures(
    data: FailureData, history: History, earlier: Sequence[FailureData], constants: Constants
) -> Floats:
    """The further failures expected by each of `AHEAD`."""
    luck, earlier = _luck(), informative(data, earlier)
    say = _CURVES_SAY_WITH_EARLIER if earlier else _CURVES_SAY
    # Both come in rising order, so averaging them averages their quantiles and keeps their width.
    growing = say * _along_curves(data, history, earlier, constants)
    growing += (1 - say) * _from_recent_rate(history, constants) - constants.drop
    stalls = luck.regime < _MOST_WITHOUT_GROWTH * ndtr(CLEAR - evidence_of_slowing(history))
    log_rates = np.where(stalls, _without_growth(history, constants), growing)
    log_rates += constants.surprise * luck.surprise + constants.wander * luck.wander
    return np.pad(np.cumsum(np.exp(log_rates) * _STEPS, axis=0), ((1, 0), (0, 0)))


def _along_curves(
    data: FailureData, history: History, earlier: Sequence[FailureData], constants: Constants
) -> Floats:
    evidence = Evidence.of(history, constants.half_life)
    prior = log_prior_about(constants.halfway, _HALFWAY_SPREAD)
    if earlier:
        prior = borrowed_prior(data, earlier, evidence, prior)
    log_shapes, soon = _curves_ahead()
    outlook = soon + evidence.log_totals.ravel()
    order = np.argsort(np.round(outlook, 9), kind="stable")
    chosen = order[np.searchsorted(np.cumsum(evidence.posterior(prior).ravel()[order]), _RANKS)]
    scatter = np.log(gammaincinv(evidence.count, _luck().total) / evidence.count)
    rising = np.argsort(outlook[chosen] + scatter)
    return log_shapes[:, chosen[rising]] + (evidence.log_totals.ravel()[chosen] + scatter)[rising]


def _from_recent_rate(history: History, constants: Constants) -> Floats:
    (level, _), covariance = present_state(history, constants.volatility, constants.decay, 0)
    return level + np.sqrt(covariance[0, 0]) * ndtri(_RANKS) - _LASTING_DECAY * _MIDDLES


def _without_growth(history: History, constants: Constants) -> Floats:
    """The rate goes on as it has lately, up or down, for a while, and then holds."""
    mean, covariance = present_state(history, constants.volatility / 2, 0, 1)
    level, decay = mean[:, None] + np.linalg.cholesky(covariance) @ [ndtri(_RANKS), _luck().slope]
    return level + np.clip(decay, -3, 1) * _SLOPE_LASTS * np.expm1(-_MIDDLES / _SLOPE_LASTS)


@cache
def _curves_ahead() -> tuple[Floats, Floats]:
    """Each curve's log rate at each step, and its log share of faults in the near future."""
    shares = shares_between(1 + AHEAD).reshape(-1, len(_STEPS)).T
    return frozen(np.log(shares / _STEPS)), frozen(np.log(shares[AHEAD[1:] < 0.5].sum(axis=0)))


@cache
def _luck() -> _Luck:
    # NumPy keeps this generator's stream the same in every version.
    random = np.random.RandomState(0)

    def evenly(prime: int) -> Floats:
        """Spread over 0 to 1 far more evenly than by chance, and unrelated to the rank."""
        return _RANKS[np.argsort(np.argsort(np.arange(_DRAWS) * np.sqrt(prime) % 1))]

    # The wandering settles, since a rate that wandered for ever would have no sensible mean.
    spreads = np.sqrt(np.diff(_MIDDLES / (1 + _MIDDLES), axis=0, prepend=0))
    moves = ndtri([random.permutation(_RANKS) for _ in spreads])
    wander = np.cumsum(spreads * moves, axis=0)
    return _Luck(ndtri(evenly(2)), wander, ndtri(evenly(3)), evenly(5), evenly(7))
