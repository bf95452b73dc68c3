"""What the text in a cell is: a blank, or a number with either decimal mark."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from srgm_core.data import Floats, Ints
from srgm_core.reading.dates import is_date

Mask = NDArray[np.bool_]
_NO_VALUE = frozenset(
    {"", "-", "--", "---", "–", "—", "?", "n/a", "na", "#n/a", "nan", "nat", "null", "none", "tbd"}
    | {"tbc", "undefined", "unknown", "(blank)", "(leer)", "(vide)"}
)
_UNIT = re.compile(r"\s*(%|\*+|h|hrs?|hours?|std\.?)$", re.IGNORECASE)
_PLAIN = re.compile(r"\d+\.\d+")
_DURATION = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?")
_SPELLING = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:[{other}\s'’]\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d{1,3})?"
    )
    for mark, other in (".,", ",.")
}
_LONGEST_NUMBER = 40  # Characters, with any unit.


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
    if cell.isdecimal() or (mark == "." and _PLAIN.fullmatch(cell)):
        return float(cell)
    if duration := _DURATION.fullmatch(cell):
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
    return _UNIT.sub("", cell[:_LONGEST_NUMBER].replace("−", "-").removeprefix("'"))
