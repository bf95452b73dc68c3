"""The change-point search, the effort curves, and the sliders that go with them."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import srgm_core as srgm
from benchmarks.accuracy.change_points import counts, model
from benchmarks.harness import Measure, milliseconds
from srgm_core.diagnostics.changes.effects import changes_of
from srgm_core.diagnostics.changes.scan import scan
from srgm_core.models import simulate_times


def run() -> Iterator[Measure]:
    weeks = counts(model("goel-okumoto", (20,), a=1000, b1=0.02, b2=0.06), 50, 4)(0)
    days = counts(model("goel-okumoto", (300,), a=900, b1=0.001, b2=0.003), 665, 3)(0)
    years = counts(model("goel-okumoto", (80,), a=3000, b1=0.005, b2=0.015), 200, 4)(0)
    for key in ("goel-okumoto", "weibull"):
        took = milliseconds(lambda key=key: srgm.find_change_points(weeks, key, max_points=1))
        yield Measure(f"One change point with its test, 50 weeks, {key}", took, "ms", at_most=1000)
    took = milliseconds(lambda: scan(srgm.fit(years), 2, exact=True), repeats=3)
    yield Measure("The exact best two change points, 200 weeks", took, "ms", at_most=1000)
    moments = simulate_times(
        model("goel-okumoto", (300,), a=61_500, b1=0.002, b2=0.003), 665, seed=0
    ).time[:50_000]
    times = srgm.FailureData.from_failure_times(moments)
    took = milliseconds(lambda: srgm.find_change_points(times, max_points=1), repeats=3)
    yield Measure(f"One change point with its test, {len(times):,} failure times", took, "ms")
    yield _whole_check(moments)
    effort = np.random.default_rng(0).gamma(8, 5, len(weeks))
    staffed = srgm.FailureData.from_counts(weeks.failures, effort=effort)
    actions = {
        "One change point with its test, 665 days": lambda: srgm.find_change_points(
            days, max_points=1
        ),
        "The best two change points, 50 weeks": lambda: scan(srgm.fit(weeks), 2),
        "The best two change points, 200 weeks, Weibull": lambda: scan(
            srgm.fit(years, "weibull"), 2
        ),
        "One change point with its test, 50 weeks, Weibull, all switching": lambda: (
            srgm.find_change_points(weeks, "weibull", max_points=1, switch="all")
        ),
        "The best three change points, 665 days": lambda: scan(srgm.fit(days), 3),
        "Refit with a moved point and its interval, 50 weeks": lambda: changes_of(
            srgm.fit(weeks, change_points=[21])
        ),
        "Every effort curve, 50 weeks": lambda: srgm.fit_effort(staffed),
    }
    for name, action in actions.items():
        yield Measure(name, milliseconds(action, repeats=3), "ms")


def _whole_check(times: np.ndarray) -> Measure:
    """From starting Python to the exit: reading, the forecast and the search for a change."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "times.csv")
        np.savetxt(file, times, fmt="%.5f", header="Failure time", comments="")
        command = [Path(sys.executable).with_name("srgm"), "check", file]

        def check() -> None:
            if (result := subprocess.run(command, capture_output=True, text=True)).stderr:
                raise RuntimeError(result.stderr)

        took = milliseconds(check, repeats=3)
    return Measure(f"srgm check, {len(times):,} failure times", took, "ms", at_most=2000)
