"""The likely ready date against the date on which the verdict then turned to "ready"."""

from collections.abc import Iterator

import numpy as np

import srgm_core as srgm
from benchmarks.accuracy.false_ready import simulated_cuts
from benchmarks.backtest import ABSENT, Cut, cuts_of, weekly_series
from benchmarks.harness import Measure

_DATES = {"earliest": 10, "likely": 50, "latest": 90}


def _measures(source: str, cuts: list[Cut]) -> Iterator[Measure]:
    """Only dates within a series can be checked. The limit is half the test's average."""
    forecasts: dict[tuple[srgm.FailureData, float], srgm.Forecast] = {}

    def at(whole: srgm.FailureData, t: float) -> srgm.Forecast:
        if (whole, t) not in forecasts:
            forecasts[whole, t] = srgm.forecast(whole.until(t))
        return forecasts[whole, t]

    ready_by: dict[str, list[bool]] = {name: [] for name in _DATES}
    for cut in cuts:
        usual, whole = srgm.Criterion.usual(cut.known), cut.whole
        criterion = srgm.Criterion(defects=2 * (usual.defects or 1), period=usual.period)
        verdict = srgm.assess(at(whole, cut.known.end), criterion)
        if verdict.state == "ready" or verdict.likely is None:
            continue
        later = whole.time[cut.rows :]
        turned = next(
            (t for t in later if srgm.assess(at(whole, t), criterion).state == "ready"), np.inf
        )
        for name, checked in ready_by.items():
            if (date := getattr(verdict, name)) is not None and date <= whole.end:
                checked.append(turned <= date * (1 + 1e-9))
    for name, checked in ready_by.items():
        if checked:
            words = (
                f"{source}: ready by the {name} date ({_DATES[name]}% claimed), of {len(checked)}"
            )
            yield Measure(words, 100 * np.mean(checked), "%")


def run() -> Iterator[Measure]:
    if cuts := cuts_of(weekly_series()):
        yield from _measures("Public series", cuts)
    else:
        print(ABSENT)
    yield from _measures("Simulated steady growth", simulated_cuts("steady growth", projects=30))
