"""How often a date picked at random passes the test of an event, on real trackers' counts.

Nothing is known to have happened on these dates. Each is tested as the Change points page does it.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

import srgm_core as srgm
from benchmarks.harness import Measure
from tests.corpus import series_names
from tests.simulations.backtest import tracked_flows, tracked_releases

_DATES_PER_SERIES = 3


def run() -> Iterator[Measure]:
    if not series_names():
        print("  Skipped: the public failure series (../shared/data) are not here.")
        return
    live = [srgm.FailureData.from_counts(counts) for counts in tracked_flows().values()]
    cycles = [data.until(data.released) for each in tracked_releases().values() for _, data in each]
    yield from _measures("Live products", live, "constant")
    yield from _measures("Release cycles", cycles, "goel-okumoto")


def _measures(name: str, every: list[srgm.FailureData], model: str) -> Iterator[Measure]:
    random, changed, effects = np.random.default_rng(0), [], []
    for data in every:
        changes = srgm.find_change_points(data, model).changes
        changed.append(bool(changes))
        for time in random.choice(data.time[:-1], _DATES_PER_SERIES, replace=False):
            given = [each.point for each in changes if not each.earliest <= time <= each.latest]
            with suppress(srgm.InputError):  # The date is too near an end.
                effects.append(srgm.event_effect(data, time, model, given=given))
    passed = [effect.significant for effect in effects]
    clearly = [effect.significant and not effect.smooth for effect in effects]
    yield Measure(f"{name}: series with a change, of {len(every)}", 100 * np.mean(changed), "%")
    yield Measure(f"{name}: dates that pass, of {len(effects)}", 100 * np.mean(passed), "%")
    yield Measure(f"{name}: those that no smooth curve explains", 100 * np.mean(clearly), "%")
