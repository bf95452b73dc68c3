import math

import numpy as np
import pytest
from scipy.optimize import minimize

import srgm_core as srgm
from tests.core.projects import tracked_project

DATA = srgm.FailureData.from_counts([5, 3], effort=[10, 10])


def given(model="goel-okumoto", **params):
    return srgm.fit(DATA, model, clock="effort", fixed=params)


EXPONENTIAL = {"A": given(a=100, b=0.02), "B": given(a=60, b=0.008), "C": given(a=4, b=0.004)}
WEIGHTS = {"A": 1, "B": 3, "C": 1}


def by_optimiser(fits, weights, budget):
    """The best of SLSQP from each corner and from the middle."""

    def left(shares):
        each = zip(fits.values(), weights.values(), budget * shares, strict=True)
        return sum(w * (fit.total - fit.mean_at(20 + x)) for fit, w, x in each)

    size, whole = len(fits), {"type": "eq", "fun": lambda shares: shares.sum() - 1}
    starts = [*np.eye(size), np.full(size, 1 / size)]
    ends = (minimize(left, s, bounds=[(0, 1)] * size, constraints=whole, tol=1e-10) for s in starts)
    return min(left(end.x / end.x.sum()) for end in ends)


def test_exponential_components_get_the_lagrange_solution():
    split = srgm.allocate(EXPONENTIAL, budget=200, weights=WEIGHTS)
    gains = np.array([100 * 0.02 * np.exp(-0.4), 3 * 60 * 0.008 * np.exp(-0.16)])
    rates = np.array([0.02, 0.008])
    log_price = ((np.log(gains) / rates).sum() - 200) / (1 / rates).sum()
    expected = [*(np.log(gains) - log_price) / rates, 0]
    assert list(split.effort.values()) == pytest.approx(expected, abs=1e-3)
    assert split.weighted_left < split.weighted_left_as_now


@pytest.mark.parametrize("seed", range(6))
def test_the_split_agrees_with_a_general_optimiser_on_s_shaped_curves(seed):
    random = np.random.default_rng(seed)
    models = random.choice(["goel-okumoto", "delayed-s", "erlang-3"], 4)
    fits = {
        str(index): given(str(model), a=random.uniform(20, 200), b=random.uniform(0.005, 0.05))
        for index, model in enumerate(models)
    }
    weights, budget = dict(zip(fits, random.uniform(1, 4, 4), strict=True)), random.uniform(20, 600)
    split = srgm.allocate(fits, budget=budget, weights=weights)
    assert sum(split.effort.values()) == pytest.approx(budget)
    assert split.weighted_left == pytest.approx(by_optimiser(fits, weights, budget), rel=1e-5)


def test_the_least_budget_meets_the_target_and_no_less_does():
    least = srgm.allocate(EXPONENTIAL, target=40, weights=WEIGHTS)
    assert 39.999 < least.weighted_left <= 40
    assert by_optimiser(EXPONENTIAL, WEIGHTS, 0.999 * least.budget) > 40
    assert srgm.allocate(EXPONENTIAL, target=1000).budget == 0


def test_a_forecast_is_split_on_its_own_draws():
    forecast = srgm.forecast(tracked_project(1, faults=4000))
    split = srgm.allocate(forecast, budget=8, period=26)
    assert split.weighted_left_as_now == pytest.approx(forecast.expected_after(38, 26).mean(), 1e-4)
    assert split.weighted_left < split.weighted_left_as_now
    assert split.effort["Hard"] > split.effort["Easy"]
    neglected = {"Easy": 45, "Usual": 10, "Hard": 45}
    shifted = srgm.allocate(forecast, budget=2, period=26, shares=neglected)
    assert max(shifted.effort, key=shifted.effort.get) == "Usual"
    assert srgm.allocate(forecast, target=0, period=26).budget == math.inf


@pytest.mark.parametrize(
    ("source", "options", "words"),
    [
        (EXPONENTIAL, {}, "either"),
        (EXPONENTIAL, {"budget": -1}, "0 or more"),
        (EXPONENTIAL, {"budget": 1, "weights": {"D": 1}}, 'no component "D"'),
        (EXPONENTIAL, {"budget": 1, "period": 4}, "apply to a forecast"),
        ({"A": given("duane", a=1, b=0.5)}, {"budget": 1}, "has no total"),
        ({}, {"budget": 1}, "a fit for each"),
    ],
)
def test_a_split_that_cannot_be_made_says_why(source, options, words):
    with pytest.raises(srgm.InputError, match=words):
        srgm.allocate(source, **options)
