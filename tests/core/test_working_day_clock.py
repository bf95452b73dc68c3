"""A Monday's row spans the weekend, and holds one day of testing like any other."""

from datetime import date

import numpy as np
import pytest

import srgm_core as srgm

COUNTS = [52, 47, 49, 40, 41, 36, 30, 32, 26, 25, 24, 19, 19, 16, 15]
ENDS = [7 * (row // 5) + row % 5 + 1 for row in range(len(COUNTS))]
DATED = srgm.FailureData.from_counts(COUNTS, ENDS, unit="day", start=date(2026, 1, 5))
UNDATED = srgm.FailureData.from_counts(COUNTS)


def test_a_fit_is_that_of_the_rows_alone_with_its_rate_for_each_calendar_day():
    dated, undated = srgm.fit(DATED), srgm.fit(UNDATED)
    assert (dated.loglik, dated.total) == pytest.approx((undated.loglik, undated.total))
    assert dated.params["b"] == pytest.approx(undated.params["b"] * 5 / 7, rel=1e-4)
    assert dated.mean(DATED.end + 7) == pytest.approx(undated.mean(UNDATED.end + 5))
    assert dated.mtbf() == pytest.approx(undated.mtbf() * 7 / 5, rel=1e-4)


def test_a_weekend_is_no_burst_in_the_trend_test():
    dated, undated = srgm.trend(DATED), srgm.trend(UNDATED)
    assert (dated.dispersion, dated.laplace) == pytest.approx((undated.dispersion, undated.laplace))


def test_the_forecast_of_a_week_is_that_of_five_rows():
    dated = srgm.forecast(DATED).quantile([0.1, 0.5, 0.9], DATED.end + 7)
    undated = srgm.forecast(UNDATED).quantile([0.1, 0.5, 0.9], UNDATED.end + 5)
    np.testing.assert_allclose(dated, undated, rtol=0.03)


def test_the_held_rate_of_the_same_data_gives_its_own_total():
    assert srgm.held_rate(DATED, DATED).total == pytest.approx(srgm.fit(DATED).total)
