"""Testing-domain models (Kapur et al. 2011, 4.3), and Malaiya's curve of coverage (4.2.1).

Tests must first reach a fault, at rate `nu`, and only then can find it, at rate `b`. A share `u0`
of the faults may be within reach from the start.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from srgm_core.data import Floats
from srgm_core.models.curves.curve import AS_IN_KAPUR, KAPUR, Curve
from srgm_core.models.curves.finite import DELAYED_S, GOEL_OKUMOTO
from srgm_core.models.parameters import (
    Formula,
    GrowthRate,
    Parameter,
    Rate,
    Shape,
    Share,
    fraction,
    from_zero,
    positive,
)
from srgm_core.models.special import convolved_exponentials

_RATE_AXIS = from_zero(1e-5, 1e5)
_DETECTION_RATE = Rate("b", _RATE_AXIS)
_DOMAIN_GROWTH_RATE = Rate("nu", _RATE_AXIS, is_rate=False)
_HEAD_START = Share("u0")
_INTRODUCTION_RATE = GrowthRate("alpha", from_zero(most=50))
_LEARNING = Parameter("beta", from_zero(most=1e8), lower_included=True)


# Each of these solves m′ = b·(u − m) for one share u(t) of the faults within reach.


def _basic(t: Floats, b: Any, nu: Any) -> Floats:
    return b * nu * convolved_exponentials(t, 0.0, b, nu)


def _skill(t: Floats, b: Any, nu: Any) -> Floats:
    return b * nu * nu * convolved_exponentials(t, 0.0, b, nu, nu)


def _growing(t: Floats, b: Any, nu: Any, alpha: Any) -> Floats:
    return b * nu * convolved_exponentials(t, -alpha, b, nu)


def _with_head_start(found: Formula) -> Formula:
    """Return `found` with a share `u0` of the faults within reach from the start."""
    return lambda t, b, nu, u0: (1 - u0) * found(t, b, nu) - u0 * np.expm1(-b * t)


@dataclass(frozen=True)
class _Domain:
    """One way for the testing domain to grow. Its methods build the curves that follow from it."""

    key: str
    name: str
    reached: str
    """The share u(t) of the faults that tests can reach, as text."""
    found: Formula
    """The solution of m′ = b·(u − m). It takes the time, `b`, `nu` and `extra`."""
    extra: tuple[Parameter, ...] = ()
    symmetric: bool = False
    """Whether swapping `b` and `nu` gives the same curve, so that no data can tell them apart."""

    def plain(self) -> Curve:
        """Return the curve with a constant detection rate."""
        if not self.symmetric:
            return self._curve(
                "", "", "b", self.found, (_DETECTION_RATE, _DOMAIN_GROWTH_RATE, *self.extra)
            )
        curve = self._curve(
            "",
            "",
            "b",
            lambda t, slower, ratio, *rest: self.found(t, slower, slower / ratio, *rest),
            (
                Rate("slower", _RATE_AXIS),
                Share("ratio", fraction(1e-7), or_zero=False),
                *self.extra,
            ),
        )
        limits = {} if self.extra else {"ratio": f"{GOEL_OKUMOTO.name} or {DELAYED_S.name}"}
        swap = "; b and nu are slower and slower/ratio, in either order"
        return replace(curve, formula=curve.formula + swap, limits=limits)

    def learning(self) -> Curve:
        """Return the curve with a logistic detection rate."""
        parameters = (_DETECTION_RATE, _DOMAIN_GROWTH_RATE, *self.extra, _LEARNING)
        rate = "b/(1 + beta·exp(−b·t))"
        return self._curve(
            "-learning", ", with learning", rate, self._found_with_learning, parameters
        )

    def flexible(self) -> Curve:
        """Return the `learning` curve as a function of a power of time."""

        def per_power(rate: Parameter) -> Parameter:
            return replace(
                rate, to_value=lambda scaled, span, k: scaled / span**k, depends_on=("k",)
            )

        rates = (per_power(_DETECTION_RATE), per_power(_DOMAIN_GROWTH_RATE))
        curve = self._curve(
            "-flexible",
            ", flexible",
            "b/(1 + beta·exp(−b·t))",
            lambda t, *values: self._found_with_learning(t ** values[-1], *values[:-1]),
            (*rates, *self.extra, _LEARNING, Shape("k", positive(0.1, 10))),
        )
        return replace(curve, formula=f"{curve.formula}, with t^k for t")

    def _found_with_learning(self, t: Floats, b: Any, *values: Any) -> Floats:
        return self.found(t, b, *values[:-1]) / (1 + values[-1] * np.exp(-b * t))

    def _curve(
        self, suffix: str, variant: str, rate: str, found: Formula, parameters: tuple[Any, ...]
    ) -> Curve:
        curve = Curve(
            key=f"domain-{self.key}{suffix}",
            name=f"{self.name}{variant}",
            credit=KAPUR if suffix else "Yamada and Fujiwara",
            suits="Tests that must spread through the product before they can find its faults.",
            formula=f"m′ = {rate}·(a·u − m), u = {self.reached}",
            parameters=parameters,
        )
        if _INTRODUCTION_RATE in parameters:
            return replace(curve, growth=found)
        return replace(curve, log_cdf=lambda t, *values: np.log(np.clip(found(t, *values), 0, 1)))


_BASIC = _Domain("basic", "Basic domain", "1 − exp(−nu·t)", _basic, symmetric=True)
_SKILL = _Domain("skill", "Domain with skill", "1 − (1 + nu·t)·exp(−nu·t)", _skill)
_SKILL_WITH_HEAD_START = _Domain(
    "head-start",
    "Domain with skill and a head start",
    "1 − (1 − u0)·(1 + nu·t)·exp(−nu·t)",
    _with_head_start(_skill),
    (_HEAD_START,),
)
_UNEVEN = _Domain(
    "uneven", "Uneven domain", "1 − (1 − u0)·exp(−nu·t)", _with_head_start(_basic), (_HEAD_START,)
)
_GROWING = _Domain(
    "growing",
    "Domain with new faults",
    "nu/(alpha + nu)·(exp(alpha·t) − exp(−nu·t))",
    _growing,
    (_INTRODUCTION_RATE,),
    symmetric=True,
)

DOMAIN_CURVES = (
    *(domain.plain() for domain in (_BASIC, _SKILL, _SKILL_WITH_HEAD_START, _GROWING)),
    *(domain.learning() for domain in (_BASIC, _SKILL, _SKILL_WITH_HEAD_START, _GROWING)),
    *(domain.flexible() for domain in (_BASIC, _UNEVEN, _SKILL, _SKILL_WITH_HEAD_START)),
)
"""Every testing-domain curve."""

MALAIYA = Curve(
    key="malaiya",
    name="Malaiya",
    credit=f"Malaiya and others, {AS_IN_KAPUR}",
    suits="On coverage: few faults lie in the code that is covered first, and many in the rest.",
    formula="a·ln(1 + b·(exp(k·t) − 1))",
    parameters=(Shape("b", positive(1e-12, 1e6)), Rate("k", from_zero(1e-6, 200), is_rate=False)),
    growth=lambda t, b, k: np.logaddexp(0, np.log(b) + k * t + np.log(-np.expm1(-k * t))),
)
