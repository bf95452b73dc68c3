"""The forecast's loss and calibration on the public series, and what earlier releases add."""

from collections.abc import Iterator
from functools import partial

import srgm_core as srgm
from benchmarks.backtest import ABSENT, Cut, cuts_of, peer_loss, scores_by_system, weekly_series
from benchmarks.harness import Measure
from tests.corpus import series, series_names

_FIRST_WEEKS = range(3, 11)
_RELEASES = {
    "xie_current": ["xie_previous"],
    "tandem_r2": ["tandem_r1"],
    "tandem_r3": ["tandem_r1", "tandem_r2"],
    "tandem_r4": ["tandem_r1", "tandem_r2", "tandem_r3"],
}


def run() -> Iterator[Measure]:
    cuts = cuts_of(weekly_series())
    if not cuts:
        print(ABSENT)
        return
    scores = scores_by_system(cuts, srgm.forecast)
    loss, in80, in90 = scores.mean(axis=0).tolist()
    yield Measure(f"Loss over {len(scores)} systems", loss)
    yield Measure("Loss as a multiple of pysrat's", loss / peer_loss(), at_most=0.48)
    yield Measure("The 80% range held", 100 * in80, "%", at_least=74, at_most=86)
    yield Measure("The 90% range held", 100 * in90, "%", at_least=86, at_most=94)
    yield from _with_effort()
    yield from _with_earlier_releases()


def _with_effort() -> Iterator[Measure]:
    named = [(name, data) for name in series_names() if (data := series(name)).effort is not None]
    plain = [(name, srgm.FailureData.from_counts(data.failures, data.time)) for name, data in named]
    for clock, chosen in (("effort", named), ("the calendar", plain)):
        loss, _, in90 = scores_by_system(cuts_of(chosen), srgm.forecast).mean(axis=0).tolist()
        yield Measure(f"{len(chosen)} series with effort, on {clock}: loss", loss)
        yield Measure(
            f"{len(chosen)} series with effort, on {clock}: 90% range held", 100 * in90, "%"
        )


def _with_earlier_releases() -> Iterator[Measure]:
    for name, before in _RELEASES.items():
        cuts = [Cut(name, series(name), week) for week in _FIRST_WEEKS]
        for words, earlier in (("alone", []), ("with earlier releases", before)):
            make = partial(srgm.forecast, earlier=[series(other) for other in earlier])
            loss = scores_by_system(cuts, make)[0, 0]
            yield Measure(f"{name}, weeks 3 to 10, {words}: loss", float(loss))
