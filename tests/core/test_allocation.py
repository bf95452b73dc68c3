import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize

import srgm_core as srgm
from srgm_core.planning import default_shares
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
        ({}, {"budget": 1}, "fits by component"),
    ],
)
def test_a_split_that_cannot_be_made_says_why(source, options, words):
    with pytest.raises(srgm.InputError, match=words):
        srgm.allocate(source, **options)


def known_forecast(labels=("A", "B"), unlabelled=0):
    """Goel–Okumoto with nothing uncertain. Each label has the same defects, at 40 hours a week."""
    each = np.round(60 * -np.diff(np.exp(-0.2 * np.arange(11)))).astype(int)
    data = srgm.FailureData.from_counts(
        (len(labels) + unlabelled) * each,
        effort=[40] * 10,
        groups={"component": dict.fromkeys(labels, each)},
    )
    return srgm.forecast(data, model=srgm.fit(data, clock="effort", fixed={"a": 120, "b": 0.005}))


@pytest.mark.parametrize("shares", [None, {"A": 1, "B": 3}])
def test_a_components_share_of_past_testing_sets_how_fast_its_faults_fall(shares):
    plan = srgm.Plan(pace=3, field_use=2)
    split = srgm.allocate(known_forecast(), budget=200, period=4, shares=shares, plan=plan)
    now = 60 * np.exp(-2) * -np.expm1(-0.2 * 8)
    for name, share in {"A": 0.25, "B": 0.75}.items() if shares else [("A", 0.5), ("B", 0.5)]:
        expected = now * np.exp(-0.005 * split.effort[name] / share)
        assert split.left[name] == pytest.approx(expected, rel=1e-3)
    assert split.weighted_left_as_now == pytest.approx(2 * now * np.exp(-1), rel=1e-3)


def test_a_distant_target_is_met_by_a_forecast():
    now = 120 * np.exp(-2) * -np.expm1(-0.2 * 4)
    split = srgm.allocate(known_forecast(), target=now / 100, period=4)
    assert split.budget == pytest.approx(np.log(100) / 0.005, rel=1e-3)


def test_defects_with_no_component_get_a_share_by_their_number():
    shares = default_shares(known_forecast(unlabelled=2).data)
    assert shares == pytest.approx({"A": 0.25, "B": 0.25, "Unlabelled": 0.5})
    assert default_shares(known_forecast().data) == {"A": 0.5, "B": 0.5}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"shares": {"A": 1}}, "above 0"),
        ({"shares": {"A": 1, "B": 0}}, "above 0"),
        ({"weights": {"A": -1}}, "0 or more"),
    ],
)
def test_shares_and_weights_must_make_sense(options, words):
    with pytest.raises(srgm.InputError, match=words):
        srgm.allocate(known_forecast(), budget=10, period=4, **options)


def test_nothing_is_split_without_growth_or_across_clocks():
    with pytest.raises(srgm.InputError, match="not slowing"):
        srgm.allocate(replace(known_forecast(), expects_growth=False), budget=10, period=4)
    mixed = EXPONENTIAL | {"D": srgm.fit(DATA, fixed={"a": 20, "b": 0.3})}
    with pytest.raises(srgm.InputError, match="one clock"):
        srgm.allocate(mixed, budget=10)
