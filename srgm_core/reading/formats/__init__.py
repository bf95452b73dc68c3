"""From a file's bytes to grids of text. The content tells the format, and the name does not."""

import re
from typing import Any

from srgm_core.data import FailureData, InputError
from srgm_core.reading import limits
from srgm_core.reading.decisions import DecisionLog
from srgm_core.reading.formats.delimited import delimited_grid, split_if_crammed
from srgm_core.reading.formats.encoding import decode
from srgm_core.reading.formats.grid import Grid
from srgm_core.reading.formats.markup import markup_grids
from srgm_core.reading.formats.records import frame_grid, json_documents, records_grids
from srgm_core.reading.formats.workbook import workbook_grids

_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # How a zip file and an old Office file start.
_FIRST_TAGS = r"[?!]|html|head|body|meta|table|div|style|workbook|rss|bugzilla|issues"
_MARKUP = re.compile(rf"(?i)\s*(This XML file.*\s*)?<({_FIRST_TAGS})")  # Browsers add that line.
_JSON = re.compile(r"\s*(?://.*\n\s*)?(?=\{|\[\s*[\[\]{\"\d-])")
_FENCE = re.compile(r"\A\s*```\w*|```\s*\Z")  # Text copied from a chat comes between such lines.
_OTHER_FORMATS: dict[str, bytes | tuple[bytes, ...]] = {
    "a PDF": b"%PDF",
    "a picture": (b"\x89PNG", b"\xff\xd8\xff"),
    "a compressed file": b"\x1f\x8b",
    "a formatted document": b"{\\rtf",
}


def grids_in(content: Any, log: DecisionLog) -> list[Grid] | FailureData:
    """Return a grid for each sheet in bytes, a DataFrame or records, or else the saved data."""
    if hasattr(content, "iloc"):
        return [frame_grid(content)]
    if not isinstance(content, bytes | list | tuple | dict):
        cure = "Give a path, bytes, an open file, a DataFrame or a list of records."
        raise InputError(f"A {type(content).__name__} cannot be read. {cure}")
    try:
        if isinstance(content, bytes):
            return _file_grids(content, log)
        return records_grids([content if isinstance(content, dict) else list(content)], log)
    except RecursionError:
        raise InputError("This is nested too deeply. Give a plain list of issues.") from None


def _file_grids(content: bytes, log: DecisionLog) -> list[Grid] | FailureData:
    limits.refuse_large_file(len(content))
    if content.startswith(_WORKBOOK):
        return [split_if_crammed(grid, log) for grid in workbook_grids(content, log)]
    for kind in (kind for kind, start in _OTHER_FORMATS.items() if content.startswith(start)):
        raise InputError(f"This is {kind}. Give the table as CSV, a workbook or JSON.")
    text = decode(content, log)
    if text[-1000:].rstrip().endswith("```"):
        text = _FENCE.sub("", text)
    if not text or text.isspace():
        raise InputError("The file is empty. Give one with a row for each week or each issue.")
    if _MARKUP.match(text):
        return markup_grids(text, log)
    if lead := _JSON.match(text):
        return records_grids(json_documents(text, lead.end()), log)
    return [split_if_crammed(delimited_grid(text, log), log)]
