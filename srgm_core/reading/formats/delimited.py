"""CSV and its relatives, with any ordinary separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from srgm_core.data import InputError
from srgm_core.reading import limits
from srgm_core.reading.cells import is_date, is_number
from srgm_core.reading.decisions import DecisionLog
from srgm_core.reading.formats.grid import Grid, collect_rows
from srgm_core.reading.phrases import message
from srgm_core.reading.vocabulary import is_known, patterns

_SEPARATORS = ("tab", ";", "|", ",", "^")
_HEAD_CHARACTERS = 300_000  # The separator is told from this much of the text,
_HEAD_ROWS = 200  # and from at most this many rows.
_HEADER_ROWS = 8  # The top rows, which are searched for known headers.
_LEAST_EVENNESS = 0.5  # Spaces are the separator if only they reach this `_evenness`.
_NEAR_BEST = 0.8  # Among separators with this share of the best score, the headers decide.
_PIECE = re.compile(r"(?s).{1,20000}[^\n]*\n?")  # Some whole lines.


def delimited_grid(text: str, log: DecisionLog) -> Grid:
    """Split `text` at the chosen separator, or else at the one detected."""
    # One long description must not stop an export from being read.
    csv.field_size_limit(max(csv.field_size_limit(), limits.FILE_BYTES))
    if declared := patterns.DECLARED_SEPARATOR.match(text):
        text = text[declared.end() :]
    separator = log.option("separator", _detected(text))
    try:
        rows = collect_rows(_rows(text, separator, strict=True))
    except csv.Error:
        rows = collect_rows(_rows(text, separator))
        if rows and rows[-1] and "\n" in rows[-1][-1]:
            raise InputError(message("open-quote", row=len(rows))) from None
    return Grid(rows, decimal="." if separator in (",", "space") else None)


def split_if_crammed(grid: Grid, log: DecisionLog) -> Grid:
    """Split a CSV file again if a spreadsheet has put each whole row in its first column."""
    if not grid.rows or any(any(row[1:]) for row in grid.rows):
        return grid
    lines = ["".join(row) for row in grid.rows]
    text, headed = "\n".join(lines), any(_known_headers(lines[0], s) > 1 for s in _SEPARATORS)
    crammed = headed and _detected(text) in _SEPARATORS
    return replace(delimited_grid(text, log), name=grid.name) if crammed else grid


def _rows(text: str, separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    # In pieces, since a StringIO holds four bytes a character.
    lines = chain.from_iterable(io.StringIO(p[0], newline=None) for p in _PIECE.finditer(text))
    if separator == "none":
        return ([line.strip().strip('"')] for line in lines)
    if separator == "space":
        return map(_spaced, lines)
    delimiter = "\t" if separator == "tab" else separator
    rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    return (row if len(row) != 1 else _unwrapped(row[0], delimiter) for row in rows)


def _unwrapped(cell: str, delimiter: str) -> list[str]:
    """Split a row that a spreadsheet took for one cell, and saved within further quotes."""
    wrapped = f'{delimiter}"' in cell or f'"{delimiter}' in cell
    return next(csv.reader([cell.replace("\n", " ")], delimiter=delimiter)) if wrapped else [cell]


def _spaced(line: str) -> list[str]:
    """Split aligned columns. A header's words stay together if wider gaps part the columns."""
    line = line.strip()
    if '"' not in line and re.search(r"[^\W\d] \w", line) and "  " in line:
        return re.split(r"\s{2,}", line)
    return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]


def _detected(text: str) -> str:
    """Return the separator that gives the most rows of one length, then the most known headers.

    Every row may have another within a cell: a decimal comma, Jira's rank "0|i0a3" or "ui; web".
    """
    head = text[:_HEAD_CHARACTERS]
    lines = [line.strip() for line in head.splitlines()[:_HEAD_ROWS] if line.strip()]
    figures = [line for line in lines if line[0].isdecimal()]
    if len(figures) >= max(len(lines) - 1, 1) and _is_one_column(figures, lines[0]):
        return "none"
    scores = {separator: _evenness(head, separator) for separator in _SEPARATORS}
    best = max(scores.values())
    if best < _LEAST_EVENNESS <= _evenness(head, "space"):
        return "space"
    even = [separator for separator, score in scores.items() if score >= _NEAR_BEST * best > 0]
    return max(even, key=lambda separator: _known_headers(head, separator), default="none")


def _known_headers(head: str, separator: str) -> int:
    rows = islice(_rows(head, separator), _HEADER_ROWS)
    headers = (row for row in rows if row and not re.search(r"\d", row[0]))
    return max((sum(map(is_known, row[:100])) for row in headers), default=0)


def _is_one_column(figures: list[str], first_line: str) -> bool:
    """Tell whether the lines are single values, such as 1,5 above 12, or dates with spaces."""
    if all(map(is_date, figures)) and not re.search(r"[,;\t|]", "".join(figures)):
        return True
    if not all(map(is_number, figures)) or ("," in first_line and first_line not in figures):
        return False
    return any(figure.isdecimal() for figure in figures)


def _evenness(head: str, separator: str) -> float:
    """Score from 0 to 1 how well `separator` splits the rows into equally many cells."""
    rows = [row for row in islice(_rows(head, separator), _HEAD_ROWS) if any(row)]
    lengths = Counter(len(row) for row in rows if len(row) > 1)
    # Rows that stop short are common, so any split counts for something.
    return (max(lengths.values()) + lengths.total()) / (2 * len(rows)) if lengths else 0
