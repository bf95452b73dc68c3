"""Whether estimates made before testing hold, and what a right or a wrong one does as a prior."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

import srgm_core as srgm
from benchmarks.backtest import ABSENT, AHEAD, LEVELS, weekly_series
from benchmarks.harness import Measure
from srgm_core.models import MeanValue, curve_for, draw_counts
from srgm_core.planning import defects_after

Project = tuple[np.ndarray, float]
"""Counts by week, and a guess at the total."""
_WEEKS = 30
_GUESS_SPREAD = np.log(2) / 1.645
_BIASES = {"none": None, "right": 1.0, "3 times too low": 1 / 3, "3 times too high": 3.0}


def phases_held(phases: int, unevenness: float, trials: int = 200) -> float:
    random, held = np.random.default_rng(phases), []
    while len(held) < trials:
        hidden = np.exp(-(np.arange(30) ** 2) / (2 * random.uniform(1.5, 3.5) ** 2))
        means = -np.diff(hidden) * random.choice([150, 600, 3000])
        means *= random.lognormal(-(unevenness**2) / 2, unevenness, len(means))
        found = draw_counts(means, seed=random, dispersion=2)
        estimate = srgm.EarlyEstimate.from_phases(found[:phases])
        held.append(round(estimate.low) <= found[phases:].sum() <= estimate.high)
    return float(np.mean(held))


def regression_held(projects: int, trials: int = 1000) -> float:
    random, held = np.random.default_rng(projects), []
    for _ in range(trials):
        sizes, churn = random.lognormal([[3.5], [0]], 0.6, (2, projects + 1))
        means = 6 * sizes * churn**0.7 * random.lognormal(0, 0.4, projects + 1)
        found = 1 + draw_counts(means, seed=random, dispersion=2)
        factors = {"churn": (churn[1:], churn[0])}
        with suppress(srgm.InputError):  # It declines where the range would be useless.
            estimate = srgm.EarlyEstimate.from_past_projects(
                sizes[0], sizes=sizes[1:], defects=found[1:], factors=factors
            )
            held.append(estimate.low <= found[0] <= estimate.high)
    return float(np.mean(held))


def simulated_projects(count: int) -> Iterator[Project]:
    """Bursty weekly counts, and an unbiased guess at the total: within twice, 9 times in 10."""
    random = np.random.default_rng(0)
    for index in range(count):
        key = ("goel-okumoto", "delayed-s", "rayleigh")[index % 3]
        total, halfway = np.exp(random.uniform(np.log([80, 5]), np.log([800, 20])))
        shape = MeanValue.of(curve_for(key), {"a": 1, "b": 1})
        shares = np.diff(shape.mean(np.arange(_WEEKS + 1) * shape.reading_at(0.5) / halfway))
        found = draw_counts(total * shares, seed=random, dispersion=3)
        yield found, total * random.lognormal(0, _GUESS_SPREAD)


def public_projects() -> Iterator[Project]:
    """Their true totals are unknown, so the guess is about a fifth above the final count."""
    random = np.random.default_rng(0)
    for _, data in weekly_series():
        yield data.failures, 1.2 * data.total * random.lognormal(0, _GUESS_SPREAD)


def prior_scores(projects: Iterable[Project], share: float, bias: float | None) -> np.ndarray:
    """With `share` of each test known: quantile loss and coverage to its end, and broken limits."""
    scores = []
    for found, guess in projects:
        cut = round(share * len(found))
        prior = None if bias is None else srgm.EarlyEstimate(bias * guess / 2, bias * guess * 2)
        forecast = srgm.forecast(srgm.FailureData.from_counts(found[:cut]), prior=prior)
        said, came = forecast.quantile(LEVELS, len(found)), found[cut:].sum()
        misses = np.log1p(came) - np.log1p(said)
        loss = np.maximum(LEVELS * misses, (LEVELS - 1) * misses).mean()
        limit = defects_after(forecast, srgm.Plan(release=cut), AHEAD, 0.9)
        scores.append([loss, said[0] <= came <= said[-1], found[cut : cut + AHEAD].sum() > limit])
    return np.mean(scores, axis=0)


def _prior_measures(source: str, projects: list[Project]) -> Iterator[Measure]:
    for share in (0.2, 0.6):
        for words, bias in _BIASES.items():
            loss, held, broken = prior_scores(projects, share, bias)
            name = f"{len(projects)} {source} at {share:.0%}, prior {words}"
            yield Measure(f"{name}: quantile loss", loss)
            yield Measure(f"{name}: 90% range held", 100 * held, "%")
            yield Measure(f"{name}: 90% limit broken", 100 * broken, "%")


def run() -> Iterator[Measure]:
    for phases in (3, 4, 5):
        for unevenness in (0.25, 0.5):
            name = f"{phases} phases that stray {unevenness:.0%} from the curve: 90% range held"
            yield Measure(name, 100 * phases_held(phases, unevenness), "%", at_least=80)
    for projects in (4, 8, 20):
        name = f"Regression on {projects} past projects: 90% range held"
        yield Measure(name, 100 * regression_held(projects), "%", at_least=87)
    yield from _prior_measures("simulated", list(simulated_projects(120)))
    if public := list(public_projects()):
        yield from _prior_measures("public", public)
    else:
        print(ABSENT)
