"""Gap models, whose failure rate steps with each failure found. They are not Poisson processes.

After `found` failures, the hazard at time t is `rate(found)` times the baseline's own rate at t.
Sections marked F are those of Farr 1996, and those marked K are of Kapur et al. 2011.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any, Literal

import numpy as np
from scipy import special

from srgm_core.data import Floats
from srgm_core.models.parameters import Formula, Parameter, fraction, from_zero, positive

GapKey = Literal[
    "jelinski-moranda",
    "jelinski-moranda-change",
    "geometric",
    "littlewood-verrall",
    "littlewood-verrall-quadratic",
    "littlewood-verrall-rational",
    "wagoner",
    "wagoner-change",
    "littlewood",
    "littlewood-change",
    "lipow",
]
_SCALE_AXIS = positive(1e-12, 1e12)
# This many halvings narrow any range of counts to a float's precision.
_BISECTIONS = 100


@dataclass(frozen=True)
class Baseline:
    """How the hazard moves with time between failures. The default is that it stays constant.

    Each formula also takes all of the model's parameters, by name.
    """

    exposure: Formula = lambda start, length, **_: length
    """The integral of its rate over `length` of time from `start`."""
    log_rate: Formula = lambda t, **_: 0.0
    """The log of its rate at `t`."""
    mean_wait: Formula = lambda start, rate, **_: 1 / rate
    """The mean time from `start` to the next failure, when it is multiplied by `rate`."""


CONSTANT_BASELINE = Baseline()


@dataclass(frozen=True, kw_only=True, eq=False)
class GapModel:
    """A model of the gaps between failures.

    Its formulas take the parameters by name. Each parameter's `to_value` takes the `FailureData`
    where a curve's takes the length of the test.
    """

    key: str
    name: str
    parameters: tuple[Parameter, ...]
    """Each comes after those that it depends on."""
    growth_parameter: str
    """The parameter whose scaled value is 0 when failures found do not lower the rate."""
    scale_parameters: tuple[str, ...]
    """The parameters that change when the rate is multiplied by a constant."""
    rate: Formula
    """The rate at the start of a gap, given the failures `found` before it."""
    mean: Formula
    """The failures expected after an exposure to the baseline, if there is no frailty."""
    baseline: Baseline = CONSTANT_BASELINE
    frailty: Formula = lambda **_: 0.0
    """The squared coefficient of variation of a gamma factor on each gap's rate. 0 means none."""
    total: Formula | None = None
    """The number of failures that there can be, if it is finite. Such a model has an `N`."""
    inputs: tuple[Parameter, ...] = ()
    """Parameters that no data can determine. Each is 1 unless the user holds it."""
    searches_change: bool = False
    """Whether it estimates the place of one change point, if none is given."""
    data_kind: str = "times"
    """The `kind` of data that it is fitted to."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _by_key, (self.key,)


def cumulative_hazard(exposure: Floats, frailty: Any) -> Floats:
    """Return a gap's cumulative hazard, from its starting rate times its exposure."""
    return np.log1p(frailty * exposure) / frailty if np.any(frailty) else exposure


def _inverse(expected_time: Callable[[Floats], Floats], exposure: Floats, most: Any) -> Floats:
    """Return the count, up to `most`, whose `expected_time` is `exposure`, by bisection."""
    low, high = np.zeros_like(exposure), np.where(exposure > 0, most, 0.0)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        early = expected_time(middle) < exposure
        low, high = np.where(early, middle, low), np.where(early, high, middle)
    return high


