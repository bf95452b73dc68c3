"""Further curves of the literature. They are fitted by their keys, and `fit_all` leaves them out.

Equation numbers are those of Kapur et al. 2011, and sections marked F are those of Farr 1996.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from srgm_core.data import Floats
from srgm_core.models.curves.curve import AS_IN_KAPUR, KAPUR, Curve
from srgm_core.models.curves.finite import (
    DELAYED_S,
    ERLANG_3,
    GOEL_OKUMOTO,
    INFLECTION_S,
    UNSCALED_NORMAL,
)
from srgm_core.models.curves.growing import (
    DETECTION_RATE,
    INTRODUCTION_RATE,
    LEARNING,
    learning_divisor,
)
from srgm_core.models.parameters import Parameter, Rate, Shape, fraction, from_zero
from srgm_core.models.special import (
    convolved_exponentials,
    erlang_3_lag,
    erlang_cdf_integral,
    exponential_difference,
)

_INFLECTION_RATE, _INFLECTION = INFLECTION_S.parameters


def _inflection_hazard(t: Any, b: Floats, beta: Floats) -> Floats:
    """Return the cumulative hazard of the inflection S-shaped curve: ∫ b/(1 + beta·exp(−b·t))."""
    x = b * t
    # The first form overflows for a large x, and the second loses precision for a small one.
    late = x + np.log1p(beta * np.exp(-x)) - np.log1p(beta)
    return np.where(x < 700, np.log1p(np.expm1(x) / (1 + beta)), late)


# Equation 3.5.2. With `debugging`, p·(1 − alpha) takes the place of Zhang's p − alpha.
_ZHANG = Curve(
    key="zhang",
    name="Zhang's testing efficiency",
    credit=f"Zhang and others, {AS_IN_KAPUR}",
    suits="A team that learns at one speed, towards a detection rate that may be quite another.",
    formula="a·(1 − ((1 + beta)·exp(−b·t) / (1 + beta·exp(−b·t)))^(c/b))",
    parameters=(
        replace(_INFLECTION_RATE, is_rate=False),
        _INFLECTION,
        # Searched as the hazard summed over the test.
        Parameter(
            "c",
            from_zero(),
            lambda hazard, span, b, beta: hazard * b / _inflection_hazard(span, b, beta),
            ("b", "beta"),
            is_rate=True,
        ),
    ),
    log_survival=lambda t, b, beta, c: -c / b * _inflection_hazard(t, b, beta),
    log_density=lambda t, b, beta, c: (
        np.log(c / learning_divisor(t, b, beta)) - c / b * _inflection_hazard(t, b, beta)
    ),
    limits={"beta": GOEL_OKUMOTO.name},
    multimodal=True,
)

# Equations 5.9.11 and 7.4.15. The printed curve starts above 0, so it jumps just after time 0.
LOGISTIC = Curve(
    key="logistic",
    name="Logistic",
    credit=f"The logistic growth curve, {AS_IN_KAPUR}",
    suits="Some faults show at once, and discovery of the rest rises and falls about one peak.",
    formula="a / (1 + beta·exp(−b·t))",
    parameters=(Rate("b", from_zero(1e-4, 500)), Parameter("beta", from_zero(most=1e100))),
    log_survival=lambda t, b, beta: np.where(t > 0, -np.logaddexp(0, b * t - np.log(beta)), 0),
    log_density=lambda t, b, beta: np.log(b * beta) - b * t - 2 * np.log1p(beta * np.exp(-b * t)),
)


def _integrated_inflection(t: Any, b: Floats, beta: Floats) -> Floats:
    """Return b times the integral of the inflection S-shaped curve's survival function."""
    beta = np.maximum(beta, 1e-100)
    return (1 + beta) / beta * np.log1p(beta * -np.expm1(-b * t) / learning_divisor(t, b, beta))


def _failures_with_failed_fixes(t: Any, b: Floats, c: Floats) -> Floats:
    return _integrated_inflection(t, b, c / (b - c))


