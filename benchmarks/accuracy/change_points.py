"""False alarms, power and coverage of the change-point search, on seeded simulations."""

from collections.abc import Callable, Iterator

import numpy as np

import srgm_core as srgm
from benchmarks.harness import Measure
from srgm_core.diagnostics.changes.scan import scan
from srgm_core.diagnostics.changes.significance import SIGNIFICANCE_LEVEL, bootstrap_test
from srgm_core.models import (
    MeanValue,
    curve_for,
    simulate_counts,
    simulate_times,
    with_change_points,
)

# A whole search takes far longer than its test, so it gets fewer seeds.
SEEDS = range(50_000, 50_500)
SEARCH_SEEDS = SEEDS[:200]
TRIPLED_AFTER = 12
Simulator = Callable[[int], srgm.FailureData]


def model(key: str, points: tuple[float, ...] = (), **params: float) -> MeanValue:
    return MeanValue.of(with_change_points(curve_for(key), points), params)


def counts(truth: MeanValue, rows: int, dispersion: float) -> Simulator:
    time = np.arange(1, rows + 1)
    return lambda seed: simulate_counts(truth.mean, time, seed=seed, dispersion=dispersion)


def tripled(faults: float, dispersion: float) -> Simulator:
    truth = model("goel-okumoto", (TRIPLED_AFTER,), a=faults, b1=0.03, b2=0.09)
    return counts(truth, 30, dispersion)


def _proportional_bursts(seed: int) -> srgm.FailureData:
    """Bursts of another kind than the test simulates: they grow with the square of the mean."""
    random = np.random.default_rng(seed)
    means = np.diff(_STEADY.mean(np.arange(31)))
    return srgm.FailureData.from_counts(random.poisson(means * random.gamma(5, 1 / 5, 30)))


_GO = "goel-okumoto"
_STEADY = model(_GO, a=500, b=0.06)
_DAILY = model(_GO, a=400, b=0.002)
_UNCHANGED: dict[str, tuple[str, Simulator]] = {
    "30 weeks, Poisson": (_GO, counts(_STEADY, 30, 1)),
    "30 weeks, bursts 4×": (_GO, counts(_STEADY, 30, 4)),
    "12 weeks, bursts 4×": (_GO, counts(model(_GO, a=200, b=0.1), 12, 4)),
    "50 weeks with a quiet tail, bursts 4×": (_GO, counts(model(_GO, a=200, b=0.1), 50, 4)),
    "30 weeks at a constant rate, bursts 4×": (_GO, counts(model("constant", a=10), 30, 4)),
    "30 weeks, bursts in proportion": (_GO, _proportional_bursts),
    "30 weeks, Weibull, bursts 4×": (
        "weibull",
        counts(model("weibull", a=500, b=0.01, k=1.6), 30, 4),
    ),
    "665 days, bursts 4×": (_GO, counts(_DAILY, 665, 4)),
    "failure times, bursts 3×": (
        _GO,
        lambda seed: simulate_times(_DAILY, 665, seed=seed, dispersion=3),
    ),
}

# Faults in all, burstiness, and the goal. The last shows where the data runs out of evidence.
_TRIPLED = ((300, 1, 85), (600, 3, 85), (1000, 4, 85), (500, 4, None))


def _event(key: str, factor: float, rows: int, point: int, dispersion: float, **params: float):
    """An event that multiplies the rate `b`, with the time that it truly gains."""
    rate = params.pop("b")
    truth = model(key, (point,), b1=rate, b2=factor * rate, **params)
    without = model(key, b=rate, **params)
    gained = float(without.reading_at(truth.mean(rows))) - rows
    return key, truth, rows, point, dispersion, gained


_EVENTS = {
    "tripled, 500 faults, bursts 4×": _event(_GO, 3, 30, 12, 4, a=500, b=0.03),
    "1.5 times, 1,000 faults, bursts 3×": _event(_GO, 1.5, 30, 12, 3, a=1000, b=0.03),
    "halved, 1,000 faults, bursts 3×": _event(_GO, 0.5, 30, 12, 3, a=1000, b=0.03),
    "doubled, 12 weeks, 300 faults, bursts 3×": _event(_GO, 2, 12, 6, 3, a=300, b=0.08),
    "doubled, Weibull, 500 faults, bursts 3×": _event(
        "weibull", 2, 30, 12, 3, a=500, b=0.005, k=1.6
    ),
    # Goel–Okumoto, the default, is the wrong curve for these three.
    "the same, read as Goel–Okumoto": (
        _GO,
        *_event("weibull", 2, 30, 12, 3, a=500, b=0.005, k=1.6)[1:],
    ),
    "1.5 times, Erlang, 600 faults, bursts 3×, read as Goel–Okumoto": (
        _GO,
        *_event("erlang-3", 1.5, 24, 10, 3, a=600, b=0.2)[1:],
    ),
    "doubled, Pareto, 1,000 faults, bursts 3×, read as Goel–Okumoto": (
        _GO,
        *_event("pareto", 2, 30, 12, 3, a=1000, b=0.5, c=8)[1:],
    ),
}


