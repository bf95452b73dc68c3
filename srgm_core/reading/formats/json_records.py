"""JSON: records, columns or plain lists, bare or wrapped as the trackers' APIs wrap them."""

import json
import re
from collections.abc import Iterator
from itertools import chain, zip_longest
from typing import Any

from srgm_core.data import FailureData, InputError
from srgm_core.reading import limits
from srgm_core.reading.account import Account
from srgm_core.reading.formats.grid import Grid, within_limits

_SPACE = re.compile(r"[\s,]*")
_NAMES = ("name", "title", "value", "nodes", "edges", "node")


def is_json(text: str) -> bool:
    return re.match(r"\s*(?://.*\n\s*)?(\{|\[\s*[\[\]{\"\d-])", text) is not None


def json_grid(text: str, account: Account) -> Grid | FailureData:
    try:
        documents = list(_documents(text))
        first = documents[0]
        saved = first.get("data", first) if isinstance(first, dict) else None
        if isinstance(saved, dict) and saved.get("kind") in ("counts", "times"):
            return FailureData.from_dict(saved)
        rows = within_limits(_rows(_content(documents)))
        _note_missing_pages(first, len(rows) - 1, account)
        return Grid(rows, decimal=".")
    except json.JSONDecodeError as error:
        raise InputError(
            f"Line {error.lineno}, character {error.colno}: this is not valid JSON "
            f"({error.msg}). It may be cut short or edited; export it again."
        ) from None
    except RecursionError:
        raise InputError("This JSON is nested too deeply. Give a plain list of issues.") from None


def _note_missing_pages(page: Any, records: int, account: Account) -> None:
    """Jira, Redmine and GitHub's search say how many issues there are in all."""
    if isinstance(page, dict) and page.keys() & {"issues", "items"}:
        total = str(page.get("total", page.get("total_count")))[:9]
        if total.isdecimal() and int(total) > records:
            account.note(
                f"The file holds only {records:,} of the {int(total):,} issues that it reports. "
                "Fetch the other pages and add them to it."
            )


def _documents(text: str) -> Iterator[Any]:
    """One document, or several in a row: a page of results each, or an issue a line."""
    decoder = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str, strict=False)
    position = len(text) - len(text.lstrip())
    while position < len(text):
        document, position = decoder.raw_decode(text, position)
        yield document
        position = _SPACE.match(text, position).end()  # type: ignore[union-attr]


def _content(documents: list[Any]) -> Any:
    """The part that holds the table, with pages joined."""
    if len(documents) == 1:
        only = documents[0]
        if isinstance(only, dict) and isinstance(only.get("columns"), list):
            body = only.get("data", only.get("rows"))
            if isinstance(body, list) and all(isinstance(row, list) for row in body):
                return [only["columns"], *body]
        if not (isinstance(only, list) and only and all(map(_is_page, only))):
            return _records_in(only) or only
        documents = only
    if all(map(_is_page, documents)):
        return [record for page in documents for record in _records_in(page)]
    return documents


def _is_page(value: Any) -> bool:
    if isinstance(value, dict):
        return not {"id", "number", "key", "labels"} & value.keys() and bool(_records_in(value))
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _records_in(value: Any) -> list[Any]:
    """The longest list of records, however it is wrapped."""
    if isinstance(value, list):
        return value if value and all(isinstance(item, dict) for item in value) else []
    inner = value.values() if isinstance(value, dict) else ()
    return max(map(_records_in, inner), key=len, default=[])


def _rows(content: Any) -> Iterator[list[str]]:
    if isinstance(content, dict):
        yield from _rows_of_columns(content)
    elif content and all(isinstance(item, dict) for item in content):
        limits.refuse_above(limits.ISSUES, len(content), "issues")
        records = [_unwrapped(record) for record in content]
        header = list(dict.fromkeys(chain.from_iterable(records)))
        yield header
        yield from (
            [cell if type(cell) is str else _text(cell) for cell in map(record.get, header)]
            for record in records
        )
    else:
        for item in content:
            yield [_text(cell) for cell in (item if isinstance(item, list) else [item])]


def _rows_of_columns(content: dict[str, Any]) -> Iterator[list[str]]:
    columns = {
        name: list(cells.values()) if isinstance(cells, dict) else cells
        for name, cells in content.items()
        if isinstance(cells, dict | list)
    }
    if not columns:
        yield from ([name, _text(value)] for name, value in content.items())
        return
    yield list(columns)
    yield from ([_text(cell) for cell in row] for row in zip_longest(*columns.values()))


def _unwrapped(record: dict[str, Any]) -> dict[str, Any]:
    """Jira and Azure DevOps keep an issue's columns under "fields", and GraphQL under "node"."""
    inner = record.get("fields", record.get("node"))
    return {**record, **inner, "fields": None, "node": None} if isinstance(inner, dict) else record


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    for name in _NAMES if isinstance(value, dict) else ():
        if name in value:
            return _text(value[name])
    return "yes" if value else ""
