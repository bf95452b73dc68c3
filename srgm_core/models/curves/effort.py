"""Testing-effort curves: the effort spent by time t is `a` times the curve's shape.

The formulas are those of Kapur et al. (2011), section 2.7.
"""

from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any

import numpy as np

from srgm_core.data import Floats, look_up
from srgm_core.models.curves.curve import Curve
from srgm_core.models.curves.finite import GOEL_OKUMOTO, LOG_LOGISTIC, WEIBULL
from srgm_core.models.curves.growing import CONSTANT
from srgm_core.models.parameters import Parameter, Rate, Shape, from_zero, positive
from srgm_core.models.special import log_complement

_POWER_RATE, _POWER = WEIBULL.parameters
_SECOND_SHAPE = Shape("m", positive(0.02, 50))
_LOGISTIC_RATE = Rate("b", from_zero(1e-4, 500))


def _logistic(t: Floats, b: Floats, beta: Floats, k: Floats | float = 1.0) -> Floats:
    # The published curve starts above zero, and is fitted to the running total without a shift.
    return np.where(t > 0, np.exp(-np.log1p(beta * np.exp(-b * k * t)) / k), 0)


def _logistic_log_slope(t: Floats, b: Floats, beta: Floats, k: Floats | float = 1.0) -> Floats:
    return np.log(b * beta) - b * k * t - (1 + 1 / k) * np.log1p(beta * np.exp(-b * k * t))


def _log_power(t: Floats, log_b: Floats, k: Floats) -> Floats:
    return log_b + k * np.log(t)


_LOGISTIC = Curve(
    key="logistic",
    name="Logistic",
    formula="a / (1 + beta·exp(−b·t))",
    parameters=(_LOGISTIC_RATE, Parameter("beta", from_zero(most=1e100))),
    growth=_logistic,
    ceiling=lambda *values: 1.0,
    log_density=_logistic_log_slope,
)

_CURVES = (
    replace(CONSTANT, name="Constant"),
    replace(GOEL_OKUMOTO, key="exponential", name="Exponential"),
    Curve(
        key="rayleigh",
        name="Rayleigh",
        formula="a·(1 − exp(−b·t²/2))",
        parameters=(Rate("b", power=2),),
        log_survival=lambda t, b: -b * t * t / 2,
        log_density=lambda t, b: np.log(b * t) - b * t * t / 2,
    ),
    WEIBULL,
    _LOGISTIC,
    replace(
        _LOGISTIC,
        key="generalised-logistic",
        name="Generalised logistic",
        formula="a / (1 + beta·exp(−b·k·t))^(1/k)",
        parameters=(
            # Searched as b·k and beta/k, which change little as k moves.
            Parameter("b", _LOGISTIC_RATE.axis, lambda scaled, span, k: scaled / span / k, ("k",)),
            Parameter("beta", from_zero(most=1e100), lambda scaled, span, k: scaled * k, ("k",)),
            Shape("k", positive(0.02, 50)),
        ),
    ),
    Curve(
        key="exponentiated-weibull",
        name="Exponentiated Weibull",
        formula="a·(1 − exp(−b·t^k))^m",
        parameters=(_POWER_RATE, _POWER, _SECOND_SHAPE),
        log_cdf=lambda t, log_b, k, m: m * log_complement(-np.exp(_log_power(t, log_b, k))),
    ),
    LOG_LOGISTIC,
    Curve(
        key="burr-xii",
        name="Burr XII",
        formula="a·(1 − (1 + b·t^k)^−m)",
        parameters=(_POWER_RATE, _POWER, _SECOND_SHAPE),
        log_survival=lambda t, log_b, k, m: -m * np.logaddexp(0, _log_power(t, log_b, k)),
    ),
)

WEIBULL_TYPES = ("exponential", "rayleigh", "weibull")
"""The effort curves that take change points."""


def effort_curve_for(key: Any) -> Curve:
    """Return the effort curve with this key, or raise InputError."""
    return look_up(key, EFFORT_CURVES, "effort curve")


EFFORT_CURVES: Mapping[str, Curve] = MappingProxyType(
    {curve.key: replace(curve, built_by=(effort_curve_for, (curve.key,))) for curve in _CURVES}
)
"""Every effort curve, by key."""
