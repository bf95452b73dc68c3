"""Leave out the rows of a table of numbers that are not data: totals, units and remarks."""

import re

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


def without_margins(table: Table, numbers: Numbers, account: Account) -> Table:
    totals = [row for row in range(len(table)) if _is_summary(table, row)]
    if totals:
        _compare_total(table, totals, numbers, account)
    table = table.without(totals, "totals", account)
    if not len(table):
        raise Unrecognised("No rows of data were found. Give a row for each week or each issue.")
    table = table.without(_remarks(table), "text, not data", account)
    if _ends_in_bare_total(table, numbers):
        table = table.without([len(table) - 1], "the total of the rows above", account)
    return table


def _is_summary(table: Table, row: int) -> bool:
    label = next((c.cells[row] for c in table.columns[:3] if c.cells[row]), "")
    if is_number(label):
        return False
    # "Week 3 (all hands)" is no total.
    name = label.partition("(")[0]
    return words.TOTAL.within(name) or words.STATISTIC.within(name) or label in ("Σ", "∑")


def _compare_total(table: Table, totals: list[int], numbers: Numbers, account: Account) -> None:
    """A total that the rows do not add up to suggests that some rows were lost."""
    if len(totals) > 1 or table.columns[0].cells[totals[0]] not in words.TOTAL:
        return
    for column in table.columns[1:]:
        if role_named(column.header) == "found":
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
        if not filled or any(is_number(cell) or is_date(cell) for cell in filled):
            return False
        if len(table.columns) == 1:
            return len(filled[0].split()) > 3 or filled[0].startswith("#")
        like_its_neighbour = _pattern(filled[0]) == _pattern(first.cells[row - 1])
        return not like_its_neighbour and (len(filled) == 1 or not _DIGIT.search(filled[0]))

    first, remarks = table.columns[0], []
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
    return (
        any(cells)
        and not any(is_number(c) or is_date(c) for c in cells)
        and not _DIGIT.search(cells[0])
    )


def _pattern(label: str) -> str:
    return re.sub(r"\d+", "0", label)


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
    return not first.cells[-1] and any(map(sums_up, table.columns[1:]))
