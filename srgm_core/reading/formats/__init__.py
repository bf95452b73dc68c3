"""From a file's bytes to grids of text. The content tells the format and encoding, not the name."""

import codecs
import re
import unicodedata
from contextlib import suppress
from typing import Any

from srgm_core.data import FailureData, InputError
from srgm_core.reading import limits
from srgm_core.reading.decisions import DecisionLog
from srgm_core.reading.formats.delimited import delimited_grid, split_if_crammed
from srgm_core.reading.formats.grid import Grid
from srgm_core.reading.formats.markup import markup_grids
from srgm_core.reading.formats.records import frame_grid, json_documents, records_grids
from srgm_core.reading.formats.workbook import workbook_grids
from srgm_core.reading.phrases import message
from srgm_core.reading.vocabulary import is_known, load, patterns

_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # How a zip file and an old Office file start.
_CODE_PAGES = load("choices")["code_pages"]
_HEAD = 20_000  # The bytes from which the encoding is told.
# Marks of byte order and direction, padding, and the Ctrl-Z with which DOS ends a file.
_INVISIBLE = "\x00\x1a\ufeff\u200b\u200e\u200f\u2060"
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
_CONTROL_SHARE = 0.02  # A file with more control characters than this is not text.


def grids_in(content: Any, log: DecisionLog) -> list[Grid] | FailureData:
    """Return a grid for each sheet in bytes, a DataFrame or records, or else the saved data."""
    if hasattr(content, "iloc"):
        return [frame_grid(content)]
    if not isinstance(content, bytes | list | tuple | dict):
        raise InputError(message("wrong-type", kind=type(content).__name__))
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
    for start, kind in load("words")["other_formats"].items():
        if content.startswith(start.encode("latin-1")):
            raise InputError(f"This is {kind}. Give the table as CSV, a workbook or JSON.")
    text = _decode(content, log)
    if text[-1000:].rstrip().endswith("```"):
        text = patterns.FENCE.sub("", text)
    if not text or text.isspace():
        raise InputError("The file is empty. Give one with a row for each week or each issue.")
    if patterns.MARKUP.match(text):
        return markup_grids(text, log)
    if lead := patterns.JSON.match(text):
        return records_grids(json_documents(text, lead.end()), log)
    return [split_if_crammed(delimited_grid(text, log), log)]


def _decode(content: bytes, log: DecisionLog) -> str:
    """Return the text of `content`, without invisible characters, or raise InputError."""
    log.offered["encoding"] = {"utf-8": "UTF-8", "utf-16": "UTF-16"} | _CODE_PAGES
    encoding = log.option("encoding", log.options.encoding or _detected_encoding(content, log))
    try:
        text: str = content.decode(encoding, "strict" if log.options.encoding else "replace")
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(message("wrong-encoding", line=line, encoding=encoding)) from None
    if len(_CONTROL.findall(text[:_HEAD])) > 2 + _CONTROL_SHARE * len(text[:_HEAD]):
        raise InputError("This is not a text file or a workbook. Save it as CSV, xlsx or JSON.")
    if re.search("[ÃÐ][\x80-\xbf]", text[:_HEAD]):
        # UTF-8 that a spreadsheet opened as Windows-1252 and then saved: "MÃ¤rz".
        with suppress(UnicodeError):
            text = text.removeprefix("\ufeff").encode("cp1252").decode()
    for character in _INVISIBLE:
        if character in text:  # Several times quicker than a replacement that finds nothing.
            text = text.replace(character, "")
    return unicodedata.normalize("NFC", text).rstrip("\r\n")


def _detected_encoding(content: bytes, log: DecisionLog) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    head = content[:_HEAD]
    # In UTF-16, every other byte of a Latin letter or a digit is 0.
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 > min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    with suppress(UnicodeError):
        content.decode()
        return "utf-8"
    lenient = content.decode("utf-8", "replace")
    not_ascii = len(lenient) - len(lenient.encode("ascii", "ignore"))
    if lenient.count("\ufffd") < not_ascii / 4:
        log.note("A few characters are not UTF-8, as the rest are, and could not be read.")
        return "utf-8"
    ranked = sorted(_CODE_PAGES, key=lambda page: -_known_words(head, page))
    encoding = next(page for page in ranked if "\ufffd" not in content.decode(page, "replace"))
    log.note(f"The text is not UTF-8. It was read as {_CODE_PAGES[encoding]}.")
    return encoding


def _known_words(head: bytes, encoding: str) -> int:
    """Count the known headers that depend on the encoding, and are not garbled."""
    cells = re.split(r'[,;\t|"\r\n]+', head.decode(encoding, "replace"))[:300]
    telling = {cell for cell in cells if not cell.isascii() and len(cell) < 40}
    return sum(is_known(cell) for cell in telling if not patterns.GARBLED.search(cell))
