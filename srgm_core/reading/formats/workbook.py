"""Workbooks: xlsx, xlsb, xls and ods.

The parser holds every cell up to the farthest one, so a tiny file could fill the memory. Each
sheet is therefore measured before the workbook is opened.
"""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from itertools import accumulate

import olefile
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from srgm_core.data import InputError
from srgm_core.reading import limits
from srgm_core.reading.decisions import DecisionLog
from srgm_core.reading.formats.grid import Grid, collect_rows
from srgm_core.reading.options import ALL_SHEETS
from srgm_core.reading.phrases import all_quoted, message, quoted

_XLSX_CELL = re.compile(rb"""r=["']([A-Z]{1,3})(\d{1,9})["'][^<>]{0,200}(?<!/)>""")
_ODS_PART = re.compile(rb"<table:(table-row|table-cell|covered-table-cell)\b([^<>]*)>")
# A long sheet is first searched only for a cell beyond column Z or row 199,999, which is quicker.
_LONG_SHEET_BYTES = 20_000_000
_FAR_XLSX_CELL = re.compile(rb"""r=["'][A-Z](?:[A-Z]|[2-9]\d{5}|\d{7})""")
_MOST_CELLS_IF_NONE_IS_FAR = 26 * 200_000
_SLICE_BYTES = 100_000
_LONGEST_TAG = 250  # The bytes that `_XLSX_CELL` can match, rounded up.
# Record types from [MS-XLS]: Formula, MulRk, RString, LabelSst, Number, Label, BoolErr and RK.
_XLS_CELLS = frozenset({0x06, 0xBD, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E})
_XLS_SEVERAL_CELLS = 0xBD
_XLS_END_OF_SHEET = 0x0A
_XLSB_CELLS = range(2, 12)  # From [MS-XLSB]. Type 0 starts a row, and 1 is a blank cell.
# A record's type and size: each is up to four bytes, of which the top bit says that more follow.
_XLSB_HEAD = re.compile(rb"(?s)([\x80-\xff]{0,3}.)([\x80-\xff]{0,3}.)")


def workbook_grids(content: bytes, log: DecisionLog) -> list[Grid]:
    """Return the chosen sheet, or else every visible one."""
    try:
        sizes = _zipped_sizes(content) if content.startswith(b"PK") else _xls_sizes(content)
        for cells in accumulate(sizes):
            limits.refuse_above(limits.SHEET_CELLS, cells, "cells", message("stray-cells"))
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            return [_grid(book.get_sheet_by_name(name)) for name in _sheet_names(book, log)]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in the Rust parser is no Exception.
        raise InputError(message("damaged-workbook")) from None


def _sheet_names(book: CalamineWorkbook, log: DecisionLog) -> list[str]:
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    limits.refuse_above(limits.SHEETS, len(sheets), "sheets", "Save the one sheet on its own.")
    names = [sheet.name for sheet in sheets]
    log.offered["sheet"] = {name: name for name in names}
    if len(names) > 1:
        log.offered["sheet"][ALL_SHEETS] = "All that are headed alike"
    if (name := log.option("sheet")) in (None, ALL_SHEETS):
        return [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible] or names
    if name not in names:
        known = all_quoted(names, 20)
        raise InputError(f"There is no sheet {quoted(name)}. Choose one of {known}.")
    return [name]


def _grid(sheet: CalamineSheet) -> Grid:
    margin = [""] * (sheet.start[1] if sheet.start else 0)  # The parser skips blank first columns.
    rows = ([*margin, *row] for row in sheet.iter_rows()) if margin else sheet.iter_rows()
    return Grid(collect_rows(rows, convert=True), sheet.name, decimal=".")


def _zipped_sizes(content: bytes) -> Iterator[int]:
    """Yield the cells that each sheet of an xlsx, xlsb or ods file spans."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        limits.refuse_above(limits.UNPACKED_BYTES // 10**6, unpacked / 10**6, "MB unpacked")
        long = (part.filename for part in archive.infolist() if part.file_size > _LONG_SHEET_BYTES)
        long_sheets = [name for name in long if "sheets/" in name]
        for part in archive.namelist():
            if part == "content.xml":
                yield from map(_ods_size, archive.read(part).split(b"<table:table ")[1:])
            elif part.endswith(".xml"):
                far = map(_FAR_XLSX_CELL.search, _slices(archive, part))
                is_near = long_sheets == [part] and not any(far)
                yield _MOST_CELLS_IF_NONE_IS_FAR if is_near else _xlsx_size(_slices(archive, part))
            elif part.endswith(".bin") and "sheets/" in part and "binaryIndex" not in part:
                yield _xlsb_size(archive.read(part))


def _slices(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """Unpack `part` in slices that overlap, so that each cell's tag is whole in one of them."""
    with archive.open(part) as file:
        piece = b""
        while more := file.read(_SLICE_BYTES):
            yield (piece := piece[-_LONGEST_TAG:] + more)


def _xlsx_size(slices: Iterator[bytes]) -> int:
    rows = columns = 0
    for cells in filter(None, map(_XLSX_CELL.findall, slices)):
        names, numbers = map(set, zip(*cells, strict=True))
        rows, columns = max(rows, *map(int, numbers)), max(columns, *map(_column_number, names))
    return rows * columns


def _column_number(name: bytes) -> int:
    """Return 1 for "A", and 27 for "AA"."""
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(name[::-1]))


def _ods_size(sheet: bytes) -> int:
    row = column = rows = columns = 0
    for part in _ODS_PART.finditer(sheet):
        repeated = re.search(rb"""-repeated=["'](\d+)""", part[2])
        count = int(repeated[1]) if repeated else 1
        row, column = (row + count, 0) if part[1] == b"table-row" else (row, column + count)
        if column and b"value" in part[2]:
            rows, columns = row, max(columns, column)
    return rows * columns


def _xls_sizes(content: bytes) -> Iterator[int]:
    with olefile.OleFileIO(io.BytesIO(content)) as file:
        stream = file.openstream("Workbook" if file.exists("Workbook") else "Book").read()
    at = rows = columns = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind in _XLS_CELLS:
            row, column = struct.unpack_from("<HH", stream, at + 4)
            width = size // 6 - 1 if kind == _XLS_SEVERAL_CELLS else 1
            rows, columns = max(rows, row + 1), max(columns, column + width)
        elif kind == _XLS_END_OF_SHEET:
            yield rows * columns
            rows = columns = 0
        at += 4 + size
    yield rows * columns


def _xlsb_size(sheet: bytes) -> int:
    at = row = rows = columns = 0
    while head := _XLSB_HEAD.match(sheet, at):
        kind, size = (sum((b & 0x7F) << 7 * i for i, b in enumerate(n)) for n in head.groups())
        place = int.from_bytes(sheet[head.end() : head.end() + 4], "little") + 1
        if kind == 0:
            row = place
        elif kind in _XLSB_CELLS:
            rows, columns = max(rows, row), max(columns, place)
        at = head.end() + size
    return rows * columns
