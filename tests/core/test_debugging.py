"""Imperfect debugging and the environment factor, against their differential equations."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import srgm_core as srgm
from srgm_core import Debugging
from srgm_core.data.samples import SAMPLES
from srgm_core.estimation import mean_value_of
from srgm_core.models import CATALOGUE, MeanValue, TimeClock, curve_for, simulate_counts
from srgm_core.models.modifiers.composition import Modifiers, composed

WEEKS = np.arange(1.0, 25)
POOR, GOOD = Debugging(p=0.7, alpha=0.2), Debugging(p=0.95, alpha=0.05)
DATA = SAMPLES["simulated"].data


def model(key, params, points=(), **extras):
    return MeanValue.of(composed(curve_for(key), TimeClock(), points, Modifiers(**extras)), params)


def failures_seen(a, hazard, debugging_at):
    """Kapur's equations 3.5.3 to 3.5.5, for the faults there have been and those removed."""

    def slopes(t, state):
        content, removed, _ = state
        failing, fixes = hazard(t) * (content - removed), debugging_at(t)
        return [fixes.alpha * fixes.p * failing, fixes.p * failing, failing]

    return solve_ivp(slopes, (0, 24), [a, 0, 0], t_eval=WEEKS, rtol=1e-10, atol=1e-10).y[2]


@pytest.mark.parametrize(
    ("key", "shape", "hazard"),
    [
        ("goel-okumoto", {}, lambda t, b: b),
        ("delayed-s", {}, lambda t, b: b * b * t / (1 + b * t)),
        ("inflection-s", {"beta": 4}, lambda t, b: b / (1 + 4 * np.exp(-b * t))),
        ("weibull", {"k": 1.3}, lambda t, b: 1.3 * b * t**0.3),
    ],
)
def test_the_closed_form_solves_the_equations(key, shape, hazard):
    whole = model(key, {"a": 200, "b": 0.1} | shape, debugging=POOR)
    expected = failures_seen(200, lambda t: hazard(t, 0.1), lambda t: POOR)
    assert whole.mean(WEEKS) == pytest.approx(expected, rel=1e-6)
    assert whole.total == pytest.approx(200 / (0.7 * 0.8))

    rates = {"a": 200, "b1": 0.05, "b2": 0.15}
    pieces = model(key, rates | shape, [8], debugging=[POOR, GOOD])
    expected = failures_seen(
        200, lambda t: hazard(t, 0.05 if t < 8 else 0.15), lambda t: POOR if t < 8 else GOOD
    )
    assert pieces.mean(WEEKS) == pytest.approx(expected, rel=1e-6)
    assert pieces.mean(1e4) == pytest.approx(pieces.total)
    slopes = (pieces.mean(WEEKS + 0.5001) - pieces.mean(WEEKS + 0.4999)) / 2e-4
    assert pieces.intensity(WEEKS + 0.5) == pytest.approx(slopes, rel=1e-5)


@pytest.mark.parametrize("key", [key for key, curve in CATALOGUE.items() if curve.finite])
def test_perfect_fixes_leave_any_curve_as_it_was(key):
    plain = mean_value_of(srgm.fit(DATA, key))
    curve = composed(plain.curve, TimeClock(), (), Modifiers(Debugging()))
    perfect = MeanValue(curve, plain.log_a, plain.values)
    assert perfect.mean(WEEKS) == pytest.approx(plain.mean(WEEKS), rel=1e-6)
    assert srgm.fit(DATA, key, debugging=POOR).status != "failed"


def test_counts_cannot_tell_poor_fixes_from_more_faults():
    plain, poor = srgm.fit(DATA, clock="effort"), srgm.fit(DATA, clock="effort", debugging=POOR)
    assert poor.loglik == pytest.approx(plain.loglik)
    assert poor.total == pytest.approx(plain.total, rel=1e-3)
    assert poor.params["a"] == pytest.approx(plain.params["a"] * POOR.efficiency, rel=1e-3)
    assert set(poor.params) == {"a", "b"}
    assert poor.interval() == pytest.approx(plain.interval(), rel=1e-2)


def test_parameters_are_recovered_with_effort_and_a_change_point():
    effort = 10 + 5 * np.sin(WEEKS)
    spent, truth = np.cumsum(effort), {"a": 20_000, "b1": 0.005, "b2": 0.012}
    true = model("goel-okumoto", truth, [spent[7]], debugging=[POOR, GOOD])
    data = srgm.FailureData.from_counts(
        simulate_counts(true.mean, spent, seed=1).failures, effort=effort
    )
    fit = srgm.fit(data, clock="effort", change_points=[8], debugging=[POOR, GOOD])
    assert dict(fit.params) == pytest.approx(truth, rel=0.06)
    assert pickle.loads(pickle.dumps(fit)).mean(30) == fit.mean(30)


