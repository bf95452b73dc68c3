import numpy as np
import pytest

import srgm_core as srgm
from srgm_core import FailureData, InputError
from srgm_core.data.samples import SAMPLES
from srgm_core.forecasting import before_release, defects_after_shipping
from srgm_core.forecasting.earlier import has_field_rows, length_ratio
from srgm_core.planning import forecast_warnings
from tests.simulations import backtest

CURRENT, PREVIOUS = SAMPLES["xie_current"].data, SAMPLES["xie_previous"].data


@pytest.mark.parametrize(
    ("week", "total"), [(11, 262.12), (12, 270.32), (19, 254.48), (28, 250.05)]
)
def test_held_rate_matches_xie_hong_and_wohlin(week, total):
    assert srgm.held_rate(CURRENT.until(week), 0.098076).total == pytest.approx(total, abs=0.01)


def test_held_rate_interval_matches_xie_hong_and_wohlin():
    published = srgm.held_rate(CURRENT, 0.098076).interval()
    assert published == pytest.approx((218.01, 282.09), abs=0.01)


def test_held_rate_interval_does_not_start_below_the_defects_found():
    assert srgm.held_rate(CURRENT, 0.098076).interval(name="total") == pytest.approx(
        (234, 282.09), abs=0.01
    )


def test_the_rate_comes_from_the_earlier_release_in_any_unit():
    by_day = FailureData.from_counts(PREVIOUS.failures, 7 * PREVIOUS.time, unit="day")
    assert srgm.held_rate(CURRENT, by_day).rate == pytest.approx(0.0980, abs=1e-4)
    by_week = srgm.forecast(CURRENT, [PREVIOUS]).expected(32)
    assert srgm.forecast(CURRENT, [by_day]).expected(32) == pytest.approx(by_week, rel=1e-4)


def test_a_release_with_no_growth_has_no_rate_to_lend():
    with pytest.raises(InputError, match="never slowed"):
        srgm.held_rate(CURRENT, SAMPLES["pham_phase1"].data)


def test_an_earlier_release_improves_the_first_weeks():
    def loss(earlier):
        cases = [c for t in range(3, 11) for c in backtest.cases_at("xie", CURRENT, t, earlier)]
        return backtest.loss(cases, backtest.quantiles_of(cases))

    assert loss([PREVIOUS]) < 0.95 * loss([])


def test_an_earlier_release_gives_a_date_before_this_one_has_slowed():
    young = CURRENT.until(4)
    assert srgm.assess(srgm.forecast(young)).likely is None
    borrowing = srgm.forecast(young, [PREVIOUS])
    assert 8 <= srgm.assess(borrowing).likely <= 25
    assert any("earlier release" in doubt for doubt in forecast_warnings(borrowing))


def test_it_gives_no_date_once_this_one_has_outlasted_it():
    endless = FailureData.from_counts(np.resize([9, 11, 10], 40), unit="week")
    assert srgm.assess(srgm.forecast(endless, [PREVIOUS])).likely is None


@pytest.mark.parametrize(
    "useless",
    [FailureData.from_counts([0, 0, 0]), FailureData.from_counts([9, 4, 1], unit="sprint")],
)
def test_a_release_that_cannot_be_compared_is_left_out(useless):
    alone = srgm.forecast(CURRENT).expected(32)
    assert np.array_equal(srgm.forecast(CURRENT, [useless]).expected(32), alone)


def rows(count, **options):
    return FailureData.from_counts([7] * count, **options)


@pytest.mark.parametrize(
    ("earlier", "present", "ratio"),
    [
        (rows(6, effort=[0] + [12] * 5), rows(3, effort=[0, 10, 10]), 3),
        (rows(6, effort=[10] * 6), rows(3), 2),
        (rows(6), rows(3, effort=[5] * 3), 2),
        (rows(6, effort=[9] * 6, effort_unit="run"), rows(3, effort=[5] * 3), 2),
        (rows(42, unit="day"), rows(3, unit="week"), 2),
        (rows(6, unit="sprint"), rows(3, unit="sprint"), 2),
        (rows(6), rows(3, unit="sprint"), 2),
        (rows(6, unit="week"), rows(3, unit="sprint"), None),
    ],
)
def test_releases_compare_by_effort_where_both_have_it_and_otherwise_by_time(
    earlier, present, ratio
):
    assert length_ratio(earlier, present) == pytest.approx(ratio)


@pytest.mark.parametrize(("released", "kept"), [(None, 6), (0.5, 6), (4, 4), (6, 6), (9, 6)])
def test_only_a_release_within_the_data_splits_it(released, kept):
    data = rows(6, released=released)
    assert (len(before_release(data)), has_field_rows(data)) == (kept, kept < 6)


def test_defects_after_shipping_are_counted_in_the_present_unit():
    earlier = [
        FailureData.from_counts([9, 9, 8, 6, 2], unit="week", released=2.5),
        rows(24, unit="day", released=10),
        FailureData.from_failure_times([1, 2, 2.5, 3, 4.5], unit="week", released=2),
        rows(23, unit="day", released=10),
        rows(9, unit="week"),
        rows(9, unit="sprint", released=2),
    ]
    assert defects_after_shipping(rows(3, unit="week"), earlier, 2) == [4 + 6 + 1, 98, 2]


def test_held_rate_needs_a_defect_and_a_unit_that_converts():
    with pytest.raises(InputError, match="No defect"):
        srgm.held_rate(FailureData.from_counts([0, 0]), 0.1)
    with pytest.raises(InputError, match="same unit"):
        srgm.held_rate(rows(3, unit="sprint"), PREVIOUS)


def test_an_earlier_release_promises_no_growth_on_two_rows():
    assert not srgm.forecast(CURRENT.until(2), [PREVIOUS]).expects_growth
