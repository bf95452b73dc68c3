"""Cells as text, before anything is known of what they mean."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from srgm_core.reading import limits

_BATCH = 200


@dataclass(frozen=True)
class Grid:
    rows: list[list[str]]
    """Row 1 of the file comes first. Rows may differ in length."""
    name: str = ""
    decimal: str | None = None
    """The decimal mark, where the format implies one."""


def within_limits(rows: Iterable[list[str]]) -> list[list[str]]:
    """The rows as a list. It stops as soon as there are too many."""
    kept: list[list[str]] = []
    widest, remaining = 1, iter(rows)
    while batch := list(islice(remaining, _BATCH)):
        kept += batch
        widest = max(widest, *map(len, batch))
        limits.refuse_above(limits.ISSUES, len(kept) - limits.MARGIN, "rows")
        limits.refuse_above(limits.PERIODS, widest - limits.MARGIN, "columns")
        limits.refuse_above(limits.TEXT_CELLS, widest * len(kept), "cells")
    return kept
