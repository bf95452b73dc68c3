"""Dates in any ordinary spelling. A date is the day as written: no time zone is applied."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from functools import cache, lru_cache
from itertools import product

from srgm_core.data import fold
from srgm_core.reading.vocabulary import words

ORDERS = ("day-first", "month-first", "year-first")
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?!\d)")
_CLOCK = re.compile(
    r"(?:(?<=\d)T|(?<![\d:]))\d\d?[:h時]\d\d分?(?::\d\d(?:[.,]\d+)?)?"
    r"(?:\s?(?:[AaPp]\.? ?[Mm]\b\.?))?(?:\s?(?:Z|UTC|GMT|[A-Z]{1,3}[SDE]T)\b)?"
    r"(?:\s?[+-]\d\d(?::?\d\d)?\b)?(?: \([A-Za-z ]+\))?"
)
_DOTTED_CLOCK = re.compile(
    r"(?:(?<=\d{4})|(?<=[-/]\d\d)) (?:klo )?\d\d?\.\d\d(?:\.\d+){0,2}(?: [AP]M)?$"
)
_YEAR_WEEK = re.compile(r"(?P<year>\d{4}) (?:w|wk|cw|kw|week|s) (?P<week>\d\d?)")
_WEEK_YEAR = re.compile(r"(?:w|wk|cw|kw|week|woche|semaine|semana) (?P<week>\d\d?) (?P<year>\d{4})")
_STAMP = re.compile(r"(\d{5}|\d{8}|\d{10}|\d{13})(?:[.,]\d+)?")
_RANGE = re.compile(r"\s(?:-|to)\s|–|(?<![\d-])\d\d?-\d\d?(?![\d-])")
_YEARS = range(1950, 2101)  # A judgement: any other number is not a year.
_LONGEST_DATE = 80  # Characters, with a weekday, a time and its zone.
_ENGLISH = "january february march april may june july august september october november december"
_MONTHS = {word: n for n, name in enumerate(_ENGLISH.split(), 1) for word in (name, name[:3])}
# Where two languages give one word to different months, the earlier language wins.
_LANGUAGES = "de fr es pt it nl ru pl cs sk uk tr sv da nb fi hu ro el id zh"


def is_date(cell: str) -> bool:
    """Tell whether the cell is written as a date, and not as a plain number."""
    return not _STAMP.fullmatch(cell) and is_date_or_stamp(cell)


def is_date_or_stamp(cell: str) -> bool:
    """Like `is_date`, but also true of a spreadsheet's day number, 20260105 and Unix time."""
    return len(cell) < _LONGEST_DATE and bool(date_readings(_day_part(cell)))


def day_parts(cells: Sequence[str]) -> list[str]:
    """Return each cell without its time of day. The usual spellings are cut all at once."""
    if _ISO.match(next(filter(None, cells), "")):
        days = [cell[:11] for cell in cells]
        usual = all(map(_ISO.match, filter(None, set(days))))
    else:
        days = [cell.partition(" ")[0] for cell in cells]
        clocks = set(map(str.removeprefix, cells, days))
        usual = all(_CLOCK.fullmatch(clock[1:]) for clock in clocks if clock)
    if not usual:
        return list(map(_day_part, cells))
    return list(map({day: _day_part(day) for day in set(days)}.__getitem__, days))


def _day_part(cell: str) -> str:
    if _ISO.match(cell):
        return cell[:10]
    day, _, rest = cell[:_LONGEST_DATE].partition(" ")
    return day if _CLOCK.fullmatch(rest) else _CLOCK.sub(" ", cell[:_LONGEST_DATE], count=1).strip()


@lru_cache(maxsize=8192)
def date_readings(part: str) -> dict[str, date]:
    """Return the date that `part`, which has no time of day, is in each order that can read it."""
    try:
        if stamp := _STAMP.fullmatch(part):
            return _in_any_order(_from_stamp(stamp[1]))
        text = fold(_DOTTED_CLOCK.sub("", part))
        if week := _YEAR_WEEK.fullmatch(text) or _WEEK_YEAR.fullmatch(text):
            return _in_any_order(date.fromisocalendar(int(week["year"]), int(week["week"]), 1))
    except (ValueError, OverflowError):
        return {}
    numbers = [token for token in text.split() if token.isdecimal()]
    names = [token for token in text.split() if not token.isdecimal()]
    no_year = len(numbers) == 1 and int(numbers[0]) not in _YEARS
    if no_year or not 0 < len(numbers) < 4 or len(names) > 6:
        return {}
    if len(numbers) == 3:
        # 1.234.567 and version 4.2.1 fail on their year; "5 - 11 Jan 2026" is a range.
        named = any(_month_number(word) for word in names if word not in ("mar", "sep"))
        ranged = named or (names and not re.search(r"\d([-/.] ?\d+){2}|\d[月월]|thg", part))
        return {} if ranged else _from_numbers(*numbers)
    # The last one, because "mar." before a French date is Tuesday.
    month = next(filter(None, map(_month_number, reversed(names))), None)
    if month and len(numbers) == 2 and not _RANGE.search(part):
        year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
        return _in_any_order(_day(year, month, day))
    if month and len(numbers) == 1:
        return _in_any_order(_day(numbers[0], month, "1"))
    if re.fullmatch(r"\d{4}[-/年]\s?\d\d?月?|\d\d?/\d{4}|\d\d[-.]20\d\d", part):
        year, month_text = sorted(numbers, key=len, reverse=True)
        return _in_any_order(_day(year, month_text, "1"))
    return {}


def _from_numbers(first: str, second: str, third: str) -> dict[str, date]:
    if len(first) == 4:
        return _in_any_order(_day(first, second, third))
    days = _day(third, second, first), _day(third, first, second), _day(first, second, third)
    return {order: day for order, day in zip(ORDERS, days, strict=True) if day}


def _from_stamp(digits: str) -> date | None:
    if len(digits) == 5:
        return date(1899, 12, 30) + timedelta(int(digits)) if int(digits) > 25_000 else None
    if len(digits) == 8:
        return _day(digits[:4], digits[4:6], digits[6:])
    return date(1970, 1, 1) + timedelta(int(digits[:10]) // 86_400)


def _day(year: str, month: int | str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    full_year = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 70 else 1900)
    try:
        return date(full_year, int(month), int(day)) if full_year in _YEARS else None
    except (ValueError, OverflowError):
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

    numbers = {"sept": 9, "mrz": 3, "janner": 1, "maerz": 3}
    for language in _LANGUAGES.split():
        for width, context in product(("wide", "abbreviated"), ("format", "stand-alone")):
            for number, name in get_month_names(width, context, language).items():
                numbers.setdefault(fold(name), number)
    # Programs shorten names in their own ways, so the start of a name will do if it is unique.
    starts: dict[str, set[int]] = {}
    for word, length in product(filter(str.isalpha, numbers), (3, 4)):
        starts.setdefault(word[:length], set()).add(numbers[word])
    return {start: min(months) for start, months in starts.items() if len(months) == 1} | numbers
