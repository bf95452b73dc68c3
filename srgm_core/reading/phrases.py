"""Small pieces of the sentences that the reader writes."""

from collections.abc import Iterable
from datetime import date

from srgm_core.data import FailureData


def counted(count: float, noun: str) -> str:
    return f"{count:,.10g} {noun}{'' if count == 1 else 's'}"


def quoted(text: str) -> str:
    text = " ".join(text[:200].split())
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}…"'


def listed(items: Iterable[object], most: int = 5) -> str:
    names = [str(item) for item in items]
    if len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def spoken(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def row_noun(data: FailureData) -> str:
    """What one row of counts is: a week, or an interval where rows are not one unit long."""
    unit_long = (abs(data.widths[:-1] - 1) < 1e-9).all() and data.widths[-1] < 1 + 1e-9
    return data.calendar.unit if unit_long else "interval"


def extent(data: FailureData) -> str:
    """Such as "18 weeks, 213 defects"."""
    if data.kind == "times":
        return counted(data.total, "failure time")
    return f"{counted(len(data), row_noun(data))}, {counted(data.total, 'defect')}"
