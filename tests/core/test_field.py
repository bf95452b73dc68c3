"""Usage growth and deferred fixes, against closed forms and a simulation of single faults."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import srgm_core as srgm
from srgm_core import Plan, Usage
from srgm_core.data.samples import SAMPLES
from srgm_core.models import simulate_counts
from srgm_core.planning import busiest_period, defects_after, pace_needed

WEEKS = np.arange(1.0, 27)
DATA = SAMPLES["simulated"].data
RATE, LEFT = 0.1, 40


@pytest.fixture(scope="module")
def known():
    """Goel–Okumoto with nothing uncertain, and `LEFT` faults expected to be left."""
    fit = srgm.fit(DATA, fixed={"a": LEFT * np.exp(RATE * DATA.end), "b": RATE})
    return srgm.forecast(DATA, model=fit)


@pytest.mark.parametrize("usage", [Usage.project(8, start=0.3), Usage.product(12)])
def test_usage_solves_the_bass_equation(usage):
    p = usage._speed / (1 + usage.imitation)

    def slopes(t, state):
        adopted = state[0]
        growth = p * (1 + usage.imitation * adopted) * (1 - adopted)
        return [growth, usage.start + (1 - usage.start) * adopted]

    adopted, used = solve_ivp(slopes, (0, 26), [0, 0], t_eval=WEEKS, rtol=1e-10, atol=1e-12).y
    assert usage.reading(WEEKS) == pytest.approx(used, rel=1e-6)
    assert adopted[int(usage.ramp) - 1] == pytest.approx(0.9)


def test_usage_reduces_to_simpler_kinds():
    assert Usage.product(9, start=1).reading(WEEKS) == pytest.approx(WEEKS)
    faint = Usage(ramp=9, imitation=1e-9)
    assert faint.reading(WEEKS) == pytest.approx(Usage.project(9).reading(WEEKS))


def test_field_data_is_fitted_on_the_usage():
    usage = Usage.product(12)
    data = simulate_counts(lambda t: -9000 * np.expm1(-0.15 * usage.reading(t)), WEEKS, seed=0)
    params = srgm.fit(data, clock=usage).params
    assert dict(params) == pytest.approx({"a": 9000, "b": 0.15}, rel=0.05)


def test_reports_are_a_falling_and_a_constant_part(known):
    plan = Plan(field_use=0.5, usage=Usage.project(8), deferred=0.25)
    exposure = RATE * 0.5 * plan.usage.reading(WEEKS)
    expected = LEFT * (0.75 * -np.expm1(-exposure) + 0.25 * exposure)
    found = srgm.field_forecast(known, plan).expected(WEEKS).mean(axis=1)
    assert found == pytest.approx(expected, rel=0.02)


def test_the_range_matches_a_simulation_of_single_faults(known):
    random, exposure = np.random.default_rng(1), RATE * 2 * 26
    fixed = random.binomial(random.poisson(0.7 * LEFT, 20_000), -np.expm1(-exposure))
    repeats = random.poisson(random.poisson(0.3 * LEFT, 20_000) * exposure)
    field = srgm.field_forecast(known, Plan(field_use=2, deferred=0.3))
    levels = [0.05, 0.5, 0.95]
    assert field.quantile(levels, 26) == pytest.approx(np.quantile(fixed + repeats, levels), abs=3)


def test_it_agrees_with_the_plan_and_its_periods_add_up():
    forecast, plan = srgm.forecast(DATA), Plan(release=DATA.end + 6, usage=Usage.product(10))
    field = srgm.field_forecast(forecast, plan)
    assert (field.quantile([0.1, 0.9], 26) == defects_after(forecast, plan, 26, [0.1, 0.9])).all()
    assert field.expected(WEEKS, since=WEEKS - 1).sum(axis=0) == pytest.approx(field.expected(26))


def test_usage_moves_the_verdict_and_deferring_does_not():
    forecast, release = srgm.forecast(DATA), DATA.end + 4
    criterion = srgm.Criterion(defects=40, period=4)
    plain, slow = Plan(release=release), Plan(release=release, usage=Usage.project(8))
    chance = srgm.assess(forecast, criterion, plain).chance
    assert srgm.assess(forecast, criterion, slow).chance > chance
    assert srgm.assess(forecast, criterion, Plan(release=release, deferred=0.5)).chance == chance
    assert pace_needed(forecast, criterion, slow) < pace_needed(forecast, criterion, plain)


@pytest.mark.parametrize(
    "call",
    [
        lambda: Usage.project(0),
        lambda: Usage.product(4, start=2),
        lambda: Plan(deferred=1.5),
        lambda: Plan(usage="product"),
        lambda: srgm.field_forecast(DATA),
        lambda: srgm.field_forecast(srgm.forecast(DATA)).expected(2, since=3),
    ],
)
def test_bad_input_is_refused(call):
    with pytest.raises(srgm.InputError, match=r"Give|Pass"):
        call()


def test_faster_testing_until_the_release_leaves_fewer_reports(known):
    field = srgm.field_forecast(known, Plan(release=DATA.end + 5, pace=2))
    assert field.expected(1000) == pytest.approx(LEFT * np.exp(-RATE * 10), rel=1e-3)


def test_the_busiest_period_follows_the_growth_of_use(known):
    edges = np.r_[0, WEEKS]
    assert busiest_period(srgm.field_forecast(known), edges) == 0
    growing = srgm.field_forecast(known, Plan(usage=Usage.product(10)))
    use = np.array([float(Usage.product(10).reading(t)) for t in edges])
    assert busiest_period(growing, edges) == np.diff(-np.exp(-RATE * use)).argmax() > 0


def test_one_period_that_ends_before_it_starts_is_refused(known):
    with pytest.raises(srgm.InputError, match="since"):
        srgm.field_forecast(known).expected([4, 2], since=[0, 3])
