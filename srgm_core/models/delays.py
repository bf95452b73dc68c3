"""Distributions of the time that a fix takes (Kapur et al. 2011, 2.6, 6.2, 6.3)."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np
from scipy import special

from srgm_core.data import Floats, look_up
from srgm_core.models.parameters import Axis, Formula, Lag, Parameter, Shape, fraction, positive

# A length of time is searched as the log of its share of the test.
_SHARE_OF_TEST = Axis(np.exp, tuple(np.linspace(-6, 2, 33)), -10.0, 6.0)
_SHAPE_AXIS = positive(0.1, 50)


@dataclass(frozen=True, eq=False)
class Delay:
    """A family of distributions of the time that a fix takes."""

    key: str
    name: str
    parameters: tuple[Parameter, ...]
    expected_open: Formula
    """The faults still open, if one was found in each unit of time for the last `age`.

    It takes (age, now, *values). For a random delay D, it is the mean of min(D, age).
    """

    def open_shares(self, edges: Floats, now: Floats, *values: Any) -> Floats:
        """Return the share still open of the faults found evenly within each interval.

        The result has a row for each of `now`, and a column for each interval between `edges`.
        """
        ages = np.maximum(now[:, None] - edges, 0)
        still_open = self.expected_open(ages, now[:, None], *values)
        return np.clip(-np.diff(still_open) / np.diff(edges), 0, 1)

    def __reduce__(self) -> tuple[Any, ...]:
        return delay_for, (self.key,)


def _weibull(age: Floats, now: Floats, scale: Floats, k: Floats) -> Floats:
    hazard = (age / scale) ** k
    within = scale * special.gamma(1 + 1 / k) * special.gammainc(1 / k, hazard)
    return np.where(hazard < 1e-12, age, within)


def _gamma(age: Floats, now: Floats, mean: Floats, k: Floats) -> Floats:
    x = k * age / mean
    return mean * special.gammainc(k + 1, x) + age * special.gammaincc(k, x)


def _normal(age: Floats, now: Floats, mu: Floats, sigma: Floats) -> Floats:
    def excess_over(z: Floats) -> Floats:
        return np.exp(-z * z / 2) / np.sqrt(2 * np.pi) - z * special.ndtr(-z)

    within = excess_over(-mu / sigma) - excess_over((age - mu) / sigma)
    return sigma * within / special.ndtr(mu / sigma)


_DISTRIBUTIONS = (
    Delay(
        "constant",
        "Constant",
        (Lag("delay", _SHARE_OF_TEST),),
        lambda age, now, d: np.minimum(age, d),
    ),
    Delay(
        "growing",
        "Growing",
        (
            Parameter("b", _SHARE_OF_TEST, lambda share, span: 1 / (share * span)),
            # Above b, the first faults would be fixed before they were found.
            Parameter("c", fraction(), lambda part, span, b: part * b, depends_on=("b",)),
        ),
        lambda age, now, b, c: np.minimum(age, np.log1p(c * now) / b),
    ),
    Delay(
        "exponential",
        "Exponential",
        (Lag("mean", _SHARE_OF_TEST),),
        lambda age, now, mean: -mean * np.expm1(-age / mean),
    ),
    Delay("weibull", "Weibull", (Lag("scale", _SHARE_OF_TEST), Shape("k", _SHAPE_AXIS)), _weibull),
    Delay("gamma", "Gamma", (Lag("mean", _SHARE_OF_TEST), Shape("k", _SHAPE_AXIS)), _gamma),
    # Truncated at zero: no fault is fixed before it is found.
    Delay("normal", "Normal", (Lag("mu", _SHARE_OF_TEST), Lag("sigma", _SHARE_OF_TEST)), _normal),
)

DELAYS: Mapping[str, Delay] = MappingProxyType(
    {distribution.key: distribution for distribution in _DISTRIBUTIONS}
)
"""Every distribution of the delay, by key."""


def delay_for(key: str) -> Delay:
    """Return the distribution with this key, or raise InputError."""
    return look_up(key, DELAYS, "delay distribution")
