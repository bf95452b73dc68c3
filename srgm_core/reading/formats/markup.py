"""Jira's and Bugzilla's XML, and the tables in HTML or XML that some trackers call "Excel"."""

import io
import re
from collections import Counter
from html.parser import HTMLParser
from typing import Any
from xml.etree.ElementTree import Element, ParseError, XMLParser, iterparse

from srgm_core.data import FailureData, InputError
from srgm_core.reading import limits
from srgm_core.reading.decisions import DecisionLog
from srgm_core.reading.formats.grid import Grid, collect_rows
from srgm_core.reading.formats.records import records_grids
from srgm_core.reading.phrases import message
from srgm_core.reading.vocabulary import fields_named

_FIRST_TAG = re.compile(r"<(?![?!])(?:\w+:)?([\w.-]+)")
_PAGE_TAGS = ("html", "head", "body", "meta", "table", "div", "style", "title", "p", "workbook")
_ROWS = ("tr", "row")
_CELLS = ("td", "th", "cell")
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")  # XML forbids these, but exports have them.
_HEAD = 100_000  # The characters that are searched for the first tag and for entities.


def markup_grids(text: str, log: DecisionLog) -> list[Grid] | FailureData:
    """Return the issues in XML, or the rows of all the tables in a web page or a spreadsheet."""
    tag = _FIRST_TAG.search(re.sub(r"(?s)<!--.*?-->", "", text[:_HEAD]))
    if tag and tag[1].lower() not in _PAGE_TAGS:
        try:
            return records_grids([_xml_page(text)], log)
        except ParseError as error:
            raise InputError(message("invalid-xml", error=error)) from None
    parser = _Tables()
    try:
        parser.feed(text)
    except AssertionError:  # How the parser refuses a malformed declaration.
        parser.rows.clear()
    if not any(parser.rows):
        raise InputError("This web page or XML file holds no table. Export the data as CSV.")
    rows = collect_rows([" ".join("".join(cell).split()) for cell in row] for row in parser.rows)
    captions = Counter(cell for row in rows for cell in row[:1] if cell.endswith(":"))
    if 4 * captions.total() > len(rows) and sum(bool(fields_named(c)) for c in captions) > 1:
        raise InputError(message("page-of-details"))
    return [Grid(rows)]


class _Tables(HTMLParser):
    """Collects `rows` of cells, each cell as a list of its pieces of text."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[list[str]]] = []
        self._depth = self._cells = 0
        self._cell: list[str] | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.removeprefix("ss:")
        self._depth += tag == "table"
        # A table within a cell is part of an issue's description.
        if self._depth > 1:
            return
        if tag in _ROWS:
            self.rows.append([])
            limits.refuse_above(limits.ISSUES, len(self.rows) - limits.MARGIN, "rows")
        elif tag in _CELLS and self.rows:
            row = self.rows[-1]
            given = Counter({k: int(v) for k, v in attrs if v and v.isdecimal() and len(v) < 5})
            skipped = max(given["ss:index"] - 1 - len(row), 0)
            spanned = max(given["colspan"] - 1, given["ss:mergeacross"])
            self._cell = []
            row += [*[[]] * skipped, self._cell, *[[]] * spanned]
            self._cells += skipped + 1 + spanned
            limits.refuse_above(limits.SHEET_CELLS, self._cells, "cells")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        if self._depth <= 1 and tag in (*_CELLS, *_ROWS, "table"):
            self._cell = None
        self._depth -= tag == "table"

    def handle_data(self, data: str) -> None:
        if self._cell is not None:
            self._cell.append(data)

    def unknown_decl(self, data: str) -> None:
        self.handle_data(data.removeprefix("CDATA["))


def _xml_page(text: str) -> dict[str, Any]:
    """Return the issues and any stated total, in the form of a page of JSON results."""
    if "<!ENTITY" in text[:_HEAD]:
        raise InputError("This XML defines entities, which are not read. Export the data as CSV.")
    issues: list[dict[str, Any]] = []
    page: dict[str, Any] = {"issues": issues}
    parents: list[str] = []
    file = io.BytesIO(_CONTROL.sub("", text[text.index("<") :]).encode(errors="replace"))
    for event, element in iterparse(file, ["start", "end"], XMLParser(encoding="utf-8")):
        if event == "start":
            parents.append(element.tag.rpartition("}")[2])
            continue
        name = parents.pop()
        if not parents or (parents == ["rss", "channel"] and name == "issue"):
            page |= element.attrib
        elif (name == "item" and len(parents) == 2) or (len(parents) == 1 and name != "channel"):
            issues.append(_record(element))
            limits.refuse_above(limits.ISSUES, len(issues), "issues")
            element.clear()  # So that the whole tree is never in memory.
    if not any(issues):
        raise InputError("This XML file holds no table and no issues. Export the data as CSV.")
    return page


def _record(issue: Element) -> dict[str, Any]:
    """Return each field's text. A field that repeats, or has parts, lists them with commas."""
    record = dict(issue.attrib)
    for field in issue:
        name = field.tag.rpartition("}")[2]
        if name == "customfields":
            for custom in field:
                values = (value.text or "" for value in custom.iter("customfieldvalue"))
                record[f"Custom field ({custom.findtext('customfieldname')})"] = ", ".join(values)
        elif name not in ("description", "comments", "long_desc", "attachment"):
            text = ", ".join(filter(None, map(str.strip, field.itertext())))
            text = text or field.get("name") or field.get("key") or ""
            record[name] = f"{record[name]}, {text}" if name in record else text
    return record
