"""The mixtures that have names in the literature. `fit_all` leaves them out unless asked."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from types import MappingProxyType

from srgm_core.models.curves.curve import AS_IN_KAPUR, KAPUR, Curve
from srgm_core.models.curves.delayed import GAMMA_DELAY, NORMAL_DELAY
from srgm_core.models.curves.finite import DELAYED_S, ERLANG_3, GOEL_OKUMOTO, WEIBULL
from srgm_core.models.curves.stages import (
    dependent,
    dependent_after_a_lag,
    dependent_with_inflection,
    imperfect_first_stage,
    learning,
    learning_on_a_power,
)
from srgm_core.models.modifiers.mixing import mixed


def _named(
    key: str, name: str, credit: str, suits: str, *curves: Curve, shared: Iterable[str] = ()
) -> Curve:
    """Return the mixture of `curves` under a key of its own."""
    whole = mixed(curves, shared)
    return replace(whole, key=key, name=name, credit=credit, suits=suits, built_by=None)


_CLASSES_WITH_LEARNING = GOEL_OKUMOTO, learning(2), learning(3)

_COMPARED = (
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
        f"Kareer and others, {AS_IN_KAPUR}",
        "Simple faults show at once, and hard ones take a second step.",
        GOEL_OKUMOTO,
        DELAYED_S,
    ),
    _named(
        "simple-hard-complex",
        "Simple, hard and complex",
        f"The generalised Erlang model, {AS_IN_KAPUR}",
        "Faults take one, two or three steps to see, isolate and remove.",
        GOEL_OKUMOTO,
        DELAYED_S,
        ERLANG_3,
    ),
    _named(
        "simple-hard-complex-learning",
        "Simple, hard and complex, with learning",
        f"Shatnawi and Kapur, {AS_IN_KAPUR}",
        "The team gets better at the hard and the complex faults as it goes.",
        *_CLASSES_WITH_LEARNING,
    ),
    _named(
        "reused-and-new",
        "Reused and new components",
        f"The distributed model, {AS_IN_KAPUR}",
        "Reused code has simple faults, and new code has harder ones that take learning.",
        *_CLASSES_WITH_LEARNING,
        shared=["beta"],
    ),
    _named(
        "reused-and-new-power",
        "Reused and new, on a power of the testing",
        f"The generalised distributed model, {AS_IN_KAPUR}",
        "Reused and new code, under testing that gains or loses power as it goes.",
        WEIBULL,
        learning_on_a_power(2),
        learning_on_a_power(3),
        shared=["beta", "k"],
    ),
    _named(
        "network",
        "Weighted network",
        f"Su and others, {AS_IN_KAPUR}",
        "No single shape fits, so exponential, S-shaped and logistic curves are combined.",
        GOEL_OKUMOTO,
        DELAYED_S,
        learning(1),
    ),
    _named(
        "dependent-faults",
        "Leading and dependent faults",
        f"Kapur and Younes, {AS_IN_KAPUR}",
        "Some faults can be found only once others are out of the way.",
        GOEL_OKUMOTO,
        dependent(1),
        shared=["b"],
    ),
    _named(
        "dependent-faults-lag",
        "Dependent faults, with a fix lag",
        f"Huang and Lin, {AS_IN_KAPUR}",
        "Some faults can be found only once others are fixed, which takes time.",
        GOEL_OKUMOTO,
        dependent(2),
        shared=["b"],
    ),
    _named(
        "dependent-complexity",
        "Hard and complex faults that wait on simple ones",
        f"The time-lag model, {AS_IN_KAPUR}",
        "Hard and complex faults come to light only some time after the simple ones.",
        GOEL_OKUMOTO,
        dependent(2),
        dependent(3),
        shared=["b"],
    ),
)

MIXTURES: Mapping[str, Curve] = MappingProxyType({curve.key: curve for curve in _COMPARED})
"""The mixtures that the Models page compares with the single curves, by key."""

MIXTURE_VARIANTS = (
    _named(
        "dependent-faults-constant-lag",
        "Dependent faults, with a constant fix lag",
        f"Kapur and Younes, {AS_IN_KAPUR}",
        "Some faults can be found only once others are fixed, which takes a set time.",
        GOEL_OKUMOTO,
        dependent_after_a_lag(),
        shared=["b", "lag"],
    ),
    _named(
        "dependent-faults-inflection-lag",
        "Dependent faults, with an inflection S-shaped lag",
        f"Huang and Lin, {AS_IN_KAPUR}",
        "Some faults can be found only once others are fixed, which is slow at first.",
        GOEL_OKUMOTO,
        dependent_with_inflection(),
        shared=["b", "beta"],
    ),
    _named(
        "simple-hard-complex-imperfect",
        "Simple, hard and complex, with failed fixes",
        KAPUR,
        "Faults take one, two or three steps to remove, and only a share p of fixes work.",
        *map(imperfect_first_stage, (1, 2, 3)),
        shared=["p"],
    ),
    *(
        _named(
            f"queue-{distribution}",
            f"Infinite-server queue, {distribution} delay",
            KAPUR,
            "Complex faults are counted after a random delay, hard ones after a second step.",
            delayed,
            DELAYED_S,
            GOEL_OKUMOTO,
        )
        for distribution, delayed in (("gamma", GAMMA_DELAY), ("normal", NORMAL_DELAY))
    ),
    replace(learning(2), key="delayed-s-learning", name="Delayed S-shaped, with learning"),
    replace(learning(3), key="erlang-3-learning", name="Three-stage Erlang, with learning"),
)
"""Further mixtures, and classes of them, which are fitted only by their keys."""