# Equation 3.4.4. The faults removed follow the inflection S-shaped curve, with beta = c/(b − c).
_KAPUR_YOUNES = Curve(
    key="kapur-younes",
    name="Kapur–Younes, failures",
    credit=f"Kapur and Younes, {AS_IN_KAPUR}",
    suits="Early fixes often fail, so the same fault is seen more than once.",
    formula="a·b/c·ln(b / (b − c + c·exp(−b·t))), c < b",
    parameters=(
        _INFLECTION_RATE,
        # Searched as beta.
        Parameter(
            "c",
            from_zero(most=1e12),
            lambda beta, span, b: b * beta / (1 + beta),
            ("b",),
            lower_included=True,
        ),
    ),
    growth=_failures_with_failed_fixes,
    ceiling=lambda b, c: _failures_with_failed_fixes(np.inf, b, c),
    limits={"c": GOEL_OKUMOTO.name},
)

# Equation 2.3.20, with b = p + q and beta = q/p.
_KAPUR_GARG = Curve(
    key="kapur-garg-failures",
    name="Kapur–Garg, failures",
    credit=f"Kapur and Garg, {AS_IN_KAPUR}",
    suits="Fixing one fault also removes others, which then never fail.",
    formula="a/beta·ln((1 + beta) / (1 + beta·exp(−b·t)))",
    parameters=(_INFLECTION_RATE, Parameter("beta", from_zero(most=1e100), lower_included=True)),
    growth=lambda t, b, beta: _integrated_inflection(t, b, beta) / (1 + beta),
    ceiling=lambda b, beta: _integrated_inflection(np.inf, b, beta) / (1 + beta),
    limits={"beta": GOEL_OKUMOTO.name},
)


def _removed_with_generation(t: Floats, b: Floats, alpha: Floats) -> Floats:
    root = np.sqrt(alpha)
    return b * b * convolved_exponentials(t, 0.0, b * (1 - root), b * (1 + root))


def _failed_with_generation(t: Floats, b: Floats, alpha: Floats) -> Floats:
    root = np.sqrt(alpha)
    awaiting_removal = b * exponential_difference(t, b * (1 - root), b * (1 + root))
    return _removed_with_generation(t, b, alpha) + awaiting_removal


# Equation 3.4.11. Unlike the `alpha` of `Debugging`, this one changes the shape, so it is fitted.
_GENERATION_FAILURES = Curve(
    key="delayed-generation-failures",
    name="Delayed removal with new faults, failures",
    credit=KAPUR,
    suits="Each fix takes time, and may add a fault.",
    formula="m′ = b·(a + alpha·r − m), r′ = b·(m − r)",
    parameters=(
        Rate("b", from_zero(1e-5, 1e5)),
        # Kept just under 1, where the total would be infinite.
        Parameter(
            "alpha",
            fraction(),
            lambda part, span: part * (1 - 1e-9),
            lower_included=True,
            upper=1 - 1e-9,
        ),
    ),
    growth=_failed_with_generation,
    ceiling=lambda b, alpha: 1 / (1 - alpha),
    limits={"alpha": GOEL_OKUMOTO.name},
)

# Equation 3.4.12.
_GENERATION_REMOVALS = replace(
    _GENERATION_FAILURES,
    key="delayed-generation-removals",
    name="Delayed removal with new faults, removals",
    formula="f′ = b·(a + alpha·m − f), m′ = b·(f − m)",
    growth=_removed_with_generation,
    limits={"alpha": DELAYED_S.name},
)


def _delayed_linear(t: Floats, b: Floats, alpha: Floats) -> Floats:
    return special.gammainc(2, b * t) + alpha / b * erlang_cdf_integral(b * t, 2)


# Equation 3.4.14. Its failures, equation 3.4.13, are "yamada-linear".
_DELAYED_LINEAR = Curve(
    key="delayed-linear",
    name="Delayed removal, linear fault content",
    credit=KAPUR,
    suits="Each fix takes time, while new faults arrive at a steady rate.",
    formula="f′ = b·(a·(1 + alpha·t) − f), m′ = b·(f − m)",
    parameters=(DETECTION_RATE, INTRODUCTION_RATE),
    growth=_delayed_linear,
    limits={"alpha": DELAYED_S.name},
)

