"""The sweep that long series get, against fitting every pair of points, on real series."""

from collections.abc import Iterator

import srgm_core as srgm
from benchmarks.harness import Measure
from srgm_core.diagnostics.changes.scan import scan
from tests.corpus import series, series_names

_ROWS = range(15, 22)


def run() -> Iterator[Measure]:
    chosen = [data for data in map(series, series_names()) if len(data) in _ROWS]
    if not chosen:
        print("  Skipped: the public failure series (../shared/data) are not here.")
        return
    for key in ("goel-okumoto", "weibull", "log-normal"):
        fits = [srgm.fit(data, key) for data in chosen]
        lost = [scan(fit, 2).fit.loglik - scan(fit, 2, exact=False).fit.loglik for fit in fits]
        exact = sum(each < 0.01 for each in lost)
        yield Measure(f"Series, of {len(fits)}, where the sweep finds the best pair: {key}", exact)