def run() -> Iterator[Measure]:
    yield from false_alarms()
    yield from power()
    yield from events()
    yield from time_gained()


def false_alarms() -> Iterator[Measure]:
    for name, (key, simulate) in _UNCHANGED.items():
        alarms = [_alarm(simulate(seed), key) for seed in SEEDS]
        yield _share(f"False alarms: {name}", alarms, at_most=7)
    key, simulate = _UNCHANGED["30 weeks, Weibull, bursts 4×"]
    alarms = [_alarm(simulate(seed), key, switch="all") for seed in SEARCH_SEEDS]
    yield _share("False alarms: the same Weibull, every parameter switching", alarms, at_most=7)
    _, bursty = _UNCHANGED["30 weeks, bursts 4×"]
    naive = [_chi_square_alarm(bursty(seed)) for seed in SEARCH_SEEDS]
    yield _share("False alarms of a plain χ² test: 30 weeks, bursts 4×", naive)


def power() -> Iterator[Measure]:
    for faults, dispersion, goal in _TRIPLED:
        simulate, name = tripled(faults, dispersion), f"{faults} faults, bursts {dispersion}×"
        found = [srgm.find_change_points(simulate(seed), _GO, 1) for seed in SEARCH_SEEDS]
        near = [any(abs(point - TRIPLED_AFTER) <= 1 for point in each.points) for each in found]
        yield _share(f"Tripled rate found within a week: {name}", near, at_least=goal)
        yield _share("  found anywhere", [bool(each.points) for each in found])
        changes = [change for each in found for change in each.changes]
        placed = [c.earliest <= TRIPLED_AFTER <= c.latest for c in changes]
        yield _share("  90% range holds the point", placed)
        sized = [c.ratio_low <= 3 <= c.ratio_high for c in changes]
        yield _share("  90% interval holds the size", sized)
        # At three times the rate, the 18 weeks after the change do the work of 54.
        gained = [c.time_gained_low <= 36 <= c.time_gained_high for c in changes]
        yield _share("  90% range holds the time gained", gained)
        if faults == 1000:
            further = [_alarm(each.fit.data, _GO, each.points) for each in found if each.points]
            yield _share("  false alarms for a second point", further, at_most=7)


def events() -> Iterator[Measure]:
    for name, simulate in ("no change", counts(_STEADY, 30, 4)), ("tripled", tripled(500, 4)):
        effects = [srgm.event_effect(simulate(seed), TRIPLED_AFTER) for seed in SEARCH_SEEDS]
        called = [effect.significant for effect in effects]
        yield _share(f"Known event called real: {name}, 500 faults, bursts 4×", called)
        yield _share("  and no smooth curve explains it", list(map(_is_clear, effects)))
    slow_start = counts(model("delayed-s", a=500, b=0.2), 30, 4)
    effects = [srgm.event_effect(slow_start(seed), 4) for seed in SEARCH_SEEDS]
    called = [effect.significant for effect in effects]
    yield _share("Known event called real: no change, in week 4 of a slow start", called)
    yield _share("  and no smooth curve explains it", list(map(_is_clear, effects)), at_most=7)


def time_gained() -> Iterator[Measure]:
    """Whether the range of the time gained by an event holds the truth.

    The page gives the range only for a significant event, so it is also scored on those alone.
    """
    for name, (key, truth, rows, point, dispersion, gained) in _EVENTS.items():
        simulate = counts(truth, rows, dispersion)
        effects = [srgm.event_effect(simulate(seed), point, key) for seed in SEARCH_SEEDS]
        changes = [effect.change for effect in effects]
        held = [c.time_gained_low <= gained <= c.time_gained_high for c in changes]
        yield _share(f"90% range holds the time gained: {name}", held)
        shown = [each for each, effect in zip(held, effects, strict=True) if effect.significant]
        yield _share(f"  among the {len(shown)} significant events", shown)
        yield Measure(f"  median estimate, for a true {gained:.1f}", _median_gain(changes), "rows")


def _median_gain(changes: list[srgm.Change]) -> float:
    return float(np.median([change.time_gained for change in changes]))


def _is_clear(effect: srgm.EventEffect) -> bool:
    return effect.significant and effect.smooth is None


def _alarm(
    data: srgm.FailureData, key: str, given: tuple[float, ...] = (), switch: str = "rate"
) -> bool:
    """The test alone, without the cost of placing the point."""
    plain = srgm.fit(data, key)
    evidence = bootstrap_test(
        plain, srgm.fit(data, key, change_points=given, switch=switch), switch=switch
    )
    return evidence is not None and evidence.p_value <= SIGNIFICANCE_LEVEL


def _chi_square_alarm(data: srgm.FailureData) -> bool:
    plain = srgm.fit(data, _GO)
    return 2 * (scan(plain, 1).fit.loglik - plain.loglik) > 3.841


def _share(name: str, happened: list[bool], **goals: float | None) -> Measure:
    return Measure(name, 100 * float(np.mean(happened)), "%", **goals)
