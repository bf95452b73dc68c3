"""Clocks read from the data's own working days, effort and coverage, and the clocks' names."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import (
    FailureData,
    Floats,
    InputError,
    check_data,
    floats,
    frozen,
    look_up,
    time_text,
)
from srgm_core.models.clocks.clock import Clock, TimeClock

PRESENT_PACE_ROWS = 4
"""The present pace is the average of this many recent rows: about a month of weekly data."""
# A week has seven days, of which five are worked.
_DAYS_PER_WORKING_DAY = 7 / 5


@dataclass(frozen=True, eq=False)
class ObservedClock(Clock):
    """A clock that runs straight between `readings` at `times`, and then at `onward_pace`.

    Both arrays start with 0.
    """

    key: str
    times: Floats
    readings: Floats
    onward_pace: float

    def reading(self, t: ArrayLike) -> Floats:
        """Return the reading at the data's time `t`."""
        t = floats(t, "t")
        within = np.interp(t, self.times, self.readings)
        if not self.onward_pace:
            return within
        return within + self.onward_pace * np.maximum(np.subtract(t, self.times[-1]), 0)

    def pace(self, t: ArrayLike) -> Floats:
        """Return the reading's derivative just before `t`."""
        paces = np.append(np.diff(self.readings) / np.diff(self.times), self.onward_pace)
        return paces[np.searchsorted(self.times[1:], floats(t, "t"))]


@dataclass(frozen=True, eq=False)
class WorkingDayClock(ObservedClock):
    """The time of data that has a row for each weekday, with a week's time spread over those five.

    On plain time, a Monday's row would expect three days' failures.
    """

    def pace(self, t: ArrayLike) -> Floats:
        """Return 1, which is the average over a week, so that a rate is for each calendar day."""
        return TimeClock().pace(t)


def time_clock(data: FailureData) -> Clock:
    """Return the clock of the data's time. It skips the weekends of `by_working_day` data."""
    if not data.by_working_day:
        return TimeClock()
    times = np.append(0.0, data.time)
    readings = np.linspace(0, _DAYS_PER_WORKING_DAY * len(data), len(times), dtype=np.float64)
    return WorkingDayClock("time", frozen(times), frozen(readings), onward_pace=1.0)


def present_pace(data: FailureData) -> float:
    """Return the effort for each unit of time, over the last four rows that had any.

    Rows with no effort are skipped, so that a pause is not assumed to go on. If the data records no
    effort, time is the effort, and the pace is 1.
    """
    if data.effort is None:
        return 1.0
    recent = np.flatnonzero(data.effort)[-PRESENT_PACE_ROWS:]
    return float(data.effort[recent].sum() / data.widths[recent].sum()) if recent.size else 0.0


def effort_clock(data: FailureData) -> ObservedClock:
    """Return the clock of the effort spent. Past the data, it runs on at the present pace."""
    if data.effort is None or not data.effort.any():
        raise InputError('This data records no testing effort. Add it, or use the "time" clock.')
    times, readings = np.append(0.0, data.time), np.append(0.0, np.cumsum(data.effort))
    return ObservedClock("effort", frozen(times), frozen(readings), present_pace(data))


@dataclass(frozen=True, eq=False)
class CoverageClock(ObservedClock):
    """Coverage. Past the data it approaches 1 exponentially, at first at `onward_pace`."""

    def reading(self, t: ArrayLike) -> Floats:
        """Return the coverage at the data's time `t`."""
        t = floats(t, "t")
        within = np.interp(t, self.times, self.readings)
        return within + (1 - self.readings[-1]) * (1 - self._still_uncovered(t))

    def pace(self, t: ArrayLike) -> Floats:
        """Return the coverage's derivative just before `t`."""
        return super().pace(t) * self._still_uncovered(t)

    def _still_uncovered(self, t: ArrayLike) -> Floats:
        """Return the share of what the data leaves uncovered that is still so at `t`."""
        if not self.onward_pace:
            return np.ones(np.shape(t))
        ahead = np.maximum(np.subtract(t, self.times[-1]), 0)
        return np.exp(-ahead * self.onward_pace / (1 - self.readings[-1]))


def coverage_clock(data: FailureData) -> CoverageClock:
    """Return the clock of the highest coverage so far.

    Coverage is often rounded, or measured only now and then. So each rise is spread evenly over the
    rows since the previous rise.
    """
    if data.coverage is None or not data.coverage.any():
        raise InputError('This data records no coverage. Add it, or use the "time" clock.')
    times, highest = np.append(0.0, data.time), np.maximum.accumulate(np.append(0, data.coverage))
    rose = np.diff(highest, prepend=-1) > 0
    readings = np.interp(times, times[rose], highest[rose])
    since = times[rose][-PRESENT_PACE_ROWS - 1 :][0]
    gained = highest[-1] - np.interp(since, times, readings)
    pace = gained / (data.end - since) if highest[-1] < 1 else 0.0
    return CoverageClock("coverage", frozen(times), frozen(readings), float(pace))


CLOCK_BUILDERS: Mapping[str, Callable[[FailureData], Clock]] = {
    "time": time_clock,
    "effort": effort_clock,
    "coverage": coverage_clock,
}
"""For the name of each single clock, the function that builds it from the data."""


def clock_for(data: FailureData, clock: str | Clock) -> Clock:
    """Return the clock with this name, or `clock` itself.

    Raises InputError for an unknown name, or if the clock stands still in a row that has failures.
    """
    check_data(data)
    if not isinstance(clock, Clock):
        clock = look_up(clock, CLOCK_BUILDERS, "clock")(data)
    if data.kind == "counts" and not isinstance(clock, TimeClock):
        idle = (np.diff(clock.reading(data.time), prepend=0) <= 0) & (data.failures > 0)
        if idle.any():
            raise InputError(_idle_message(data, clock, int(idle.argmax())))
    return clock


def _idle_message(data: FailureData, clock: Clock, row: int) -> str:
    unit, found = data.calendar.unit, data.failures[row]
    where = (
        f'"{data.labels[row]}"'
        if data.labels
        else f"{unit.capitalize()} {time_text(data.time[row])}"
    )
    if isinstance(clock, CoverageClock):
        return (
            f"{where} has defects, but coverage had stopped growing, so it cannot explain them. "
            'Bring the coverage up to date, or use the "time-and-coverage" clock.'
        )
    return (
        f"{where} has {found} defect{'s' * int(found != 1)} but no {clock.key}, which a model of "
        f"{clock.key} cannot explain. Enter its {clock.key}, move the defects to the {unit} of "
        "the testing that found them, or use calendar time."
    )
