import pickle
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import srgm_core as srgm
from srgm_core import FailureData, InputError
from srgm_core.data.samples import SAMPLES
from srgm_core.diagnostics import trend
from srgm_core.forecasting import PROCESSES, negative_binomial, track_record, week_length
from srgm_core.forecasting.state_space.history import History
from srgm_core.models import CATALOGUE, draw_counts

XIE = SAMPLES["xie_current"].data
LEVELS = [0.05, 0.25, 0.5, 0.75, 0.95]
STEADY = [21, 18, 22, 19, 20, 23, 17, 20, 21, 19]


def median(forecast, ahead=4, **options):
    return float(forecast.quantile(0.5, forecast.data.end + ahead, **options))


def test_the_same_data_gives_the_same_forecast():
    first, second = srgm.forecast(XIE), pickle.loads(pickle.dumps(srgm.forecast(XIE)))
    assert np.array_equal(first.expected([30, 50]), second.expected([30, 50]))
    assert np.array_equal(first.paths([30, 50]), second.paths([30, 50]))


@pytest.mark.parametrize("scale", [1e-4, 7, 604_800])
@pytest.mark.parametrize("rows", [28, 120])
def test_the_units_of_time_and_effort_do_not_matter(scale, rows):
    found, weeks = np.resize(XIE.failures, rows), np.arange(1, rows + 1)
    effort = 30 + weeks % 5

    def forecast(by):
        earlier = FailureData.from_counts(found[::2], weeks[::2] * by, effort[::2] / by)
        return srgm.forecast(FailureData.from_counts(found, weeks * by, effort / by), [earlier])

    scaled = forecast(scale).expected((rows + 6) * scale)
    assert np.sort(scaled) == pytest.approx(np.sort(forecast(1).expected(rows + 6)), rel=1e-4)


def test_quantiles_agree_with_the_simulated_paths():
    forecast = srgm.forecast(XIE.until(14))
    paths = forecast.paths([15, 18, 30])
    assert (np.diff(paths, axis=0) >= 0).all()
    below = paths[:, None, :] <= forecast.quantile(LEVELS, [15, 18, 30])[..., None]
    assert below[1:].mean(axis=-1) == pytest.approx(np.tile(LEVELS, (2, 1)), abs=0.04)


@pytest.mark.parametrize(("mean", "dispersion"), [(0.3, 1), (12, 1), (4, 2.5), (9000, 6)])
def test_counts_match_scipys_distributions(mean, dispersion):
    law = stats.poisson(mean)
    if dispersion > 1:
        law = stats.nbinom(mean / (dispersion - 1), 1 / dispersion)
    found = negative_binomial.count_quantiles(np.array(LEVELS), np.array([mean]), dispersion)
    assert found.tolist() == law.ppf(LEVELS).tolist()
    chance = negative_binomial.chances_by_draw(int(mean), np.array([mean]), dispersion)[0]
    assert chance == pytest.approx(law.cdf(int(mean)), abs=1e-4)


@settings(max_examples=25)
@given(
    st.lists(st.integers(0, 30) | st.integers(0, 10**7), min_size=1, max_size=50),
    st.none() | st.lists(st.sampled_from([0, 0.001, 5, 800]), min_size=50, max_size=50),
    st.sampled_from(PROCESSES),
    st.none() | st.integers(1, 50),
)
def test_any_counts_give_ordered_finite_quantiles(found, effort, process, released):
    data = FailureData.from_counts(found, effort=effort and effort[: len(found)])
    data = data.with_release(released) if released else data
    forecast = srgm.forecast(data, [XIE, data], process=process)
    quantiles = forecast.quantile(LEVELS, data.end + np.array([0, 1, 10]))
    assert np.isfinite(quantiles).all()
    assert (quantiles[0] == 0).all()
    assert (np.diff(quantiles, axis=0) >= 0).all()
    assert (np.diff(quantiles, axis=1) >= 0).all()
    assert 0 <= srgm.assess(forecast).chance <= 1


