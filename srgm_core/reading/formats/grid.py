"""Cells as text, before anything is known of what they mean."""

from collections.abc import Iterable
from dataclasses import dataclass

from srgm_core.reading import limits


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
    widest = 1
    for row in rows:
        kept.append(row)
        widest = max(widest, len(row))
        if len(kept) > limits.ROWS:
            limits.refuse_above(limits.ISSUES, len(kept), "rows")
        if widest > limits.COLUMNS:
            limits.refuse_above(limits.PERIODS, widest, "columns")
        if widest * len(kept) > limits.TEXT_CELLS:
            limits.refuse_above(limits.TEXT_CELLS, widest * len(kept), "cells")
    return kept
