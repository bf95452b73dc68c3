import numpy as np
import pytest

import srgm_core as srgm
from srgm_core import FailureData, InputError
from srgm_core.data.samples import SAMPLES
from srgm_core.planning import forecast_warnings
from tests.simulations import backtest

CURRENT, PREVIOUS = SAMPLES["xie_current"].data, SAMPLES["xie_previous"].data


@pytest.mark.parametrize(
    ("week", "total"), [(11, 262.12), (12, 270.32), (19, 254.48), (28, 250.05)]
)
def test_held_rate_matches_xie_hong_and_wohlin(week, total):
    assert srgm.held_rate(CURRENT.until(week), 0.098076).total == pytest.approx(total, abs=0.01)


def test_held_rate_interval_matches_xie_hong_and_wohlin():
    published = srgm.held_rate(CURRENT, 0.098076).interval(name="a")
    assert published == pytest.approx((218.01, 282.09), abs=0.01)


def test_held_rate_interval_does_not_start_below_the_defects_found():
    assert srgm.held_rate(CURRENT, 0.098076).interval() == pytest.approx((234, 282.09), abs=0.01)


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
