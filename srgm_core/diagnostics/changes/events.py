"""Test whether a known event changed the finding of failures."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from srgm_core.data import FailureData, InputError, number, time_text
from srgm_core.diagnostics.changes.effects import Change
from srgm_core.diagnostics.changes.positions import Rows
from srgm_core.diagnostics.changes.significance import SIGNIFICANCE_LEVEL, bootstrap_test
from srgm_core.diagnostics.changes.smooth_curves import (
    changes_allowing_for_shape,
    smooth_alternative,
)
from srgm_core.estimation import Fit, checked_points, fit, mean_value_of
from srgm_core.models import Clock, Curve, Switch, checked_switch, curve_for


@dataclass(frozen=True, kw_only=True)
class EventEffect:
    """The result of `event_effect`.

    Attributes
    ----------
    change : Change
        The effect of a change point at the end of the row that is nearest to the event.
    p_value : float
        The chance of evidence this strong if the event had changed nothing.
    smooth : Fit or None
        For a significant event, an S-shaped curve that explains the data as well without it, if
        there is one. The effect may then be only a slow start.
    """

    change: Change
    p_value: float
    smooth: Fit | None = None

    @property
    def significant(self) -> bool:
        """Whether `p_value` is 5% or less."""
        return self.p_value <= SIGNIFICANCE_LEVEL


def event_effect(
    data: FailureData,
    time: float,
    model: str | Curve = "goel-okumoto",
    *,
    clock: str | Clock = "time",
    given: Iterable[float] = (),
    switch: Switch = "rate",
) -> EventEffect:
    """Test for a change at a known time, and measure its effect.

    The time was not searched for, so less evidence is needed than in `find_change_points`. It must
    therefore come from your records, and not from looking at the data.

    Parameters
    ----------
    data
        Counts or failure times.
    time
        When the event happened, in the data's time. After 0 and before `data.end`.
    model, clock, switch
        As for `find_change_points`.
    given
        The times of other change points, so that the event gets no credit for them.

    Returns
    -------
    EventEffect

    Raises
    ------
    InputError
        If an argument is not one of its allowed values, a time lies outside the test, or there is
        too little testing on one side of the event.

    Examples
    --------
    >>> counts = [21, 19, 20, 17, 16, 15, 14, 61, 50, 38, 31, 22, 19, 14, 10, 9, 6, 5]
    >>> effect = event_effect(FailureData.from_counts(counts), 7)
    >>> effect.significant, round(effect.change.ratio, 1)
    (True, 4.9)
    """
    curve, switch = curve_for(model), checked_switch(switch)
    plain = fit(data, curve, clock=clock)
    if not 0 < number(time, "time") < data.end:
        raise InputError(
            f"An event at {time_text(time)} is outside the test. "
            f"Give a time between 0 and {time_text(data.end)}."
        )
    fitted_curve = mean_value_of(plain).curve
    rows = Rows.of(data, plain.clock, fitted_curve, switch)
    position = int(np.abs(rows.readings - plain.clock.reading(time)).argmin())
    point = float(rows.times[position]) if data.kind == "counts" else float(time)
    others = set(checked_points(data, given, "given")) - {point}
    null = fit(data, curve, clock=clock, change_points=others, switch=switch)
    testable = data.total and position in rows.positions and null.status != "failed"
    test = bootstrap_test(plain, null, switch=switch, at=point) if testable else None
    if test is None:
        raise InputError(
            "There is too little testing on one side of this event to judge it. "
            "Ask again when there is more."
        )
    changed = fit(data, curve, clock=clock, change_points=(*others, point), switch=switch)
    change = changes_allowing_for_shape(changed, fitted_curve)[changed.change_points.index(point)]
    smooth = None
    if test.p_value <= SIGNIFICANCE_LEVEL:
        smooth = smooth_alternative(changed, searched=0, kept=null.change_points)
    return EventEffect(change=change, p_value=test.p_value, smooth=smooth)