@pytest.mark.parametrize(
    ("found", "trend"),
    [
        ([5, 3], "unknown"),
        ([0] * 9, "unknown"),
        ([60, 30, 10], "slowing"),
        ([1, 4, 12, 25, 30, 26, 15, 8, 3, 2], "slowing"),
        (STEADY, "steady"),
        (SAMPLES["pham_phase1"].data.failures, "steady"),
        ([1, 3, 6, 10, 20, 40], "rising"),
        ([40, 25, 14, 8, 4, 2, 2, 6, 14, 20], "rising"),
    ],
)
def test_trend(found, trend):
    assert srgm.forecast(FailureData.from_counts(found)).trend == trend


def test_twice_the_pace_finds_the_same_in_half_the_time():
    forecast = srgm.forecast(XIE)
    assert forecast.expected(XIE.end + 3, pace=2) == pytest.approx(forecast.expected(XIE.end + 6))


def test_weeks_with_no_testing_change_nothing():
    tested = FailureData.from_counts(STEADY, effort=[40] * 10)
    paused = FailureData.from_counts(STEADY + [0] * 6, effort=[40] * 10 + [0] * 6)
    assert srgm.forecast(paused).expected(20) == pytest.approx(srgm.forecast(tested).expected(14))


def test_winding_the_testing_down_is_not_growth():
    data = FailureData.from_counts([*STEADY, 2, 2, 2, 2], effort=[40] * 10 + [4] * 4)
    forecast = srgm.forecast(data)
    assert forecast.trend == "steady"
    assert srgm.assess(forecast, srgm.Criterion(defects=40, period=4)).chance < 0.3


def test_defects_logged_in_an_untested_week_still_count():
    late = FailureData.from_counts([*STEADY, 9], effort=[40] * 10 + [0])
    prompt = FailureData.from_counts([*STEADY[:-1], STEADY[-1] + 9], effort=[40] * 10)
    assert median(srgm.forecast(late)) == median(srgm.forecast(prompt))


def state_after(found, limit, **more):
    forecast = srgm.forecast(FailureData.from_counts(found, **more))
    return srgm.assess(forecast, srgm.Criterion(defects=limit, period=4)).state


@pytest.mark.parametrize("weeks", [1, 3, 5, 14, 60])
def test_a_cliff_is_not_growth_however_long_the_silence(weeks):
    assert state_after(STEADY + [0] * weeks, 30) == "not-yet"


def test_a_holiday_earns_almost_no_chance_of_being_ready():
    holiday = srgm.forecast(FailureData.from_counts(STEADY + [0] * 3))
    assert srgm.assess(holiday, srgm.Criterion(defects=30, period=4)).chance < 0.1


def test_one_batch_and_then_nothing_is_no_verdict():
    assert state_after([500] + [0] * 20, 30) == "cannot-tell"


def test_recorded_effort_settles_a_silence():
    assert state_after(STEADY + [0] * 14, 30, effort=[40] * 24) == "ready"


@pytest.mark.parametrize("first", [[40, 30, 20, 10, 5, 2], [1000, 200, 40, 8, 1], [3, 4, 3, 4]])
def test_a_long_quiet_tail_after_a_fall_is_believed(first):
    assert state_after(first + [0] * 100, 1) == "ready"


def test_an_unfinished_last_week_is_not_growth():
    whole = FailureData.from_counts(STEADY)
    part = FailureData.from_counts([*STEADY, 4], [*range(1, 11), 10.2])
    assert median(srgm.forecast(part)) == pytest.approx(median(srgm.forecast(whole)), rel=0.06)


