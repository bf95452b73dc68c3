import io
import struct

import pytest
import xlwt

import srgm_core as srgm
from srgm_core.reading import limits
from srgm_core.reading.formats import workbook
from tests.core.reading.files import ods, read, xlsx, zipped


def test_a_large_file_is_refused(tmp_path):
    path = tmp_path / "large.csv"
    with path.open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(srgm.InputError, match="more than 50 MB"):
        srgm.read(path)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("ID,Created\n" + "1,2026-01-05\n" * 500_200, "500,000 rows"),
        ("Defects\n" + "1\n0\n" * 10_100, "20,000 periods"),
        ("Week,Defects / 1,5 / 2,1 / 900000000,2", "20,000 periods"),
    ],
    ids=["issues", "rows", "a far week"],
)
def test_too_many_rows_are_refused(text, words):
    with pytest.raises(srgm.InputError, match=words):
        read(text)


def test_one_failure_too_many_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "ISSUES", 3)
    assert read("FT / 1 / 2 / 3").total == 3
    with pytest.raises(srgm.InputError, match="more than 3 failures"):
        read("FT / 1 / 2 / 3 / 4")


def test_a_workbook_that_unpacks_too_far_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10**6)
    with pytest.raises(srgm.InputError, match="1 MB unpacked"):
        srgm.read(zipped({"xl/sharedStrings.xml": " " * 2 * 10**6}))


@pytest.mark.parametrize("long_sheet_bytes", [0, 10**9])
def test_a_tiny_workbook_that_spans_too_many_cells_is_refused(monkeypatch, long_sheet_bytes):
    monkeypatch.setattr(workbook, "_LONG_SHEET_BYTES", long_sheet_bytes)
    assert srgm.read(xlsx({"Sheet": [["Defects"], [3], [1]]})).total == 4
    far_corner = xlsx({"Sheet": [["Defects"], *[[]] * 2000, {"XFD": 1}]})
    repeated = ods({"Sheet": [[1, 2]]}, repeat=' table:number-rows-repeated="900000000"')
    old, xls = xlwt.Workbook(), io.BytesIO()
    old.add_sheet("Sheet").write(65_535, 255, 1)
    old.save(xls)
    row_and_cell = struct.pack("<BBI", 0, 4, 1_000_000) + struct.pack("<BBI", 2, 4, 16_000)
    xlsb = zipped({"xl/worksheets/sheet1.bin": row_and_cell})
    for book in (far_corner, repeated, xls.getvalue(), xlsb):
        with pytest.raises(srgm.InputError, match="stray cells"):
            srgm.read(book)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "PDF"),
        (zipped({"issues.csv": "x"}), "zip of other files"),
        (b'[{"createdAt": "2026-01-05"', "cut short"),
        (b"[" * 100_000, "nested too deeply"),
        (b"<html><p>Sign in</p></html>", "no table"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_named(content, words):
    with pytest.raises(srgm.InputError, match=words):
        srgm.read(content)
