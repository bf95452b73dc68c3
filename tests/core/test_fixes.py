import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad, solve_ivp

import srgm_core as srgm
from srgm_core.models.delays import DELAYS
from tests.core.projects import tracked_project

TIMES = np.array([1.0, 3, 10, 25])
LAWS = {
    "exponential": ({"mean": 2}, stats.expon(scale=2)),
    "weibull": ({"scale": 2.5, "k": 0.7}, stats.weibull_min(0.7, scale=2.5)),
    "gamma": ({"mean": 3, "k": 4}, stats.gamma(4, scale=0.75)),
    "normal": ({"mu": 3, "sigma": 1.5}, stats.truncnorm(-2, np.inf, 3, 1.5)),
}


def found(t):
    return 100 * -np.expm1(-0.2 * np.maximum(t, 0))


@pytest.fixture(scope="module")
def fixed_under():
    """The mean fixed under a law with given values, when the mean found is `found`."""
    data = srgm.FailureData.from_counts([9, 5, 3], fixed=[4, 6, 5])
    [fit] = srgm.fit_fixes(srgm.fit(data, fixed={"a": 100, "b": 0.2}), "exponential")
    return lambda key, *values: replace(fit, _distribution=DELAYS[key], _values=values).mean_fixed(
        TIMES
    )


@pytest.mark.parametrize("key", LAWS)
def test_a_random_delay_convolves_the_faults_found(fixed_under, key):
    params, law = LAWS[key]
    expected = [quad(lambda x, t=t: found(t - x) * law.pdf(x), 0, t)[0] for t in TIMES]
    assert fixed_under(key, *params.values()) == pytest.approx(expected, rel=1e-4)


def test_an_exponential_delay_solves_its_differential_equation(fixed_under):
    solution = solve_ivp(lambda t, m: (found(t) - m) / 2, (0, 25), [0], t_eval=TIMES, rtol=1e-9)
    assert fixed_under("exponential", 2) == pytest.approx(solution.y[0], rel=1e-4)


def test_the_closed_forms_of_kapur(fixed_under):
    assert fixed_under("constant", 2) == pytest.approx(found(TIMES - 2), abs=1e-3)
    growing = 100 * (1 - (1 + 0.1 * TIMES) * np.exp(-0.2 * TIMES))
    assert fixed_under("growing", 0.2, 0.1) == pytest.approx(growing, rel=1e-4)
    delayed_s = 100 * (1 - (1 + 0.2 * TIMES) * np.exp(-0.2 * TIMES))
    assert fixed_under("exponential", 5) == pytest.approx(delayed_s, rel=1e-4)


def test_each_law_reduces_to_the_simpler_one(fixed_under):
    for key in ("weibull", "gamma"):
        assert fixed_under(key, 2, 1) == pytest.approx(fixed_under("exponential", 2))
    assert fixed_under("normal", 2, 1e-4) == pytest.approx(fixed_under("constant", 2), abs=1e-3)
    assert fixed_under("growing", 0.2, 1e-9) == pytest.approx(found(TIMES))


@pytest.mark.parametrize("key", [*LAWS, "constant"])
def test_the_law_and_its_parameters_are_recovered(key):
    params, law = LAWS.get(key, ({"delay": 2.4}, stats.uniform(2.4, 0)))

    def delays(random, size):
        return np.full(size, 2.4) if key == "constant" else law.rvs(size, random_state=random)

    data = tracked_project(1, delay=delays, faults=20_000)
    fits = {fit.delay: fit for fit in srgm.fit_fixes(srgm.fit(data))}
    assert dict(fits[key].params) == pytest.approx(params, rel=0.15)
    assert fits[key].aic < min(fit.aic for fit in fits.values()) + 4


def test_a_growing_delay_is_recovered():
    weeks = np.arange(26)
    ever_found, ever_fixed = 1e4 * found(weeks), 1e4 * found(weeks - np.log1p(0.3 * weeks) / 0.5)
    counts = np.diff(np.round([ever_found, ever_fixed]))
    best = srgm.fit_fixes(srgm.fit(srgm.FailureData.from_counts(counts[0], fixed=counts[1])))[0]
    assert best.delay == "growing"
    assert dict(best.params) == pytest.approx({"b": 0.5, "c": 0.3}, rel=0.1)
    assert pickle.loads(pickle.dumps(best)).params == best.params


@pytest.mark.parametrize("fixed", [[0, 0, 0, 0, 0], [9, 7, 5, 3, 2]], ids=["never", "at once"])
def test_a_delay_that_the_data_cannot_determine_is_not_an_estimate(fixed):
    data = srgm.FailureData.from_counts([9, 7, 5, 3, 2], fixed=fixed)
    for fit in srgm.fit_fixes(srgm.fit(data)):
        assert all(map(math.isnan, fit.params.values())), fit


def test_data_that_has_no_backlog_says_why():
    with pytest.raises(srgm.InputError, match="no fixes"):
        srgm.backlog(srgm.forecast(srgm.FailureData.from_counts([3, 2, 1])))
    with pytest.raises(srgm.InputError, match="By row 2, more defects are fixed than found"):
        srgm.fit_fixes(srgm.fit(srgm.FailureData.from_counts([3, 2, 1], fixed=[1, 5, 0])))
