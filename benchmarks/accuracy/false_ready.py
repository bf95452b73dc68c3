"""How often "ready" turns out wrong, on the public series and on simulated projects."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

import srgm_core as srgm
from benchmarks.backtest import ABSENT, AHEAD, Cut, cuts_of, weekly_series
from benchmarks.harness import Measure
from srgm_core.models import draw_counts
from srgm_core.planning import chance_of_ready, defects_after

_LIMITS = (0, 1, 2, 3, 5, 10, 20, 50)
_WEEKS = np.arange(1, 41)
_CUT_WEEKS = (6, 12, 18, 24, 30)
_FIRST_WAVE = 3 * np.exp(-_WEEKS / 7)
SHAPES = {
    "steady growth": _FIRST_WAVE,
    "constant rate": np.ones(len(_WEEKS)),
    "rising rate": _WEEKS / 15,
    "second wave": _FIRST_WAVE + 1.5 * np.exp(-0.5 * ((_WEEKS - 26) / 3.5) ** 2),
}


def simulated_cuts(shape: str, projects: int) -> list[Cut]:
    """Small, middling and large projects in turn, with counts twice as variable as Poisson."""
    sizes = np.resize([2, 6, 20], projects)[:, None]
    counts = draw_counts(sizes * SHAPES[shape], seed=1, dispersion=2)
    wholes = map(srgm.FailureData.from_counts, counts)
    return [Cut(shape, whole, week) for whole in wholes for week in _CUT_WEEKS]


def promises(cuts: Iterable[Cut], lead: int) -> dict[str, list[bool]]:
    """For a release `lead` rows on: whether each criterion given 90% or more was then met."""
    met: dict[str, list[bool]] = defaultdict(list)
    for cut in cuts:
        start, whole = cut.rows + lead, cut.whole
        if start + AHEAD > len(whole):
            continue
        release, forecast = whole.time[start - 1], srgm.forecast(cut.known)
        period, plan = whole.time[start + AHEAD - 1] - release, srgm.Plan(release=release)
        seen = whole.failures[start : start + AHEAD].sum()
        met["tightest"].append(seen <= defects_after(forecast, plan, period, 0.9))
        for limit in _LIMITS:
            criterion = srgm.Criterion(defects=limit, period=period)
            chance = chance_of_ready(forecast, criterion, plan, release)
            if chance >= 0.9:
                met["round"].append(seen <= limit)
            elif 0.35 <= chance <= 0.65 and forecast.expects_growth:
                met["even"].append(seen <= limit)
        usual = srgm.Criterion.usual(cut.known, period=period)
        if srgm.assess(forecast, usual, plan).state == "ready":
            met["default"].append(seen <= usual.defects)
    return met


def _measures(source: str, cuts: list[Cut], goal: float | None) -> Iterator[Measure]:
    for lead, when in ((0, "now"), (4, "4 rows on")):
        met = promises(cuts, lead)
        for kind, words in (("round", "round limits"), ("tightest", "the tightest limit")):
            name = f"{source}, release {when}, {words}: met, of {len(met[kind])}"
            yield Measure(
                name,
                100 * float(np.mean(met[kind])),
                "%",
                at_least=goal if kind == "round" else None,
            )
        if goal:
            name = f"{source}, release {when}, limits at about even odds: met"
            yield Measure(name, 100 * float(np.mean(met["even"])), "%")
        wrong = len(met["default"]) - sum(met["default"])
        name = f'{source}, release {when}, default: wrong, of {len(met["default"])} "ready"'
        yield Measure(name, wrong)


def run() -> Iterator[Measure]:
    if cuts := cuts_of(weekly_series()):
        yield from _measures("Public series", cuts, goal=90)
    else:
        print(ABSENT)
    for shape in SHAPES:
        yield from _measures(f"Simulated {shape}", simulated_cuts(shape, projects=60), goal=None)
