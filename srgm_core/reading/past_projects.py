"""A pasted table of past projects, for the defect-density regression."""

import csv
from typing import Any

import numpy as np

from srgm_core.data import InputError
from srgm_core.reading.cells import evident_mark, is_blank, is_number, numbers
from srgm_core.reading.evidence import Column

_SIZE = 1  # The positions of these columns, after the projects' names.
_DEFECTS = 2


def read_past_projects(text: str) -> dict[str, Any]:
    """Return the arguments of `EarlyEstimate.from_past_projects`.

    Under a row of headers come name, size, defects and any factors. The new project's row has no
    defects.
    """
    lines = {place: line for place, line in enumerate(text.splitlines(), 1) if line.strip()}
    separator = next((mark for mark in "\t;" if mark in next(iter(lines.values()), "")), ",")
    split = (next(csv.reader([line], delimiter=separator)) for line in lines.values())
    headers, *rows = [list(map(str.strip, cells)) for cells in split] or [[]]
    if len(headers) <= _DEFECTS or is_number(headers[_SIZE]) or len(set(headers)) < len(headers):
        raise InputError("Start with a row of different headers, such as: Project, Size, Defects")
    places = list(lines)[1:]
    for place, row in zip(places, rows, strict=True):
        if any(row[len(headers) :]):
            raise InputError(f"Row {place} has more cells than headers. Check its commas.")
        row += [""] * len(headers)
    is_new = np.array([is_blank(row[_DEFECTS]) for row in rows])
    if is_new.sum() != 1 or len(rows) < 2:
        raise InputError("List past projects, and one row with no defects: the new project.")
    figures = (cell for row in rows for cell in row[_SIZE:])
    mark = "." if separator == "," else evident_mark(figures) or "."
    past, own = {}, {}
    for at, name in enumerate(headers[_SIZE:], _SIZE):
        column = Column(name, name, [row[at] for row in rows], places)
        values, to_predict = numbers(column.cells, mark), is_new & (at == _DEFECTS)
        column.refuse(~(values > 0) & ~to_predict, "{} is not a number above 0. Correct the cell.")
        past[name], own[name] = values[~is_new].tolist(), values[is_new].item()
    size, defects, *others = past
    factors = {name: (past[name], own[name]) for name in others}
    return {"size": own[size], "sizes": past[size], "defects": past[defects], "factors": factors}
