import math
from datetime import date

import pytest

from dashboard import wording
from srgm_core import FailureData
from srgm_core.data.samples import SAMPLES


@pytest.mark.parametrize(
    ("value", "shown"),
    [(0, "0"), (0.012345, "0.0123"), (2.0, "2"), (99.96, "100"), (1234.5678, "1,235")],
)
def test_numbers_keep_three_digits(value, shown):
    assert wording.number(value) == shown


@pytest.mark.parametrize("value", [None, math.nan, math.inf])
def test_an_unknown_number_is_a_dash(value):
    assert wording.number(value) == "–"


@pytest.mark.parametrize(
    ("probability", "shown"),
    [(0, "under 1%"), (0.29, "29%"), (0.896, "89%"), (0.9, "90%"), (1, "over 99%")],
)
def test_a_chance_is_never_rounded_up_or_certain(probability, shown):
    assert wording.chance(probability) == shown


def test_times_are_dates_where_the_data_has_them():
    assert wording.when(SAMPLES["simulated"].data, 1) == "19 Jul 2026"
    assert wording.when(SAMPLES["xie_current"].data, 12) == "week 12"


@pytest.mark.parametrize(
    ("weeks", "shown"), [(4 / 7, "4 days"), (16 / 7, "16 days"), (2, "2 weeks"), (2.5, "2.5 weeks")]
)
def test_a_short_time_that_ends_within_a_week_is_given_in_days(weeks, shown):
    data = FailureData.from_counts([1], unit="week", start=date(2026, 1, 5))
    assert wording.span(data, weeks) == shown


def test_counts_agree_with_their_nouns():
    assert [wording.count(n, "fix") for n in (1, 4.52, 1204)] == [
        "1 fix",
        "4.5 fixes",
        "1,204 fixes",
    ]


def test_money_is_never_a_power_of_ten():
    assert [wording.money(n) for n in (12.5, 4.2e10)] == ["12.5", "42,000,000,000"]
