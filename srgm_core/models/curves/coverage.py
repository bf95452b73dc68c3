"""Coverage curves: the share of the product covered after t of testing is `a` times the shape.

Equation numbers are those of Kapur et al. 2011.
"""

from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any

import numpy as np

from srgm_core.data import look_up
from srgm_core.models.curves.curve import Curve
from srgm_core.models.curves.finite import DELAYED_S, ERLANG_3, GOEL_OKUMOTO, INFLECTION_S, WEIBULL
from srgm_core.models.curves.growing import MUSA_OKUMOTO
from srgm_core.models.parameters import Parameter, from_zero

_TO_FULL_COVERAGE = {"a": 1.0}

_CURVES = (
    # Equation 4.2.8.
    Curve(
        key="random-tests",
        name="Malaiya, random tests",
        formula="t / (m + t + 1)",
        parameters=(Parameter("m", from_zero(), lambda scaled, span: span / scaled - 1, lower=-1),),
        log_survival=lambda t, m: -np.log1p(t / (m + 1)),
        held=_TO_FULL_COVERAGE,
    ),
    # Equation 4.2.11.
    replace(MUSA_OKUMOTO, key="logarithmic", name="Malaiya, logarithmic"),
    # Equations 4.2.24 to 4.2.26, and 4.2.31.
    replace(GOEL_OKUMOTO, key="exponential", name="Exponential", held=_TO_FULL_COVERAGE),
    *(replace(curve, held=_TO_FULL_COVERAGE) for curve in (WEIBULL, DELAYED_S, ERLANG_3)),
    # Equation 4.2.37, in which `a` is the coverage that can be attained.
    INFLECTION_S,
)


def coverage_curve_for(key: Any) -> Curve:
    """Return the coverage curve with this key, or raise InputError."""
    return look_up(key, COVERAGE_CURVES, "coverage curve")


COVERAGE_CURVES: Mapping[str, Curve] = MappingProxyType(
    {curve.key: replace(curve, built_by=(coverage_curve_for, (curve.key,))) for curve in _CURVES}
)
"""Every coverage curve, by key."""