def _order_statistics(
    key: str, name: str, rate_name: str, baseline: Baseline, *shapes: Parameter
) -> GapModel:
    """Return a model of exactly N faults, each with a hazard of the rate times `baseline`."""

    def rate_from(scaled: Any, data: Any, N: Any, *values: Any) -> Any:
        named = {shape.name: value for shape, value in zip(shapes, values, strict=True)}
        return scaled * data.total / (N * baseline.exposure(0.0, data.end, **named))

    depends_on = ("N", *(shape.name for shape in shapes))
    return GapModel(
        key=key,
        name=name,
        parameters=(
            # Searched as the share of all failures that has been found.
            Parameter(
                "N",
                fraction(),
                lambda share, data, p: p * data.total / share,
                ("p",),
                never_switches=True,
            ),
            *shapes,
            Parameter(rate_name, _SCALE_AXIS, rate_from, depends_on, is_rate=True),
        ),
        inputs=(Parameter("p", upper=1),),
        growth_parameter="N",
        scale_parameters=(rate_name,),
        rate=lambda found, N, p, **rest: rest[rate_name] * np.maximum(N - p * found, 0),
        mean=lambda exposure, N, p, **rest: -N / p * np.expm1(-p * rest[rate_name] * exposure),
        baseline=baseline,
        total=lambda N, p, **_: N / p,
    )


def _with_unknown_change(model: GapModel) -> GapModel:
    """Return the variant of `model` that searches for one change point."""
    key, name = f"{model.key}-change", f"{model.name} with a change"
    return replace(model, key=key, name=name, searches_change=True)


# F 3.3.1, K 3.2 and K 5.2.1.
_JELINSKI_MORANDA = _order_statistics(
    "jelinski-moranda", "Jelinski–Moranda", "phi", CONSTANT_BASELINE
)

# F 3.4.1 and K 5.2.2. Each fault's lifetime is Weibull: 1 − exp(−b·t^k).
_WAGONER = _order_statistics(
    "wagoner",
    "Wagoner's Weibull",
    "b",
    Baseline(
        lambda start, length, k, **_: np.power(start + length, k) - np.power(start, k),
        lambda t, k, **_: np.log(k) + (k - 1) * np.log(t),
        lambda start, rate, k, **_: (
            special.hyperu(1 - 1 / k, 1 - 1 / k, rate * start**k) / (k * rate ** (1 / k))
        ),
    ),
    Parameter("k", positive(0.05, 20)),
)

# K 5.2.3. Each fault's lifetime is Pareto: 1 − (1 + t/c)^−b.
_LITTLEWOOD = _order_statistics(
    "littlewood",
    "Littlewood",
    "b",
    Baseline(
        lambda start, length, c, **_: np.log1p(length / (start + c)),
        lambda t, c, **_: -np.log(t + c),
        lambda start, rate, c, **_: (start + c) / np.maximum(rate - 1, 0),
    ),
    Parameter("c", from_zero(most=1e8), lambda scaled, data: data.end / scaled),
)


def _geometric_mean(exposure: Floats, phi: float, D: float) -> Floats:
    """Return the number of the failure whose expected time is `exposure`."""
    return np.log1p(D * (1 / phi - 1) * exposure) / -np.log(phi) if phi < 1 else D * exposure


# F 3.5.2.
_GEOMETRIC = GapModel(
    key="geometric",
    name="Moranda geometric",
    parameters=(
        # Searched as the fall in the log of the rate over the test.
        Parameter(
            "phi",
            from_zero(most=200),
            lambda fall, data: np.exp(-fall / data.total),
            upper=1,
            never_switches=True,
        ),
        Parameter(
            "D", _SCALE_AXIS, lambda scaled, data: scaled * data.total / data.end, is_rate=True
        ),
    ),
    growth_parameter="phi",
    scale_parameters=("D",),
    rate=lambda found, phi, D: D * phi**found,
    mean=_geometric_mean,
)

# F 3.5.2.5. The rate steps only at the end of each interval, by all the failures found within it.
_LIPOW = replace(_GEOMETRIC, key="lipow", name="Lipow", data_kind="counts")

# Searched as the frailty, so that exponential gaps (an infinite alpha) can be reached.
_ALPHA = Parameter("alpha", from_zero(most=50), lambda frailty, data: 1 / frailty)


