"""Leave out the rows of a table of numbers that are not data: totals, units and remarks."""

import re
from collections import Counter
from itertools import takewhile

import numpy as np

from srgm_core.reading import vocabulary as words
from srgm_core.reading.account import Account
from srgm_core.reading.cells.column import Column, is_blank
from srgm_core.reading.cells.dates import is_date
from srgm_core.reading.cells.numbers import Numbers, is_number
from srgm_core.reading.headers import role_named
from srgm_core.reading.questions import Unrecognised
from srgm_core.reading.table import Table

_DIGIT = re.compile(r"\d")
_MOST_WITH_SUBTOTALS = 1000


def without_margins(table: Table, numbers: Numbers, account: Account) -> Table:
    totals = _summaries(table)
    if totals:
        _compare_total(table, totals, numbers, account)
    table = table.without(totals, "totals", account)
    if not len(table):
        raise Unrecognised("No rows of data were found. Give a row for each week or each issue.")
    table = table.without(_remarks(table), "text, not data", account)
    table = table.without(_still_to_come(table), "a plan, not a record", account)
    table = table.without(_subtotals(table, numbers), "subtotals", account)
    if _ends_in_bare_total(table, numbers):
        table = table.without([len(table) - 1], "the total of the rows above", account)
    return table


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_date(cell)


def _period_columns(table: Table) -> list[Column]:
    return [column for column in table.columns if role_named(column.header) == "period"]


def _summaries(table: Table) -> list[int]:
    leading, periods = table.columns[:3], _period_columns(table)
    rows_for = Counter(leading[0].cells)
    numbered = leading[0].mostly(_DIGIT.search)

    def is_summary(row: int) -> bool:
        cells = [column.cells[row] for column in leading]
        label = next(filter(None, cells), "")
        # One of a week's several rows may be the total of the others.
        if rows_for[cells[0]] > 1 and any(cell in words.TOTAL for cell in cells[1:]):
            return True
        if any(_is_value(column.cells[row]) for column in periods) or is_number(label):
            return False
        # "Week 3 (all hands)" is no total.
        name = label.partition("(")[0]
        if numbered and not _DIGIT.search(label) and _names_a_figure(name):
            return True
        return words.TOTAL.within(name) or words.STATISTIC.within(name) or label in ("Σ", "∑")

    return list(filter(is_summary, range(len(table))))


def _names_a_figure(label: str) -> bool:
    """Such as "YTD", "Target" or "Still open", under the weeks."""
    still_open = label.rpartition(" ")[2] in words.STILL_OPEN
    return still_open or label in words.RUNNING or label in words.TO_COME


def _still_to_come(table: Table) -> list[int]:
    """The rows at the end that a cell, or an aside in one, marks as a forecast."""

    def is_marked(row: int) -> bool:
        first, *others = (column.cells[row] for column in table.columns)
        return any(cell in words.TO_COME for cell in [first.rpartition("(")[2], *others])

    rows = list(takewhile(is_marked, reversed(range(len(table)))))
    return rows if len(rows) < len(table) else []


def _compare_total(table: Table, totals: list[int], numbers: Numbers, account: Account) -> None:
    """A total that the rows do not add up to suggests that some rows were lost."""
    if len(totals) > 1 or table.columns[0].cells[totals[0]] not in words.TOTAL:
        return
    for column in table.columns[1:]:
        if role_named(column.header) in ("found", "severity-count"):
            values = numbers.loosely(column)
            stated, rest = values[totals[0]], np.nan_to_num(np.delete(values, totals))
            if stated >= 0 and stated not in (rest.sum(), rest.max(initial=0)):
                account.note(
                    f"{column.place(totals[0])} gives a total of {stated:,.10g}, but the rows "
                    f"add up to {rest.sum():,.10g}. Check that no row is missing."
                )


def _remarks(table: Table) -> list[int]:
    """Rows of words at either end. In a single column, only what cannot be a mistyped count."""

    def is_remark(row: int) -> bool:
        filled = [c.cells[row] for c in table.columns if not is_blank(c.cells[row])]
        if not filled or any(map(_is_value, filled)):
            return False
        if len(table.columns) == 1:
            return len(filled[0].split()) > 3 or filled[0].startswith("#")
        like_its_neighbour = _pattern(filled[0]) == _pattern(first.cells[row - 1])
        return not like_its_neighbour and (len(filled) == 1 or not _DIGIT.search(filled[0]))

    def is_heading(row: int) -> bool:
        return not any(c.cells[row] for c in table.columns[1:]) and not _is_value(first.cells[row])

    first = table.columns[0]
    remarks: list[int] = []
    if len(table.columns) > 1 and first.mostly(_is_value):
        remarks += filter(is_heading, range(len(table)))
    top = [column.cells[0] for column in table.columns]
    if len(table) > 2 and len(top) > 1 and _are_units(top) and first.mostly(_DIGIT.search):
        remarks.append(0)
    remarks += [row for row in range(1, len(table)) if first.cells[row].startswith(("# ", "//"))]
    row = len(table) - 1
    while row > 0 and (is_remark(row) or words.FOOTER.within(first.cells[row])):
        remarks.append(row)
        row -= 1
    return remarks if len(set(remarks)) < len(table) else []


def _are_units(cells: list[str]) -> bool:
    return any(cells) and not any(map(_is_value, cells)) and not _DIGIT.search(cells[0])


def _pattern(label: str) -> str:
    return re.sub(r"\d+", "0", label)


def _subtotals(table: Table, numbers: Numbers) -> list[int]:
    """Rows named unlike the rest, such as "Phase 1" among weeks, that add up the rows between."""

    def kind(label: str) -> str:
        if _DIGIT.search(label):
            return "date" if is_date(label) else _pattern(label)
        return "month" if is_date(f"{label} 2026") else label

    first, *others = table.columns
    kinds = list(map(kind, first.cells)) if others and len(table) < _MOST_WITH_SUBTOTALS else []
    usual = max(kinds, key=Counter(kinds).__getitem__, default="")
    odd = [row for row, name in enumerate(kinds) if name != usual]
    if not 0 < len(odd) <= len(table) / 3:
        return []
    for values in (np.nan_to_num(numbers.loosely(column)) for column in others):
        rest = values.copy()
        rest[odd] = 0
        sums = [block.sum() for block in np.split(rest, odd)]
        adds_up = values[odd].tolist() in (sums[:-1], sums[1:])
        # After only a few rows, one such row may be a period that happens to match.
        if adds_up and values[odd].max() > rest.max() and (len(odd) > 1 or len(table) > 5):
            return odd
    return []


def _ends_in_bare_total(table: Table, numbers: Numbers) -> bool:
    def sums_up(column: Column) -> bool:
        values = numbers.loosely(column)
        rest = np.nan_to_num(values[:-1])
        return bool(values[-1] > rest.max() and np.isclose(values[-1], rest.sum()))

    first = table.columns[0]
    if len(table) < 3:
        return False
    if len(table.columns) == 1:
        values = numbers.loosely(first)
        return len(table) > 5 and values[-1] >= 20 and sums_up(first) and any(np.diff(values) < 0)
    unnamed = not any(column.cells[-1] for column in [first, *_period_columns(table)])
    return unnamed and any(map(sums_up, table.columns[1:]))
