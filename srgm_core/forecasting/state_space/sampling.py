"""Sampling the future of the log rate from the filtered mixture."""

from functools import cache

import numpy as np
from scipy.special import ndtri

from srgm_core.data import Floats, frozen
from srgm_core.forecasting.random_numbers import lattice, stratified
from srgm_core.forecasting.state_space.components import Components
from srgm_core.forecasting.state_space.kalman import State

STEPS = 128
"""The time steps in each path."""
ENDLESS = 200
"""Where the paths end, as a multiple of the testing so far. It stands for testing without end."""
# The time at which the steps change from equal lengths to equal ratios, as the same multiple.
_EVEN_STEPS_UNTIL = 0.1
# A judgement: decay reaches most of its speed after this multiple of the testing so far.
_DECAY_SETS_IN = 0.5
# Keeps a path finite in single precision, however wild the data.
_MOST_LOG_DEFECTS = 60.0


def times_ahead(steps: int = STEPS) -> Floats:
    """Return times from 0 to `ENDLESS`, closely spaced at first and more widely far out."""
    log_times = np.linspace(0, np.log1p(ENDLESS / _EVEN_STEPS_UNTIL), steps + 1)
    return frozen(_EVEN_STEPS_UNTIL * np.expm1(log_times))


def draw_components(weights: Floats) -> np.ndarray:
    """Choose a component for each draw, in proportion to their posterior `weights`."""
    return np.minimum(np.searchsorted(np.cumsum(weights), stratified()), len(weights) - 1)


def decay_by(ahead: Floats) -> Floats:
    """Return the fall in the log rate after `ahead`, for a `decay` of 1. It sets in gradually."""
    return ahead**2 / (_DECAY_SETS_IN + ahead)


def draw_paths(
    components: Components, state: State, chosen: np.ndarray, ahead: Floats, horizon: float
) -> Floats:
    """Return the defects expected in each step between `ahead` (rows), in each draw (columns).

    `chosen` holds each draw's component. `ahead` holds `STEPS` + 1 times from now, and the level
    stops wandering at `horizon`. Both are multiples of the testing so far.
    """
    level, transient = _draw_state(state, chosen)
    level = level + components.shift[chosen] + components.model_error[chosen] * ndtri(lattice(5))
    middles = (ahead[1:] + ahead[:-1])[:, None] / 2
    walk_noise, transient_noise = _noise()
    walked = np.sqrt(np.diff(np.minimum(middles, horizon), axis=0, prepend=0)) * walk_noise
    log_defects = components.log_exposure(1 + ahead)[:, chosen] + level
    log_defects += np.sqrt(components.walk_variance_ahead[chosen]) * np.cumsum(walked, axis=0)
    kept = np.exp(-np.diff(middles, axis=0, prepend=0) / components.memory)
    arriving = np.sqrt(components.transient_variance * (1 - kept**2))[:, chosen] * transient_noise
    for row, share in enumerate(kept[:, chosen]):
        transient = share * transient + arriving[row]
        log_defects[row] += transient
    return np.exp(np.minimum(log_defects, _MOST_LOG_DEFECTS))


def _draw_state(state: State, chosen: np.ndarray) -> tuple[Floats, Floats]:
    """Draw today's level and transient under the `chosen` component of each draw."""
    first, second = ndtri(lattice(2)), ndtri(lattice(3))
    level_spread = np.sqrt(np.maximum(state.level_variance, 1e-12))
    shared = state.covariance / level_spread
    own = np.sqrt(np.maximum(state.transient_variance - shared**2, 0))
    return (
        state.level[chosen] + level_spread[chosen] * first,
        state.transient[chosen] + shared[chosen] * first + own[chosen] * second,
    )


@cache
def _noise() -> tuple[Floats, Floats]:
    """Return standard normal steps of the level and of the transient, by step and draw."""
    # NumPy keeps this generator's stream the same in every version.
    random, normals = np.random.RandomState(0), ndtri(stratified())
    walk, transient = np.split(np.array([random.permutation(normals) for _ in range(2 * STEPS)]), 2)
    return frozen(walk), frozen(transient)