def _littlewood_verrall(key: str, form: str, power: int) -> GapModel:
    """Return F 3.6.1: the rate in gap i is gamma, of shape alpha and rate beta0 + beta1·i^power."""

    def typical_psi(data: Any, alpha: Any) -> Any:
        return alpha * data.end / data.total

    def mean(exposure: Floats, alpha: float, beta1: float, beta0: float) -> Floats:
        def expected_time(count: Floats) -> Floats:
            powers = count * (count + 1) / 2 * ((2 * count + 1) / 3) ** (power - 1)
            return (beta0 * count + beta1 * np.maximum(powers, count)) / alpha

        return _inverse(expected_time, exposure, exposure * alpha / (beta0 + beta1))

    return GapModel(
        key=key,
        name=f"Littlewood–Verrall, {form}",
        parameters=(
            _ALPHA,
            Parameter(
                "beta1",
                from_zero(1e-12),
                lambda rise, data, alpha: rise * typical_psi(data, alpha) / data.total**power,
                ("alpha",),
                lower_included=True,
            ),
            # Searched as the first gap's beta0 + beta1, which must be positive.
            Parameter(
                "beta0",
                replace(_SCALE_AXIS, starts=(-6.0, -4.0, -2.5, -1.0, 0.0)),
                lambda first, data, alpha, beta1: first * typical_psi(data, alpha) - beta1,
                ("alpha", "beta1"),
                lower=-np.inf,
            ),
        ),
        growth_parameter="beta1",
        scale_parameters=("beta0", "beta1"),
        rate=lambda found, alpha, beta1, beta0: alpha / (beta0 + beta1 * (found + 1.0) ** power),
        mean=mean,
        frailty=lambda alpha, **_: 1 / alpha,
    )


def _rational_rate(found: Any, alpha: Any, N: Any, lambda0: Any) -> Any:
    return alpha / (alpha + 1) * lambda0 * np.maximum(N - 1 - found, 0) / N


def _rational_mean(exposure: Floats, alpha: float, N: float, lambda0: float) -> Floats:
    def expected_time(count: Floats) -> Floats:
        return (1 + 1 / alpha) * N / lambda0 * (special.digamma(N) - special.digamma(N - count))

    return _inverse(expected_time, exposure, N - 1)


# F 3.6.1.5, Musa's form: the gamma distribution of gap i has the rate
# N·(alpha + 1) / (lambda0·(N − i)). That is infinite at i = N, so there can be N − 1 failures.
_RATIONAL = GapModel(
    key="littlewood-verrall-rational",
    name="Littlewood–Verrall, rational",
    parameters=(
        _ALPHA,
        Parameter("N", fraction(), lambda share, data: data.total / share + 1),
        Parameter("lambda0", _SCALE_AXIS, lambda scaled, data: scaled * data.total / data.end),
    ),
    growth_parameter="N",
    scale_parameters=("lambda0",),
    rate=_rational_rate,
    mean=_rational_mean,
    frailty=lambda alpha, **_: 1 / alpha,
    total=lambda N, **_: N - 1,
)

_COMPARED = (
    _JELINSKI_MORANDA,
    _with_unknown_change(_JELINSKI_MORANDA),
    _GEOMETRIC,
    _littlewood_verrall("littlewood-verrall", "linear", 1),
    _littlewood_verrall("littlewood-verrall-quadratic", "quadratic", 2),
)
_BY_KEY_ONLY = (
    _RATIONAL,
    _WAGONER,
    _with_unknown_change(_WAGONER),
    _LITTLEWOOD,
    _with_unknown_change(_LITTLEWOOD),
    _LIPOW,
)

GAP_MODELS: Mapping[str, GapModel] = MappingProxyType({model.key: model for model in _COMPARED})
"""The gap models that `next_failure` and the Models page compare, by key."""

ALL_GAP_MODELS: Mapping[str, GapModel] = MappingProxyType(
    {model.key: model for model in (*_COMPARED, *_BY_KEY_ONLY)}
)
"""Every gap model that `fit` takes, by key."""


def _by_key(key: str) -> GapModel:
    return ALL_GAP_MODELS[key]
