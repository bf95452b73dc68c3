"""The report's table of data, cut to keep the file small."""

from dataclasses import dataclass

from markupsafe import escape

from srgm_core import FailureData
from srgm_core.reading import headers_of, rows_of

# With the briefing's 40 kB at most, this keeps the report under 300 kB.
_MOST_BYTES = 200_000
# More columns than these do not fit across a printed page.
_MOST_COLUMNS = 12
_CELL_MARKUP = len("<td></td>")
_ROW_MARKUP = len('<tr align="right"></tr>\n')


@dataclass(frozen=True)
class DataTable:
    """The latest rows of the data as text, oldest first."""

    headers: list[str]
    rows: list[list[str]]
    left_out: str | None
    """A sentence on what did not fit."""


def data_table(data: FailureData) -> DataTable:
    """Return as many of the latest rows, and of the first columns, as fit."""
    headers, rows = headers_of(data), rows_of(data)
    if all(row.get("length") == 1 for row in rows):
        del headers["length"]
    keys, room = list(headers)[:_MOST_COLUMNS], _MOST_BYTES
    kept: list[list[str]] = []
    for row in reversed(rows):
        cells = ["" if row[key] is None else str(row[key]) for key in keys]
        room -= _ROW_MARKUP + sum(
            _CELL_MARKUP + len(escape(cell).encode(errors="replace")) for cell in cells
        )
        if room < 0:
            break
        kept.append(cells)
    cuts = []
    if len(kept) < len(rows):
        cuts.append(f"the last {len(kept):,} of {len(rows):,} rows")
    if len(keys) < len(headers):
        cuts.append(f"{len(keys)} of {len(headers)} columns")
    left_out = f"This shows {' and '.join(cuts)}. The project's Upload page has them all."
    return DataTable([headers[key] for key in keys], kept[::-1], left_out if cuts else None)
