"""Tell found, fixed and open apart by their arithmetic, whatever they are called."""

from collections.abc import Mapping
from itertools import permutations

import numpy as np

from srgm_core.data import Floats
from srgm_core.reading.cells.column import Column

_FEWEST_ROWS, _MOST_COLUMNS = 5, 20


def find_ledger(values: Mapping[Column, Floats]) -> tuple[Column, Column, Column] | None:
    """Columns in, out and open, where the third moves by the first less the second in every row."""
    rows = (~np.isnan(list(values.values()))).sum(axis=0) > 2
    if np.sum(rows) < _FEWEST_ROWS:
        return None
    counts = [c for c, v in values.items() if (v[rows] >= 0).all() and v[rows].any()]
    steps = {column: np.diff(values[column][rows]) for column in counts[:_MOST_COLUMNS]}
    levels = {step.tobytes(): c for c, step in steps.items() if step.min() < 0 < step.max()}
    per_period = {column: values[column][rows][1:] for column in steps}
    from_totals = {column: step for column, step in steps.items() if step.min() >= 0}
    for flows in (per_period, from_totals):
        for into, out in permutations(flows, 2):
            level = levels.get((flows[into] - flows[out]).tobytes())
            if level is not None and level not in (into, out):
                return into, out, level
    return None
