"""Workbooks: xlsx, xlsb, xls and ods."""

import io
import re
import zipfile
from datetime import date, timedelta
from operator import itemgetter
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from srgm_core.data import InputError
from srgm_core.reading import limits
from srgm_core.reading.account import Account
from srgm_core.reading.formats.grid import Grid, within_limits
from srgm_core.reading.phrases import listed, quoted

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb"""r=["']([A-Z]{1,3})(\d{1,9})["'][^<>]{0,200}(?<!/)>""")
_ODS_PART = re.compile(rb"<table:(table-row|table-cell|covered-table-cell)\b([^<>]*)>")
_SLICE = 100_000
_STRAY_CELLS = "Clear any stray cells far from the table, or save the sheet as CSV."


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def workbook_grids(content: bytes, account: Account) -> list[Grid]:
    try:
        if content.startswith(_ZIP):
            _refuse_large(content)
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            return [_grid(book, name) for name in _sheet_names(book, account)]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in the Rust parser is no Exception.
        raise InputError(
            "This is not a workbook that can be opened: it may be damaged, locked with a "
            "password, or a zip of other files. Save the table again as xlsx or CSV."
        ) from None


def _sheet_names(book: CalamineWorkbook, account: Account) -> list[str]:
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    limits.refuse_above(limits.SHEETS, len(sheets), "sheets", "Save the one sheet on its own.")
    names = [sheet.name for sheet in sheets]
    account.offered["sheet"] = {name: name for name in names}
    chosen = account.settle("sheet", None)
    if chosen is None:
        return [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible] or names
    if chosen not in names:
        known = listed(map(quoted, names), 20)
        raise InputError(f"There is no sheet {quoted(chosen)}. Choose one of {known}.")
    return [chosen]


def _grid(book: CalamineWorkbook, name: str) -> Grid:
    rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    cells = ([cell if type(cell) is str else _text(cell) for cell in row] for row in rows)
    return Grid(within_limits(cells), name, decimal=".")


def _text(cell: Any) -> str:
    if isinstance(cell, date):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        cell = cell / timedelta(hours=1)
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _refuse_large(content: bytes) -> None:
    """The parser holds every cell up to the farthest, so a tiny file could fill the memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        limits.refuse_above(limits.UNPACKED_BYTES // 10**6, unpacked / 10**6, "MB unpacked")
        cells = 0
        for part in archive.namelist():
            if part == "content.xml":
                cells += _ods_cells(archive.read(part))
            elif part.endswith(".xml"):
                cells += _xlsx_cells(archive.read(part))
            limits.refuse_above(limits.SHEET_CELLS, cells, "cells", _STRAY_CELLS)


def _xlsx_cells(sheet: bytes) -> int:
    rows = 0
    letters: set[bytes] = set()
    for start in range(0, len(sheet), _SLICE):
        # The slices overlap, so that each cell is whole in one of them.
        cells = _FILLED_CELL.findall(sheet, start, start + _SLICE + 250)
        letters.update(map(itemgetter(0), cells))
        rows = max([rows, *map(int, set(map(itemgetter(1), cells)))])
    widths = (sum((c - 64) * 26**i for i, c in enumerate(name[::-1])) for name in letters)
    return rows * max(widths, default=0)


def _ods_cells(sheets: bytes) -> int:
    cells = 0
    for sheet in sheets.split(b"<table:table ")[1:]:
        row = column = rows = columns = 0
        for part in _ODS_PART.finditer(sheet):
            repeated = re.search(rb"""-repeated=["'](\d+)""", part[2])
            count = int(repeated[1]) if repeated else 1
            if part[1] == b"table-row":
                row, column = row + count, 0
            else:
                column += count
                if b"value" in part[2]:
                    rows, columns = row, max(columns, column)
        cells += rows * columns
    return cells
