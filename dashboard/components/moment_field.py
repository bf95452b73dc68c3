"""A field for a date, which takes a row's number instead where the data has no dates."""

from datetime import date
from typing import Any

import dash_mantine_components as dmc

from dashboard.components.controls import entered, number_field
from dashboard.store.settings import Moment, has_dates
from srgm_core import FailureData, InputError

# The reader accepts the same years. A year outside them is a slip of the keyboard.
_YEARS = range(1900, 2201)
# Far beyond any test, and still a whole number that a browser holds exactly.
_LATEST_TIME = 1e12


def moment_field(id: Any, label: str, data: FailureData, when: Moment, **options: Any) -> Any:
    """Return a field that holds `when`. Its label is `label` with "on" or "after week" added."""
    if has_dates(data):
        return date_field(id, f"{label} on", when.date, **options)
    label = f"{label} after {data.calendar.unit}"
    return number_field(id, label, when.time_in(data), debounce=False, max=_LATEST_TIME, **options)


def date_field(id: Any, label: str, day: date | None, **options: Any) -> dmc.TextInput:
    """Return the browser's date field, which follows the user's locale, keyboard and phone."""
    value = day.isoformat() if day else ""
    return dmc.TextInput(id=id, label=label, value=value, inputProps={"type": "date"}, **options)


def entered_moment(data: FailureData, typed: Any, name: str) -> Moment:
    """Read a `moment_field`. An empty one gives a moment that is not set."""
    if has_dates(data):
        return Moment(date=entered_date(typed, name))
    return Moment.at(data, entered(typed))


def entered_date(typed: Any, name: str) -> date | None:
    """Read a `date_field`. `name` says which it is, in the error."""
    if not typed:
        return None
    try:
        if (day := date.fromisoformat(typed)).year in _YEARS:
            return day
    except (TypeError, ValueError):
        pass
    raise InputError(f"The {name} is not a date. Check its year.")