def test_failure_times_are_forecast_too():
    times = -np.log1p(-np.arange(1, 96) / 100) * 1000
    forecast = srgm.forecast(FailureData.from_failure_times(times))
    low, high = forecast.quantile([0.05, 0.95], times[-1] + 500)
    assert forecast.trend == "slowing"
    assert low <= 5 * -np.expm1(-0.5) <= high < 15


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda f: f.quantile([0.5], until=3), "28 or later"),
        (lambda f: f.quantile([90], until=30), "between 0 and 1"),
        (lambda f: f.quantile([0.5], until=30, pace=-1), "`pace`"),
        (lambda f: f.paths([40, 30]), "must not fall"),
        (lambda f: f.after_release([0.5], -4), "`period`"),
        (lambda f: srgm.forecast(XIE, process="agile"), "release-cycle"),
        (lambda f: srgm.forecast([1, 2, 3]), "FailureData"),
        (lambda f: srgm.forecast(XIE, model=srgm.fit(XIE.until(20))), "same data"),
    ],
)
def test_bad_arguments_name_their_cure(call, words):
    with pytest.raises(InputError, match=words):
        call(srgm.forecast(XIE))


def test_a_pinned_true_model_has_ranges_that_hold():
    means = -np.diff(300 * np.exp(-0.08 * np.arange(31)))
    held = []
    for found in draw_counts(np.tile(means, (40, 1)), seed=2, dispersion=2):
        data = FailureData.from_counts(found[:18])
        low, high = srgm.forecast(data, model=srgm.fit(data)).quantile([0.1, 0.9], 30)
        held.append(low <= found[18:].sum() <= high)
    assert 0.68 <= np.mean(held) <= 0.95


@pytest.mark.parametrize("model", CATALOGUE)
def test_every_model_can_be_pinned_and_stays_near_its_fit(model):
    fit = srgm.fit(XIE, model)
    forecast = srgm.forecast(XIE, model=fit)
    low, high = np.quantile(forecast.expected(34), [0.01, 0.99])
    assert forecast.model == fit.name
    assert low <= fit.mean(34) - fit.mean(28) <= high < 200


def test_a_pin_follows_its_clock_and_change_points():
    data = SAMPLES["simulated"].data
    fit = srgm.fit(data, clock="effort", change_points=[8])
    expected = srgm.forecast(data, model=fit).expected(30)
    assert np.median(expected) == pytest.approx(fit.mean(30) - fit.mean(22), rel=0.1)


def test_the_track_record_uses_only_what_was_known():
    record = track_record(XIE, 4, srgm.forecast)
    assert record.made_at.tolist() == list(range(3, 25))
    assert record.happened[0] == 19 + 12 + 13 + 26
    assert record.middle[7] == median(srgm.forecast(XIE.until(10)))
    assert not len(track_record(XIE.until(3), 4, srgm.forecast).made_at)


BURSTY = FailureData.from_counts([60, 21, 55, 12, 41, 9, 30, 4, 22, 3, 15, 2])


def test_bursty_counts_give_a_bursty_forecast_whether_or_not_a_model_is_pinned():
    fit = srgm.fit(BURSTY)
    assert 2 < srgm.forecast(BURSTY).dispersion < trend(BURSTY).dispersion
    assert srgm.forecast(BURSTY, model=fit).dispersion == fit.dispersion > 2
    assert srgm.forecast(BURSTY).clock == "time"


@pytest.mark.parametrize(("clock", "weeks_of_testing"), [("time", 1), ("effort", 3)])
def test_a_pinned_model_on_effort_is_used_in_the_field_at_the_tests_average_pace(
    clock, weeks_of_testing
):
    data = FailureData.from_counts([30] * 4 + [5] * 4, effort=[50] * 4 + [10] * 4)
    forecast = srgm.forecast(data, model=srgm.fit(data, clock=clock, fixed={"a": 200, "b": 0.01}))
    assert forecast.expected_after(8, 1) == pytest.approx(forecast.expected(8 + weeks_of_testing))


