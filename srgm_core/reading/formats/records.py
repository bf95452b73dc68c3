"""Records as JSON, as Python values or in a DataFrame, bare or wrapped as trackers wrap them."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, zip_longest
from typing import Any

from srgm_core.data import FailureData, InputError
from srgm_core.reading import limits
from srgm_core.reading.decisions import DecisionLog
from srgm_core.reading.formats.grid import Grid, cell_text, collect_rows
from srgm_core.reading.phrases import message
from srgm_core.reading.vocabulary import patterns

_SEPARATOR = re.compile(r"[\s,]*")
_CUSTOM_FIELDS = ("custom_fields", "customFields")
_NESTING = frozenset({"fields", "node", "status", *_CUSTOM_FIELDS})


def json_documents(text: str, position: int) -> list[Any]:
    """Parse the documents from `position` on: one, a page of results each, or an issue each."""
    decoder, documents = json.JSONDecoder(parse_constant=str, strict=False), []
    try:
        while position < len(text):
            document, position = decoder.raw_decode(text, position)
            documents.append(document)
            position = _SEPARATOR.match(text, position).end()  # type: ignore[union-attr]
    except json.JSONDecodeError as error:
        raise InputError(message("invalid-json", error=error)) from None
    except ValueError:
        raise InputError("This JSON holds a number of thousands of digits. Correct it.") from None
    return documents


def records_grids(documents: list[Any], log: DecisionLog) -> list[Grid] | FailureData:
    """Return the table in `documents`, with pages joined, or the data that this program saved."""
    content = first = documents[0]
    saved = first.get("data", first) if isinstance(first, dict) else None
    if isinstance(saved, dict) and saved.get("kind") in ("counts", "times"):
        return FailureData.from_dict(saved)
    pages = first if len(documents) == 1 and isinstance(first, list) and first else documents
    if isinstance(first, dict) and isinstance(first.get("columns"), list):
        body = first.get("data", first.get("rows"))
        is_table = isinstance(body, list) and all(isinstance(row, list) for row in body)
        content = [first["columns"], *body] if is_table else _records_in(first) or first  # type: ignore[misc]
    elif all(map(_is_page, pages)):
        content = [record for page in pages for record in _records_in(page)]
    else:
        content, pages = (_records_in(first) or first) if len(documents) == 1 else documents, []
    rows = _rows(content)
    # The same page may have been fetched twice.
    records = len(rows) - 1 if len(pages) < 2 else len(set(rows)) - 1
    says_if_complete = _check_paging(pages, records, log)
    return [Grid(rows, decimal=".", from_api=True, says_if_complete=says_if_complete)]


def frame_grid(frame: Any) -> Grid:
    """Return the cells of a DataFrame or Series, with its index unless that is only a count."""
    if frame.ndim == 1:
        frame = frame.to_frame(frame.name or "")
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        index = [name or "" for name in frame.index.names]
        frame = frame.reset_index(names=index, allow_duplicates=True)
    limits.refuse_above(limits.ISSUES, len(frame), "rows")
    names = (" ".join(map(str, n)) if isinstance(n, tuple) else n for n in frame.columns)
    header = [name if isinstance(name, str) else "" for name in names]
    rows = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    return Grid(collect_rows(chain([header], rows), convert=True), decimal=".")


def _check_paging(pages: list[Any], records: int, log: DecisionLog) -> bool:
    """Warn if the pages say that issues are missing. Return whether they say either way."""
    marks = [dict(_wrapping(page)) for page in pages] or [{}]
    stated = (v for page in marks for k, v in page.items() if patterns.TOTAL_ISSUES.fullmatch(k))
    total = max((int(n[:9]) for n in map(cell_text, stated) if n.isdecimal()), default=None)
    last = marks[-1]
    more = any(patterns.MORE_PAGES.fullmatch(key) and value for key, value in last.items())
    more = last.get("isLast") is False or (more and not last.get("isLast"))
    skipped = any(cell_text(marks[0].get(key)).strip("0") for key in ("startAt", "offset"))
    if total is not None and total > records:
        log.guess("cut-short/total", incomplete=True, records=records, total=total)
    elif ((more or skipped) and total is None) or last.get("incomplete_results"):
        log.guess("cut-short/more", incomplete=True, records=records)
    else:
        return total is not None or bool(last.keys() & {"isLast", "hasNextPage"})
    return True


def _wrapping(page: Any) -> Iterator[tuple[str, Any]]:
    """Yield the plain values around a page's list of records, at any depth."""
    if not isinstance(page, dict):
        return
    for key, value in page.items():
        if isinstance(value, dict):
            yield from _wrapping(value)
        elif not isinstance(value, list):
            yield str(key), value


def _is_page(value: Any) -> bool:
    if isinstance(value, dict):
        is_record = value.keys() & {"id", "number", "key", "labels", "fields"}
        return value.get("issues") == [] or (not is_record and bool(_records_in(value)))
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _records_in(value: Any) -> list[Any]:
    """Return the longest list of records, however it is wrapped."""
    if isinstance(value, list):
        return value if all(isinstance(item, dict) for item in value) else []
    inner = value.values() if isinstance(value, dict) else ()
    return max(map(_records_in, inner), key=len, default=[])


def _rows(content: Any) -> list[Sequence[str]]:
    """Return the rows of a mapping of columns, of a list of records, or of a list of rows."""
    if isinstance(content, dict):
        columns = {k: v for k, v in content.items() if isinstance(v, dict | list)}
        rows = zip_longest(*(v.values() if isinstance(v, dict) else v for v in columns.values()))
        content = [list(columns), *rows] if columns else content.items()
    elif content and all(isinstance(item, dict) for item in content):
        limits.refuse_above(limits.ISSUES, len(content), "issues")
        records = [_flattened(each) if not _NESTING.isdisjoint(each) else each for each in content]
        header = list(dict.fromkeys(chain.from_iterable(records)))
        cells = (map(record.get, header) for record in records)
        return collect_rows(chain([header], cells), convert=True)
    return collect_rows(map(cell_text, r if isinstance(r, list | tuple) else [r]) for r in content)


def _flattened(record: Mapping[str, Any]) -> Mapping[str, Any]:
    """Bring up the fields that trackers keep one level down."""
    for key in ("fields", "node"):
        if isinstance(inner := record.get(key), dict):
            record = {**record, **inner, key: None}
    if isinstance(status := record.get("status"), dict):
        category = status.get("statusCategory")
        # The key is the same in every language.
        record = {**record, "Status Category": isinstance(category, dict) and category.get("key")}
    for key in _CUSTOM_FIELDS:
        if isinstance(custom := record.get(key), list):
            named = {f"Custom field ({f.get('name')})": f.get("value") for f in _records_in(custom)}
            record = {**record, **named, key: None}
    return record
