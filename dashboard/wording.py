"""Numbers, dates and spans as a manager reads them, the same on every page."""

import math
from collections.abc import Sequence
from datetime import date
from typing import Literal

from srgm_core import FailureData

Tone = Literal["neutral", "good", "caution", "bad"]
"""Whether a message is good or bad news. It decides the colour and the icon."""

UNKNOWN = "–"
"""Shown in place of a figure that cannot be given."""

_SHORT_SPAN_DAYS = 28  # A judgement: a longer time is easier to picture in weeks.

PROCESS_NAMES = {
    "test-phase": "Testing a finished build",
    "release-cycle": "A release that is still being built",
    "continuous": "A live product that ships all the time",
}


def number(value: float | None, digits: int = 3) -> str:
    """Return a number to `digits` significant digits. A whole number keeps all of its own."""
    if value is None or not math.isfinite(value):
        return UNKNOWN
    if value == 0:
        return "0"
    magnitude = math.floor(math.log10(abs(value)))
    if not -5 <= magnitude < 9:
        return f"{value:.{digits - 1}e}"
    text = f"{value:,.{max(digits - 1 - magnitude, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def rough(value: float, digits: int = 3) -> float:
    """Round to `digits` significant digits, for an estimate that `number` would show in full."""
    return float(f"{value:.{digits}g}")


def money(amount: float) -> str:
    """Return an amount in full, never as a power of ten, even in the billions."""
    return f"{amount:,.0f}" if 1000 <= amount < math.inf else number(amount)


def plural(noun: str) -> str:
    """Return the plural of an English noun, such as a unit of time."""
    if noun.endswith("s"):
        return noun
    return f"{noun}es" if noun.endswith(("x", "ch", "sh")) else f"{noun}s"


def count(value: float, noun: str) -> str:
    """Return words such as "1 defect", "4.5 weeks" or "1,204 hours"."""
    amount = number(value, digits=2)
    return f"{amount} {noun if amount == '1' else plural(noun)}"


def percent(share: float) -> str:
    """Return a share as a whole percentage."""
    return f"{100 * share:,.0f}%" if math.isfinite(share) else UNKNOWN


def confidence(level: float) -> str:
    """Return a confidence level as it was chosen, so that 99.9% does not become 100%."""
    return f"{100 * level:.4g}%"


def chance(probability: float) -> str:
    """Return a probability rounded down, so that 89.6% is not read as 90%, and never as 100%."""
    if math.isnan(probability):
        return UNKNOWN
    if probability > 0.99:
        return "over 99%"
    if probability < 0.01:
        return "under 1%"
    return percent(math.floor(100 * probability + 1e-9) / 100)


def day(moment: date) -> str:
    """Return a date such as "4 Aug 2026"."""
    return f"{moment.day} {moment:%b %Y}"


def when(data: FailureData, t: float) -> str:
    """Return the date at time `t`, or words such as "week 12" for data with no dates."""
    if not math.isfinite(t):
        return UNKNOWN
    if data.calendar.start is not None:
        return day(data.calendar.date_at(t))
    return f"{data.calendar.unit} {number(t)}"


def on(data: FailureData, t: float) -> str:
    """Return words such as "on 4 Aug 2026", or "after week 12" for data with no dates."""
    return f"{'on' if data.calendar.start else 'after'} {when(data, t)}"


def span(data: FailureData, length: float) -> str:
    """Return a length of the data's time, such as "5 weeks", or "4 days" and not 0.57 weeks."""
    days = round(7 * length, 6)
    is_dated_week = data.calendar.unit == "week" and data.calendar.start is not None
    is_whole_days_only = days % 1 == 0 and days % 7 != 0
    if is_dated_week and is_whole_days_only and days < _SHORT_SPAN_DAYS:
        return count(days, "day")
    return count(length, data.calendar.unit)


def stretch(data: FailureData, length: float) -> str:
    """Return a length that can follow "the next" or "per", such as "week" or "5 weeks"."""
    return span(data, length).removeprefix("1 ")


def effort_unit(data: FailureData) -> str:
    """Return the name of the data's unit of effort."""
    return data.effort_unit or "effort unit"


def effort(data: FailureData, amount: float) -> str:
    """Return an amount of effort, such as "120 hours"."""
    return count(amount, effort_unit(data))


def listing(items: Sequence[str]) -> str:
    """Join items as in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def capitalised(text: str) -> str:
    """Return `text` with a capital first letter. Unlike `str.capitalize`, the rest is kept."""
    return text[:1].upper() + text[1:]


def uncapitalised(text: str) -> str:
    """Return `text` with a small first letter, to use it inside a sentence."""
    return text[:1].lower() + text[1:]
