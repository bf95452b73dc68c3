"""What the text in a cell is: a blank, a number or a date, in any ordinary spelling.

A date is the day as written: no time zone is applied.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import cache, lru_cache
from itertools import count, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from srgm_core.data import Floats, Ints, fold
from srgm_core.reading.vocabulary import load, patterns, words

Mask = NDArray[np.bool_]
_NO_VALUE = frozenset(load("words")["cells"]["blank"])
_SPELLING = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:[{other}\s'’]\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d{1,3})?"
    )
    for mark, other in (".,", ",.")
}
_LONGEST_NUMBER = 40  # Characters, with any unit.
ORDERS = ("day-first", "month-first", "year-first")
_YEARS = range(1950, 2101)  # A judgement: any other number is not a year.
_CENTURY_PIVOT = 70  # A two-digit year from this on is in the 1900s, as Unix time is.
_UNIX_EPOCH = date(1970, 1, 1)
_SPREADSHEET_EPOCH = date(1899, 12, 30)  # Day 0 in Excel and LibreOffice.
_LOWEST_DAY_NUMBER = 25_000  # That day is in 1968. A smaller number is not a date.
_LONGEST_DATE = 80  # Characters, with a weekday, a time and its zone.
_ENGLISH = "january february march april may june july august september october november december"
_MONTHS = {word: n for n, name in enumerate(_ENGLISH.split(), 1) for word in (name, name[:3])}


def is_blank(cell: str) -> bool:
    """Tell whether `cell` is empty, or holds a mark such as "n/a" for no value."""
    return len(cell) < 10 and cell.lower() in _NO_VALUE


def filled(row: Iterable[str]) -> list[str]:
    """Return the cells that are not blank."""
    return [text for cell in row if not is_blank(text := cell.strip())]


def unmerged(cells: Sequence[str]) -> list[str]:
    """Fill each empty cell from the one before. A merged cell has its text only in the first."""
    before = ""
    return [before := cell or before for cell in cells]


def factorize(cells: Sequence[Any]) -> tuple[list[Any], Ints]:
    """Return the different cells, and each cell's position among them."""
    places: dict[Any, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(places.__getitem__, cells), np.int64, len(cells))
    return list(places), codes


def number(cell: str, mark: str) -> float | None:
    """Return the cell's value if `mark` is the decimal mark, or None if it is then no number."""
    if len(cell) > _LONGEST_NUMBER:
        return None
    if cell.isdecimal() or (mark == "." and patterns.PLAIN_DECIMAL.fullmatch(cell)):
        return float(cell)
    if duration := patterns.DURATION.fullmatch(cell):
        return sum(int(part or 0) / 60**place for place, part in enumerate(duration.groups()))
    if not _SPELLING[mark].fullmatch(text := _without_unit(cell)):
        return None
    return float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))


def numbers(cells: Iterable[str], mark: str) -> Floats:
    """Return the value of each cell, or nan. Huge values are capped, so that sums stay finite."""
    return np.clip(np.array([number(cell, mark) for cell in cells], dtype=float), -1e100, 1e100)


def is_number(cell: str) -> bool:
    """Tell whether `cell` is a number with either decimal mark."""
    return number(cell, ".") is not None or number(cell, ",") is not None


def has_value(row: Iterable[str]) -> bool:
    """Tell whether some cell of `row` is a number or a date."""
    return any(is_number(cell) or is_date(cell) for cell in filled(row))


def evident_mark(cells: Iterable[str]) -> str | None:
    """Return the decimal mark that some cells need, unless others need the other one."""
    marked = {_without_unit(cell) for cell in cells if "." in cell or "," in cell}
    possible = {"".join(m for m in ".," if _SPELLING[m].fullmatch(cell)) for cell in marked}
    needed = possible & {".", ","}
    return needed.pop() if len(needed) == 1 else None


def _without_unit(cell: str) -> str:
    text = cell[:_LONGEST_NUMBER].replace("−", "-").removeprefix("'")
    return patterns.UNIT_AFTER_NUMBER.sub("", text)


def is_date(cell: str) -> bool:
    """Tell whether the cell is written as a date, and not as a plain number."""
    return not patterns.STAMP.fullmatch(cell) and is_date_or_stamp(cell)


def is_date_or_stamp(cell: str) -> bool:
    """Like `is_date`, but also true of a spreadsheet's day number, 20260105 and Unix time."""
    return len(cell) < _LONGEST_DATE and bool(date_readings(_day_part(cell)))


def day_parts(cells: Sequence[str]) -> list[str]:
    """Return each cell without its time of day. The usual spellings are cut all at once."""
    if patterns.ISO_DATE.match(next(filter(None, cells), "")):
        days = [cell[:11] for cell in cells]
        usual = all(map(patterns.ISO_DATE.match, filter(None, set(days))))
    else:
        days = [cell.partition(" ")[0] for cell in cells]
        clocks = set(map(str.removeprefix, cells, days))
        usual = all(patterns.CLOCK.fullmatch(clock[1:]) for clock in clocks if clock)
    if not usual:
        return list(map(_day_part, cells))
    return list(map({day: _day_part(day) for day in set(days)}.__getitem__, days))


