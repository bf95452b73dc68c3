"""The sign-off date, and the states of a verdict."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import srgm_core as srgm
from srgm_core import Criterion, FailureData, Plan
from srgm_core.data import SAMPLES
from srgm_core.forecasting import PROCESSES
from srgm_core.planning.sign_off import _are_few_open, simulate_sign_off
from tests.core.projects import tracked_project
from tests.simulations import backtest
from tests.simulations.sign_off_replay import by_band, replay

FALLING = FailureData.from_counts([41, 35, 38, 24, 19, 21, 12, 9, 10, 5, 4, 4], unit="week")
LEVEL = FailureData.from_counts(np.resize([21, 18, 22, 19, 20, 23, 17, 20], 24), unit="week")
TEN = Criterion(defects=10, period=4)


def test_stated_chances_come_true_on_published_and_simulated_series():
    wholes = [SAMPLES["xie_current"].data, SAMPLES["xie_previous"].data]
    wholes += [each.until(28) for each in backtest.simulated_series("second wave", 4, seed=3)]
    bands = by_band([pair for whole in wholes for pair in replay(whole)])
    for _, stated, happened in bands.values():
        assert happened == pytest.approx(stated, abs=0.25)
    assert bands["low"][2] < bands["middle"][2] < bands["high"][2]


def test_the_range_is_an_80_percent_range_of_the_stated_chance():
    forecast = srgm.forecast(FALLING)
    verdict = srgm.assess(forecast, TEN)
    dates = verdict.sign_off_earliest, verdict.sign_off, verdict.sign_off_latest
    assert FALLING.end < dates[0] < dates[1] < dates[2]
    for date, level in zip(dates, (0.1, 0.5, 0.9), strict=True):
        before, on = (srgm.assess(forecast, TEN, Plan(release=t)) for t in (date - 1, date))
        assert before.sign_off_chance < level <= on.sign_off_chance


def test_the_dates_on_todays_data_are_at_10_50_and_90_percent():
    given = srgm.fit(FALLING, "goel-okumoto", fixed={"a": 240, "b": 0.2})
    forecast = srgm.forecast(FALLING, model=given)
    verdict = srgm.assess(forecast, Criterion(defects=5, period=4))
    # The Poisson chance is 8% in week 13, 19% in week 14 and 36% in week 15.
    assert verdict.earliest == 14
    for date, level in ((verdict.earliest, 0.1), (verdict.likely, 0.5), (verdict.latest, 0.9)):
        before, on = (
            srgm.assess(forecast, verdict.criterion, Plan(release=t)) for t in (date - 1, date)
        )
        assert before.chance < level <= on.chance


def test_new_data_brings_sign_off_before_the_date_that_is_safe_today():
    verdict = srgm.assess(srgm.forecast(FALLING), TEN)
    assert verdict.likely < verdict.sign_off < verdict.assured


def test_a_model_with_nothing_uncertain_signs_off_on_its_safe_date():
    given = srgm.fit(FALLING, "goel-okumoto", fixed={"a": 240, "b": 0.2})
    verdict = srgm.assess(srgm.forecast(FALLING, model=given), Criterion(defects=5, period=4))
    assert verdict.sign_off_earliest == verdict.sign_off_latest == verdict.assured > FALLING.end


def test_more_testing_brings_it_forward():
    forecast, three = srgm.forecast(FALLING), Criterion(defects=3, period=4)
    slow, fast = (srgm.assess(forecast, three, Plan(pace=pace)).sign_off for pace in (1, 3))
    assert fast < slow


@pytest.mark.parametrize("process", PROCESSES)
def test_no_date_is_given_when_defects_are_not_slowing(process):
    verdict = srgm.assess(srgm.forecast(LEVEL, process=process), Criterion(defects=60, period=4))
    assert (verdict.state, verdict.expects_growth) == ("not-yet", False)
    assert verdict.sign_off is verdict.likely is verdict.assured is None


def test_no_sign_off_is_more_than_a_year_away():
    slow_fall = np.round(60 * np.exp(-np.arange(150) / 100))
    verdict = srgm.assess(srgm.forecast(FailureData.from_counts(slow_fall, unit="week")), TEN)
    assert verdict.expects_growth
    assert verdict.sign_off is None


def test_open_defects_alone_get_a_date_though_defects_are_not_slowing():
    found = LEVEL.failures
    blockers, fixed = np.r_[np.resize([1, 0, 0], 23), 4], np.r_[0, np.resize([1, 0, 0], 23)]
    data = FailureData.from_counts(
        found,
        fixed=np.r_[0, found[:-1]],
        groups={"severity": {"Blocker": blockers}},
        fixed_groups={"severity": {"Blocker": fixed}},
        unit="week",
    )
    criterion = Criterion(defects=500, period=4, open_severities={"Blocker": 0})
    verdict = srgm.assess(srgm.forecast(data, process="release-cycle"), criterion)
    assert verdict.state == "not-yet"
    assert data.end < verdict.sign_off <= data.end + 6


@pytest.mark.parametrize("process", PROCESSES)
@pytest.mark.parametrize("found", [[1] + [0] * 11, [3, 2, 1] + [0] * 20, [4, 3, 1, 1] + [0] * 40])
def test_a_handful_of_defects_is_never_ready(found, process):
    verdict = srgm.assess(srgm.forecast(FailureData.from_counts(found), process=process), TEN)
    assert verdict.state == "cannot-tell"
    assert verdict.sign_off is verdict.likely is None


@pytest.mark.parametrize("process", PROCESSES)
@pytest.mark.parametrize("data", [FALLING, LEVEL, FailureData.from_counts(np.arange(5, 25))])
def test_only_a_ready_verdict_signs_off_now(data, process):
    forecast = srgm.forecast(data, process=process)
    for level in (0.6, 0.85, 0.92):
        criterion = Criterion(defects=int(forecast.after_release(level, 4)), period=4)
        for release in (None, data.end + 10):
            verdict = srgm.assess(forecast, criterion, Plan(release=release))
            assert verdict.state == ("ready" if verdict.chance >= 0.9 else "not-yet")
            assert verdict.state == "ready" or verdict.sign_off != data.end


def constant_rate(data=LEVEL, dispersion=1.0):
    """A forecast whose rate for each row is constant, with a gamma(10, 1) distribution."""
    rates = stats.gamma.ppf((np.arange(1000) + 0.5) / 1000, 10) / data.widths[0]
    testing = np.array([0.0, 1e5])
    return replace(
        srgm.forecast(data),
        model="constant",
        dispersion=dispersion,
        _testing=testing,
        _failures=testing[:, None] * rates,
    )


FORTY = Criterion(defects=40, period=4)


def chances_by_row(forecast, criterion=FORTY, **plan):
    return simulate_sign_off(forecast, criterion, Plan(**plan)).chances[:9]


def test_the_chances_match_those_of_exact_bayesian_updating():
    random, weeks = np.random.default_rng(0), np.arange(1, 9)
    seen = random.poisson(random.gamma(10, size=(20_000, 1)), (20_000, 8)).cumsum(axis=1)
    stated = stats.nbinom.cdf(40, 10 + seen, (1 + weeks) / (5 + weeks))
    exact = np.maximum.accumulate(stated >= 0.9, axis=1).mean(axis=0)
    assert chances_by_row(constant_rate()) == pytest.approx([0, *exact], abs=0.03)


def test_the_unit_of_time_does_not_matter():
    in_days = FailureData.from_counts(LEVEL.failures, 7 * LEVEL.time, unit="day")
    weekly = simulate_sign_off(constant_rate(), FORTY, Plan())
    daily = simulate_sign_off(constant_rate(in_days), replace(FORTY, period=28), Plan())
    assert (daily.last, weekly.last) == (7 * (24 + 52), 24 + 52)
    assert daily.chances == pytest.approx(weekly.chances, abs=0.01)


def test_sign_off_needs_news_that_the_verdict_will_believe():
    forecast = constant_rate()
    usual = chances_by_row(forecast)[-1]
    assert not chances_by_row(forecast, pace=0).any()
    assert not chances_by_row(replace(forecast, _shrinkage=1.0)).any()
    assert 0 < chances_by_row(replace(forecast, model=None))[-1] < usual


def test_bursts_slow_the_learning_of_the_underlying_rate():
    rate = Criterion(rate=9, period=4)
    poisson, bursty = (chances_by_row(constant_rate(dispersion=d), rate) for d in (1, 9))
    assert bursty[2] < poisson[2] / 2


def test_simulated_open_counts_have_the_backlogs_chance_and_stay_alike_while_fixes_are_slow():
    forecast, dates = constant_rate(tracked_project(0).until(24)), 24 + np.arange(10.0, 16)
    backlog, changes = srgm.backlog(forecast), []
    for fix_pace in (0.5, 8):
        limit = int(backlog.quantile(0.5, dates[2], fix_pace=fix_pace))
        are_few = _are_few_open(
            forecast, Criterion(open_defects=limit), Plan(fix_pace=fix_pace), dates
        )
        chances = backlog.chance_of_at_most(limit, dates, fix_pace=fix_pace)
        assert are_few.mean(axis=1) == pytest.approx(chances, abs=0.04)
        changes.append((are_few[1:] != are_few[:-1]).mean())
    assert changes[0] < changes[1] / 2


def test_a_lucky_lull_has_a_chance_but_gives_no_date():
    verdict = srgm.assess(constant_rate(), Criterion(defects=55, period=4), Plan(release=34))
    assert verdict.state == "not-yet"
    assert verdict.sign_off_chance > 0.5
    assert verdict.sign_off is verdict.earliest is verdict.likely is None


def test_a_likely_date_is_given_even_if_none_is_assured():
    verdict = srgm.assess(srgm.forecast(FALLING), Criterion(defects=2, period=4, confidence=0.999))
    assert verdict.assured is None
    assert verdict.earliest < verdict.likely
