"""The rules that leave out the rows of a table that are not data. The tables are at the end."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import partial
from itertools import takewhile
from statistics import mode

import numpy as np

from srgm_core.reading.cells import filled, has_value, is_date, is_number
from srgm_core.reading.evidence import Column
from srgm_core.reading.rules import Table
from srgm_core.reading.tables import HAND_KEPT_ROWS
from srgm_core.reading.vocabulary import mentions, patterns, words

_DIGITS = re.compile(r"\d+")
_MOST_HINT_ROWS = 3  # A judgement.
_FEW_ROWS = 5  # In a table this short, one row may equal the sum of the others by chance.
_SMALL_COUNT = 20  # So may a count below this.


def _hints(table: Table, of_issues: bool = False) -> Iterable[int]:
    """Find the rows under the header that are a template's examples, or say how to fill it in."""

    def is_hint(row: int) -> bool:
        cells = filled(table.row(row))
        if of_issues and any(c.dated for c in table.columns) and not has_value(cells):
            # An issue has a digit in its number or its date, or else mostly one-word values.
            wordy = sum(len(cell.split()) > 2 for cell in cells) > max(1, len(cells) / 2)
            numbered = any(c.field == "id" and c.mostly(_DIGITS.search) for c in table.columns)
            if wordy or (numbered and len(cells) > 2 and not _DIGITS.search("".join(cells))):
                return True
        first, last = "".join(cells[:1]), table.row(-1)[0]
        marked = words.EXAMPLE.within(first) and not words.EXAMPLE.within(last)
        is_example = marked and not words.EXAMPLE.removed_from(first).strip("0123456789 row")
        hints = sum(bool(patterns.HINT.search(cell)) for cell in cells)
        return is_example or 2 * hints > max(len(cells), 2)

    return takewhile(is_hint, range(min(len(table) - 1, _MOST_HINT_ROWS)))


def _not_issues(table: Table) -> set[int]:
    """Find the footer, and the headings and rows numbered in advance in a log kept by hand."""

    def is_footer(row: int) -> bool:
        cells = list(filter(None, table.row(row)))
        if 0 < len(cells) < 3 and mentions(cells[0], words.TOTAL, words.FOOTER):
            return True
        is_total = len(cells) > 2 and cells[0] in words.TOTAL
        is_stray = len(cells) < min(2, len(table.columns))
        return (is_total or is_stray) and not any(map(is_date, cells))

    dated = [column for column in table.columns if column.dated]
    titles = [column for column in table.columns if column.field == "title"]
    unused = set(range(len(table))) if dated and titles and "" in dated[0].cells else set()
    for column in dated + titles:
        unused = {row for row in unused if not column.cells[row]}
    return unused.union(takewhile(is_footer, range(len(table) - 1, 0, -1)))


def _totals(table: Table) -> list[int]:
    """Find totals and averages. Warn of a total that the rows do not add up to."""
    first, periods = table.columns[0], [c for c in table.columns if c.named_role == "period"]
    rows_for, numbered = Counter(first.cells), first.mostly(_DIGITS.search)

    def is_total(row: int) -> bool:
        cells = [column.cells[row] for column in table.columns[:3]]
        label = next(filter(None, cells), "")
        # One of a week's several rows may be the total of the others.
        if rows_for[cells[0]] > 1 and any(cell in words.TOTAL for cell in cells[1:]):
            return True
        if has_value(column.cells[row] for column in periods) or is_number(label):
            return False
        name = label.partition("(")[0]  # "Week 3 (all hands)" is no total.
        still_open = name.rpartition(" ")[2] in words.STILL_OPEN
        is_figure = still_open or name in words.RUNNING or name in words.TO_COME  # Such as "YTD".
        summary = mentions(name, words.TOTAL, words.STATISTIC) or label in ("Σ", "∑")
        return summary or (is_figure and numbered and not _DIGITS.search(label))

    totals = list(filter(is_total, range(len(table))))
    if len(totals) == 1 and first.cells[totals[0]] in words.TOTAL:
        _check_total(table, totals[0])
    return totals


def _check_total(table: Table, row: int) -> None:
    """Warn if the total in `row` is neither the sum of the other rows nor their running total."""
    for column in table.columns[1:]:
        if column.named_role in ("found", "severity-count"):
            stated, rest = column.values[row], np.nan_to_num(np.delete(column.values, row))
            if stated >= 0 and stated not in (rest.sum(), rest.max(initial=0)):
                table.log.guess("total", place=column.place(row), stated=stated, rows=rest.sum())


