import json
import pickle
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from srgm_core import FailureData, InputError
from srgm_core.data import Calendar

FULL = FailureData.from_counts(
    [5, 3, 1],
    effort=[10, 0, 7.5],
    fixed=[1, 4, 2],
    coverage=[0.2, 0.2, 0.6],
    groups={"severity": {"Major": [2, 1, 0], "Minor": [3, 2, 1]}},
    labels=["W1", "W2", "W3"],
    unit="week",
    start=date(2026, 1, 5),
    effort_unit="hour",
)
TIMES = FailureData.from_failure_times([1, 2, 2, 7], end=8, groups={"area": {"UI": [1, 0, 1, 0]}})


@pytest.mark.parametrize("data", [FULL, TIMES])
def test_data_survives_json_and_pickling_and_stays_read_only(data):
    for copy in (
        FailureData.from_dict(json.loads(json.dumps(data.to_dict()))),
        pickle.loads(pickle.dumps(data)),
    ):
        assert copy == data
        with pytest.raises(ValueError, match="read-only"):
            copy.failures[0] = 9


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"failures": []}, "at least one"),
        ({"failures": [1, -4]}, "Value 2 of `failures` is -4"),
        ({"failures": [1.5]}, "whole number"),
        ({"failures": [float("nan")]}, "0 or more"),
        ({"failures": ["many"]}, "numbers only"),
        ({"failures": [1, 2], "time": [2, 2]}, "end after"),
        ({"failures": [1, 2], "effort": [1]}, "1 values for 2 rows"),
        ({"failures": [1], "coverage": [40]}, "0 to 1"),
        ({"failures": [1], "groups": {"severity": {"A": [1], "B": [1]}}}, "one label"),
        ({"failures": [1], "unit": "sprint", "start": date(2026, 1, 5)}, "known length"),
    ],
)
def test_bad_counts_are_refused_with_the_cause(options, message):
    with pytest.raises(InputError, match=message):
        FailureData.from_counts(**options)


@pytest.mark.parametrize(("times", "end"), [([3, 2], None), ([0, 1], None), ([1, 5], 4)])
def test_bad_failure_times_are_refused(times, end):
    with pytest.raises(InputError):
        FailureData.from_failure_times(times, end)


def test_until_keeps_what_was_known_then():
    early = FULL.until(2.5)
    assert (early.end, early.total, early.labels) == (2, 8, ("W1", "W2"))
    assert early.groups["severity"]["Major"].tolist() == [2, 1]
    assert (TIMES.until(5).end, TIMES.until(5).total) == (5, 3)


def test_only_keeps_one_label():
    assert FULL.only("severity", "Major").failures.tolist() == [2, 1, 0]
    assert TIMES.only("area", "UI").time.tolist() == [1, 2]


def test_a_failure_on_an_edge_belongs_to_the_interval_that_it_ends():
    assert TIMES.as_counts(4).failures.tolist() == [3, 0, 0, 1]


def test_periods_end_on_their_last_day():
    assert FULL.calendar.date_at(1) == date(2026, 1, 11)
    assert Calendar("month", date(2024, 1, 1)).date_at(2) == date(2024, 2, 29)


@given(
    st.sampled_from(["hour", "day", "week", "month"]),
    st.dates(date(2000, 1, 1), date(2030, 1, 1)),
    st.dates(date(2000, 1, 1), date(2040, 1, 1)),
)
def test_dates_and_times_are_inverses(unit, start, day):
    calendar = Calendar(unit, start)
    assert calendar.date_at(calendar.time_at(day)) == day
