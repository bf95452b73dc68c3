"""The components of the forecast's mixture: each is one drift under one regime."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from srgm_core.data import Floats, Ints
from srgm_core.forecasting.state_space.constants import Constants
from srgm_core.forecasting.state_space.curves import HALFWAYS, halfway_prior, shares_between


@dataclass(frozen=True, eq=False, kw_only=True)
class Components:
    """Arrays have the components along their last axis. Time is a multiple of the testing so far.

    The fields from `walk_variance` on are those of `Regime`, on that scale of time.
    """

    log_prior: Floats
    regime: Ints
    """The position of each component's regime in the constants."""
    drift: Ints
    """The position of its curve in `HALFWAYS`, or past those, of its power in `exponents`."""
    exponents: Floats
    """The power of time in each regime's drift, used where it has no curve."""
    walk_variance: Floats
    walk_variance_ahead: Floats
    transient_variance: Floats
    memory: Floats
    shift: Floats
    model_error: Floats
    decay: Floats

    @classmethod
    def of(cls, constants: Constants, duration: float) -> Self:
        """List the components for a history that lasts `duration` in the constants' unit."""
        regimes, drifts, priors = constants.regimes, [], []
        for index, each in enumerate(regimes):
            if each.halfway is None:
                drifts.append(np.array([len(HALFWAYS) + index]))
                priors.append(np.array([each.log_odds]))
            else:
                drifts.append(np.arange(len(HALFWAYS)))
                weights = halfway_prior(each.halfway, each.halfway_spread)
                priors.append(each.log_odds + np.log(weights))
        regime = np.repeat(np.arange(len(regimes)), [len(drift) for drift in drifts])

        def by_component(name: str) -> Floats:
            return np.array([getattr(each, name) for each in regimes], dtype=float)[regime]

        walks_ahead = np.array([each.walk_ahead or each.walk for each in regimes])
        return cls(
            log_prior=np.concatenate(priors),
            regime=regime,
            drift=np.concatenate(drifts),
            exponents=np.array([each.exponent for each in regimes]),
            walk_variance=by_component("walk") ** 2 * duration,
            walk_variance_ahead=walks_ahead[regime] ** 2 * duration,
            transient_variance=by_component("transient") ** 2,
            memory=by_component("memory") / duration,
            shift=by_component("shift"),
            model_error=by_component("model_error"),
            decay=by_component("decay"),
        )

    @property
    def follows_curve(self) -> np.ndarray:
        """Whether each component's drift is a growth curve."""
        return self.drift < len(HALFWAYS)

    def log_exposure(self, edges: Floats) -> Floats:
        """Return the log of each drift's integral between neighbouring edges (the first axis)."""
        integrals = np.diff(edges[..., None] ** (1 + self.exponents), axis=0)
        if not self.follows_curve.any():
            return np.log(np.maximum(integrals, 1e-18))[..., self.regime]
        both = np.concatenate([shares_between(edges), np.maximum(integrals, 1e-18)], axis=-1)
        return np.log(both)[..., self.drift]
