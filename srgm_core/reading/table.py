"""Find the table in a grid: its header, its rows and which way it runs."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest

from srgm_core.data import InputError
from srgm_core.reading import vocabulary as words
from srgm_core.reading.account import Account
from srgm_core.reading.cells.column import Column, is_blank
from srgm_core.reading.cells.dates import is_date
from srgm_core.reading.cells.numbers import is_number
from srgm_core.reading.cells.words import squeeze
from srgm_core.reading.formats import Grid
from srgm_core.reading.headers import MEASURES, is_known, role_named
from srgm_core.reading.phrases import counted, listed, quoted
from srgm_core.reading.questions import Unrecognised

_HEAD = 60
_Line = tuple[int, list[str]]


@dataclass(frozen=True)
class Table:
    columns: tuple[Column, ...]
    title: str
    """The text above the table."""
    has_header: bool
    decimal: str | None

    def __len__(self) -> int:
        return len(self.columns[0].cells)

    def only(self, rows: Sequence[int]) -> "Table":
        if len(rows) == len(self):
            return self
        lines = [self.columns[0].lines[row] for row in rows]
        picked = (
            replace(column, cells=[column.cells[row] for row in rows], lines=lines)
            for column in self.columns
        )
        return replace(self, columns=tuple(picked))

    def without(self, rows: Iterable[int], what: str, account: Account) -> "Table":
        """The table with some rows left out, and a note that says so."""
        dropped, first = set(rows), self.columns[0]
        if dropped:
            noun = ("column" if first.sideways else "row") + "s" * (len(dropped) > 1)
            account.note(
                f"Left out {noun} {listed(first.lines[r] for r in sorted(dropped))}: {what}."
            )
        return self.only([row for row in range(len(self)) if row not in dropped])

    def named(self, name: str) -> Column:
        for same in (str, squeeze):
            for column in self.columns:
                if same(column.name) == same(name):
                    return column
        known = listed((quoted(column.name) for column in self.columns), 20)
        raise Unrecognised(f"There is no column {quoted(name)}. The columns are {known}.")


def find_table(grid: Grid, account: Account) -> Table:
    lines = [(number, row) for number, row in enumerate(grid.rows, 1) if _is_content(row)]
    sideways = _runs_across(lines[:_HEAD])
    if sideways:
        across = zip_longest(*(row for _, row in lines if len(_filled(row)) > 1), fillvalue="")
        lines = [(number, list(row)) for number, row in enumerate(across, 1) if any(row)]
        account.note("The periods run across the table.")
    header_at, first = _find_header(lines[:_HEAD])
    header = [] if header_at is None else _header(lines, header_at)
    above = lines[: first if header_at is None else header_at]
    body = [line for line in lines[first:] if header_at is None or line[1] != lines[header_at][1]]
    if not body:
        raise Unrecognised("No rows of data were found. Give a row for each week or each issue.")
    if above and header_at is not None:
        account.note(f"Left out {counted(len(above), 'row')} above the table.")
    if header and all(len(row) == len(header) + 1 and row[-1].strip() for _, row in body):
        # R writes no header over its row numbers.
        numbered = all(row[0] == str(number) for number, (_, row) in enumerate(body, 1))
        header = ["#", *header] if numbered and role_named(header[0]) == "period" else header
    _refuse_overflow(header, body)
    title = " ".join(cell for _, row in above for cell in _filled(row))
    return Table(_columns(header, body, sideways), title, bool(header), grid.decimal)


def _is_content(row: list[str]) -> bool:
    """Not blank, and not the rule under a header."""
    if row and row[0][:1].isalnum():
        return True
    return bool("".join(row).strip()) and not re.fullmatch(r"[-=:+| ]{4,}", "".join(row[:3]))


def _filled(row: list[str]) -> list[str]:
    return [text for cell in row if not is_blank(text := cell.strip())]


def _has_value(row: list[str]) -> bool:
    cells = _filled(row)
    return any(map(is_number, cells)) or any(map(is_date, cells))


def _runs_across(lines: list[_Line]) -> bool:
    rows = [cells for _, row in lines if len(cells := _filled(row)) > 2]
    series = [row for row in rows if 2 * sum(map(is_number, row[1:40])) > len(row[1:40])]
    measures = [row for row in series if role_named(row[0]) in MEASURES]
    if any(row[0] not in words.TOTAL for row in measures) and 2 * len(measures) >= len(series) - 1:
        # A column of numbers under one such name is a header, with a totals row beneath.
        return not any(sum(role_named(cell) in MEASURES for cell in row[1:]) > 1 for row in rows)
    return 0 < len(series) == len(lines) < 4 and len(series[0]) > 2 * len(lines)


def _find_header(lines: list[_Line]) -> tuple[int | None, int]:
    """The header's place, if there is one, and the first row of data."""
    valued = [_has_value(row) for _, row in lines]
    widths = [len(_filled(row)) for _, row in lines]
    usual = Counter(w for w, has in zip(widths, valued, strict=True) if has).most_common(1)
    width = usual[0][0] if usual else 2

    def score(place: int) -> tuple[int, bool, int]:
        known = sum(map(is_known, _filled(lines[place][1])[:200]))
        return min(known, 4), any(valued[place + 1 : place + 2]), -place

    full = [place for place in range(len(lines)) if valued[place] and widths[place] >= width]
    candidates = [
        place
        for place in range(len(lines))
        if not valued[place]
        and (widths[place] >= min(width, 2) or _heads_one_column(lines[place][1]))
        # Under rows of data, only a row of known names is a header, and not a remark.
        and (not full or place < full[0] or (score(place)[0] > 1 and place < full[-1]))
    ]
    if candidates:
        header = max(candidates, key=score)
        return header, header + 1
    if not usual:
        return None, len(lines)
    return None, min(
        full[0], next(p for p, (_, row) in enumerate(lines) if _starts_data(row, p in full))
    )


def _heads_one_column(row: list[str]) -> bool:
    """Such as the header that pandas writes, with nothing over the first column."""
    return len(row) > 1 and not row[0].strip() and is_known(_filled(row)[0] if _filled(row) else "")


def _starts_data(row: list[str], full: bool) -> bool:
    return full or any(map(is_number, _filled(row)[:1]))


def _header(lines: list[_Line], place: int) -> list[str]:
    """A blank header takes the name above it, as when "Week" is merged over two rows."""
    header = [" ".join(cell.split()) for cell in lines[place][1]]
    above = lines[place - 1][1] if place and len(_filled(lines[place - 1][1])) > 1 else []
    for at, cell in enumerate(above[: len(header)]):
        if not header[at] and is_known(cell):
            header[at] = cell.strip()
    return header


def _refuse_overflow(header: list[str], body: list[_Line]) -> None:
    for number, row in body if header else ():
        if len(row) > len(header) and is_number(extra := row[len(header)].strip()):
            raise InputError(
                f"Row {number} has more cells than the header: {quoted(extra)} is under no "
                "column. Put quotes around a number that has a comma in it, or name the column."
            )


def _columns(header: list[str], body: list[_Line], sideways: bool) -> tuple[Column, ...]:
    numbers = [number for number, _ in body]
    padded = zip_longest(header, *(row for _, row in body), fillvalue="")
    seen: Counter[str] = Counter()
    columns = []
    for place, column in enumerate(padded, 1):
        cells = list(map(str.strip, islice(column, 1, None)))
        if column[0] or any(cells):
            name = column[0][:100] or f"Column {place}"
            seen[name] += 1
            name += f" ({seen[name]})" * (seen[name] > 1)
            columns.append(Column(name, column[0], cells, numbers, sideways))
    return tuple(columns)
