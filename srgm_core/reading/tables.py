"""Find the tables in a grid of cells, and join those headed alike."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, zip_longest

import numpy as np

from srgm_core.data import InputError, squeeze
from srgm_core.reading.cells import evident_mark, filled, has_value, is_date, is_number
from srgm_core.reading.decisions import DecisionLog, Unrecognised
from srgm_core.reading.evidence import Column
from srgm_core.reading.formats.grid import Grid
from srgm_core.reading.headers import Line, find_header, header_names
from srgm_core.reading.phrases import counted, listed, message
from srgm_core.reading.rules import NO_ROWS, Table
from srgm_core.reading.vocabulary import UNITS, fields_named, is_known, mentions, role_named, words

HAND_KEPT_ROWS = 1000  # A judgement: a longer table is an export, with no subtotals or summary.
_HEAD_ROWS = 60  # The top rows, from which the layout is told.
_HEAD_COLUMNS = 40  # The first columns, from which it is told whether the table runs across.
_ALIKE = 0.7  # A judgement: the share of headers that two sheets of one log both have.
_MEASURES = ("found", "fixed", "effort", "coverage", "severity-count")


def side_by_side(grid: Grid) -> list[Grid]:
    """Split `grid` at the blank columns that part two tables, and not two halves of one."""
    head = [row for row in grid.rows[:_HEAD_ROWS] if len(filled(row)) > 1]
    used = sorted({at for row in head for at, cell in enumerate(row) if cell.strip()})
    blocks = np.split(used, np.flatnonzero(np.diff(used) > 1) + 1)  # Runs of adjacent columns.
    cuts = [0]
    for block in blocks[1:]:
        left = [row[cuts[-1] : block[0]] for row in head]
        if len(block) > 1 and _are_apart(left, [row[block[0] : block[-1] + 1] for row in head]):
            cuts.append(int(block[0]))
    spans = zip_longest(cuts, cuts[1:])
    return [replace(grid, rows=[row[start:stop] for row in grid.rows]) for start, stop in spans]


def _are_apart(left: list[Sequence[str]], right: list[Sequence[str]]) -> bool:
    rows_left, names_left, whole_left = _outline(left)
    rows_right, names_right, whole_right = _outline(right)
    if rows_left == rows_right or len(names_left) < 2:
        return whole_left and whole_right
    # A summary has labels of its own, and need not be as long as the table beside it.
    first = fields_named(names_right[0] if names_right else "")
    labelled = first & {"severity", "priority", "status", "component", "type", "category"}
    is_summary = labelled and "found" in map(role_named, names_right)
    return whole_right or (whole_left and bool(rows_right - rows_left or is_summary))


def _outline(rows: list[Sequence[str]]) -> tuple[set[int], list[str], bool]:
    """Return the filled rows, the likeliest header, and whether that would do for a whole table."""
    texts = (filled(row) for row in rows if not has_value(row))
    names = max(texts, key=lambda row: sum(map(is_known, row)), default=[])
    roles, fields = set(map(role_named, names)), set().union(*map(fields_named, names))
    counts = "period" in roles and bool(roles & {"found", "severity-count"})
    used = {at for at, row in enumerate(rows) if filled(row)}
    return used, names, counts or {"id", "created"} <= fields


def find_table(grid: Grid, log: DecisionLog) -> Table:
    """Find the header and the rows of data in `grid`."""
    lines = [(number, row) for number, row in enumerate(grid.rows, 1) if _is_content(row)]
    if sideways := _runs_across(lines[:_HEAD_ROWS]):
        lines = _transposed(lines, log)
    header_at, first = find_header(lines[:_HEAD_ROWS])
    lines = _above_next_table(lines, first, log)
    header, above, body = [], lines[:first], lines[first:]
    if header_at is not None:
        header, (_, repeated) = header_names(lines, header_at), above.pop()
        body = [line for line in body if line[1] != repeated]
    if not body:
        raise Unrecognised(NO_ROWS)
    log.rows(len(above), "it is above the table")
    log.rows(len(lines) - len(above) - len(body), "it is the header", outcome="used")
    if above:
        log.note(f"Left out {counted(len(above), 'row')} above the table.")
    if header:
        header = _over_row_numbers(header, body)
        _refuse_extra_numbers(header, body)
    top_cells = (cell.strip() for _, row in body[:_HEAD_ROWS] for cell in row)
    decimal = log.options.decimal or grid.decimal or evident_mark(top_cells)
    title = " ".join(cell for _, row in above for cell in filled(row))
    columns = _columns(header, body, sideways, decimal)
    return Table(columns, title, bool(header), replace(grid, rows=[]), log)


def _over_row_numbers(header: list[str], body: list[Line]) -> list[str]:
    """Add a header over R's row numbers, which have none."""
    longer = all(len(row) == len(header) + 1 and row[-1].strip() for _, row in body)
    numbered = longer and all(row[0] == str(place) for place, (_, row) in enumerate(body, 1))
    return ["#", *header] if numbered and role_named(header[0]) == "period" else header


def _refuse_extra_numbers(header: list[str], body: list[Line]) -> None:
    """Refuse a number beyond the last header. A comma within a number may have shifted the row."""
    for number, row in body:
        if len(row) > len(header) and is_number(extra := row[len(header)].strip()):
            raise InputError(message("extra-cell", row=number, cell=extra))


