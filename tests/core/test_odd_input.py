"""Legitimate but unusual data gets a right answer, and a wrong argument gets an `InputError`."""

import math
from datetime import date, datetime

import numpy as np
import pytest

import srgm_core as srgm
from srgm_core import EarlyEstimate, FailureData, InputError

counted, timed = FailureData.from_counts, FailureData.from_failure_times
COUNTS = [31, 26, 22, 21, 14, 12, 12, 7, 6, 5, 3, 3]
DATA = counted(
    COUNTS, effort=[9] * 12, fixed=[0, *COUNTS[:-1]], unit="week", start=date(2026, 1, 5)
)
TIMES = timed([7, 18, 26, 36, 51, 73, 93, 118, 146, 181, 230, 300])
FIT = srgm.fit(DATA)


@pytest.mark.parametrize(
    "call",
    [
        srgm.fit,
        srgm.fit_all,
        srgm.trend,
        srgm.hindsight,
        srgm.schneidewind,
        srgm.next_failure,
        srgm.fit_effort,
        srgm.fit_fixes,
        srgm.goodness_of_fit,
    ],
)
def test_a_plain_list_is_refused(call):
    with pytest.raises(InputError):
        call(COUNTS)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: counted([1, 2], np.array(["2026-01-05", "2026-01-12"], "M8[D]")), "plain numbers"),
        (lambda: counted(np.ma.array([1, 2], mask=[0, 1])), "Value 2"),
        (lambda: counted([1, 2], [1e200, 2e200]), "usual unit"),
        (lambda: counted([1, 2], labels="ab"), "1 labels"),
        (lambda: counted([1, 2], groups={"severity": [1, 1]}), "map names"),
        (lambda: counted([1, 2], unit="week", start="2026-01-05"), "not a date"),
        (lambda: timed([1, 2], "3"), "Give a number"),
        (lambda: DATA.until(math.nan), "Give a number"),
        (lambda: DATA.calendar.date_at(math.inf), "No date"),
        (lambda: TIMES.as_counts(2.5), "whole number"),
        (lambda: srgm.fit(DATA, fixed=0.1), "map names"),
        (lambda: srgm.fit(DATA, change_points="12"), "list of times"),
        (lambda: srgm.fit(DATA, "hyperexponential", fixed={"p1": 1.5}), "at most 1"),
        (lambda: srgm.fit(DATA, "domain-head-start", fixed={"u0": 3}), "at most 1"),
        (lambda: srgm.fit_all(DATA, 5), "no model"),
        (lambda: srgm.mixture(["weibull", "goel-okumoto"], shared="b"), "different units"),
        (lambda: srgm.hindsight(DATA, steps=0), "whole number"),
        (lambda: srgm.fit_fixes(srgm.fit(DATA.until(2), "weibull")), "no curve"),
        (lambda: FIT.mean("soon"), "numbers only"),
        (lambda: FIT.interval(level="90%"), "Give a number"),
        (lambda: EarlyEstimate(None, 3), "must rise"),
        (lambda: EarlyEstimate.from_factors(5, 5, [1.3]), "map names"),
    ],
)
def test_a_wrong_argument_names_its_cure(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_a_start_with_a_time_of_day_can_be_saved():
    data = counted([1, 2], unit="week", start=datetime(2026, 1, 5, 9, 30))
    assert FailureData.from_dict(data.to_dict()).calendar.start == date(2026, 1, 5)


def test_one_model_needs_no_list():
    own = srgm.mixture(["goel-okumoto", "delayed-s"])
    assert [fit.model for fit in srgm.fit_all(DATA, own)] == [own.key]


@pytest.mark.parametrize("clock", ["time", "effort", srgm.Usage.product(5)])
def test_nothing_happens_before_the_start_and_nothing_is_known_of_nan(clock):
    fit = srgm.fit(DATA, clock=clock)
    for curve in (fit.mean, fit.intensity):
        np.testing.assert_array_equal(curve([-1e4, math.nan]), [0, math.nan])


def test_a_long_quiet_end_leaves_the_total_as_sure_as_a_short_one():
    for short, long in (
        (counted(COUNTS + [0] * 30), counted(COUNTS + [0] * 600)),
        (timed(TIMES.time, 1500), timed(TIMES.time, 100_000)),
    ):
        assert srgm.fit(long).interval() == pytest.approx(srgm.fit(short).interval(), rel=0.05)


@pytest.mark.parametrize("method", [2, 3])
def test_schneidewind_ignores_a_quiet_end_when_it_chooses_a_start(method):
    data = counted(COUNTS + [0] * 30)
    assert srgm.schneidewind(data, method=method, criterion="next-failure").start <= 6


def test_schneidewind_shows_no_rate_that_the_data_cannot_determine():
    assert math.isnan(srgm.schneidewind(counted([9, 0, 0, 0])).alpha)
    assert math.isnan(srgm.schneidewind(DATA, start=12).alpha)


def test_a_rate_too_small_to_write_is_not_shown_as_zero():
    counts = [0] * 20 + [3, 50, 4, 0, 0]
    weeks, seconds = (
        srgm.fit(counted(counts, np.arange(1, 26) * u), "weibull") for u in (1, 604_800)
    )
    assert (weeks.status, seconds.status) == ("ok", "boundary")
    assert math.isnan(seconds.params["b"])
    assert seconds.total == pytest.approx(weeks.total)


def test_a_total_with_no_estimate_has_no_upper_limit():
    fit = srgm.fit(timed(1e6 + TIMES.time), "frechet")
    assert (fit.status, fit.interval()[1]) == ("no-growth", math.inf)


def test_a_held_total_below_the_count_is_pointed_out():
    assert "below the failures" in srgm.fit(DATA, fixed={"a": 10}).reason
    assert srgm.fit(DATA, fixed={"a": 200}).reason == ""


def test_a_curve_that_is_wholly_given_has_no_band():
    fit = srgm.fit(DATA, fixed={"a": 200, "b": 0.1})
    assert fit.band(2) == (fit.mean(2), fit.mean(2))


def test_a_failed_fit_is_not_scored_as_a_prediction():
    replay = srgm.hindsight(DATA.until(6), "pham-nordmann-zhang")
    assert np.isnan(replay.relative_error).tolist() == [True, False, False, False]
    assert math.isnan(replay.prequential_loglik)
    ranked = srgm.next_failure(timed([5] * 12), ["weibull", "constant"])
    assert [each.fit.model for each in ranked] == ["constant"]
