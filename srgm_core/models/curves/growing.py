"""Curves with no fixed stock of faults: unbounded ones, and those whose fault content grows."""

import numpy as np

from srgm_core.data import Floats
from srgm_core.models.curves.curve import AS_IN_KAPUR, Curve
from srgm_core.models.curves.finite import DELAYED_S, GOEL_OKUMOTO, INFLECTION_S
from srgm_core.models.parameters import GrowthRate, Parameter, Rate, Shape, from_zero
from srgm_core.models.special import (
    delayed_lag,
    exponential_difference,
    exponential_lag,
    log_erlang_survival,
)

# A high rate can explain an early rush of failures, which gives a second optimum. So some of the
# starts are high.
DETECTION_RATE = Rate("b", from_zero(1e-6, 1e5, starts=(0.4, 1.0, 1.6, 2.2, 2.8, 3.5, 4.4)))
INTRODUCTION_RATE = GrowthRate("alpha", from_zero(starts=(0.25, 0.8, 1.5, 2.3, 3.3)))
_COMPOUND_INTRODUCTION_RATE = GrowthRate("alpha", from_zero(most=500))
LEARNING = Parameter(
    "beta", from_zero(most=1e100, starts=(0.3, 1.2, 2.2, 3.5, 6.0)), lower_included=True
)


def _linear(t: Floats, b: Floats, alpha: Floats) -> Floats:
    """Solve m′ = b·(1 + alpha·t − m)."""
    return alpha / b * exponential_lag(b * t) - np.expm1(-b * t)


def _exponential(t: Floats, b: Floats, alpha: Floats) -> Floats:
    """Solve m′ = b·(exp(alpha·t) − m)."""
    return b / (alpha + b) * (np.expm1(alpha * t) - np.expm1(-b * t))


def _saturating(t: Floats, b: Floats, alpha: Floats, g: Floats) -> Floats:
    """Solve m′ = b·(1 + g·(1 − exp(−alpha·t)) − m)."""
    found = -np.expm1(-b * t)
    return found + g * np.maximum(found - b * exponential_difference(t, alpha, b), 0)


def learning_divisor(t: Floats, b: Floats, beta: Floats) -> Floats:
    """Return 1 + beta·exp(−b·t). Dividing a curve by it gives a logistic learning rate."""
    return 1 + beta * np.exp(-b * t)


MUSA_OKUMOTO = Curve(
    key="musa-okumoto",
    name="Musa–Okumoto",
    credit="Musa and Okumoto 1984",
    suits="Early fixes help the most, and failures slow down without ever running out.",
    formula="a·ln(1 + b·t)",
    parameters=(Rate("b"),),
    growth=lambda t, b: np.log1p(b * t),
    log_density=lambda t, b: np.log(b) - np.log1p(b * t),
)

DUANE = Curve(
    key="duane",
    name="Duane",
    credit="Duane 1964; Crow 1974",
    suits="A rate that keeps falling, or keeps rising, as a power of time.",
    formula="a·t^b",
    parameters=(Shape("b"),),
    growth=lambda t, b: t**b,
    log_density=lambda t, b: np.log(b) + (b - 1) * np.log(t),
)

CONSTANT = Curve(
    key="constant",
    name="Constant rate",
    credit="The homogeneous Poisson process",
    suits="No growth: failures keep coming at the same rate.",
    formula="a·t",
    parameters=(),
    growth=lambda t: t,
    log_density=np.zeros_like,
)

YAMADA_LINEAR = Curve(
    key="yamada-linear",
    name="Yamada, linear fault content",
    credit=f"Yamada and others, {AS_IN_KAPUR}",
    suits="New faults arrive at a steady rate, so discovery settles to a floor.",
    formula="a·((1 − exp(−b·t))·(1 − alpha/b) + alpha·t)",
    parameters=(DETECTION_RATE, INTRODUCTION_RATE),
    growth=_linear,
    limits={"alpha": GOEL_OKUMOTO.name},
)

