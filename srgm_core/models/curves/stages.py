"""Curves for the classes of a mixture: faults that pass through stages, or wait on others.

See Kapur et al. 2011, sections 2.4, 2.6 and 3.3.4.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from srgm_core.data import Floats
from srgm_core.models.curves.curve import AS_IN_KAPUR, Curve
from srgm_core.models.curves.finite import WEIBULL
from srgm_core.models.parameters import Formula, Parameter, Rate, Share, fraction, from_zero
from srgm_core.models.special import (
    convolved_exponentials,
    erlang_cdf_integral,
    exponential_lag,
    log_erlang_survival,
)

# With a larger beta, a class can shrink to a spike and fit one burst.
_LEARNING = Parameter("beta", from_zero(most=1e3), lower_included=True)
# A lag of the whole test would leave no fault of this class to be found.
_LAG = Parameter("lag", fraction(0.0), lambda share, span: 0.99 * share * span, lower_included=True)


def learning(stages: int) -> Curve:
    """Return the Erlang curve of so many `stages`, divided by 1 + beta·exp(−b·t)."""
    return Curve(
        key=f"learning-{stages}",
        name=f"{stages} stages with learning",
        credit=f"Shatnawi and Kapur, {AS_IN_KAPUR}",
        parameters=(Rate("b"), _LEARNING),
        log_survival=lambda t, b, beta: _log_survival_with_learning(b * t, beta, stages),
    )


def learning_on_a_power(stages: int) -> Curve:
    """Return the `learning` curve with b·tᵏ in place of b·t."""
    return replace(
        learning(stages),
        parameters=(*WEIBULL.parameters, _LEARNING),
        log_survival=lambda t, log_b, k, beta: _log_survival_with_learning(
            np.exp(log_b + k * np.log(t)), beta, stages
        ),
    )


def imperfect_first_stage(stages: int) -> Curve:
    """Return the curve of removal in `stages` of rate `b`, whose first works with chance `p`.

    These are equations 3.3.10, 3.3.13 and 3.3.17.
    """

    def log_cdf(t: Floats, b: Floats, p: Floats) -> Floats:
        found = p * b**stages * convolved_exponentials(t, 0.0, p * b, *[b] * (stages - 1))
        return np.log(np.clip(found, 0, 1))

    return Curve(
        key=f"imperfect-{stages}",
        name=f"{stages} stages with failed fixes",
        parameters=(Rate("b", from_zero(1e-5, 1e5)), Share("p", fraction(1e-4), or_zero=False)),
        log_cdf=log_cdf,
    )


def dependent(stages: int) -> Curve:
    """Return the curve of faults that wait for a leading fault to pass `stages` of rate `b`."""
    return _dependent(lambda t, b: erlang_cdf_integral(b * t, stages))


def dependent_after_a_lag() -> Curve:
    """Return the curve of faults that wait a constant `lag` after a leading fault is found."""
    return _dependent(lambda t, b, lag: exponential_lag(b * np.maximum(t - lag, 0)), _LAG)


def dependent_with_inflection() -> Curve:
    """Return the curve of faults whose leading faults are removed along an inflection S-curve."""

    def exposure(t: Floats, b: Floats, beta: Floats) -> Floats:
        found = -np.expm1(-b * t)
        z = beta / (1 + beta) * found
        excess = np.where(z < 1e-3, z * (1 / 2 + z * (1 / 3 + z / 4)), -np.log1p(-z) / z - 1)
        return exponential_lag(b * t) - found * excess

    return _dependent(exposure, _LEARNING)


def _dependent(exposure: Formula, *extra: Parameter) -> Curve:
    """Return a curve whose hazard is `c` times the share of the leading faults removed so far.

    `exposure` gives `b` times the integral of that share. It takes the time, `b` and `extra`.
    """

    def from_hazard(summed: Floats, span: float, b: Floats, *values: Any) -> Floats:
        return summed * b / exposure(span, b, *values)

    # Searched as the hazard summed over the test.
    rate = Parameter("c", from_zero(), from_hazard, ("b", *(each.name for each in extra)))
    return Curve(
        key="dependent",
        name="Dependent faults",
        parameters=(Rate("b"), rate, *extra),
        log_survival=lambda t, b, c, *values: -c / b * exposure(t, b, *values),
    )


def _log_survival_with_learning(x: Floats, beta: Floats, stages: int) -> Floats:
    """Return the log survival function of the `learning` curve, at x = b·t."""
    log_survival = log_erlang_survival(x, stages) if stages > 1 else -x
    log_learning_term = np.log(beta) - x
    found = -np.expm1(log_survival) / (1 + np.exp(log_learning_term))
    far = np.logaddexp(log_survival, log_learning_term) - np.log1p(np.exp(log_learning_term))
    return np.where(found < 0.5, np.log1p(-found), far)
