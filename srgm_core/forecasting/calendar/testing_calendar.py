"""A `Schedule` applied to one data set: how much testing is done by each time."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import FailureData, Floats, InputError, frozen
from srgm_core.forecasting.calendar.schedule import Schedule, When
from srgm_core.forecasting.calendar.working_time import (
    UndatedWorkingTime,
    WorkingTime,
    working_time_of,
)
from srgm_core.models import PRESENT_PACE_ROWS


@dataclass(frozen=True, kw_only=True)
class TestingCalendar:
    """Converts the data's time to testing, which is measured in time at the present pace."""

    __test__ = False  # Despite its name, it is not for pytest to collect.

    now: float
    """The end of the data."""
    working: WorkingTime
    team: tuple[tuple[float, float], ...] = ((0.0, 1.0),)
    """Pairs of a time and the team's size from then on, in order. The first time is 0."""
    present_team: float = 1.0
    """The size of the team now, or its last size above 0."""
    present_work: float = 1.0
    """The work for each unit of time that the forecast's present pace stands for."""
    features: tuple[tuple[float, float], ...] = ()
    """Pairs of the time at which a feature will land, and its size."""

    @classmethod
    def of(cls, data: FailureData, schedule: Schedule, on_effort: bool = False) -> Self:
        """Apply `schedule` to `data`. `on_effort` says that the forecast runs on its effort."""
        changes = sorted((_start_of(data, when), size) for when, size in schedule.team_changes)
        team = ((0.0, schedule.testers or 1.0), *changes)
        present_team = [size for start, size in team if size and start < data.end][-1]
        landings = ((_start_of(data, when), size) for when, size in schedule.features)
        calendar = cls(
            now=data.end,
            working=working_time_of(data, schedule),
            team=team,
            present_team=present_team,
            present_work=present_team,
            features=tuple(sorted(each for each in landings if each[0] >= data.end)),
        )
        if not on_effort or data.effort is None:
            return calendar
        # The present pace was measured over these rows, which may have held holidays or a
        # smaller team.
        recent = np.flatnonzero(data.effort)[-PRESENT_PACE_ROWS:]
        work = calendar.work_in_rows(data)[recent].sum() / data.widths[recent].sum()
        return replace(calendar, present_work=float(work) or present_team)

    def working_time(self, until: ArrayLike) -> Floats:
        """Return the working time from now to `until`, in the data's unit."""
        return np.maximum(self.working.reading(until) - self.working.reading(self.now), 0)

    def last_working_time(self, t: float) -> float:
        """Move `t` back to the end of a working day if it is on a day off, but not before now."""
        return max(self.working.last_worked(t), self.now)

    def testing_by(self, until: ArrayLike, pace: float) -> Floats:
        """Return the testing from now to `until`.

        A pace above 1 adds that share of the present team to the scheduled one, so that it stands
        for the same number of people on every day. A pace below 1 slows the whole team.
        """
        if len(self.team) == 1:
            return self.working_time(until) * (pace * (self.present_team / self.present_work))
        scheduled = np.maximum(self._work_by(until) - self._work_by(self.now), 0)
        added = max(pace - 1, 0) * self.present_team * self.working_time(until)
        return (min(pace, 1) * scheduled + added) / self.present_work

    def without_days_off(self) -> "TestingCalendar":
        """Return a calendar on which time equals testing, with features after the same testing."""
        features = tuple(
            (self.now + float(self.testing_by(lands, 1.0)), size) for lands, size in self.features
        )
        return TestingCalendar(now=self.now, working=UndatedWorkingTime(), features=features)

    def work_in_rows(self, data: FailureData) -> Floats:
        """Return the scheduled work in each row of `data`: team size times working time."""
        return np.diff(self._work_by(data.time), prepend=0)

    def _work_by(self, until: ArrayLike) -> Floats:
        starts, sizes = np.transpose(self.team)
        worked = self.working.reading(until)[..., None] - self.working.reading(starts)
        return np.maximum(worked, 0) @ np.diff(sizes, prepend=0)


def with_scheduled_effort(data: FailureData, schedule: Schedule) -> FailureData:
    """Return `data` with no effort in the rows in which nobody tested.

    Data that records no effort is given the effort that the schedule implies, if a holiday, a
    change in the team or an untested row lies in its past. Otherwise it comes back as it is.
    """
    if data.kind != "counts":
        if schedule.untested:
            raise InputError("Only rows of counts can be `untested`. Use `data.as_counts()`.")
        return data
    untested = [_row_at(data, when) for when in schedule.untested]
    if data.effort is not None and data.effort.any():
        if not untested:
            return data
        effort, unit = data.effort.copy(), data.effort_unit
    else:
        calendar = TestingCalendar.of(data, schedule)
        effort, unit = calendar.work_in_rows(data) / calendar.present_team, data.calendar.unit
        ordinary = TestingCalendar.of(data, Schedule(working_days=schedule.working_days))
        if not untested and np.allclose(effort, ordinary.work_in_rows(data)):
            return data
    effort[untested] = 0
    effort[effort < 1e-9 * effort.max()] = 0
    if not effort.any():
        raise InputError("The schedule leaves no row in which anybody tested. Mark fewer rows.")
    return replace(data, effort=frozen(effort), effort_unit=unit)


def _start_of(data: FailureData, when: When) -> float:
    """Return the time at which the day `when` begins. A time comes back as it is."""
    if not isinstance(when, date):
        return when
    return max(data.calendar.time_at(max(when, date.min + timedelta(1)) - timedelta(1)), 0.0)


def _row_at(data: FailureData, when: When) -> int:
    t = data.calendar.time_at(when) if isinstance(when, date) else when
    if not 0 < t <= data.end * (1 + 1e-12):
        raise InputError(f"`untested` holds {when}, which is outside the data. Give a past row.")
    return int(np.searchsorted(data.time, t * (1 - 1e-12)))
