"""No curve at all: the logarithm of the failure rate wanders, and tends to fall."""

import numpy as np

from srgm_core.data import Floats
from srgm_core.forecasting.history import History

_VAGUE_VARIANCE = 9.0
_VOLATILITY = 1.2
_DECAY, _DECAY_SPREAD = 1.3, 0.8


def drifting_rates(history: History, ahead: Floats, draws: int, rng: np.random.Generator) -> Floats:
    """Draws of the log rate (columns) at each amount of further testing (rows)."""
    mean, covariance = _present_state(history)
    level, decay = mean[:, None] + np.linalg.cholesky(covariance) @ rng.standard_normal((2, draws))
    steps = np.sqrt(np.diff(ahead / (1 + ahead), prepend=0))[:, None]
    wander = np.cumsum(steps * rng.standard_normal((len(ahead), draws)), axis=0)
    return level - np.maximum(decay, 0) * ahead[:, None] + _VOLATILITY * wander


def _present_state(history: History) -> tuple[Floats, Floats]:
    """The posterior of today's log rate and its decay, by Laplace's approximation."""
    counts, ages = history.counts, history.ages
    design = np.stack([np.ones_like(ages), ages], axis=1)
    prior_mean = np.array([np.log(counts.sum() + 0.5), _DECAY])
    prior = np.diag([_VAGUE_VARIANCE, _DECAY_SPREAD**2])
    kernel = design @ prior @ design.T + _VOLATILITY**2 * np.minimum.outer(ages, ages)
    log_rates = np.log((counts + 0.5) / history.widths)
    for _ in range(12):
        expected = history.widths * np.exp(log_rates)
        observed = kernel + np.diag(history.dispersion**0.5 / expected)
        pull = np.linalg.solve(observed, log_rates + counts / expected - 1 - design @ prior_mean)
        log_rates = design @ prior_mean + kernel @ pull
    link = prior @ design.T
    return prior_mean + link @ pull, prior - link @ np.linalg.solve(observed, link.T)
