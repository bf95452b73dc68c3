"""Forecasts by severity or component."""

from dataclasses import replace

import numpy as np
import pytest

import srgm_core as srgm
from srgm_core.forecasting import data_by
from srgm_core.forecasting.labels.shares import ShareConstants, shares_of
from srgm_core.planning import risks
from tests.core.projects import SEVERITIES, held, tracked_project


@pytest.fixture(scope="module")
def forecast():
    return srgm.forecast(tracked_project(0).until(24))


@pytest.mark.parametrize("grouping", ["severity", "component"])
def test_the_parts_add_up_to_the_whole_in_every_draw(forecast, grouping):
    parts, times = srgm.forecast_by(forecast, grouping).values(), [25, 30, 200]
    added = sum(part.expected(times) for part in parts)
    assert added == pytest.approx(forecast.expected(times), rel=1e-4)
    assert sum(part.data.total for part in parts) == forecast.data.total


def test_failures_with_no_label_are_a_part_too():
    labels = {"severity": {"Critical": [1, 0, 0, 1, 0, 0]}}
    data = srgm.FailureData.from_failure_times([1, 2, 4, 7, 12, 20], groups=labels)
    whole = srgm.forecast(data)
    parts = srgm.forecast_by(whole, "severity")
    assert {label: part.data.total for label, part in parts.items()} == {
        "Critical": 2,
        "Unlabelled": 4,
    }
    added = sum(part.expected_after(25, 5) for part in parts.values())
    assert added == pytest.approx(whole.expected_after(25, 5), rel=1e-3, abs=1e-4)


def test_shares_are_recovered_and_the_hard_component_is_the_risk():
    whole = srgm.forecast(tracked_project(1, faults=20_000))
    for label, part in srgm.forecast_by(whole, "severity").items():
        share = np.median(part.expected(34) / whole.expected(34))
        assert share == pytest.approx(SEVERITIES[label], rel=0.12)
    easy, _, hard = risks(whole, "component", srgm.Plan(), 26)
    assert easy.found > hard.found
    assert hard.chance_of_most > 0.8


def test_each_labels_range_holds():
    scores = []
    for whole in map(tracked_project, range(5)):
        for label, part in srgm.forecast_by(srgm.forecast(whole.until(16)), "component").items():
            happened = whole.groups["component"][label][16:24].sum()
            scores.append(held(part.quantile([0.05, 0.95], 24), happened))
    assert np.mean(scores) >= 0.85


def two_labels(first, second):
    groups = {"severity": {"A": first, "B": second}}
    return srgm.FailureData.from_counts(np.add(first, second), groups=groups)


def test_a_share_has_the_binomial_standard_error_widened_by_its_bursts():
    unweighted = ShareConstants(half_life=1e9, slope_sd=1e-6, shift_sd=0)
    for swing in (0, 10):
        first = 30 + swing * np.resize([1, -1, -1, 1], 20)
        shares = shares_of(two_labels(first, 100 - first), "severity", unweighted)
        pearson = max(20 * swing**2 / (100 * 0.3 * 0.7) / 18, 1)
        assert shares.dispersion == pytest.approx(pearson, rel=0.01)
        draws = shares.ahead(np.array([0.0]), 4000)[0, 0]
        assert draws.mean() == pytest.approx(0.3, abs=0.005)
        assert draws.std() == pytest.approx(np.sqrt(pearson * 0.3 * 0.7 / 2000), rel=0.05)


def test_a_trend_in_a_share_goes_on_and_fades():
    first = np.round(1e4 / (1 + np.exp(-np.linspace(-0.95, -0.05, 10))))
    whole = srgm.forecast(two_labels(first, 1e4 - first))
    part, ends = srgm.forecast_by(whole, "severity")["A"], np.array([19.5, 20.5])
    [share] = np.median(
        np.diff(part.expected(ends), axis=0) / np.diff(whole.expected(ends), axis=0), 1
    )
    assert np.log(share / (1 - share)) == pytest.approx(1 - np.exp(-1), abs=0.05)


def test_a_part_inherits_the_wholes_bursts_in_proportion_to_its_share():
    whole = replace(srgm.forecast(two_labels([100] * 12, [900] * 12)), dispersion=11.0)
    parts = srgm.forecast_by(whole, "severity")
    assert [each.dispersion for each in parts.values()] == pytest.approx([2, 10], abs=0.1)


def test_defects_with_no_label_have_no_count_of_fixes():
    groups = {"severity": {"A": [4, 2]}}
    data = srgm.FailureData.from_counts([9, 5], fixed=[6, 4], groups=groups, fixed_groups=groups)
    assert [each.open_count() for each in data_by(data, "severity").values()] == [0, None]
