"""A change of environment, such as from the test lab to a pilot (Kapur et al. 2011, 5.9)."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from srgm_core.data import Floats
from srgm_core.models.curves.curve import Curve
from srgm_core.models.modifiers.debugging import require_finite
from srgm_core.models.parameters import GrowthRate, Shape, from_zero

_DECAY = GrowthRate("delta", from_zero(most=100))


def with_environment(curve: Curve, point: float) -> Curve:
    """Return `curve` with an environment factor from the clock's reading `point` on.

    The hazard after `point` is the one reached at `point`, divided by B·exp(−delta·(t − point)).
    Time counts from the point, so that `B` is the ratio of the hazards just before and just after.
    """
    require_finite(curve, "an environment factor")

    def log_survival(t: Floats, *values: Any) -> Floats:
        *own, factor, delta = values
        since = np.maximum(t - point, 0)
        added = (
            np.exp(curve.log_hazard(point, *own)) / factor * since * special.exprel(delta * since)
        )
        return curve.log_remaining(np.minimum(t, point), *own) - np.where(since > 0, added, 0)

    def log_density(t: Floats, *values: Any) -> Floats:
        *own, factor, delta = values
        after = curve.log_hazard(point, *own) - np.log(factor) + delta * (t - point)
        return np.where(t > point, after, curve.log_hazard(t, *own)) + log_survival(t, *values)

    return replace(
        curve,
        parameters=(*curve.parameters, Shape("B"), _DECAY),
        log_survival=log_survival,
        log_cdf=None,
        growth=None,
        ceiling=None,
        log_density=log_density,
        limits={"delta": "a constant environment factor"},
        when_all_switch=None,
        built_by=(with_environment, (curve, point)),
    )