def test_rates_come_from_reopened_and_regression_counts():
    assert Debugging.from_counts(200, reopened=40, regressions=8) == Debugging(p=0.8, alpha=0.05)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Debugging(p=0), "`p` is 0"),
        (lambda: Debugging(alpha=1), "`alpha` is 1"),
        (lambda: Debugging.from_counts(10, reopened=6, regressions=4), "never improve"),
        (lambda: srgm.fit(DATA, "duane", debugging=POOR), "no fixed stock"),
        (lambda: srgm.fit(DATA, debugging=[POOR, GOOD]), "one for each segment"),
        (lambda: srgm.fit(DATA, debugging=0.9), "not understood"),
        (lambda: srgm.fit(DATA, environment=True), "time of the change"),
    ],
)
def test_bad_input_is_explained(call, words):
    with pytest.raises(srgm.InputError, match=words):
        call()


def test_a_what_if_follows_the_model_whose_fixes_change():
    params = {"a": 300, "b": 0.15}
    fit = srgm.fit(DATA, "delayed-s", fixed=params, debugging=GOOD)
    changed = srgm.change_debugging(srgm.forecast(DATA, model=fit), past=GOOD, future=POOR)
    rates = {"a": 300, "b1": 0.15, "b2": 0.15}
    true = model("delayed-s", rates, [DATA.end], debugging=[GOOD, POOR])
    ahead = DATA.end + np.array([1, 10, 40, 200])
    expected = true.mean(ahead) - true.mean(DATA.end)
    assert changed.expected(ahead)[:, 0] == pytest.approx(expected, rel=1e-3)


def test_the_past_is_not_counted_twice():
    forecast = srgm.forecast(DATA)
    assert srgm.change_debugging(forecast, past=POOR, future=POOR) is forecast


def test_worse_fixes_never_help_any_draw():
    forecast = srgm.forecast(DATA)
    worse = srgm.change_debugging(forecast, past=GOOD, future=POOR)
    better = srgm.change_debugging(forecast, past=POOR, future=GOOD)
    dates = DATA.end + np.array([0, 5, 20, 60])
    low, middle, high = (each.expected_after(dates, 4) for each in (better, forecast, worse))
    assert (low <= middle + 1e-3).all()
    assert (middle <= high + 1e-3).all()
    assert srgm.assess(worse).chance < srgm.assess(forecast).chance < srgm.assess(better).chance


def test_better_fixes_earn_nothing_until_defects_slow():
    flat = srgm.forecast(srgm.FailureData.from_counts([9, 11, 10, 12, 9, 10, 11, 10]))
    better = srgm.change_debugging(flat, past=POOR, future=GOOD)
    assert (better.expected_after(12, 4) == flat.expected_after(12, 4)).all()


def test_the_environment_factor_solves_its_equation():
    params = {"a": 200, "b": 0.2, "beta": 3, "B": 2.5, "delta": 0.08}

    def hazard(t):
        learned = 0.2 / (1 + 3 * np.exp(-0.2 * min(t, 9)))
        return learned if t < 9 else learned / (2.5 * np.exp(-0.08 * (t - 9)))

    both = model("inflection-s", params, [9], environment=True, debugging=POOR)
    assert both.mean(WEEKS) == pytest.approx(failures_seen(200, hazard, lambda t: POOR), rel=1e-6)


def test_a_constant_environment_factor_is_a_plain_change_point():
    factor = model("goel-okumoto", {"a": 9, "b": 0.2, "B": 4, "delta": 0}, [9], environment=True)
    plain = model("goel-okumoto", {"a": 9, "b1": 0.2, "b2": 0.05}, [9])
    assert factor.mean(WEEKS) == pytest.approx(plain.mean(WEEKS))
    assert factor.intensity(WEEKS) == pytest.approx(plain.intensity(WEEKS))


def test_the_environment_factor_is_recovered():
    truth = {"a": 50_000, "b": 0.1, "B": 2.5, "delta": 0.12}
    true = model("goel-okumoto", truth, [9], environment=True)
    fit = srgm.fit(simulate_counts(true.mean, WEEKS, seed=2), change_points=[9], environment=True)
    assert dict(fit.params) == pytest.approx(truth, rel=0.08)


def test_worse_fixes_count_even_before_defects_slow():
    unsure = replace(srgm.forecast(DATA), expects_growth=False)
    worse = srgm.change_debugging(unsure, past=GOOD, future=POOR)
    assert worse.expected(DATA.end + 20).mean() > 1.1 * unsure.expected(DATA.end + 20).mean()
