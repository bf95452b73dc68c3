"""Coverage as a clock, two clocks together, and the testing-domain curves."""

import math
import pickle

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import srgm_core as srgm
from srgm_core.forecasting.uncovered import uncovered_failures
from srgm_core.models import MeanValue, clock_for, curve_for, draw_counts, simulate_counts
from srgm_core.models.curves.domains import DOMAIN_CURVES

WEEKS = np.arange(1.0, 25)
COVERAGE = 0.9 * (1 - np.exp(-((WEEKS / 10) ** 1.5)))
EFFORT = 20 + 15 * np.sin(WEEKS / 2)


def counts_for(mean, seed=0):
    return draw_counts(np.diff(mean, prepend=0), seed=seed)


def test_the_coverage_clock_recovers_its_curve():
    found = counts_for(30_000 * (1 - np.exp(-2 * COVERAGE)))
    fit = srgm.fit(srgm.FailureData.from_counts(found, coverage=COVERAGE), clock="coverage")
    assert dict(fit.params) == pytest.approx({"a": 30_000, "b": 2}, rel=0.04)
    assert fit.mean(1e6) == pytest.approx(30_000 * (1 - math.exp(-2)), rel=0.02)


def test_coverage_is_spread_over_level_rows_and_never_passes_one():
    data = srgm.FailureData.from_counts([3, 2, 2, 1], coverage=[0.2, 0.2, 0.1, 0.8])
    clock = clock_for(data, "coverage")
    assert clock.reading([1, 2, 3, 4, np.inf]) == pytest.approx([0.2, 0.4, 0.6, 0.8, 1])
    assert clock.pace(6) == pytest.approx((clock.reading(6.001) - clock.reading(5.999)) / 0.002)


def test_defects_after_coverage_has_stopped_need_both_clocks():
    data = srgm.FailureData.from_counts([9, 6, 4, 2, 1], coverage=[0.3, 0.5, 0.6, 0.6, 0.6])
    with pytest.raises(srgm.InputError, match="Period 4 has defects, but coverage had stopped"):
        srgm.fit(data, clock="coverage")
    assert math.isfinite(srgm.fit(data, clock="time-and-coverage").loglik)


def test_one_gain_in_coverage_says_nothing_of_the_rest():
    data = srgm.FailureData.from_counts([30, 0, 0, 0, 0, 0], coverage=[0.5] * 6)
    assert math.isnan(uncovered_failures(data).likely)


def test_the_weight_of_time_is_recovered():
    spent = np.cumsum(EFFORT) * 24 / EFFORT.sum()
    found = counts_for(20_000 * (1 - np.exp(-0.1 * WEEKS**0.3 * spent**0.7)))
    fit = srgm.fit(srgm.FailureData.from_counts(found, effort=EFFORT), clock="time-and-effort")
    assert dict(fit.params) == pytest.approx({"a": 20_000, "b": 0.1, "v": 0.3}, rel=0.1)
    low, high = fit.interval("v", level=0.99)
    assert low < 0.3 < high
    assert pickle.loads(pickle.dumps(fit)).mean(30) == fit.mean(30)


@pytest.mark.parametrize("key", ["goel-okumoto", "log-normal", "duane"])
@pytest.mark.parametrize(("v", "alone"), [(1, "time"), (0, "effort")])
def test_either_end_of_the_weight_is_one_clock_alone(key, v, alone):
    data = srgm.FailureData.from_counts(counts_for(300 * COVERAGE), effort=EFFORT)
    both = srgm.fit(data, key, clock="time-and-effort", fixed={"v": v}, change_points=[8])
    assert both.loglik == pytest.approx(
        srgm.fit(data, key, clock=alone, change_points=[8]).loglik, abs=1e-3
    )


def test_even_effort_cannot_determine_the_weight():
    found = counts_for(300 * (1 - np.exp(-0.1 * WEEKS)))
    fit = srgm.fit(srgm.FailureData.from_counts(found, effort=[5] * 24), clock="time-and-effort")
    assert math.isnan(fit.params["v"])
    assert fit.params["b"] == pytest.approx(0.1, rel=0.3)


@pytest.mark.parametrize("curve", DOMAIN_CURVES, ids=lambda curve: curve.key)
@pytest.mark.parametrize("nu", [0.45, 0.15])
def test_a_domain_curve_solves_its_equations(curve, nu):
    values = {"b": 0.15, "nu": nu, "slower": 0.15, "ratio": 0.15 / nu}
    values |= {"u0": 0.2, "alpha": 0.02, "beta": 3, "k": 1.2}
    own = {name: values[name] for name in curve.names}
    u0, alpha, beta, k = (own.get(name, 0) for name in ("u0", "alpha", "beta", "k"))
    has_skill = "skill" in curve.name

    def slopes(t, state):
        designed, reached, found = state
        speed, content = k * t ** (k - 1) if k else 1, np.exp(alpha * t)
        finding = 0.15 / (1 + beta * np.exp(-0.15 * t ** (k or 1)))
        spreading = nu * ((designed if has_skill else content) - reached)
        return speed * np.array([nu * (content - designed), spreading, finding * (reached - found)])

    solved = solve_ivp(slopes, (0, 24), [u0, u0, 0], t_eval=WEEKS, rtol=1e-10, atol=1e-12).y[2]
    assert MeanValue.of(curve, {"a": 1} | own).mean(WEEKS) == pytest.approx(solved, rel=1e-6)


