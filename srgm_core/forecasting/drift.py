"""No curve at all: the logarithm of the failure rate is a random walk with a slope."""

from typing import NamedTuple

import numpy as np

from srgm_core.forecasting.history import History

_VAGUE_SPREAD = 3.0
_MOST_STEPS = 30


class State(NamedTuple):
    level: float
    """Today's log rate."""
    spread: float
    """The standard deviation of `level`."""
    slope: float


def present_state(history: History, volatility: float, slope_spread: float = 0.0) -> State:
    """The posterior by Laplace's approximation. The slope's prior is normal about zero."""
    counts, ages = history.counts, history.ages
    design = np.stack([np.ones_like(ages), -ages], axis=1)
    prior_mean = np.array([np.log(counts.sum() + 0.5), 0])
    prior = np.diag([_VAGUE_SPREAD, slope_spread]) ** 2
    link, trend = prior @ design.T, design @ prior_mean
    kernel = design @ link + volatility**2 * np.minimum.outer(ages, ages)
    log_rates = np.log((counts + 0.5) / history.widths)
    for _ in range(_MOST_STEPS):
        expected = history.widths * np.exp(log_rates)
        observed = kernel + np.diag(history.burstiness / expected)
        pull = np.linalg.solve(observed, log_rates + counts / expected - 1 - trend)
        step = trend + kernel @ pull - log_rates
        if np.abs(step).max() < 1e-3:
            break
        # A full step upward can overshoot without bound.
        log_rates = log_rates + np.minimum(step, 1)
    level, slope = prior_mean + link @ pull
    variance = prior[0, 0] - link[0] @ np.linalg.solve(observed, link[0])
    return State(level, np.sqrt(variance), slope)
