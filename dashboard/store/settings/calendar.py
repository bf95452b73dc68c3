"""The calendar: working days, and dated entries for days off, the team and features."""

import datetime as dt
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from dashboard.store.settings.base import Day, NonNegative, StoredModel
from dashboard.store.settings.moments import Moment
from dashboard.store.settings.planning import MOST_TESTERS
from srgm_core import FailureData, InputError, Schedule

EntryKind = Literal["holiday", "untested", "team", "feature"]

MOST_ENTRIES = 200  # A judgement: many years of holidays.
# In days, or in the data's unit if it has no dates. A longer pause is a change in the team to 0.
LONGEST_RANGE = 366


class CalendarEntry(Moment):
    """Something that starts on a day, or with a numbered week where the data has no dates."""

    kind: EntryKind
    last_date: Day | None = None
    last_time: float | None = None
    """With `last_date`: the end of a range of holidays or of untested time, included."""
    amount: Annotated[NonNegative, Field(le=MOST_TESTERS)] = 0.0
    """For "team", the testers from then on. For "feature", its share of the work so far."""

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        if (self.date is None) == (self.time is None) or (self.time or 0) < 0:
            raise InputError("The entry does not say when it starts. Fill in “From”.")
        if self.length < 1:
            raise InputError("The entry ends before it starts. Correct “Until”.")
        if self.length > LONGEST_RANGE:
            raise InputError("The entry is too long. Enter it in parts, or set the team to 0.")
        return self

    @property
    def length(self) -> int:
        """The days, or the units of time, that it covers."""
        if self.date is not None:
            return ((self.last_date or self.date) - self.date).days + 1
        return 1 if self.last_time is None else round(self.last_time - (self.time or 0)) + 1

    def applies_to(self, data: FailureData) -> bool:
        """Tell whether the entry has a date for data with dates, or else the data's own unit."""
        if data.calendar.start is not None:
            return self.date is not None
        return self.time is not None and self.unit == data.calendar.unit

    def span_in(self, data: FailureData) -> tuple[float, float]:
        """Return the times in `data` at which it starts and ends."""
        if self.date is None:
            return (self.time or 0) - 1, (self.time or 0) - 1 + self.length
        # `time_at` gives the end of a day. The earliest possible date has no day before it.
        day_before = max(self.date, dt.date.min + dt.timedelta(1)) - dt.timedelta(1)
        return data.calendar.time_at(day_before), data.calendar.time_at(self.last_date or self.date)

    def rows_in(self, data: FailureData) -> list[float]:
        """Return the end of each row of counts whose middle it covers."""
        if data.kind != "counts":
            return []
        (start, end), middles = self.span_in(data), data.time - data.widths / 2
        return data.time[(middles > start) & (middles < end)].tolist()

    def each_day(self) -> list[dt.date | float]:
        """Return each day that it covers, or the end of each unit of time."""
        if self.date is None:
            return [(self.time or 0) + offset for offset in range(self.length)]
        return [self.date + dt.timedelta(offset) for offset in range(self.length)]


class CalendarSetting(StoredModel):
    """The stored form of `Schedule`. With no `working_days`, they are guessed from the data."""

    working_days: tuple[Annotated[int, Field(ge=0, le=6)], ...] = ()
    entries: Annotated[tuple[CalendarEntry, ...], Field(max_length=MOST_ENTRIES)] = ()
    testers: Annotated[float, Field(gt=0, le=MOST_TESTERS)] | None = None
    """The size of the team before its first change. Set only while there are changes."""

    def of_kind(self, kind: EntryKind, data: FailureData) -> list[CalendarEntry]:
        """Return the entries of one kind that apply to `data`, earliest first."""
        usable = (each for each in self.entries if each.kind == kind and each.applies_to(data))
        return sorted(usable, key=lambda each: each.span_in(data))

    def for_data(self, data: FailureData) -> Schedule:
        """Return the schedule for `data`, without the entries that do not apply to it."""

        def amounts(kind: EntryKind) -> tuple[tuple[float, float], ...]:
            entries = self.of_kind(kind, data)
            return tuple((max(each.span_in(data)[0], 0), each.amount) for each in entries)

        return Schedule(
            working_days=self.working_days or None,
            holidays=tuple(
                day for each in self.of_kind("holiday", data) for day in each.each_day()
            ),
            untested=tuple(
                t for each in self.of_kind("untested", data) for t in each.rows_in(data)
            ),
            testers=self.testers,
            team_changes=amounts("team") if self.testers else (),
            features=amounts("feature"),
        )
