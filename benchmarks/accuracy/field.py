"""How often the 90% ranges for fixes, coverage and the field hold, on simulated bursty projects."""

from collections.abc import Callable, Iterator

import numpy as np

import srgm_core as srgm
from benchmarks.harness import Measure
from srgm_core.forecasting.uncovered import uncovered_failures
from srgm_core.models import draw_counts

_PROJECTS, _SLOW_PROJECTS = 500, 100
_WEEKS = np.arange(1.0, 21)
_FAULTS, _RATE, _DISPERSION = 400, 0.12, 3
_PAST, _RUSHED = srgm.Debugging(p=0.9, alpha=0.05), srgm.Debugging(p=0.6, alpha=0.25)
_FIELD = srgm.Plan(field_use=2, usage=srgm.Usage.product(10), deferred=0.3)
_BY_COVERAGE = {
    "even": lambda c: 300 * c,
    "thinning": lambda c: -400 * np.expm1(-1.5 * c),
    "thickening": lambda c: 150 * np.log1p(0.05 * np.expm1(5 * c)),
}

Trial = Callable[[np.random.Generator], bool]


def _bursty(means, random):
    return draw_counts(means, seed=random, dispersion=_DISPERSION)


def _tested(faults, weeks, debugging, random):
    """Week by week: faults fail in bursts, and each failure gets one attempt at a fix."""
    seen = []
    for _ in range(weeks):
        seen.append(failures := min(int(_bursty(_RATE * faults, random)), faults))
        removed = random.binomial(failures, debugging.p)
        faults += random.binomial(removed, debugging.alpha) - removed
    return seen, faults


def _holds(ends, truth):
    return bool(ends[0] <= truth <= ends[1])


def _after_rushed_fixes(random):
    seen, left = _tested(_FAULTS, len(_WEEKS), _PAST, random)
    plain = srgm.forecast(srgm.FailureData.from_counts(seen))
    changed = srgm.change_debugging(plain, past=_PAST, future=_RUSHED)
    further = sum(_tested(left, 20, _RUSHED, random)[0])
    return _holds(changed.quantile([0.05, 0.95], 40), further)


def _in_the_field(random):
    seen, left = _tested(_FAULTS, len(_WEEKS), srgm.Debugging(), random)
    field = srgm.field_forecast(srgm.forecast(srgm.FailureData.from_counts(seen)), _FIELD)
    exposure = -np.log1p(-_RATE) * _FIELD.field_use * _FIELD.usage.reading(26)
    deferred = random.binomial(left, _FIELD.deferred)
    reports = random.binomial(left - deferred, -np.expm1(-exposure))
    return _holds(field.quantile([0.05, 0.95], 26), reports + _bursty(deferred * exposure, random))


def _rest_of_coverage(mean) -> Trial:
    def trial(random):
        gains = random.gamma(2, size=len(_WEEKS))
        coverage = 0.75 * np.cumsum(gains) / gains.sum()
        *found, further = _bursty(np.diff(mean(np.r_[0, coverage, 1])), random)
        rest = uncovered_failures(srgm.FailureData.from_counts(found, coverage=coverage))
        return _holds((rest.low, rest.high), further)

    return trial


def _weight_of_time(random):
    effort = random.gamma(3, size=len(_WEEKS))
    clock = _WEEKS**0.4 * (20 * np.cumsum(effort) / effort.sum()) ** 0.6
    found = _bursty(-_FAULTS * np.diff(np.exp(-_RATE * clock), prepend=1), random)
    fit = srgm.fit(srgm.FailureData.from_counts(found, effort=effort), clock="time-and-effort")
    return _holds(fit.interval("v"), 0.4)


def _environment_factor(random):
    hazard = np.cumsum(np.where(_WEEKS <= 8, _RATE, _RATE / 2 * np.exp(0.1 * (_WEEKS - 8.5))))
    found = _bursty(-_FAULTS * np.diff(np.exp(-hazard), prepend=1), random)
    fit = srgm.fit(srgm.FailureData.from_counts(found), change_points=[8], environment=True)
    return _holds(fit.interval("B"), 2)


def run() -> Iterator[Measure]:
    trials: dict[str, Trial] = {
        "failures after fixes get worse": _after_rushed_fixes,
        "reports in the field": _in_the_field,
        **{f"full coverage, {name}": _rest_of_coverage(m) for name, m in _BY_COVERAGE.items()},
        "weight of time": _weight_of_time,
        "environment factor": _environment_factor,
    }
    for name, trial in trials.items():
        random = np.random.default_rng(0)
        projects = _SLOW_PROJECTS if "coverage" in name else _PROJECTS
        held = 100 * sum(trial(random) for _ in range(projects)) / projects
        yield Measure(f"90% range holds: {name}", held, "%", at_least=85)