def _remarks(table: Table) -> set[int]:
    """Find headings, units and footnotes. A word that may be a mistyped count is not one."""
    first, *others = table.columns

    def is_footnote(row: int) -> bool:
        cells, is_footer = filled(table.row(row)), words.FOOTER.within(first.cells[row])
        if is_footer or not cells or has_value(cells):
            return is_footer
        if not others:
            return len(cells[0].split()) > 3 or cells[0].startswith("#")
        like_its_neighbour = _DIGITS.sub("0", cells[0]) == _DIGITS.sub("0", first.cells[row - 1])
        return not like_its_neighbour and (len(cells) == 1 or not _DIGITS.search(cells[0]))

    remarks = {row for row in range(1, len(table)) if first.cells[row].startswith(("# ", "//"))}
    remarks.update(takewhile(is_footnote, range(len(table) - 1, 0, -1)))
    if others and first.mostly(lambda cell: has_value([cell])):
        alone = (row for row in range(len(table)) if not any(c.cells[row] for c in others))
        remarks.update(row for row in alone if not has_value([first.cells[row]]))
    top = table.row(0)
    are_units = any(top) and not has_value(top) and not _DIGITS.search(top[0])
    if len(table) > 2 and others and are_units and first.mostly(_DIGITS.search):
        remarks.add(0)
    return remarks if len(remarks) < len(table) else set()


def _still_to_come(table: Table) -> list[int]:
    """Find the last rows that a cell, or a remark in brackets, marks as a forecast."""
    for row in reversed(range(len(table))):
        first, *others = table.row(row)
        if not any(cell in words.TO_COME for cell in [first.rpartition("(")[2], *others]):
            return list(range(row + 1, len(table)))
    return []


def _subtotals(table: Table) -> list[int]:
    """Find rows named unlike the rest, such as "Phase 1" among weeks, that add up others."""

    def kind(label: str) -> str:
        if _DIGITS.search(label):
            return "date" if is_date(label) else _DIGITS.sub("0", label)
        return "month" if is_date(f"{label} 2026") else label

    first, *others = table.columns
    if not others or len(table) >= HAND_KEPT_ROWS:
        return []
    kinds = list(map(kind, first.cells))
    usual = mode(kinds)
    odd = [row for row, name in enumerate(kinds) if name != usual]
    if not 0 < len(odd) <= len(table) / 3:  # A subtotal adds up at least two rows.
        return []
    for column in others:
        rest = np.nan_to_num(column.values)
        stated = rest[odd].tolist()
        rest[odd] = 0
        sums = [block.sum() for block in np.split(rest, odd)]
        # After only a few rows, one such row may be a period that happens to match.
        unlikely = max(stated) > rest.max() and (len(odd) > 1 or len(table) > _FEW_ROWS)
        if unlikely and stated in (sums[:-1], sums[1:]):
            return odd
    return []


def _unnamed_total(table: Table) -> list[int]:
    """Find a last row with no name that adds up the others."""

    def sums_up(column: Column) -> bool:
        last, rest = column.values[-1], np.nan_to_num(column.values[:-1])
        return len(rest) > 1 and last > rest.max() and bool(np.isclose(last, rest.sum()))

    first, *others = table.columns
    if others:
        named = any(c.cells[-1] for c in table.columns if c is first or c.named_role == "period")
        is_total = not named and any(map(sums_up, others))
    else:  # In a short or rising series of small counts, the last may match by chance.
        large = len(table) > _FEW_ROWS and first.values[-1] >= _SMALL_COUNT
        is_total = large and any(np.diff(first.values) < 0) and sums_up(first)
    return [len(table) - 1] if is_total else []


# Each rule is a reason, and a function that finds its rows among those that are still left.
ISSUE_MARGINS = (
    ("a template's hints", partial(_hints, of_issues=True)),
    ("not an issue", _not_issues),
)
NUMBER_MARGINS = (
    ("a template's hints", _hints),
    ("totals", _totals),
    ("text, not data", _remarks),
    ("a plan, not a record", _still_to_come),
    ("subtotals", _subtotals),
    ("the total of the rows above", _unnamed_total),
)
