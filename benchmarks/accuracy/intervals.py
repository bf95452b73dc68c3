"""How often 90% intervals hold the truth, on seeded simulations."""

from collections.abc import Iterator

import numpy as np

import srgm_core as srgm
from benchmarks.harness import Measure
from srgm_core.models import CATALOGUE, MeanValue, simulate_counts, simulate_times

_RUNS = 300
# Each test has length 1. The columns are the model, its parameters, intervals and dispersion.
_CASES = [
    ("goel-okumoto", {"a": 300, "b": 2.5}, 20, 1),
    ("goel-okumoto", {"a": 300, "b": 2.5}, 20, 4),
    ("goel-okumoto", {"a": 150, "b": 1.0}, 8, 4),
    ("delayed-s", {"a": 40, "b": 4}, 20, 1),
    ("weibull", {"a": 400, "b": 2.5, "k": 1.6}, 30, 4),
    ("log-normal", {"a": 400, "mu": -1, "sigma": 0.9}, 100, 4),
    ("goel-okumoto", {"a": 200, "b": 2.5}, None, 3),
]


def coverage(
    model: str,
    params: dict[str, float],
    intervals: int | None = 20,
    dispersion: float = 1,
    runs: int = _RUNS,
) -> dict[str, float]:
    """The share of runs whose interval holds each quantity. No `intervals` means failure times."""
    truth, random = MeanValue.of(CATALOGUE[model], params), np.random.default_rng(0)
    shape, times = CATALOGUE[model].names[-1], np.array([0.5, 1.5])
    true = np.array([truth.total, params[shape], *truth.mean(times)])
    held = np.zeros(len(true))
    for _ in range(runs):
        if intervals is None:
            data = simulate_times(truth, 1, seed=random, dispersion=dispersion)
        else:
            ends = np.linspace(0, 1, intervals + 1)[1:]
            data = simulate_counts(truth.mean, ends, seed=random, dispersion=dispersion)
        fit = srgm.fit(data, model)
        low, high = np.column_stack([fit.interval(), fit.interval(shape), fit.band(times)])
        held += (low <= true) & (true <= high)
    names = ("total", shape, "curve, halfway", "curve, half a test ahead")
    return dict(zip(names, (held / runs).tolist(), strict=True))


def run() -> Iterator[Measure]:
    for model, params, intervals, dispersion in _CASES:
        form = f"{intervals} intervals" if intervals else "times"
        for name, share in coverage(model, params, intervals, dispersion).items():
            case = f"{model}, {form}, dispersion {dispersion}: {name}"
            yield Measure(case, 100 * share, "%", at_least=85, at_most=95)