def _day_part(cell: str) -> str:
    if patterns.ISO_DATE.match(cell):
        return cell[:10]
    day, _, rest = (text := cell[:_LONGEST_DATE]).partition(" ")
    return day if patterns.CLOCK.fullmatch(rest) else patterns.CLOCK.sub(" ", text, count=1).strip()


@lru_cache(maxsize=8192)
def date_readings(part: str) -> dict[str, date]:
    """Return the date that `part`, which has no time of day, is in each order that can read it."""
    if stamp := patterns.STAMP.fullmatch(part):
        return _in_any_order(_from_stamp(stamp[1]))
    text = fold(patterns.DOTTED_CLOCK.sub("", part))
    if week := patterns.YEAR_WEEK.fullmatch(text) or patterns.WEEK_YEAR.fullmatch(text):
        return _in_any_order(_day(week["year"], week["week"], "1", date.fromisocalendar))
    digits = [token for token in text.split() if token.isdecimal()]
    names = [token for token in text.split() if not token.isdecimal()]
    no_year = len(digits) == 1 and int(digits[0]) not in _YEARS
    if no_year or not 0 < len(digits) < 4 or len(names) > 6:
        return {}
    if len(digits) == 3:
        return _from_three_numbers(part, digits, names)
    # The last one, because "mar." before a French date is Tuesday.
    month = next(filter(None, map(_month_number, reversed(names))), None)
    if month and (len(digits) == 1 or not patterns.RANGE.search(part)):
        year, *rest = digits if len(digits[0]) == 4 else digits[::-1]
        return _in_any_order(_day(year, str(month), rest[0] if rest else "1"))
    if re.fullmatch(r"\d{4}[-/年]\s?\d\d?月?|\d\d?/\d{4}|\d\d[-.]20\d\d", part):
        return _in_any_order(_day(max(digits, key=len), min(digits, key=len), "1"))
    return {}


def _from_three_numbers(part: str, digits: list[str], names: list[str]) -> dict[str, date]:
    # 1.234.567 and version 4.2.1 fail on their year; "5 - 11 Jan 2026" is a range.
    named = any(_month_number(word) for word in names if word not in ("mar", "sep"))
    if named or (names and not re.search(r"\d([-/.] ?\d+){2}|\d[月월]|thg", part)):
        return {}
    first, second, third = digits
    year_first = _day(first, second, third)
    if len(first) == 4:
        return _in_any_order(year_first)
    days = (_day(third, second, first), _day(third, first, second), year_first)
    return {order: day for order, day in zip(ORDERS, days, strict=True) if day}


def _from_stamp(digits: str) -> date | None:
    """Read a spreadsheet's day number, a date such as 20260105, or Unix time."""
    if len(digits) == 5:
        days = int(digits)
        return _SPREADSHEET_EPOCH + timedelta(days) if days > _LOWEST_DAY_NUMBER else None
    if len(digits) == 8:
        return _day(digits[:4], digits[4:6], digits[6:])
    return _UNIX_EPOCH + timedelta(seconds=int(digits[:10]))  # Further digits are milliseconds.


def _day(year: str, month_or_week: str, day: str, make: Callable[..., date] = date) -> date | None:
    with suppress(ValueError, OverflowError):
        full_year = int(year)
        if len(year) == 2:
            full_year += 2000 if full_year < _CENTURY_PIVOT else 1900
        if len(year) in (2, 4) and len(day) <= 2 and full_year in _YEARS:
            return make(full_year, int(month_or_week), int(day))
    return None


def _in_any_order(day: date | None) -> dict[str, date]:
    return dict.fromkeys(ORDERS, day) if day and day.year in _YEARS else {}


def _month_number(word: str) -> int | None:
    in_english = word in _MONTHS or word in words.NOT_A_MONTH
    return (_MONTHS if in_english else _months_in_other_languages()).get(word)


@cache
def _months_in_other_languages() -> dict[str, int]:
    """Return the folded names from the Unicode CLDR, and a few that it lacks."""
    from babel.dates import get_month_names

    named = {"sept": 9, "mrz": 3, "janner": 1, "maerz": 3}
    forms: Any = list(product(("wide", "abbreviated"), ("format", "stand-alone")))
    for language, (width, context) in product(load("words")["cells"]["languages"].split(), forms):
        for month, name in get_month_names(width, context, language).items():
            named.setdefault(fold(name), month)
    # Programs shorten names in their own ways, so the start of a name will do if it is unique.
    starts: dict[str, set[int]] = {}
    for word, length in product(filter(str.isalpha, named), (3, 4)):
        starts.setdefault(word[:length], set()).add(named[word])
    return {start: min(months) for start, months in starts.items() if len(months) == 1} | named
