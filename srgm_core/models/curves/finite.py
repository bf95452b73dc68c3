"""Curves that level off at a total of `a` faults.

A comment that starts "Searched as" says what the parameter's scaled value stands for.
"""

from dataclasses import replace

import numpy as np
from scipy import special

from srgm_core.data import Floats
from srgm_core.models.curves.curve import AS_IN_KAPUR, KAPUR, Curve
from srgm_core.models.parameters import (
    Duration,
    Parameter,
    Rate,
    Shape,
    fraction,
    from_zero,
    positive,
    signed,
)
from srgm_core.models.special import (
    LOG_HALF,
    LOG_ROOT_TWO_PI,
    log_erlang_survival,
    log_everett_survival,
    log_gamma_survival,
    log_normal_between,
)

# An axis for a rate b that keeps exp(b·t) from overflowing within the test.
_BOUNDED_RATE = from_zero(1e-6, 700)
# The b of b·tᵏ, searched as the value of b·tᵏ at the end of the test.
_POWER_RATE = Parameter(
    "b",
    from_zero(most=1e100),
    lambda scaled, span, k: np.log(scaled) - k * np.log(span),
    depends_on=("k",),
    logged=True,
    is_rate=True,
)

GOEL_OKUMOTO = Curve(
    key="goel-okumoto",
    name="Goel–Okumoto",
    credit="Goel and Okumoto 1979",
    suits="Steady testing that finds the most at the start, with every fault as easy to find.",
    formula="a·(1 − exp(−b·t))",
    parameters=(Rate("b"),),
    log_survival=lambda t, b: -b * t,
    log_density=lambda t, b: np.log(b) - b * t,
)

DELAYED_S = Curve(
    key="delayed-s",
    name="Delayed S-shaped",
    credit="Yamada, Ohba and Osaki 1983",
    suits="Testing that starts slowly while the team learns the product.",
    formula="a·(1 − (1 + b·t)·exp(−b·t))",
    parameters=(Rate("b"),),
    log_survival=lambda t, b: log_erlang_survival(b * t, 2),
    log_density=lambda t, b: np.log(b * b * t) - b * t,
)

ERLANG_3 = Curve(
    key="erlang-3",
    name="Three-stage Erlang",
    credit=f"The model of complex faults, {AS_IN_KAPUR}",
    suits="Complex faults that must be seen, isolated and removed in turn.",
    formula="a·(1 − (1 + b·t + (b·t)²/2)·exp(−b·t))",
    parameters=(Rate("b"),),
    log_survival=lambda t, b: log_erlang_survival(b * t, 3),
    log_density=lambda t, b: np.log(b / 2) + 2 * np.log(b * t) - b * t,
)

INFLECTION_S = Curve(
    key="inflection-s",
    name="Inflection S-shaped",
    credit="Ohba 1984",
    suits="Faults that hide behind others, so that finding speeds up before it slows.",
    formula="a·(1 − exp(−b·t)) / (1 + beta·exp(−b·t)), beta ≥ 0",
    parameters=(
        Rate("b", _BOUNDED_RATE),
        # Searched as the mean hazard over the test, as a fraction of the final hazard b.
        Parameter(
            "beta",
            fraction(),
            lambda part, span, b: np.expm1(b * span) / np.expm1(part * b * span) - 1,
            depends_on=("b",),
            lower_included=True,
        ),
    ),
    log_survival=lambda t, b, beta: -np.log1p(np.expm1(b * t) / (1 + beta)),
    log_density=lambda t, b, beta: (
        np.log(b * (1 + beta)) - b * t - 2 * np.log1p(beta * np.exp(-b * t))
    ),
    limits={"beta": GOEL_OKUMOTO.name},
)

BITTANTI = replace(
    INFLECTION_S,
    key="bittanti",
    name="Bittanti",
    credit=f"Bittanti and others, {AS_IN_KAPUR}",
    suits="Faults that get steadily easier, or steadily harder, to find as more are found.",
    formula="a·(1 − exp(−b·t)) / (1 + beta·exp(−b·t)), beta > −1",
    parameters=(
        Rate("b", from_zero(1e-5, 700)),
        # Searched as the hazard summed over the test.
        Parameter(
            "beta",
            from_zero(most=700),
            lambda hazard, span, b: np.expm1(b * span) / np.expm1(hazard) - 1,
            depends_on=("b",),
            lower=-1,
        ),
    ),
    limits={"b": "a hyperbola"},
)

WEIBULL = Curve(
    key="weibull",
    name="Weibull",
    credit="Goel 1985",
    suits="A discovery rate that may rise first or fall from the start.",
    formula="a·(1 − exp(−b·t^k))",
    parameters=(_POWER_RATE, Shape("k")),
    log_survival=lambda t, log_b, k: -np.exp(log_b + k * np.log(t)),
    log_density=lambda t, log_b, k: (
        (power := log_b + k * np.log(t)) - np.exp(power) + np.log(k) - np.log(t)
    ),
)