YAMADA_EXPONENTIAL = Curve(
    key="yamada-exponential",
    name="Yamada, exponential fault content",
    credit=f"Yamada and others, {AS_IN_KAPUR}",
    suits="New faults arrive ever faster, so discovery dips and then climbs.",
    formula="a·b/(alpha + b)·(exp(alpha·t) − exp(−b·t))",
    parameters=(DETECTION_RATE, _COMPOUND_INTRODUCTION_RATE),
    growth=_exponential,
    limits={"alpha": GOEL_OKUMOTO.name},
)

PHAM_NORDMANN_ZHANG = Curve(
    key="pham-nordmann-zhang",
    name="Pham–Nordmann–Zhang",
    credit=f"Pham and others, {AS_IN_KAPUR}",
    suits="A team that is still learning, while new faults arrive at a steady rate.",
    formula="a·((1 − exp(−b·t))·(1 − alpha/b) + alpha·t) / (1 + beta·exp(−b·t))",
    parameters=(DETECTION_RATE, INTRODUCTION_RATE, LEARNING),
    growth=lambda t, b, alpha, beta: _linear(t, b, alpha) / learning_divisor(t, b, beta),
    limits={"alpha": INFLECTION_S.name, "beta": YAMADA_LINEAR.name},
)

PHAM_EXPONENTIAL = Curve(
    key="pham-exponential",
    name="Pham, exponential fault content",
    credit=f"Pham, {AS_IN_KAPUR}",
    suits="A team that is still learning, while new faults arrive ever faster.",
    formula="a·b/(alpha + b)·(exp(alpha·t) − exp(−b·t)) / (1 + beta·exp(−b·t))",
    parameters=(DETECTION_RATE, _COMPOUND_INTRODUCTION_RATE, LEARNING),
    growth=lambda t, b, alpha, beta: _exponential(t, b, alpha) / learning_divisor(t, b, beta),
    limits={"alpha": INFLECTION_S.name, "beta": YAMADA_EXPONENTIAL.name},
)

PHAM_ZHANG = Curve(
    key="pham-zhang",
    name="Pham–Zhang",
    credit=f"Pham, {AS_IN_KAPUR}",
    suits="A team that is still learning, while new faults arrive for a time and then stop.",
    formula=(
        "a·((1 + g)·(1 − exp(−b·t)) − g·b/(b − alpha)·(exp(−alpha·t) − exp(−b·t)))"
        " / (1 + beta·exp(−b·t))"
    ),
    parameters=(
        DETECTION_RATE,
        Rate("alpha", from_zero(1e-5, 1e5), is_rate=False),
        LEARNING,
        # Searched as the faults added within the test, for each one there at its start.
        Parameter(
            "g",
            from_zero(most=1e8),
            lambda added, span, alpha: added / -np.expm1(-alpha * span),
            depends_on=("alpha",),
            lower_included=True,
        ),
    ),
    growth=lambda t, b, alpha, beta, g: _saturating(t, b, alpha, g) / learning_divisor(t, b, beta),
    ceiling=lambda b, alpha, beta, g: 1 + g,
    limits={"g": INFLECTION_S.name},
)

PHAM_ZHANG_COVERAGE = Curve(
    key="pham-zhang-coverage",
    name="Pham–Zhang, coverage",
    credit=f"Pham and Zhang, {AS_IN_KAPUR}",
    suits="Coverage that builds slowly, while new faults arrive at a steady rate.",
    formula="m′ = b²·t/(1 + b·t)·(a·(1 + alpha·t) − m), m(0) = 0",
    parameters=(DETECTION_RATE, INTRODUCTION_RATE),
    growth=lambda t, b, alpha: (
        alpha / b * delayed_lag(b * t) - np.expm1(log_erlang_survival(b * t, 2))
    ),
    log_density=lambda t, b, alpha: np.log(
        b * b * t * (np.exp(-b * t) + alpha * (t - delayed_lag(b * t) / b) / (1 + b * t))
    ),
    limits={"alpha": DELAYED_S.name},
)

GROWING_CURVES = (
    MUSA_OKUMOTO,
    DUANE,
    CONSTANT,
    YAMADA_LINEAR,
    YAMADA_EXPONENTIAL,
    PHAM_NORDMANN_ZHANG,
    PHAM_EXPONENTIAL,
    PHAM_ZHANG,
    PHAM_ZHANG_COVERAGE,
)
"""The curves of this module that `fit_all` compares."""
