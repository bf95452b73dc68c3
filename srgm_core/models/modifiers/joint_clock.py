"""Run a curve on time and a second measure of testing together (Kapur et al. 2011, 4.2.4)."""

from dataclasses import replace
from typing import Any

from srgm_core.data import Floats
from srgm_core.models.clocks.joint import JointClock
from srgm_core.models.curves.curve import Curve
from srgm_core.models.parameters import Formula, Share


def with_joint_clock(curve: Curve, clock: JointClock) -> Curve:
    """Return `curve` as a function of tᵛ·W¹⁻ᵛ, with the weight of time `v` as a new parameter.

    W is scaled to equal t at the end of the data. So the curve's own parameters stay in the
    data's unit of time, whatever `v` is. A curve that is already on `clock` is returned as it is.
    """
    if curve.built_by and curve.built_by[0] is with_joint_clock and curve.built_by[1][1] is clock:
        return curve
    scale = clock.end / float(clock.measure.reading(clock.end))

    def on_both(formula: Formula | None) -> Formula | None:
        def joined(t: Floats, *values: Any) -> Any:
            *own, v = values
            return formula and formula(t**v * (scale * clock.measure.reading(t)) ** (1 - v), *own)

        return formula and joined

    ceiling = curve.ceiling
    return replace(
        curve,
        parameters=(*curve.parameters, replace(Share("v"), never_switches=True)),
        log_survival=on_both(curve.log_survival),
        log_cdf=on_both(curve.log_cdf),
        growth=on_both(curve.growth),
        ceiling=ceiling and (lambda *values: ceiling(*values[:-1])),
        log_density=None,
        limits={**curve.limits, "v": "one of the two clocks alone"},
        when_all_switch=curve.when_all_switch and with_joint_clock(curve.when_all_switch, clock),
        built_by=(with_joint_clock, (curve, clock)),
    )
