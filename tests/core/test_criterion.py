"""The criterion's words and suggestions, and the dates that a release may be given."""

from dataclasses import replace

import pytest

from srgm_core import Criterion, FailureData, InputError, planning


def rows(count, each=6, length=1, unit="week"):
    return FailureData.from_counts(
        [each] * count, [length * row for row in range(1, count + 1)], unit=unit
    )


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ({"open_severities": {"Blocker": 0}}, "no open Blocker defects at the release"),
        ({"defects": 1, "period": 1}, "at most 1 defect in the 1 week after release"),
        ({"defects": 1200, "period": 4}, "at most 1,200 defects in the 4 weeks after release"),
        ({"rate": 1, "period": 2}, "at most 1 defect per week in the 2 weeks after release"),
        ({"rate": 1.5, "period": 2}, "at most 1.5 defects per week in the 2 weeks after release"),
    ],
)
def test_a_condition_is_put_into_words(limits, words):
    assert [each.describe("week") for each in Criterion(**limits).conditions] == [words]


@pytest.mark.parametrize(
    ("data", "period", "defects"),
    [
        (rows(10), 4, 8),
        (rows(30), 4, 8),
        (rows(10, length=2), 8, 8),
        (rows(10, each=5), 4, 7),
        (rows(10, each=0), 4, 1),
        (rows(27, unit="day"), 4, 8),
        (rows(28, unit="day"), 28, 56),
        (rows(10, length=14, unit="day"), 56, 8),
    ],
)
def test_the_suggested_limit_is_a_third_of_the_average_over_about_a_month(data, period, defects):
    assert Criterion.usual(data) == Criterion(defects=defects, period=period)
    assert Criterion(open_defects=0).period_for(data) == period
    assert Criterion(defects=0, period=3).period_for(data) == 3


@pytest.mark.parametrize(
    "limits",
    [
        {"defects": 1, "rate": 1},
        {"defects": 1.5},
        {"severities": {1: 0}},
        {"defects": 1, "confidence": 1},
    ],
)
def test_limits_that_make_no_sense_are_refused(limits):
    with pytest.raises(InputError, match="Give"):
        Criterion(period=4, **limits)


def test_further_limits_are_those_besides_defects_and_rate():
    plain = Criterion(defects=3, period=4)
    assert not plain.has_further_limits
    for more in ({"open_defects": 0}, {"mtbf": 2}, {"severities": {"High": 0}}):
        assert replace(plain, **more).has_further_limits


@pytest.mark.parametrize("name", ["defects", "rate", "mtbf"])
def test_the_main_limit_is_read_and_changed_alone(name):
    criterion = Criterion(period=4, open_defects=1, **{name: 3})
    assert planning.main_limit(criterion) == 3
    assert planning.with_main_limit(criterion, 7) == replace(criterion, **{name: 7})


def test_a_limit_on_one_severity_is_after_release_but_is_not_the_main_limit():
    criterion = Criterion(period=4, open_defects=1, severities={"High": 0})
    assert planning.main_limit(criterion) is None
    assert planning.with_main_limit(criterion, 7) == criterion
    assert planning.without_open_conditions(criterion) == replace(criterion, open_defects=None)


@pytest.mark.parametrize(
    ("data", "last", "dates"),
    [
        (rows(3, length=7), 40, [21, 28, 35, 42]),
        (FailureData.from_counts([4, 3, 1], [7, 14, 16]), 28, [16, 21, 28]),
        (FailureData.from_counts([4, 1], [7, 9]), 21, [9, 14, 21]),
        (FailureData.from_counts([4, 3, 2, 9], [7, 14, 21, 31]), 45, [31, 38, 45]),
        (FailureData.from_failure_times([30, 90, 613]), 660, [613, 620, 640, 660]),
        (FailureData.from_failure_times([0.3, 1.25]), 1.35, [1.25, 1.3, 1.35]),
    ],
)
def test_release_dates_are_now_and_the_ends_of_coming_rows(data, last, dates):
    assert planning.release_dates(data, last) == pytest.approx(dates)


def test_many_release_dates_are_thinned_evenly():
    assert planning.release_dates(rows(100), 112, most=4).tolist() == [100, 103, 106, 109, 112]
