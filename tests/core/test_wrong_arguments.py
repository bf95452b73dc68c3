"""Each public call, other than those that read a file, refuses each wrong argument."""

import inspect
import math
from datetime import date

import numpy as np
import pytest

import srgm_core as srgm
from srgm_core import Debugging, EarlyEstimate, FailureData, InputError, Usage

WRONG = {
    "none": None,
    "text": "soon",
    "nan": math.nan,
    "infinity": math.inf,
    "negative": -1,
    "bool": True,
    "object": object(),
    "empty": [],
    "dates": np.array(["2026-01-05", "2026-01-12"], "M8[D]"),
    "huge": 10**400,
}
# As in NumPy, a function of time takes any float and any length of list.
ANY_FLOATS = {"nan", "infinity", "negative", "empty"}
# By the argument's name: the values above that are right for it.
RIGHT = {
    **dict.fromkeys(("t", "reading", "defects"), ANY_FLOATS),
    **dict.fromkeys(("delays", "change_points", "given", "levels"), frozenset({"empty"})),
    **dict.fromkeys(("unit", "effort_unit", "severity", "caution"), frozenset({"text"})),
    **dict.fromkeys(
        ("team_changes", "features", "severities", "open_severities"), frozenset({"empty"})
    ),
    **dict.fromkeys(("earlier", "holidays", "untested"), frozenset({"none", "empty"})),
    "failures": {"empty"},
    "labels": {"dates"},
    "models": {"empty"},
    "released": {"none"},
    "shared": {"none", "empty"},
}

COUNTS = [31, 26, 22, 21, 14, 12, 12, 7, 6, 5, 3, 3]
DATA = FailureData.from_counts(
    COUNTS,
    effort=[9] * 12,
    fixed=[0, *COUNTS[:-1]],
    coverage=np.linspace(0.2, 0.9, 12),
    groups={"severity": {"Major": COUNTS}, "component": {"Shop": COUNTS}},
    unit="week",
    start=date(2026, 1, 5),
)
TIMES = FailureData.from_failure_times([7, 18, 26, 36, 51, 73, 93, 118, 146, 181])
FIT, GAP_FIT = srgm.fit(DATA), srgm.fit(TIMES, "jelinski-moranda")
[EFFORT], [COVERAGE] = srgm.fit_effort(DATA, "constant"), srgm.fit_coverage(DATA, "exponential")
[FIXES], [NEXT] = srgm.fit_fixes(FIT, "constant"), srgm.next_failure(TIMES, "constant")
DEMONSTRATION, USAGE = srgm.demonstrate_mtbf(TIMES, 20), Usage(ramp=8)
PAST = {"size": 48, "sizes": [42, 55, 30], "defects": [260, 290, 210]}
KNOWN_FIT = srgm.fit(DATA, fixed={"a": 175, "b": 0.2})
FORECAST = srgm.forecast(DATA, model=KNOWN_FIT)
BACKLOG, FIELD = srgm.backlog(FORECAST), srgm.field_forecast(FORECAST)
LIMIT = srgm.Criterion(defects=50, period=4)
JUDGED = {"forecast": FORECAST, "criterion": LIMIT}
COSTS = {"fix_in_test": 1, "fix_in_field": 5, "testing": 2, "support": 9}
NO_TIMES = {name: {"empty"} for name in ("until", "at", "release", "times")}

