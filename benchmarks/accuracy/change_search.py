"""The search for change points, against fitting each placement alone, on real series."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

import srgm_core as srgm
from benchmarks.harness import Measure
from srgm_core.diagnostics.changes.positions import Rows
from srgm_core.diagnostics.changes.scan import scan
from srgm_core.models import curve_for
from tests.corpus import series, series_names

_CURVES = ("goel-okumoto", "weibull", "log-normal")
_LENGTHS = {1: range(350, 1000), 2: range(17, 47)}
"""By the number of points: the series on which fitting each placement alone is affordable."""
_EVERY = 3
"""Every third such series is used, which keeps the run to a few minutes."""


def run() -> Iterator[Measure]:
    every = [series(name) for name in series_names()]
    if not every:
        print("  Skipped: the public failure series (../shared/data) are not here.")
        return
    for points, lengths in _LENGTHS.items():
        chosen = [data for data in every if len(data) in lengths][::_EVERY]
        for key in _CURVES:
            found = np.array([_finds_the_best(srgm.fit(data, key), points) for data in chosen])
            name = f"Series, of {len(chosen)}, with the best {points}-point placement: {key}"
            yield Measure(f"{name}, exact", int(found[:, 0].sum()), at_least=len(chosen))
            yield Measure(f"{name}, swept", int(found[:, 1].sum()))


def _finds_the_best(plain: srgm.Fit, points: int) -> list[bool]:
    """By the exact search, and by the sweep that longer series get."""
    rows = Rows.of(plain.data, plain.clock, curve_for(plain.model))
    best = max(
        srgm.fit(plain.data, plain.model, change_points=rows.times[list(placed)]).loglik
        for placed in combinations(rows.positions, points)
        if (np.diff(placed) >= rows.shortest).all()
    )
    return [scan(plain, points, exact=exact).fit.loglik > best - 0.01 for exact in (True, False)]
