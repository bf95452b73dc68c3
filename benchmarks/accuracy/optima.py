"""The fits against a slow search that shares neither their solver nor their coordinates."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import differential_evolution

import srgm_core as srgm
from benchmarks.harness import Measure
from srgm_core.models import CATALOGUE, Curve, MeanValue, simulate_counts, simulate_times
from tests.corpus import series, series_names

_TOLERANCE = 0.01
_TRUTHS = [
    ("goel-okumoto", {"a": 1, "b": 2.5}),
    ("weibull", {"a": 1, "b": 4, "k": 3}),
    ("log-normal", {"a": 1, "mu": -2, "sigma": 1}),
    ("normal", {"a": 1, "mu": 0.7, "s": 0.15}),
    ("duane", {"a": 1, "b": 0.4}),
    ("duane", {"a": 1, "b": 1.6}),
    ("constant", {"a": 1}),
]


def truncated_series() -> Iterator[srgm.FailureData]:
    """Each public series, cut at a random point."""
    random = np.random.default_rng(1)
    for data in map(series, series_names()):
        yield data.until(data.time[int(random.integers(max(5, len(data) // 4), len(data)))])


def simulated_series(count: int = 42) -> Iterator[srgm.FailureData]:
    random = np.random.default_rng(2)
    for index in range(count):
        key, params = _TRUTHS[index % len(_TRUTHS)]
        size = random.choice([25, 100, 500])
        truth = MeanValue.of(CATALOGUE[key], params | {"a": size})
        if index % 4 == 3:
            yield simulate_times(truth, 1, seed=random)
        else:
            ends = np.linspace(0, 1, random.choice([7, 13, 31, 81]))[1:]
            yield simulate_counts(truth.mean, ends, seed=random, dispersion=random.choice([1, 4]))


@np.errstate(all="ignore")
def slow_loglik(data: srgm.FailureData, curve: Curve) -> float:
    """Differential evolution over the formulas' own parameters, on a test of length 1."""
    time = data.time / data.end

    def cost(point: np.ndarray) -> np.ndarray:
        values = [
            np.sinh(x / 3) if p.logged or p.above == -np.inf else p.above + np.exp(x)
            for p, x in zip(curve.parameters, point[..., None], strict=True)
        ]
        log_end = curve.log_shape(1.0, *values)
        if data.kind == "times":
            terms = curve.log_slope(time, *values) - log_end
        else:
            shares = np.diff(np.exp(curve.log_shape(time, *values) - log_end), prepend=0)
            terms = np.where(data.failures > 0, data.failures * np.log(shares), 0)
        return np.nan_to_num(-terms.sum(-1), nan=1e12, posinf=1e12, neginf=1e12)

    box = [(-9, 9)] * len(curve.parameters)
    options = {"vectorized": True, "updating": "deferred", "polish": False, "strategy": "rand1bin"}
    best = differential_evolution(
        cost, box, rng=0, tol=0, atol=1e-4, recombination=0.9, maxiter=400, **options
    ).fun
    flat = srgm.fit(data, "constant").loglik
    flat_terms = 0 if data.kind == "times" else data.failures @ np.log(data.widths / data.end)
    return flat - flat_terms - best


def run() -> Iterator[Measure]:
    if not series_names():
        print("  The public series are absent, so only simulated ones are used.")
    shortfalls: dict[bool, list[float]] = {True: [], False: []}
    for data in (*truncated_series(), *simulated_series()):
        for fit in srgm.fit_all(data):
            if (curve := CATALOGUE[fit.model]).parameters:
                shortfalls[curve.growth is None].append(slow_loglik(data, curve) - fit.loglik)
    for fixed_stock, label in ((True, "a fixed stock of faults"), (False, "no fixed stock")):
        short = np.array(shortfalls[fixed_stock])
        yield Measure(f"Fits of curves with {label}", len(short))
        yield Measure(f"  beaten by over {_TOLERANCE}", float((short > _TOLERANCE).sum()))
        yield Measure("  largest shortfall in log-likelihood", float(short.max()))
