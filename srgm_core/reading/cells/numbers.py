"""Numbers, with either decimal mark and any grouping of thousands."""

import math
import re
from collections.abc import Iterable

import numpy as np

from srgm_core.data import Floats
from srgm_core.reading.account import Account
from srgm_core.reading.cells.column import Column, is_blank
from srgm_core.reading.phrases import quoted
from srgm_core.reading.questions import Choice, Question

_LARGEST_COUNT = 10**9
_LARGEST_AMOUNT = 1e15
_UNIT = re.compile(r"\s*(%|\*+|h|hrs?|hours?|std\.?)$", re.IGNORECASE)
_DURATION = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?")
_SPELLING = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:[{other}\s'’]\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d{1,3})?"
    )
    for mark, other in (".,", ",.")
}


def number(cell: str, mark: str) -> float | None:
    """The cell's value if `mark` is the decimal mark, or None if it is then no number."""
    if len(cell) > 40:
        return None
    if cell.isdecimal():
        return float(cell)
    if duration := _DURATION.fullmatch(cell):
        return sum(int(part or 0) / 60**place for place, part in enumerate(duration.groups()))
    text = _UNIT.sub("", cell.replace("−", "-").removeprefix("'"))
    if not _SPELLING[mark].fullmatch(text):
        return None
    return float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))


def is_number(cell: str) -> bool:
    return number(cell, ".") is not None or number(cell, ",") is not None


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark, where some cells can be read with only one and none with only the other."""
    marks = set()
    for cell in cells:
        possible = [mark for mark in ".," if number(cell, mark) is not None]
        if len(possible) == 1:
            marks.add(possible[0])
    return marks.pop() if len(marks) == 1 else None


class Numbers:
    """Reads one table's columns. `mark` is the decimal mark that the rest of the file suggests."""

    def __init__(self, account: Account, mark: str | None) -> None:
        self._account, self._suggested = account, mark

    def loosely(self, column: Column) -> Floats:
        """For telling what a column is: nan for whatever is no number, and never an error."""
        mark = self._account.options.decimal or evident_mark(column.cells) or self._suggested
        return _values(column, mark or ".")

    def amounts(self, column: Column, *, whole: bool = False) -> Floats:
        """The column's values, with nan for a blank."""
        values = _values(column, self._mark(column, whole))
        largest = _LARGEST_COUNT if whole else _LARGEST_AMOUNT
        for row, value in enumerate(values.tolist()):
            if math.isnan(value):
                if not is_blank(column.cells[row]):
                    raise column.error(row, "{} is not a number", "Put a plain number there.")
            elif value < 0:
                raise column.error(row, "{} is below zero", "Give a number of 0 or more.")
            elif value > largest:
                raise column.error(row, "{} is too large", f"Give at most {largest:,.0f}.")
            elif whole and abs(value - round(value)) > 1e-6:
                raise column.error(row, "{} is not a whole number", "Give a count of defects.")
        return np.round(values) if whole else values

    def _mark(self, column: Column, whole: bool) -> str:
        marked = [cell for cell in column.cells if "." in cell or "," in cell]
        if not marked:
            return "."
        mark = self._account.options.decimal or evident_mark(marked)
        if not mark:
            mark = self._likeliest(column, whole)
        return str(self._account.settle("decimal", mark))

    def _likeliest(self, column: Column, whole: bool) -> str:
        point, comma = _values(column, "."), _values(column, ",")
        differing = np.flatnonzero(np.nan_to_num(point) != np.nan_to_num(comma))
        if not differing.size or (np.isnan(point) != np.isnan(comma)).any():
            return self._suggested or min(".,", key=lambda m: np.isnan(_values(column, m)).sum())
        if self._suggested:
            return self._suggested
        if whole and (_is_whole(point) != _is_whole(comma)):
            return "." if _is_whole(point) else ","
        row = int(differing[0])
        raise Question(
            f"{column.place(row)}: which number is {quoted(column.cells[row])}?",
            [
                Choice(f"{point[row]:g}", {"decimal": "."}),
                Choice(f"{comma[row]:g}", {"decimal": ","}),
            ],
        )


def _values(column: Column, mark: str) -> Floats:
    values = np.array([number(cell, mark) for cell in column.cells], dtype=float)
    # Still too large, but safe to add and subtract.
    return np.clip(values, -1e100, 1e100)


def _is_whole(values: Floats) -> bool:
    return bool((np.nan_to_num(values) % 1 == 0).all())
