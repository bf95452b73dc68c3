"""The forecast of Blocker and Critical defects in real releases, against two simple rivals."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, product

import numpy as np
from scipy.stats import nbinom

import srgm_core as srgm
from benchmarks.cross_validation import held_out_choices, variations
from benchmarks.harness import Measure
from srgm_core.forecasting.labels.parts import split
from srgm_core.forecasting.labels.shares import ShareConstants
from tests.simulations import backtest
from tests.simulations.backtest import AFTER, CYCLE, LEVELS, Case

CANDIDATES = variations(
    ShareConstants(),
    half_life=(0.25, 0.5, 1, 4),
    slope_sd=(0.05, 0.2, 0.7),
    shift_sd=(0.1, 0.25, 0.4),
)


def run() -> Iterator[Measure]:
    tasks = {task: _cases(task) for task in (CYCLE, AFTER)}
    if not tasks[CYCLE]:
        print(backtest.ABSENT)
        return
    cases = [case for some in tasks.values() for case in some]
    quantiles = np.array([_quantiles(case) for case in cases]).swapaxes(0, 1)
    weights = np.concatenate([backtest.weights_of(some) for some in tasks.values()])
    losses = [[backtest.loss([c], q[None]) for c, q in zip(cases, each)] for each in quantiles]  # noqa: B905
    losses = weights * np.array(losses)
    for constants, loss in zip(CANDIDATES, losses.sum(axis=1) / len(tasks), strict=True):
        print(f"  {constants}: loss {loss:.4f}")
    chosen = held_out_choices(losses, [case.family for case in cases])
    held_out = quantiles[chosen, np.arange(len(cases))]
    for task, some in tasks.items():
        ours = held_out[[case.task == task for case in cases]]
        name = f"{task} ({len(some)})"
        yield Measure(
            f"{name}: loss over the rival's", backtest.loss(some, ours) / _rival(some), at_most=1
        )
        yield Measure(f"{name}: 90% limit kept", 100 * backtest.kept(some, ours), "%", at_least=87)
    for name, situation in {
        "In a lull": np.array([case.is_lull for case in cases]),
        "Where the limit is at most 2": held_out[:, backtest.LIMIT] <= 2,
    }.items():
        some = [case for case, is_in in zip(cases, situation, strict=True) if is_in]
        kept = 100 * backtest.kept(some, held_out[situation])
        yield Measure(f"{name} ({len(some)}): 90% limit kept", kept, "%", at_least=87)


def _cases(task: str) -> list[Case]:
    """The whole forecast's cases, asked of severe defects, in products that record any."""
    severe = {}
    rows = backtest.table("trackers/releases.csv")
    for _, same_product in groupby(rows, lambda row: row["product"]):
        releases = [list(weeks) for _, weeks in groupby(same_product, lambda r: r["release_date"])]
        counts = [
            np.array([(int(w["found"]), int(w["severe"] or 0)) for w in r]).T for r in releases
        ]
        if any(each[1].any() for each in counts):
            for weeks, (found, worst) in zip(releases, counts, strict=True):
                shipped = sum(int(week["week"]) <= 0 for week in weeks)
                severe |= {tuple(found[:cut]): worst for cut in range(shipped, 5, -4)}
    cases = []
    for case in backtest.release_cases():
        worst, cut = severe.get(tuple(case.data.failures)), len(case.data)
        if case.task == task and worst is not None:
            data = srgm.FailureData.from_counts(
                case.data.failures, groups={"severity": {"Severe": worst[:cut]}}, unit="week"
            )
            cases.append(replace(case, data=data, seen=worst[cut : cut + case.period].sum()))
    return cases


def _quantiles(case: Case) -> list[np.ndarray]:
    forecast = backtest.forecast_for(case)
    return [case.quantiles(split(forecast, "severity", each)["Severe"]) for each in CANDIDATES]


def _rival(cases: list[Case]) -> float:
    """The better of a moving average of severe defects, and one of all defects times their share.

    Each has negative binomial limits, with the window and the size that are best in hindsight.
    """
    severe = [replace(case, data=case.data.only("severity", "Severe")) for case in cases]
    shares = [
        (own.data.total + 0.5) / (case.data.total + 1)
        for own, case in zip(severe, cases, strict=True)
    ]

    def by_share(window: int, size: float) -> float:
        rates = [case.data.failures[-window:].mean() + 0.5 / window for case in cases]
        due = (np.multiply(rates, shares) * [case.period for case in cases])[:, None]
        return backtest.loss(cases, nbinom.ppf(LEVELS, size, size / (size + due)))

    options = product((4, 8, 13, 26), (1, 1.5, 2, 3, 4, 6))
    return min(backtest.rival_loss(severe), *(by_share(*each) for each in options))