def test_each_earlier_release_must_be_failure_data():
    with pytest.raises(InputError, match="FailureData"):
        srgm.forecast(XIE, [XIE, "last year"])


def test_quantiles_and_paths_carry_the_forecasts_bursts():
    known = srgm.forecast(BURSTY, model=srgm.fit(BURSTY, fixed={"a": 400, "b": 0.1}))
    bursty, mean = replace(known, dispersion=4.0), 400 * (np.exp(-1.2) - np.exp(-1.6))
    levels = [0.001, 0.5, 0.999]
    assert bursty.quantile(levels, 16).tolist() == stats.nbinom.ppf(levels, mean / 3, 0.25).tolist()
    many = replace(bursty, _failures=np.repeat(bursty._failures, 1000, axis=1))
    assert many.paths([16]).var() == pytest.approx(4 * mean, rel=0.15)


def test_the_quick_table_of_chances_holds_for_very_bursty_counts():
    means = np.linspace(0.1, 400, 777)
    exact = stats.nbinom.cdf(60, means / 19, 1 / 20)
    assert negative_binomial.chances_by_draw(60, means, 20.0) == pytest.approx(exact, abs=1e-4)


def test_a_pinned_rate_that_is_known_leaves_a_gamma_total_widened_by_bursts():
    fit = srgm.fit(BURSTY, fixed={"b": 0.15})
    further = srgm.forecast(BURSTY, model=fit).expected(16)
    variation = np.sqrt(fit.dispersion / BURSTY.total)
    assert further.std() / further.mean() == pytest.approx(variation, rel=0.1)


def test_each_draw_of_a_pinned_curve_keeps_the_total_that_was_held():
    forecast = srgm.forecast(BURSTY, model=srgm.fit(BURSTY, fixed={"a": 290}))
    left, within_twelve = forecast.expected([2000, 24])
    # Equal times leave equal shares, so what is left after 24 periods gives the total.
    assert left**2 / (left - within_twelve) == pytest.approx(290, rel=0.02)


@pytest.mark.parametrize(
    ("options", "length"),
    [
        ({"unit": "day"}, 7),
        ({"unit": "hour"}, 2),
        ({"unit": "hour", "start": date(2026, 1, 5)}, 168),
    ],
)
def test_hours_with_no_start_date_are_not_calendar_time(options, length):
    assert week_length(FailureData.from_counts([3, 2], [2, 4], **options)) == pytest.approx(length)


def test_a_history_is_the_last_two_years_and_may_jump_only_at_the_release():
    data = FailureData.from_counts([9] * 120, unit="week", released=110)
    history = History.of(data, "release-cycle")
    assert (len(history.counts), history.duration) == (104, 104)
    assert np.flatnonzero(history.jumps).tolist() == [94]
    assert history.jumps.max() == pytest.approx(0.36)


@pytest.mark.parametrize(("last", "share"), [([0, 0, 0], 0.92), ([1, 0, 1], 0.4)])
def test_a_share_of_the_draws_takes_a_silence_for_a_pause(last, share, monkeypatch):
    data = FailureData.from_counts(STEADY + last)
    mixed = srgm.forecast(data).expected(14)
    monkeypatch.setattr("srgm_core.forecasting.state_space.paths.sudden_silence", lambda data: 0)
    assert np.mean(mixed != srgm.forecast(data).expected(14)) == pytest.approx(share, abs=0.01)
    assert np.median(mixed) > np.median(srgm.forecast(data).expected(14))


def test_the_track_record_is_told_the_effort_that_followed():
    effort = np.array([10] * 8 + [40] * 4)
    data = FailureData.from_counts(2 * effort, 7 * np.arange(1, 13), effort=effort, unit="day")
    record = track_record(data, 14, srgm.forecast)
    assert set(record.until - record.made_at) == {14}
    assert record.held.all()
    assert not replace(record, happened=9 * record.happened).held.any()
    assert not replace(record, happened=0 * record.happened).held.any()