def _is_content(row: Sequence[str]) -> bool:
    """Tell whether the row is neither blank nor the rule under a header."""
    if row and row[0][:1].isalnum():
        return True
    return bool("".join(row).strip()) and not re.fullmatch(r"[-=:+| ]{4,}", "".join(row[:3]))


def _runs_across(lines: list[Line]) -> bool:
    """Tell whether the periods run along the rows."""
    rows = [cells[:_HEAD_COLUMNS] for _, row in lines if len(cells := filled(row)) > 2]
    series = [row for row in rows if 2 * sum(map(is_number, row[1:])) > len(row[1:])]
    names = (name for row in rows if not has_value(row) for name in row[1:])
    if any(role_named(name) in _MEASURES and name not in words.TOTAL for name in names):
        return False
    named = any(not is_number(row[0]) for row in series[1:] or series)
    if named and any(map(_names_periods, rows[:3])):
        return True
    measures = [row for row in series if role_named(row[0]) in _MEASURES]
    if any(row[0] not in words.TOTAL for row in measures) and 2 * len(measures) >= len(series) - 1:
        # A column of numbers under one such name is a header, with a totals row beneath.
        return not any(sum(role_named(cell) in _MEASURES for cell in row[1:]) > 1 for row in rows)
    return 0 < len(series) == len(lines) < 4 and len(series[0]) > 2 * len(lines)


def _names_periods(row: Sequence[str]) -> bool:
    """Tell whether the row is "Week, 1, 2, 3", or a run of dates or of "Week 1, Week 2, Week 3"."""
    cells, units = [cell for cell in row[1:] if cell not in words.TOTAL], UNITS.values()
    if any(row[0] in names for names in (*units, words.PERIOD)) and all(map(str.isdecimal, cells)):
        return len(cells) > 1
    labels = (is_date(cell) or (cell[-1].isdecimal() and mentions(cell, *units)) for cell in cells)
    return len(cells) > 2 and all(labels)


def _transposed(lines: list[Line], log: DecisionLog) -> list[Line]:
    log.note("The periods run across the table.")
    if alone := [number for number, row in lines if len(filled(row)) < 2]:
        log.note(f"Left out row {listed(alone)}: it has only one cell.")
    across = zip_longest(*(row for number, row in lines if number not in alone), fillvalue="")
    (number, top), *rest = ((n, row) for n, row in enumerate(across, 1) if any(row))
    corner, *names = top
    # The corner may name the rows, as "Severity" does. It now heads the periods.
    names_rows = fields_named(corner) and role_named(corner) != "period"
    return [(number, ("Period" if names_rows else corner, *names)), *rest]


def _above_next_table(lines: list[Line], first: int, log: DecisionLog) -> list[Line]:
    """Stop where a blank row and a header with no period begin another table, such as a summary."""
    for place, (number, row) in enumerate(lines[first + 1 : HAND_KEPT_ROWS], first + 1):
        cells = filled(row) if number > lines[place - 1][0] + 1 and not has_value(row) else []
        heads = sum(map(is_known, cells)) > 1 and "period" not in map(role_named, cells)
        if heads and row != lines[first - 1][1] and not re.search(r"\d", cells[0]):
            log.rows(len(lines) - place, "it is another table", f"rows from {number} on")
            log.note(f"Left out another table, from row {number} on.")
            return lines[:place]
    return lines


def _columns(header: list[str], body: list[Line], sideways: bool, mark: str | None) -> list[Column]:
    numbers, rows = [number for number, _ in body], [header, *(row for _, row in body)]
    width = max(map(len, rows))
    # Row by row is the order in memory, and several times quicker than column by column.
    padded = (row if len(row) == width else [*row, *[""] * (width - len(row))] for row in rows)
    flat = tuple(map(str.strip, chain.from_iterable(padded)))
    seen: Counter[str] = Counter()
    columns = []
    for place, head in enumerate(flat[:width]):
        if any(cells := flat[width + place :: width]) or head:
            name = head[:100] or f"Column {place + 1}"
            seen[name] += 1
            if seen[name] > 1:
                name += f" ({seen[name]})"
            columns.append(Column(name, head, cells, numbers, sideways, mark))
    return columns


def joined(tables: list[Table]) -> tuple[Table, list[str]] | None:
    """Join the sheets that are headed like the longest. Also return their names."""
    named = [(t, {squeeze(c.name): c for c in t.columns}) for t in tables if t.has_header]
    most = max(named, key=lambda pair: len(pair[0]))[1] if named else {}
    alike = [(t, own) for t, own in named if len(own.keys() & most) >= _ALIKE * len(own | most)]
    if len(alike) < 2:
        return None
    lines, columns = [line for table, _ in alike for line in table.columns[0].lines], []
    extra = {key: column for _, own in alike for key, column in own.items() if key not in most}
    for key, column in (most | extra).items():
        parts = (own[key].cells if key in own else [""] * len(table) for table, own in alike)
        columns.append(replace(column, cells=list(chain.from_iterable(parts)), lines=lines))
    first = alike[0][0]
    whole = replace(first, columns=columns, log=first.log.copy(first.log.options))
    whole.log.decisions = [decision for table, _ in alike for decision in table.log.decisions]
    return whole, [table.origin.name for table, _ in alike]