@pytest.mark.parametrize(
    ("key", "params", "simpler"),
    [
        ("domain-basic", {"slower": 0.2, "ratio": 1e-9}, "goel-okumoto"),
        ("domain-basic", {"slower": 0.2, "ratio": 1}, "delayed-s"),
        ("domain-skill", {"b": 0.2, "nu": 0.2}, "erlang-3"),
        ("domain-head-start", {"b": 0.2, "nu": 0.5, "u0": 1}, "goel-okumoto"),
        ("domain-growing", {"slower": 0.2, "ratio": 1, "alpha": 0}, "delayed-s"),
        ("domain-skill-flexible", {"b": 0.2, "nu": 0.2, "beta": 0, "k": 1}, "erlang-3"),
        ("malaiya", {"b": 2e8, "k": 1e-9}, "musa-okumoto"),
    ],
)
def test_a_curve_reduces_to_the_simpler_one(key, params, simpler):
    expected = MeanValue.of(curve_for(simpler), {"a": 1, "b": 0.2}).mean(WEEKS)
    found = MeanValue.of(curve_for(key), {"a": 1} | params).mean(WEEKS)
    assert found == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("key", "truth"),
    [
        ("domain-basic", {"slower": 0.12, "ratio": 0.2}),
        ("domain-skill", {"b": 0.12, "nu": 0.9}),
        ("domain-head-start", {"b": 0.12, "nu": 0.6, "u0": 0.3}),
        ("domain-growing", {"slower": 0.3, "ratio": 0.2, "alpha": 0.02}),
        ("malaiya", {"b": 0.05, "k": 0.3}),
    ],
)
def test_a_curve_is_recovered(key, truth):
    truth = truth | {"a": 200_000}
    data = simulate_counts(MeanValue.of(curve_for(key), truth).mean, WEEKS, seed=3)
    assert dict(srgm.fit(data, key).params) == pytest.approx(truth, rel=0.08)


TESTS_RUN = np.arange(50.0, 1050, 50)
# As printed in Kapur et al. (2011), section 4.2, against the number of tests run.
COVERAGE_FORMS = {
    "random-tests": ({"a": 1, "m": 120}, lambda n: n / (120 + n + 1)),
    "logarithmic": ({"a": 0.2, "b": 0.05}, lambda n: np.minimum(0.2 * np.log(1 + 0.05 * n), 1)),
    "exponential": ({"a": 1, "b": 0.002}, lambda n: 1 - np.exp(-0.002 * n)),
    "weibull": ({"a": 1, "b": 0.02, "k": 0.7}, lambda n: 1 - np.exp(-0.02 * n**0.7)),
    "delayed-s": ({"a": 1, "b": 0.004}, lambda n: 1 - (1 + 0.004 * n) * np.exp(-0.004 * n)),
    "erlang-3": (
        {"a": 1, "b": 0.004},
        lambda n: 1 - (1 + 0.004 * n + (0.004 * n) ** 2 / 2) * np.exp(-0.004 * n),
    ),
    "inflection-s": (
        {"a": 0.9, "b": 0.006, "beta": 5},
        lambda n: 0.9 * (1 - np.exp(-0.006 * n)) / (1 + 5 * np.exp(-0.006 * n)),
    ),
}


def covered_along(form):
    found = np.round(np.diff(500 * -np.expm1(-1.5 * form(TESTS_RUN)), prepend=0))
    return srgm.FailureData.from_counts(found, effort=[50] * 20, coverage=form(TESTS_RUN))


@pytest.mark.parametrize("key", COVERAGE_FORMS)
def test_each_coverage_curve_is_recovered_ranked_first_and_serves_as_a_clock(key):
    params, form = COVERAGE_FORMS[key]
    data = covered_along(form)
    best = pickle.loads(pickle.dumps(srgm.fit_coverage(data, clock="effort")[0]))
    assert (best.model, dict(best.params)) == (key, pytest.approx(params, rel=1e-3))
    assert best.coverage([30, 900]) == pytest.approx(form(np.array([1500, 45_000])), rel=1e-3)
    assert best.clock.pace(5.5) == pytest.approx(form(300) - form(250), rel=0.01)
    assert srgm.fit(data, clock=best.clock).params["b"] == pytest.approx(1.5, rel=0.1)


def test_no_coverage_curve_aims_above_full_coverage():
    for fit in srgm.fit_coverage(covered_along(lambda n: n / 1100)):
        assert fit.coverage(1e6) <= 1
        assert fit.model == "logarithmic" or fit.params["a"] <= 1


@pytest.mark.parametrize(
    ("data", "options", "says"),
    [
        (srgm.FailureData.from_counts([3, 2, 1]), {}, "no coverage"),
        (
            srgm.FailureData.from_counts([3], coverage=[0.5]),
            {"clock": "effort"},
            "no testing effort",
        ),
        (srgm.FailureData.from_counts([3], coverage=[0.5]), {"clock": "coverage"}, "can grow with"),
        (srgm.FailureData.from_counts([3], coverage=[0.5]), {"models": ["bass"]}, "Choose from"),
    ],
)
def test_a_coverage_fit_says_what_it_needs(data, options, says):
    with pytest.raises(srgm.InputError, match=says):
        srgm.fit_coverage(data, **options)


def test_defects_spread_evenly_give_the_uncovered_part_its_share():
    data = srgm.FailureData.from_counts([200] * 8, coverage=np.linspace(0.1, 0.8, 8))
    rest = uncovered_failures(data)
    assert rest.likely == pytest.approx(400, rel=0.1)
    assert 250 < rest.low < 375 < 425 < rest.high < 550
