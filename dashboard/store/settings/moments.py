"""Stored times. Each names its unit, to keep its meaning if the data is read in another."""

from typing import Any, Self

from dashboard.store.settings.base import Day, StoredModel
from srgm_core import FailureData
from srgm_core.data import Calendar
from srgm_core.planning import typical_row_length

_ABOUT_ONE_DAY = 0.99  # Allows for rounding in a row's length.


class Moment(StoredModel):
    """A point in a project's life: a date, or a time and its unit where the data has no dates."""

    date: Day | None = None
    time: float | None = None
    unit: str | None = None

    @classmethod
    def at(cls, data: FailureData, time: float | None, **fields: Any) -> Self:
        """Build the moment at `time` in `data`. `fields` are those that a subclass adds."""
        if time is None:
            return cls(**fields)
        if has_dates(data):
            return cls(date=data.calendar.date_at(time), **fields)
        return cls(time=time, unit=data.calendar.unit, **fields)

    def time_in(self, data: FailureData) -> float | None:
        """Return the moment in the time of `data`. None if unset, or if the data has no dates."""
        if self.date is not None and data.calendar.start is not None:
            return data.calendar.time_at(self.date)
        return None if self.time is None else self.time * unit_ratio(self.unit, data)


def has_dates(data: FailureData) -> bool:
    """Tell whether `data` has a calendar and rows of a day or more, so that a date names a time."""
    return (
        data.calendar.start is not None
        and typical_row_length(data) * _days(data.calendar.unit) >= _ABOUT_ONE_DAY
    )


def unit_ratio(unit: str | None, data: FailureData) -> float:
    """Return how many of the data's units make one `unit`, or 1 if either has no known length."""
    theirs, ours = _days(unit or ""), _days(data.calendar.unit)
    return theirs / ours if theirs and ours else 1.0


def rescaled(amount: float, factor: float) -> float:
    """Multiply, keeping four digits so that it fits a form: 5,000 a week is 714.3 a day."""
    return amount if factor == 1 else float(f"{amount * factor:.4g}")


def _days(unit: str) -> float:
    return Calendar(unit).days_per_unit or 0.0
