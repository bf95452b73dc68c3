"""Put the reader's messages into words."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date
from string import Formatter
from typing import Any

from srgm_core.data import FailureData
from srgm_core.reading.vocabulary import load


def noun_for(noun: str, count: float) -> str:
    """Return "row" if `count` is 1, and otherwise "rows"."""
    return noun if count == 1 else f"{noun}s"


def counted(count: float, noun: str) -> str:
    """Write "1 row" or "1,200 rows"."""
    return f"{count:,.10g} {noun_for(noun, count)}"


def quoted(name: object) -> str:
    """Put the user's text, or a column's name, in quotation marks, on one short line."""
    text = " ".join(str(name)[:200].split())
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}…"'


def listed(items: Iterable[object], most: int = 5) -> str:
    """Write "a, b and c", or with over `most` items "a, b and 9 more"."""
    names = [str(item) for item in items]
    if len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def all_quoted(names: Iterable[object], most: int = 8) -> str:
    """List `names`, or columns, each in quotation marks."""
    return listed(map(quoted, names), most)


def tallied(names: Counter[str]) -> str:
    """List `names` with their counts, so that one which matters stands out."""
    return listed((f"{quoted(name)} ({n:,})" for name, n in names.most_common()), 8)


def spoken(day: date) -> str:
    """Write "5 Jan 2026"."""
    return f"{day.day} {day:%b %Y}"


def message(name: str, **facts: Any) -> str:
    """Return the message `name` from messages.toml, filled in with `facts`."""
    return worded(load("messages")["messages"][name], facts)


def worded(template: str, facts: Mapping[str, Any]) -> str:
    """Put `template` on one line and fill it in. The head of messages.toml describes its fields."""
    return _Wording().format(" ".join(template.split()), **facts)


class _Wording(Formatter):
    def format_field(self, value: Any, spec: str) -> str:
        if spec.startswith("count "):
            return counted(value, spec.removeprefix("count "))
        writers: Any = {f.__name__: f for f in (quoted, listed, all_quoted, tallied, spoken)}
        return writers[spec](value) if spec in writers else format(value, spec)


def row_noun(data: FailureData) -> str:
    """Say what one row of counts is: a "week", a "working day", or else an "interval"."""
    if (abs(data.widths[:-1] - 1) < 1e-9).all() and data.widths[-1] < 1 + 1e-9:
        return data.calendar.unit
    return "working day" if data.by_working_day else "interval"


def extent(data: FailureData) -> str:
    """Say how much `data` holds, as in "18 weeks, 213 defects"."""
    if data.kind == "times":
        return counted(data.total, "failure time")
    return f"{counted(len(data), row_noun(data))}, {counted(data.total, 'defect')}"
