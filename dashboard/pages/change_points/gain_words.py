"""The time that a change gained or lost, in days where the data's unit allows."""

import math

from dashboard import wording
from srgm_core import Change, FailureData

# A gain of over this multiple of the time since the change is not given as a figure. It means only
# that the earlier testing found little. A judgement.
_LARGEST_MULTIPLE = 20


def gain(data: FailureData, change: Change) -> str:
    """Return words such as "gained about 9 days" or "lost about 2 sprints"."""
    low = change.time_gained_low
    if is_open_ended(change) and low > 0 and not _is_too_large(change, low):
        return f"gained at least {_length(data, low)}"
    if _is_too_large(change, change.time_gained):
        return "found what the earlier testing would hardly have found"
    verb = "gained" if change.time_gained >= 0 else "lost"
    return f"{verb} about {_length(data, change.time_gained)}"


def gain_range(data: FailureData, change: Change) -> str:
    """Return words such as "4 to 15 days gained" or "3 days lost to 5 days gained"."""
    low, high = change.time_gained_low, change.time_gained_high
    if _is_too_large(change, low):
        return "all gain, too large to measure"
    if is_open_ended(change):
        return f"{_length(data, low)} {'or more gained' if low >= 0 else 'lost to any gain'}"
    if low < 0 < high:
        return f"{_length(data, low)} lost to {_length(data, high)} gained"
    least, most = sorted([abs(low), abs(high)])
    nearest = _length(data, least).split(" ")[0]
    furthest = f"{_length(data, most)} {'gained' if high > 0 else 'lost'}"
    return furthest if furthest.startswith(f"{nearest} ") else f"{nearest} to {furthest}"


def is_open_ended(change: Change) -> bool:
    """Return whether the earlier testing found too little to put an upper limit on the gain."""
    return _is_too_large(change, change.time_gained_high)


def _is_too_large(change: Change, time: float) -> bool:
    return not (math.isfinite(time) and time < _LARGEST_MULTIPLE * (change.until - change.point))


def _length(data: FailureData, time: float) -> str:
    """Return the size of `time` in days, or in the data's unit if that is not a day or more."""
    days = data.calendar.days_per_unit
    if days is None or days < 1:
        return wording.span(data, wording.rough(abs(time), 2))
    return wording.count(round(wording.rough(abs(time) * days, 2)), "day")