RAYLEIGH = Curve(
    key="rayleigh",
    name="Rayleigh",
    credit="Schick and Wolverton 1973",
    suits="Discovery that builds steadily to one peak and then dies away quickly.",
    formula="a·(1 − exp(−b·t²))",
    parameters=(Rate("b", power=2),),
    log_survival=lambda t, b: -b * t * t,
    log_density=lambda t, b: np.log(2 * b * t) - b * t * t,
)

GAMMA = Curve(
    key="gamma",
    name="Gamma",
    credit="The delayed S-shaped curve, with any shape",
    suits="A slow start of any length, followed by a steady decline.",
    formula="a·P(k, b·t), P the gamma distribution function",
    parameters=(
        Parameter(
            "b", from_zero(1e-7), lambda scaled, span, k: scaled * k / span, ("k",), is_rate=True
        ),
        Shape("k", positive(most=1e4)),
    ),
    log_survival=lambda t, b, k: log_gamma_survival(b * t, k),
    log_density=lambda t, b, k: (k * np.log(b) - special.gammaln(k)) + (k - 1) * np.log(t) - b * t,
)

PARETO = Curve(
    key="pareto",
    name="Pareto",
    credit="Littlewood; Neppala, Satya Prasad and Kantam",
    suits="Faults of very different sizes: the easy ones go early, and a long tail is left.",
    formula="a·(1 − (c / (t + c))^b)",
    parameters=(
        # Searched as the hazard summed over the test.
        Parameter(
            "b",
            from_zero(),
            lambda hazard, span, c: hazard / np.log1p(span / c),
            depends_on=("c",),
            is_rate=True,
        ),
        Duration("c"),
    ),
    log_survival=lambda t, b, c: -b * np.log1p(t / c),
    log_density=lambda t, b, c: np.log(b / c) - (b + 1) * np.log1p(t / c),
    limits={"c": GOEL_OKUMOTO.name},
)

LOG_NORMAL = Curve(
    key="log-normal",
    name="Log-normal",
    credit="The log-normal distribution",
    suits="An early peak and a long tail, as in large systems with rarely run paths.",
    formula="a·Φ((ln t − mu) / sigma)",
    parameters=(
        Parameter(
            "mu",
            signed(),
            lambda lead, span, sigma: np.log(span) - 0.7 + lead * sigma * np.hypot(1, sigma),
            depends_on=("sigma",),
            lower=-np.inf,
        ),
        Parameter("sigma", from_zero(1e-5, 1e7), lambda precision, span: precision**-0.5),
    ),
    log_cdf=lambda t, mu, sigma: special.log_ndtr((np.log(t) - mu) / sigma),
    log_density=lambda t, mu, sigma: (
        -0.5 * ((np.log(t) - mu) / sigma) ** 2 - np.log(t) - (np.log(sigma) + LOG_ROOT_TWO_PI)
    ),
)

LOG_LOGISTIC = Curve(
    key="log-logistic",
    name="Log-logistic",
    credit="Gokhale and Trivedi 1998",
    suits="Faults that first get easier to find, and then harder.",
    formula="a·b·t^k / (1 + b·t^k)",
    parameters=(_POWER_RATE, Shape("k")),
    log_survival=lambda t, log_b, k: -np.log1p(np.exp(log_b + k * np.log(t))),
    log_density=lambda t, log_b, k: (
        (power := log_b + k * np.log(t)) - 2 * np.log1p(np.exp(power)) + np.log(k) - np.log(t)
    ),
)

_TRUNCATED_NORMAL = Curve(
    key="normal",
    name="Truncated normal",
    credit="Okamura, Dohi and Osaki 2013",
    suits="Discovery that rises and falls evenly about one peak.",
    formula="a·(G(t) − G(0)) / (1 − G(0)), G = Φ((t − mu) / s)",
    parameters=(
        Parameter(
            "mu",
            signed(),
            lambda lead, span, s: 0.4 * span + lead * s * np.hypot(1, 3 * s / span),
            depends_on=("s",),
            lower=-np.inf,
        ),
        Parameter("s", from_zero(1e-4, 1e7), lambda scaled, span: span / 3 / np.sqrt(scaled)),
    ),
    log_cdf=lambda t, mu, s: special.log_ndtr((t - mu) / s),
    log_survival=lambda t, mu, s: special.log_ndtr((mu - t) / s),
    log_density=lambda t, mu, s: -0.5 * ((t - mu) / s) ** 2 - (np.log(s) + LOG_ROOT_TWO_PI),
    limits={"s": GOEL_OKUMOTO.name},
)


def _log_unscaled_normal_survival(t: Floats, mu: Floats, s: Floats) -> Floats:
    log_found = log_normal_between(-mu / s, (t - mu) / s)
    far = np.logaddexp(special.log_ndtr((mu - t) / s), special.log_ndtr(-mu / s))
    return np.where(log_found < LOG_HALF, np.log1p(-np.exp(log_found)), far)