# Each call, with right values for the arguments that it needs, and any exceptions to `RIGHT`.
CALLS = [
    (srgm.sample, {}),
    (FailureData.from_counts, {"failures": [3, 1]}, {"failures": set()}),
    (FailureData.from_failure_times, {"times": [1, 3]}),
    (FailureData.from_dict, {"record": DATA.to_dict()}),
    (DATA.until, {"t": 3}, {"t": {"infinity"}}),
    (DATA.only, {"grouping": "severity", "label": "Major"}),
    (DATA.open_count, {}, {"severity": set(WRONG)}),  # Any value is taken as its text.
    (DATA.with_release, {"released": 3}),
    (TIMES.as_counts, {}),
    (DATA.calendar.date_at, {"t": 3}, {"t": {"negative"}}),
    (DATA.calendar.time_at, {"day": date(2026, 2, 1)}),
    (srgm.mixture, {"models": ["goel-okumoto"] * 2}, {"models": set()}),
    (Debugging, {}),
    (Debugging.from_counts, {"fixes": 10}),
    *((call, {"ramp": 8}) for call in (Usage, Usage.project, Usage.product)),
    (EarlyEstimate, {"low": 0.5, "high": 450}),
    (EarlyEstimate(200, 450).chance_of_at_most, {"defects": 300}),
    (EarlyEstimate.from_phases, {"found": [40, 95, 110]}),
    (EarlyEstimate.from_past_projects, PAST, {"defects": set()}),
    (EarlyEstimate.from_factors, {"kloc": 50, "density": 8}),
    (srgm.fit, {"data": DATA}),
    *(
        (call, {"data": DATA, "models": "constant"})
        for call in (srgm.fit_all, srgm.fit_effort, srgm.holdout_errors)
    ),
    (srgm.fit_coverage, {"data": DATA, "models": "exponential"}),
    (srgm.fit_fixes, {"found": FIT, "delays": "constant"}),
    (srgm.schneidewind, {"data": DATA.until(3)}),
    (srgm.trend, {"data": DATA}),
    (srgm.goodness_of_fit, {"fit": FIT}),
    (srgm.hindsight, {"data": DATA, "steps": 1}),
    (srgm.next_failure, {"data": TIMES, "models": "constant"}),
    (srgm.demonstrate_mtbf, {"data": TIMES, "mtbf": 20}),
    (srgm.find_change_points, {"data": DATA.until(2)}),
    (srgm.event_effect, {"data": DATA, "time": 6}),
    *((call, {"t": 3}) for call in (FIT.mean, FIT.intensity, FIT.band, GAP_FIT.mean)),
    *((call, {"t": 3}) for call in (EFFORT.cumulative, EFFORT.rate, COVERAGE.coverage)),
    *((call, {"t": 3}) for call in (FIXES.mean_fixed, srgm.schneidewind(DATA, start=2).mean)),
    *(
        (call, {"t": 3})
        for clock in (USAGE, FIT.clock, EFFORT.clock, srgm.fit(DATA, clock="coverage").clock)
        for call in (clock.reading, clock.pace)
    ),
    *((call, {}) for fit in (FIT, GAP_FIT) for call in (fit.interval, fit.mtbf, fit.mtbf_band)),
    (FIT.mean_at, {"reading": 3}),
    (srgm.fit(TIMES, "duane").crow_bounds, {}),
    (NEXT.quantile, {"levels": 0.5}),
    (DEMONSTRATION.accept_after, {"failures": 2}),
    (DEMONSTRATION.reject_before, {"failures": 2}),
    (srgm.forecast, {"data": DATA, "model": KNOWN_FIT}),
    (
        srgm.Schedule,
        {},
    ),
    (FORECAST.quantile, {"levels": 0.5, "until": 14}, NO_TIMES),
    (FORECAST.after_release, {"levels": 0.5, "period": 4}, NO_TIMES),
    (FORECAST.expected, {"until": 14}, NO_TIMES),
    (FORECAST.expected_after, {"release": 14, "period": 4}, NO_TIMES),
    (FORECAST.paths, {"times": [13, 14]}, NO_TIMES),
    (srgm.held_rate, {"data": DATA, "earlier": 0.1}, {"earlier": set()}),
    (srgm.held_rate(DATA, 0.1).interval, {}),
    *(
        (call, {"forecast": FORECAST})
        for call in (srgm.project_total, srgm.backlog, srgm.field_forecast)
    ),
    (srgm.forecast_by, {"forecast": FORECAST, "grouping": "severity"}),
    (srgm.change_debugging, {"forecast": FORECAST, "past": Debugging(), "future": Debugging()}),
    (BACKLOG.quantile, {"levels": 0.5, "at": 14}, NO_TIMES),
    (BACKLOG.chance_of_at_most, {"count": 2, "at": 14}, NO_TIMES),
    *((call, {"levels": 0.5}) for call in (BACKLOG.cleared_by, BACKLOG.median_delay)),
    (FIELD.quantile, {"levels": 0.5, "until": 4}),
    (FIELD.expected, {"until": 4}),
    (srgm.Plan, {}, {"release": {"negative"}}),
    (srgm.Costs, COSTS),
    (srgm.Criterion, {"open_defects": 1, "mtbf": 2, "period": 4}, {"defects": set()}),
    *((call, {"data": DATA}) for call in (srgm.Criterion.usual, LIMIT.period_for)),
    *((call, JUDGED) for call in (srgm.assess, srgm.release_choices)),
    (srgm.pace_needed, JUDGED | {"plan": srgm.Plan()}),
    (srgm.best_release, JUDGED | {"costs": srgm.Costs(**COSTS)}),
    (srgm.effort_control, {"fit": FIT, "targets": [170], "release_time": 14}),
    (srgm.allocate, {"source": {"Shop": FIT}, "budget": 5}, {"budget": {"not none"}}),
    (
        srgm.allocate,
        {"source": FORECAST, "target": 500, "period": 4},
        {"target": {"not none"}, "period": {"not none"}},
    ),
]


def mishandled(call, arguments, exceptions=None):
    """Yield a line for each wrong value that is accepted, and each right one that is not."""
    for name, parameter in inspect.signature(call).parameters.items():
        right = set((RIGHT | (exceptions or {})).get(name, ()))
        right |= {"none"} if parameter.default is None and "not none" not in right else set()
        right |= {"bool", "none"} if isinstance(parameter.default, bool) else set()
        for kind, value in WRONG.items() if not name.startswith("_") else ():
            try:
                call(**arguments | {name: value})
            except InputError as error:
                # A message is a sentence for the cause, and then one for the cure.
                if kind in right - {"bool"} or ". " not in str(error):
                    yield f"{name}={kind}: {error}"
            except Exception as error:
                yield f"{name}={kind}: {error!r}"
            else:
                if kind not in right:
                    yield f"{name}={kind}: accepted"


@pytest.mark.parametrize("row", CALLS, ids=lambda row: row[0].__qualname__)
def test_a_wrong_argument_raises_an_input_error(row):
    assert list(mishandled(*row)) == []


def test_the_lenient_arguments_of_earlier_releases_still_work():
    groups, still_open = {"severity": {"1": [3]}}, {"severity": {"1": 2}}
    data = FailureData.from_counts([3], groups=groups, open_now=2, open_groups=still_open)
    assert data.open_count(1) == 2
    assert DATA.as_counts(None) is DATA
    assert FIT.mtbf(cumulative=None) == FIT.mtbf()


def test_every_function_and_method_with_arguments_is_in_the_table():
    public = [getattr(srgm, name) for name in srgm.__all__]
    ours = [each for each in public if not each.__module__.startswith("srgm_core.reading")]
    members = [member for each in ours for _, member in inspect.getmembers(each, inspect.isroutine)]
    needed = {
        each.__qualname__
        for each in (*ours, *members)
        if (inspect.isfunction(each) or inspect.ismethod(each))
        and not each.__name__.startswith("_")
        and set(inspect.signature(each).parameters) - {"self"}
    }
    assert needed - {row[0].__qualname__ for row in CALLS} == set()
