"""Working time: the data's time with weekends and holidays taken out."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import Calendar, FailureData, Floats, InputError
from srgm_core.forecasting.calendar.schedule import Schedule

MONDAY_TO_FRIDAY = (0, 1, 2, 3, 4)
WEEKEND = (5, 6)
# A day of the weekend counts as worked if it has this share of a weekday's defects (a judgement).
_WORKED_WEEKEND_SHARE = 1 / 3
# Further ahead than this, NumPy's dates could overflow, so every day counts as an average day.
_MOST_DAYS = 1e7
# Times are rounded to this many decimals of a day, so that midnight stays midnight.
_DAY_DECIMALS = 6


class WorkingTime(ABC):
    """A clock that stops on days off. An ordinary week adds one week to it."""

    weekdays: tuple[int, ...]
    """The days that are worked, from 0 for Monday."""

    @abstractmethod
    def reading(self, t: ArrayLike) -> Floats:
        """Return the working time from time 0 to `t`, in the data's unit."""

    @abstractmethod
    def last_worked(self, t: float) -> float:
        """Return `t`, or the end of the last working day before it if it falls on a day off."""

    @property
    @abstractmethod
    def days_per_unit(self) -> float | None:
        """The working days in one unit of working time, or None if the unit has no length."""


@dataclass(frozen=True)
class UndatedWorkingTime(WorkingTime):
    """For data with no dates. Each holiday is the one unit of time that ends at it."""

    calendar: Calendar = field(default_factory=Calendar)
    holidays: tuple[float, ...] = ()
    weekdays: tuple[int, ...] = MONDAY_TO_FRIDAY

    def reading(self, t: ArrayLike) -> Floats:
        times = np.asarray(t, dtype=float)
        if not self.holidays:
            return times
        return times - np.clip(times[..., None] - self.holidays + 1, 0, 1).sum(axis=-1)

    def last_worked(self, t: float) -> float:
        for end in reversed(self.holidays):
            if end - 1 < t <= end:
                t = end - 1
        return t

    @property
    def days_per_unit(self) -> float | None:
        if self.calendar.unit == "day":
            return 1.0
        days = self.calendar.days_per_unit or 0
        return days * len(self.weekdays) / 7 if days > 1 else None


@dataclass(frozen=True)
class DatedWorkingTime(WorkingTime):
    """For data with dates."""

    calendar: Calendar
    weekdays: tuple[int, ...]
    holidays: tuple[date, ...] = ()

    def reading(self, t: ArrayLike) -> Floats:
        times = np.asarray(t, dtype=float)
        if len(self.weekdays) == 7 and not self.holidays:
            return times
        counted = np.minimum(times, _MOST_DAYS / self._unit_days)
        whole, part = np.divmod(self._days_since_start(counted), 1)
        start = np.datetime64(self.calendar.start, "D")
        day = start + whole.astype(np.int64)
        days = np.busday_count(start, day, **self._rules) + part * np.is_busday(day, **self._rules)
        return days / self.days_per_unit + (times - counted)

    def last_worked(self, t: float) -> float:
        day = self.calendar.date_at(t)
        worked = np.busday_offset(day, 0, roll="backward", **self._rules).item()
        return t if worked == day else self.calendar.time_at(worked)

    @property
    def days_per_unit(self) -> float:
        return self._unit_days * len(self.weekdays) / 7

    @property
    def _unit_days(self) -> float:
        return self.calendar.days_per_unit or 1.0

    @property
    def _rules(self) -> dict[str, Any]:
        return {"weekmask": [day in self.weekdays for day in range(7)], "holidays": self.holidays}

    def _days_since_start(self, times: Floats) -> Floats:
        if self.calendar.unit != "month":
            return times * self._unit_days
        whole, part = np.divmod(times, 1)
        month = np.datetime64(self.calendar.start, "M")
        first, last = (
            ((month + months.astype(np.int64)) - month.astype("datetime64[D]")).astype(float)
            for months in (whole, whole + 1)
        )
        return first + part * (last - first)


def working_time_of(data: FailureData, schedule: Schedule) -> WorkingTime:
    """Return the working time that `schedule` gives on the calendar of `data`."""
    days = tuple(sorted({each for each in schedule.holidays if isinstance(each, date)}))
    times = tuple(sorted({each for each in schedule.holidays if not isinstance(each, date)}))
    if data.calendar.start is None:
        if days:
            raise InputError("This data has no dates. Give its `holidays` as times, such as 30.")
        return UndatedWorkingTime(data.calendar, times)
    if times:
        raise InputError("This data has dates. Give its `holidays` as `datetime.date` values.")
    return DatedWorkingTime(data.calendar, schedule.working_days or guess_working_days(data), days)


def guess_working_days(data: FailureData) -> tuple[int, ...]:
    """Guess the days of the week on which the team works, from 0 for Monday to 6 for Sunday.

    They are Monday to Friday, and each day of the weekend on which the data shows defects being
    found. A test that is counted in parts of a day is taken to run on every day.
    """
    unit_days, start = data.calendar.days_per_unit, data.calendar.start
    if start is None or unit_days is None:
        return MONDAY_TO_FRIDAY
    row_days = float(np.median(data.as_counts().widths)) * unit_days
    if row_days < 0.99:
        return (*MONDAY_TO_FRIDAY, *WEEKEND)
    if data.kind == "counts" and row_days > 1.01:
        return MONDAY_TO_FRIDAY
    day_numbers = np.ceil(np.round(data.time * unit_days, _DAY_DECIMALS)).astype(np.int64) - 1
    found = np.bincount((start.weekday() + day_numbers) % 7, data.failures, 7)
    least = _WORKED_WEEKEND_SHARE * found[list(MONDAY_TO_FRIDAY)].mean()
    return (*MONDAY_TO_FRIDAY, *(day for day in WEEKEND if found[day] > least))
