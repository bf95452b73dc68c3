"""Cells as text, before anything is known of what they mean."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import islice
from typing import Any

import numpy as np
import orjson

from srgm_core.reading import limits

_BATCH = 200  # Rows that are converted, and checked against the limits, at a time.
# The keys under which trackers' APIs keep the name of a label, a status or a version.
_NAMES = ("name", "title", "value", "nodes", "edges", "node", "full_name", "nameWithOwner")


@dataclass(frozen=True)
class Grid:
    """The cells of one sheet or file."""

    rows: Sequence[Sequence[str]]  # From row 1 of the file on. They may differ in length.
    name: str = ""
    decimal: str | None = None  # The decimal mark, where the format implies one.
    from_api: bool = False
    says_if_complete: bool = False  # Whether the file states if it has all the issues.


def collect_rows(rows: Iterable[Iterable[Any]], *, convert: bool = False) -> list[Sequence[str]]:
    """Collect `rows` within the limits. With `convert`, they are equally long and not yet text."""
    kept: list[Sequence[str]] = []
    # The garbage collector stops tracking a tuple of strings, but would search every list again.
    widest, remaining = 1, map(tuple, rows)
    while batch := list(islice(remaining, _BATCH)):
        kept += zip(*map(_as_text, zip(*batch, strict=True)), strict=True) if convert else batch
        widest = max(widest, *map(len, batch))
        limits.refuse_above(limits.ISSUES, len(kept) - limits.MARGIN, "rows")
        limits.refuse_above(limits.PERIODS, widest - limits.MARGIN, "columns")
        limits.refuse_above(limits.TEXT_CELLS, widest * len(kept), "cells")
    return kept


def _as_text(column: Sequence[Any]) -> Iterable[str]:
    """Convert a column at once where its types allow, which is several times quicker."""
    types = set(map(type, column))
    if types == {str}:
        return map({}.setdefault, column, column)  # Equal cells then share one string.
    dates = types <= {str, date, datetime}
    return orjson.loads(orjson.dumps(column)) if dates else map(cell_text, column)


def cell_text(value: Any) -> str:
    """Write a value from a workbook, a record or a DataFrame as the text of a cell."""
    if isinstance(value, (str, float)):
        return value if isinstance(value, str) else f"{value:.15g}"
    if isinstance(value, dict):
        for name in _NAMES:
            if name in value:
                return cell_text(value[name])
    if isinstance(value, (list, tuple, np.ndarray)):
        return ", ".join(map(cell_text, value))
    if value is None or isinstance(value, (bool, np.bool_, dict)):
        return "yes" if value else ""
    if isinstance(value, timedelta):
        return cell_text(value / timedelta(hours=1))
    return value.isoformat() if isinstance(value, date) else str(value)
