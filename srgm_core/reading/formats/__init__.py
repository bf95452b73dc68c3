"""From a file's bytes to grids of text, whatever its name says that it is."""

import re

from srgm_core.data import FailureData, InputError
from srgm_core.reading.account import Account
from srgm_core.reading.formats.delimited import delimited_grid, split_if_crammed
from srgm_core.reading.formats.encoding import decode
from srgm_core.reading.formats.grid import Grid
from srgm_core.reading.formats.json_records import is_json, json_grid
from srgm_core.reading.formats.markup import is_markup, markup_grid
from srgm_core.reading.formats.workbook import is_workbook, workbook_grids

__all__ = ["Grid", "grids_in"]

# Text copied from a chat or a wiki comes between such lines.
_FENCE = re.compile(r"\A\s*```\w*|```\s*\Z")
_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed file",
    b"{\\rtf": "a formatted document",
}


def grids_in(content: bytes, account: Account) -> list[Grid] | FailureData:
    """One grid a sheet, or the data itself from a file that this program saved."""
    for signature, kind in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise InputError(f"This is {kind}. Give the table as CSV, a workbook or JSON.")
    if is_workbook(content):
        return [split_if_crammed(grid, account) for grid in workbook_grids(content, account)]
    text = decode(content, account)
    if text[-1000:].rstrip().endswith("```"):
        text = _FENCE.sub("", text)
    if not text or text.isspace():
        raise InputError("The file is empty. Give one with a row for each week or each issue.")
    if is_markup(text):
        return [markup_grid(text)]
    if is_json(text):
        found = json_grid(text, account)
        return found if isinstance(found, FailureData) else [found]
    return [split_if_crammed(delimited_grid(text, account), account)]
