"""The named models of several classes of fault. They are fitted only when asked for."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from types import MappingProxyType

import numpy as np
from scipy import special

from srgm_core.data import Floats
from srgm_core.models.curve import Curve
from srgm_core.models.finite import DELAYED_S, ERLANG_3, GOEL_OKUMOTO, WEIBULL
from srgm_core.models.mixing import mixed
from srgm_core.models.parameters import Parameter, Rate, from_zero
from srgm_core.models.special import log_erlang_survival

# With more, a class can shrink to a spike and fit one burst.
_LEARNING = Parameter("beta", from_zero(most=1e3), or_equal=True)


def _learnt(x: Floats, beta: Floats, stages: int) -> Floats:
    """The log survival of an Erlang curve divided by 1 + beta·exp(-x)."""
    hidden = log_erlang_survival(x, stages) if stages > 1 else -x
    unlearnt = np.log(beta) - x
    found = -np.expm1(hidden) / (1 + np.exp(unlearnt))
    far = np.logaddexp(hidden, unlearnt) - np.log1p(np.exp(unlearnt))
    return np.where(found < 0.5, np.log1p(-found), far)


def _learning(stages: int) -> Curve:
    return Curve(
        key=f"learning-{stages}",
        name=f"{stages} stages with learning",
        parameters=(Rate("b"), _LEARNING),
        log_survival=lambda t, b, beta: _learnt(b * t, beta, stages),
    )


def _learning_on_a_power(stages: int) -> Curve:
    return replace(
        _learning(stages),
        parameters=(*WEIBULL.parameters, _LEARNING),
        log_survival=lambda t, log_b, k, beta: _learnt(np.exp(log_b + k * np.log(t)), beta, stages),
    )


def _dependent(stages: int) -> Curve:
    """Found at `c` times the share of the leading faults that is through `stages` of rate `b`."""

    def exposure(x: Floats) -> Floats:
        return x * special.gammainc(stages, x) - stages * special.gammainc(stages + 1, x)

    # Searched as the hazard summed over the test.
    rate = Parameter("c", from_zero(), lambda sum, span, b: sum * b / exposure(b * span), ("b",))
    return Curve(
        key=f"dependent-{stages}",
        name="Dependent faults",
        parameters=(Rate("b"), rate),
        log_survival=lambda t, b, c: -c / b * exposure(b * t),
    )


def _named(
    key: str, name: str, credit: str, suits: str, *curves: Curve, shared: Iterable[str] = ()
) -> Curve:
    whole = mixed(curves, shared)
    return replace(whole, key=key, name=name, credit=credit, suits=suits, recipe=None)


_KAPUR = "as given by Kapur, Pham, Gupta and Jha 2011"
_LEARNERS = GOEL_OKUMOTO, _learning(2), _learning(3)

_ALL = (
    _named(
        "hyperexponential",
        "Hyperexponential",
        "Ohba 1984; Yamada and Osaki 1985",
        "Some faults are easy to find, and the rest are hard.",
        *[GOEL_OKUMOTO] * 2,
    ),
    _named(
        "simple-hard",
        "Simple and hard",
        f"Kareer and others, {_KAPUR}",
        "Simple faults show at once, and hard ones take a second step.",
        GOEL_OKUMOTO,
        DELAYED_S,
    ),
    _named(
        "simple-hard-complex",
        "Simple, hard and complex",
        "Kapur, Younes and Agarwala 1995",
        "Faults take one, two or three steps to see, isolate and remove.",
        GOEL_OKUMOTO,
        DELAYED_S,
        ERLANG_3,
    ),
    _named(
        "simple-hard-complex-learning",
        "Simple, hard and complex, with learning",
        f"Shatnawi and Kapur, {_KAPUR}",
        "The team gets better at the hard and the complex faults as it goes.",
        *_LEARNERS,
    ),
    _named(
        "reused-and-new",
        "Reused and new components",
        f"The distributed model, {_KAPUR}",
        "Reused code has simple faults, and new code has harder ones that take learning.",
        *_LEARNERS,
        shared=["beta"],
    ),
    _named(
        "reused-and-new-power",
        "Reused and new, on a power of the testing",
        f"The generalised distributed model, {_KAPUR}",
        "Reused and new code, under testing that gains or loses power as it goes.",
        WEIBULL,
        _learning_on_a_power(2),
        _learning_on_a_power(3),
        shared=["beta", "k"],
    ),
    _named(
        "network",
        "Weighted network",
        f"Su and others, {_KAPUR}",
        "No single shape fits, so exponential, S-shaped and logistic curves are combined.",
        GOEL_OKUMOTO,
        DELAYED_S,
        _learning(1),
    ),
    _named(
        "dependent-faults",
        "Leading and dependent faults",
        f"Kapur and Younes, {_KAPUR}",
        "Some faults can be found only once others are out of the way.",
        GOEL_OKUMOTO,
        _dependent(1),
        shared=["b"],
    ),
    _named(
        "dependent-faults-lag",
        "Dependent faults, with a fix lag",
        f"Huang and Lin, {_KAPUR}",
        "Some faults can be found only once others are fixed, which takes time.",
        GOEL_OKUMOTO,
        _dependent(2),
        shared=["b"],
    ),
    _named(
        "dependent-complexity",
        "Hard and complex faults that wait on simple ones",
        f"The time-lag model, {_KAPUR}",
        "Hard and complex faults come to light only some time after the simple ones.",
        GOEL_OKUMOTO,
        _dependent(2),
        _dependent(3),
        shared=["b"],
    ),
)

MIXTURES: Mapping[str, Curve] = MappingProxyType({curve.key: curve for curve in _ALL})
