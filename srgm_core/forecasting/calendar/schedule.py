"""The user's calendar: working days, holidays, changes in the team and features still to land."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from srgm_core.data import InputError, is_number, listed, non_negative, positive

When = date | float
"""A day, or a time in the data's own unit."""


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """When testing happens, who does it, and what is still to be added to the product.

    Pass it to `forecast`. Every figure that is read from that forecast then follows it. Each
    "when" below is a `datetime.date`, or a time in the data's unit for data that has no dates.

    Parameters
    ----------
    working_days
        Days of the week, from 0 for Monday to 6 for Sunday. By default Monday to Friday, and also
        any day of the weekend on which daily data shows defects. Ignored if the data has no dates.
    holidays
        Days with no testing and no fixing. For data with no dates, 30 means all of week 30.
    untested
        Past rows of counts in which nobody tested, each given by a day or a time within it.
    testers
        The size of the team before the first of `team_changes`. Needed only with those.
    team_changes
        Pairs of when, and the number of testers from then on. A mapping is taken too.
    features
        Pairs of when a feature lands, and its size as a share of all the work so far, such as
        0.2. A mapping is taken too. A feature that landed before the data ends is left out,
        since the data shows it.

    Raises
    ------
    InputError
        If a value is of the wrong kind or out of range.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> data = srgm.FailureData.from_counts([41, 35, 38, 24, 19, 21, 12, 9], unit="week")
    >>> forecast = srgm.forecast(data, schedule=srgm.Schedule(holidays=[9, 10]))
    >>> float(forecast.expected(10).max())
    0.0
    """

    working_days: tuple[int, ...] | None = None
    holidays: tuple[When, ...] = ()
    untested: tuple[When, ...] = ()
    testers: float | None = None
    team_changes: tuple[tuple[When, float], ...] = ()
    features: tuple[tuple[When, float], ...] = ()

    def __post_init__(self) -> None:
        checked = {
            "working_days": _weekdays(self.working_days),
            "holidays": tuple(_when(each, "holidays") for each in listed(self.holidays)),
            "untested": tuple(_when(each, "untested") for each in listed(self.untested)),
            "team_changes": _dated_amounts(self.team_changes, "team_changes"),
            "features": _dated_amounts(self.features, "features"),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if self.testers is not None:
            positive(self.testers, "testers")
        if self.team_changes and self.testers is None:
            raise InputError("`team_changes` needs the size of the team before. Give `testers`.")


def _weekdays(given: Iterable[int] | None) -> tuple[int, ...] | None:
    if given is None:
        return None
    days = listed(given)
    if not days or not all(is_number(day) and day in range(7) for day in days):
        raise InputError(
            f"`working_days` is {given!r}. Give one or more days, from 0 (Monday) to 6 (Sunday)."
        )
    return tuple(sorted({int(day) for day in days}))


def _when(value: Any, name: str) -> When:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    if not (is_number(value) and 0 <= value < math.inf):
        raise InputError(
            f"`{name}` holds {value!r}. Give a `datetime.date`, or a time of 0 or more."
        )
    return float(value)


def _dated_amounts(given: Any, name: str) -> tuple[tuple[When, float], ...]:
    try:
        pairs = [
            (when, size) for when, size in (given.items() if hasattr(given, "items") else given)
        ]
    except (TypeError, ValueError):
        raise InputError(f"`{name}` is {given!r}. Give pairs of a date and a number.") from None
    return tuple((_when(when, name), non_negative(size, name)) for when, size in pairs)
