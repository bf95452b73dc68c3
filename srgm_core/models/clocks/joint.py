"""Clocks that combine time with a second measure of testing (Kapur et al. 2011, 4.2.4)."""

from dataclasses import dataclass

from srgm_core.data import FailureData, check_choice, check_data
from srgm_core.models.clocks.clock import Clock, TimeClock
from srgm_core.models.clocks.observed import CLOCK_BUILDERS, clock_for, coverage_clock, effort_clock

_SECOND_CLOCKS = {"time-and-effort": effort_clock, "time-and-coverage": coverage_clock}

CLOCK_KEYS = (*CLOCK_BUILDERS, *_SECOND_CLOCKS)
"""The name of every clock that `fit` takes."""


@dataclass(frozen=True, kw_only=True)
class JointClock(TimeClock):
    """Time and a second measure W together: tᵛ·W¹⁻ᵛ.

    Its own reading is plain time. The weight `v` is fitted, so `with_joint_clock` moves the
    combination into the curve.
    """

    measure: Clock
    """The second measure."""
    end: float
    """The time at which the data ends."""


def clock_to_fit_on(data: FailureData, clock: str | Clock) -> Clock:
    """Return what `clock_for` does, or the `JointClock` that `clock` names."""
    check_data(data)
    if not isinstance(clock, Clock):
        check_choice(clock, CLOCK_KEYS, "clock")
        if clock in _SECOND_CLOCKS:
            return JointClock(key=clock, measure=_SECOND_CLOCKS[clock](data), end=data.end)
    return clock_for(data, clock)