# Equations 3.4.15 and 3.4.16.
_DELAYED_LINEAR_LEARNING = replace(
    _DELAYED_LINEAR,
    key="delayed-linear-learning",
    name="Delayed removal, linear fault content, with learning",
    formula="f′ = b·(a·(1 + alpha·t) − f), m′ = b/(1 + beta·exp(−b·t))·(f − m)",
    parameters=(DETECTION_RATE, INTRODUCTION_RATE, LEARNING),
    growth=lambda t, b, alpha, beta: _delayed_linear(t, b, alpha) / learning_divisor(t, b, beta),
    limits={"beta": _DELAYED_LINEAR.name},
)

# The third case of section 4.2.3.
_ERLANG_3_LINEAR = Curve(
    key="erlang-3-linear",
    name="Three-stage coverage, linear fault content",
    credit=KAPUR,
    suits="Coverage that builds very slowly, while new faults arrive at a steady rate.",
    formula="m′ = b³·t²/(2 + 2·b·t + (b·t)²)·(a·(1 + alpha·t) − m)",
    parameters=(DETECTION_RATE, INTRODUCTION_RATE),
    growth=lambda t, b, alpha: special.gammainc(3, b * t) + alpha / b * erlang_3_lag(b * t),
    limits={"alpha": ERLANG_3.name},
)

# Equations 4.2.37 and 4.2.39. Only the product k of the detection rate and the target coverage
# can be estimated from failures.
_INOUE_YAMADA = Curve(
    key="inoue-yamada",
    name="Inoue–Yamada, coverage not recorded",
    credit=f"Inoue and Yamada, {AS_IN_KAPUR}",
    suits="Faults are found in step with coverage, which follows an S-shaped curve.",
    formula="a·(1 − exp(−k·(1 − exp(−b·t)) / (1 + beta·exp(−b·t))))",
    parameters=(*INFLECTION_S.parameters, Shape("k", from_zero(1e-6, 1e4))),
    growth=lambda t, b, beta, k: -np.expm1(k * np.expm1(-b * t) / learning_divisor(t, b, beta)),
    ceiling=lambda b, beta, k: -np.expm1(-k),
    multimodal=True,
    limits={"k": INFLECTION_S.name},
)


def _laprie(t: Floats, zeta1: Floats, zeta2: Floats, log_p2: Floats) -> Floats:
    excess = (zeta1 - zeta2) * t
    log_p1 = np.log(-np.expm1(log_p2))
    near = np.log1p(np.exp(log_p1) * np.expm1(-excess))
    return zeta2 * t - np.where(excess < 1, near, np.logaddexp(log_p1 - excess, log_p2))


# F 3.3.5. The rate is the hazard of a hyperexponential distribution, so the model has no scale.
_LAPRIE = Curve(
    key="laprie",
    name="Laprie's hyperexponential",
    credit="Laprie and others 1991, as given by Farr 1996",
    suits="A failure rate that falls from one steady level to a lower one, and stays there.",
    formula="−ln((1 − p2)·exp(−zeta1·t) + p2·exp(−zeta2·t))",
    parameters=(
        # Searched as the failures by which it would exceed zeta2 over the test.
        Parameter("zeta1", from_zero(), lambda more, span, zeta2: zeta2 + more / span, ("zeta2",)),
        Rate("zeta2"),
        # Searched as the time at which the rate falls, as a share of the test.
        Parameter(
            "p2",
            from_zero(starts=(0.2, 0.4, 0.6, 0.8)),
            lambda share, span, zeta1, zeta2: -share * (1 + np.abs(zeta1 - zeta2) * span),
            ("zeta1", "zeta2"),
            upper=1,
            logged=True,
        ),
    ),
    growth=_laprie,
    held={"a": 1.0},
)

VARIANT_CURVES = (
    _ZHANG,
    LOGISTIC,
    UNSCALED_NORMAL,
    _KAPUR_YOUNES,
    _KAPUR_GARG,
    _GENERATION_FAILURES,
    _GENERATION_REMOVALS,
    _DELAYED_LINEAR,
    _DELAYED_LINEAR_LEARNING,
    _ERLANG_3_LINEAR,
    _INOUE_YAMADA,
    _LAPRIE,
)
