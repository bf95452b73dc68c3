"""A Kalman filter for counts, run on every component of the mixture at once.

The log rate is a drift, plus a level that follows a random walk, plus a transient that follows an
Ornstein–Uhlenbeck process. Each count updates them by Laplace's approximation.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import logsumexp, wrightomega

from srgm_core.data import Floats
from srgm_core.forecasting.state_space.components import Components
from srgm_core.forecasting.state_space.history import History

# Wide enough that the counts alone set the first level.
_INITIAL_SPREAD = 3.0


@dataclass(eq=False, kw_only=True)
class State:
    """The normal distribution of the level and the transient under each component (last axis)."""

    level: Floats
    transient: Floats
    level_variance: Floats
    transient_variance: Floats
    covariance: Floats
    log_likelihood: Floats
    """Of the counts so far, up to a term that all components share."""

    @classmethod
    def after(cls, history: History, components: Components, dispersion: float) -> Self:
        """Filter the counts of `history`, and return the state at its end."""
        log_exposure = components.log_exposure(history.edges)
        counts, widths = history.counts[..., None], np.diff(history.edges, axis=0)[..., None]
        level = np.log(counts.sum(axis=0) + 0.5) - logsumexp(log_exposure, axis=0)
        zeros = np.zeros_like(level)
        state = cls(
            level=level,
            transient=zeros,
            level_variance=zeros + _INITIAL_SPREAD**2,
            transient_variance=zeros + components.transient_variance,
            covariance=zeros,
            log_likelihood=zeros,
        )
        # Each count is taken to show the state at the middle of its bin.
        for row, width in enumerate(widths):
            state._advance(components, (width + (widths[row - 1] if row else 0)) / 2)
            state.level_variance = state.level_variance + history.jumps[row][..., None]
            # Dividing both by the dispersion makes this a quasi-Poisson likelihood.
            state._observe(counts[row] / dispersion, log_exposure[row] - np.log(dispersion))
        state._advance(components, widths[-1] / 2)
        return state

    def _advance(self, components: Components, time: Floats) -> None:
        kept = np.exp(-time / components.memory)
        self.level_variance = self.level_variance + components.walk_variance * time
        self.transient = kept * self.transient
        self.covariance = kept * self.covariance
        self.transient_variance = components.transient_variance + kept**2 * (
            self.transient_variance - components.transient_variance
        )

    def _observe(self, count: Floats, log_exposure: Floats) -> None:
        with_level = self.level_variance + self.covariance
        with_transient = self.transient_variance + self.covariance
        variance = with_level + with_transient
        log_expected = self.level + self.transient + log_exposure
        # The mode of the log rate's posterior has a closed form in Wright's omega function.
        log_scaled = np.maximum(np.log(variance) + log_expected, -500)
        omega = wrightomega(log_scaled + variance * count)
        expected, to_mode = omega / variance, np.log(omega) - log_scaled
        self.log_likelihood = self.log_likelihood + (
            count * np.log(expected) - expected - to_mode**2 / (2 * variance) - np.log1p(omega) / 2
        )
        # The posterior is skewed, so its mean lies a little below its mode.
        gain = to_mode / variance - omega / (2 * (1 + omega) ** 2)
        precision = expected / (1 + omega)
        self.level = self.level + with_level * gain
        self.transient = self.transient + with_transient * gain
        self.level_variance = self.level_variance - with_level**2 * precision
        self.transient_variance = self.transient_variance - with_transient**2 * precision
        self.covariance = self.covariance - with_level * with_transient * precision
