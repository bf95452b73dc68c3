"""From bytes to text: the byte-order mark, then UTF-8, then the code page that makes sense."""

import codecs
import re
import unicodedata
from collections import deque
from contextlib import suppress

from srgm_core.data import InputError
from srgm_core.reading.decisions import DecisionLog
from srgm_core.reading.vocabulary import is_known, load

_CODE_PAGES = load("choices")["code_pages"]
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_HEAD = 20_000  # The bytes from which the encoding is told.
# Marks of byte order and direction, padding, and the Ctrl-Z with which DOS ends a file.
_INVISIBLE = "\x00\x1a\ufeff\u200b\u200e\u200f\u2060"
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
# The stray symbols and mixed alphabets that a wrong code page gives.
_GARBLED = re.compile(
    r"[^\w\s\x20-\x7e（）]|[a-zA-Z][\u0370-\uffff]|[\u0370-\u2fff][a-zA-Z]|[a-z][À-Þ]"
)


def decode(content: bytes, log: DecisionLog) -> str:
    """Return the text of `content`, without invisible characters, or raise InputError."""
    log.offered["encoding"] = {"utf-8": "UTF-8", "utf-16": "UTF-16"} | _CODE_PAGES
    encoding = log.option("encoding", log.options.encoding or _detected(content, log))
    try:
        text: str = content.decode(encoding, "strict" if log.options.encoding else "replace")
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        cure = 'Choose another encoding, or save the file as "CSV UTF-8".'
        raise InputError(f"Line {line} is not {encoding} text. {cure}") from None
    if len(_CONTROL.findall(text[:_HEAD])) > 2 + len(text[:_HEAD]) / 50:
        raise InputError("This is not a text file or a workbook. Save it as CSV, xlsx or JSON.")
    if re.search("[ÃÐ][\x80-\xbf]", text[:_HEAD]):
        # UTF-8 that a spreadsheet opened as Windows-1252 and then saved: "MÃ¤rz".
        with suppress(UnicodeError):
            text = text.removeprefix("\ufeff").encode("cp1252").decode()
    for character in _INVISIBLE:
        if character in text:  # Several times quicker than a replacement that finds nothing.
            text = text.replace(character, "")
    return unicodedata.normalize("NFC", text).rstrip("\r\n")


def _detected(content: bytes, log: DecisionLog) -> str:
    for encoding, marks in _MARKS.items():
        if content.startswith(marks):
            return encoding
    head = content[:_HEAD]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 > min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    if _decodes(content, "utf-8"):
        return "utf-8"
    lenient = content.decode("utf-8", "replace")
    if 4 * lenient.count("\ufffd") < len(lenient) - len(lenient.encode("ascii", "ignore")):
        log.note("A few characters are not UTF-8, as the rest are, and could not be read.")
        return "utf-8"
    ranked = sorted(_CODE_PAGES, key=lambda page: -_known_words(head, page))
    encoding = next(page for page in ranked if _decodes(content, page))
    log.note(f"The text is not UTF-8. It was read as {_CODE_PAGES[encoding]}.")
    return encoding


def _decodes(content: bytes, encoding: str) -> bool:
    # In pieces, which reuse their memory.
    pieces = (content[at : at + _HEAD] for at in range(0, len(content), _HEAD))
    try:
        deque(codecs.iterdecode(pieces, encoding), maxlen=0)
    except UnicodeError:
        return False
    return True


def _known_words(head: bytes, encoding: str) -> int:
    """Count the known headers that depend on the encoding, and are not garbled."""
    cells = re.split(r'[,;\t|"\r\n]+', head.decode(encoding, "replace"))[:300]
    telling = {cell for cell in cells if not cell.isascii() and len(cell) < 40}
    return sum(is_known(cell) for cell in telling if not _GARBLED.search(cell))