# Kapur et al. do not divide by the mass after time 0. Alone, that only changes the meaning of `a`.
# It gives another model once the hazard is used, as it is at a change point (equation 5.4.23).
UNSCALED_NORMAL = replace(
    _TRUNCATED_NORMAL,
    key="normal-unscaled",
    name="Normal, not rescaled",
    credit=KAPUR,
    formula="a·(Φ((t − mu) / s) − Φ(−mu / s))",
    log_cdf=None,
    log_survival=_log_unscaled_normal_survival,
    ceiling=lambda mu, s: np.maximum(special.ndtr(mu / s), np.finfo(float).tiny),
)

NORMAL = replace(
    _TRUNCATED_NORMAL, when_all_switch=replace(UNSCALED_NORMAL, key="normal", name="Normal")
)

GOMPERTZ = Curve(
    key="gompertz",
    name="Gompertz",
    credit="Ohishi, Okamura and Dohi 2009",
    suits="A quick build-up, followed by a slower decline.",
    formula="a·(G(t) − G(0)) / (1 − G(0)), G = exp(−exp(−(t − mu) / s))",
    parameters=(
        Parameter(
            "mu",
            from_zero(most=1e200),
            lambda scaled, span, s: s * np.log(scaled * (1 + 3 * s / span)),
            depends_on=("s",),
            lower=-np.inf,
        ),
        Duration("s", from_zero(1e-4, 700)),
    ),
    log_cdf=lambda t, mu, s: -np.exp((mu - t) / s),
    log_density=lambda t, mu, s: (lead := (mu - t) / s) - np.exp(lead) - np.log(s),
    limits={"mu": GOEL_OKUMOTO.name},
)

GUMBEL_MIN = Curve(
    key="gumbel-min",
    name="Gumbel (minimum)",
    credit="Ohishi, Okamura and Dohi 2009",
    suits="A long, steady run of discovery that ends abruptly.",
    formula="a·(G(t) − G(0)) / (1 − G(0)), G = 1 − exp(−exp((t − mu) / s))",
    parameters=(
        # Searched as the hazard summed over the test.
        Parameter(
            "mu",
            from_zero(most=1e200),
            lambda hazard, span, s: s * np.log(np.expm1(span / s) / hazard),
            depends_on=("s",),
            lower=-np.inf,
        ),
        Duration("s", _BOUNDED_RATE),
    ),
    log_survival=lambda t, mu, s: -np.exp(-mu / s) * np.expm1(t / s),
    log_density=lambda t, mu, s: (t - mu) / s - np.exp(-mu / s) * np.expm1(t / s) - np.log(s),
    limits={"s": GOEL_OKUMOTO.name},
)

FRECHET = Curve(
    key="frechet",
    name="Fréchet",
    credit="Ohishi, Okamura and Dohi 2009",
    suits="A quiet start, a sharp peak and a very long tail.",
    formula="a·exp(−(t / s)^−k)",
    parameters=(
        # Searched as the slope of log m against log t, a third of the way through the test.
        Parameter(
            "s",
            positive(1e-100, 1e100),
            lambda slope, span, k: np.log(span / 3) + np.log(slope / k) / k,
            depends_on=("k",),
            logged=True,
        ),
        Parameter("k", from_zero(2e-5, 1e3), lambda scaled, span: scaled / 3),
    ),
    log_cdf=lambda t, log_s, k: -np.exp(k * (log_s - np.log(t))),
    log_density=lambda t, log_s, k: (
        (power := k * (log_s - np.log(t))) - np.exp(power) + np.log(k) - np.log(t)
    ),
)

EVERETT = Curve(
    key="everett",
    name="Everett",
    credit="Everett 1992",
    suits="Code that is exercised unevenly, so that faults in little-used parts linger.",
    formula="a·(1 − ∫₀¹ exp(−(k + 1)·b·t·x^k) dx)",
    parameters=(
        Parameter(
            "b",
            from_zero(),
            lambda scaled, span, k: scaled / span / (1 + k),
            depends_on=("k",),
            is_rate=True,
        ),
        # Searched as k² near zero and as 1/k far from it, since the shape is linear in those.
        Parameter(
            "k",
            fraction(),
            lambda part, span: np.sqrt(part) / (1 + 1e-5 - part),
            lower_included=True,
        ),
    ),
    log_survival=lambda t, b, k: log_everett_survival((k + 1) * b * t, np.maximum(k, 1e-12)),
    limits={"k": GOEL_OKUMOTO.name},
)

FINITE_CURVES = (
    GOEL_OKUMOTO,
    DELAYED_S,
    ERLANG_3,
    INFLECTION_S,
    BITTANTI,
    WEIBULL,
    RAYLEIGH,
    GAMMA,
    PARETO,
    LOG_NORMAL,
    LOG_LOGISTIC,
    NORMAL,
    GOMPERTZ,
    GUMBEL_MIN,
    FRECHET,
    EVERETT,
)
"""The curves of this module that `fit_all` compares."""
