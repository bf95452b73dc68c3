"""The forecast of open defects on real issue trackers, against a random walk with drift.

The loss is the pinball loss on the open count, over the root of the defects that the horizon would
see found and fixed at the pace of the last quarter. That puts small and large products on a par.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, product

import numpy as np
from scipy import stats

import srgm_core as srgm
from benchmarks.cross_validation import held_out_choices, variations
from benchmarks.harness import Measure
from srgm_core.forecasting.open_defects.fix_hazard import FixHazardConstants, fit_fix_hazard
from srgm_core.planning.sign_off import simulate_sign_off
from tests.simulations import backtest
from tests.simulations.backtest import CYCLE, LEVELS, LIVE, Case

CANDIDATES = variations(
    FixHazardConstants(),
    age_scale=(0.25, 0.5, 1),
    decline_mean=(0.8, 1.2, 1.6),
    half_life=(6, 13, 26),
    shift_sd=(0.05, 0.15, 0.3),
)


def run() -> Iterator[Measure]:
    tasks = {CYCLE: list(_release_cases()), LIVE: list(_live_cases())}
    if not tasks[CYCLE]:
        print(backtest.ABSENT)
        return
    cases = [case for some in tasks.values() for case in some]
    by_data = (list(same) for _, same in groupby(cases, lambda case: case.data))
    quantiles = np.concatenate([_quantiles(same) for same in by_data], axis=1)
    weights = np.concatenate([backtest.weights_of(some) for some in tasks.values()])
    losses = weights * _losses(cases, quantiles)
    for constants, loss in zip(CANDIDATES, losses.sum(axis=1) / len(tasks), strict=True):
        print(f"  {constants}: loss {loss:.4f}")
    chosen = held_out_choices(losses, [case.family for case in cases])
    held_out = quantiles[chosen, np.arange(len(cases))]
    for task, some in tasks.items():
        ours, name = held_out[[case.task == task for case in cases]], f"{task} ({len(some)})"
        ratio = float(backtest.weights_of(some) @ _losses(some, ours) / _rival_loss(some))
        yield Measure(f"{name}: loss over the rival's", ratio, at_most=1)
        yield Measure(f"{name}: 90% limit kept", 100 * backtest.kept(some, ours), "%", at_least=87)
        held = 100 * backtest.held(some, ours, 0.9)
        yield Measure(f"{name}: 90% range holds", held, "%", at_least=87)
    for name, situation in {
        "In a lull": np.array([case.is_lull for case in cases]),
        "With at most 5 open": np.array([case.data.open_count() <= 5 for case in cases]),
    }.items():
        some = [case for case, is_in in zip(cases, situation, strict=True) if is_in]
        kept = 100 * backtest.kept(some, held_out[situation])
        yield Measure(f"{name} ({len(some)}): 90% limit kept", kept, "%", at_least=87)
    yield from _sign_offs()


def _sign_offs() -> Iterator[Measure]:
    """The stated chance that 1 or 3 fewer are open on some week of the next 8, and the truth."""
    stated, happened = [], []
    for _, weeks, whole in _histories("trackers/releases.csv", "product", "release_date"):
        still_open = whole.cumulative - whole.fixed.cumsum()
        for cut in range(sum(int(week["week"]) <= 0 for week in weeks) - 8, 5, -4):
            if whole.cumulative[cut - 1] < 20 or still_open[cut - 1] < 3:
                continue
            forecast = srgm.forecast(whole.until(cut), process="release-cycle")
            for limit in still_open[cut - 1] - np.array([1, 3]):
                criterion, plan = srgm.Criterion(open_defects=limit), srgm.Plan(release=cut + 8)
                stated.append(simulate_sign_off(forecast, criterion, plan).chance_by(cut + 8))
                happened.append(still_open[cut : cut + 8].min() <= limit)
    bands = np.digitize(stated, [1 / 3, 0.6])
    for band, name in enumerate(("under 33%", "of 33 to 60%", "over 60%")):
        said, seen = (100 * np.mean(np.array(each)[bands == band]) for each in (stated, happened))
        name = f"Sign-off chances {name} ({sum(bands == band)}), {said:.0f}% on average: happened"
        yield Measure(name, float(seen), "%", at_least=round(said) - 10, at_most=round(said) + 10)


def _histories(file: str, *keys: str) -> Iterator[tuple[str, list[dict], srgm.FailureData]]:
    """Each series that has dates of fixes, from products whose open defects were collected too."""
    index = backtest.table("trackers/index.csv")
    complete = {row["product"] for row in index if row["sample"] == "all"}
    rows = (row for row in backtest.table(file) if row["product"] in complete and row["fixed"])
    for (name, *_), same in groupby(rows, lambda row: [row[key] for key in keys]):
        weeks = list(same)
        found, fixed = np.array([(int(week["found"]), int(week["fixed"])) for week in weeks]).T
        # Some series fix a few defects that were found before their first week.
        found[0] += max(np.cumsum(fixed - found).max(), 0)
        whole = srgm.FailureData.from_counts(found, fixed=fixed, unit="week")
        yield backtest.family_of(name), weeks, whole


def _case(task: str, family: str, whole: srgm.FailureData, cut: int, ahead: int) -> Case:
    return Case(
        task=task,
        family=family,
        process="continuous" if task == LIVE else "release-cycle",
        data=whole.until(cut),
        period=ahead,
        seen=whole.until(cut + ahead).open_count(),
    )


def _release_cases() -> Iterator[Case]:
    """Each release cut every four weeks before it shipped, and forecast for 2 and for 4 weeks."""
    for family, weeks, whole in _histories("trackers/releases.csv", "product", "release_date"):
        shipped = sum(int(week["week"]) <= 0 for week in weeks)
        for cut, ahead in product(range(shipped - 4, 5, -4), (2, 4)):
            if whole.cumulative[cut - 1] >= 20:
                yield _case(CYCLE, family, whole, cut, ahead)


def _live_cases() -> Iterator[Case]:
    """Each live product cut every half year, and forecast for 4 and for 12 weeks."""
    for family, _, whole in _histories("trackers/flows.csv", "product"):
        for cut, ahead in product(range(52, len(whole) - 12, 26), (4, 12)):
            if whole.failures[cut - 26 : cut].sum() >= 20:
                yield _case(LIVE, family, whole, cut, ahead)


def _quantiles(cases: list[Case]) -> np.ndarray:
    """For cases on the same data: by candidate, case and level."""
    data, backlog = cases[0].data, srgm.backlog(backtest.forecast_for(cases[0]))
    times = [data.end + case.period for case in cases]
    candidates = (replace(backlog, _hazard=fit_fix_hazard(data, None, each)) for each in CANDIDATES)
    return np.array([each.quantile(LEVELS, times) for each in candidates])


def _losses(cases: list[Case], quantiles: np.ndarray) -> np.ndarray:
    turnover = [(case.data.failures + case.data.fixed)[-13:].mean() * case.period for case in cases]
    excess = quantiles - backtest.seen_in(cases)[:, None]
    return np.mean(2 * excess * ((excess > 0) - LEVELS), axis=-1) / np.sqrt(np.add(turnover, 1))


def _rival_loss(cases: list[Case]) -> float:
    """Today's count plus the recent net flow, with t limits. Its four constants use hindsight."""
    flows = [case.data.failures - case.data.fixed for case in cases]
    now, scatter = np.array([(flow.sum(), np.sqrt(flow[-26:].var() + 0.25)) for flow in flows]).T
    ahead, scores = np.array([case.period for case in cases]), stats.t.ppf(LEVELS, 5)

    def with_constants(window: int, damping: float, width: float, power: float) -> float:
        middle = now + damping * ahead * [flow[-window:].mean() for flow in flows]
        quantiles = middle[:, None] + np.outer(width * scatter * ahead**power, scores)
        return backtest.weights_of(cases) @ _losses(cases, np.maximum(quantiles.round(), 0))

    options = product((4, 8, 13, 26, 52), (0, 0.5, 0.75, 1), (0.6, 0.8, 1, 1.25), (0.5, 0.65, 0.8))
    return min(with_constants(*each) for each in options)
