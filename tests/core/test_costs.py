from dataclasses import replace

import numpy as np
import pytest

import srgm_core as srgm
from srgm_core import Costs, Criterion, FailureData, Plan, Schedule, planning

A, B = 250, 0.1
COSTS = Costs(fix_in_test=1, fix_in_field=30, testing=5, support=1000)
STRICT = Criterion(defects=0, period=2, confidence=0.95)
LENIENT = Criterion(defects=100, period=1)


def exact(schedule=None):
    """Goel–Okumoto with nothing uncertain, 20 weeks in."""
    data = FailureData.from_counts(np.diff(np.round(A * -np.expm1(-B * np.arange(21)))))
    return srgm.forecast(data, model=srgm.fit(data, fixed={"a": A, "b": B}), schedule=schedule)


def test_the_budget_is_compared_with_the_cost_of_the_chosen_date():
    best = srgm.best_release(exact(), STRICT, COSTS)
    assert best.cheapest_cost < best.cost
    between = replace(COSTS, budget=(best.cheapest_cost + best.cost) / 2)
    assert srgm.best_release(exact(), STRICT, between).binding == "over-budget"
    assert srgm.best_release(exact(), STRICT, replace(COSTS, budget=best.cost)) == best


def test_no_date_is_called_the_cheapest_while_cost_is_still_falling():
    best = srgm.best_release(exact(), LENIENT, replace(COSTS, testing=0))
    assert (best.cheapest_date, best.cheapest_cost) == (None, None)


def test_now_is_the_cheapest_when_testing_costs_more_than_it_saves():
    best = srgm.best_release(exact(), LENIENT, replace(COSTS, testing=1000))
    assert (best.binding, best.date, best.cheapest_date) == ("cost", 20, 20)


def test_testing_is_paid_for_as_the_schedule_staffs_it():
    forecast = exact(Schedule(holidays=[22], testers=2, team_changes={23: 6}))
    curve = planning.cost_curve(forecast, COSTS, Plan(), [21, 22, 25])
    assert curve.testing == pytest.approx([5, 5, 5 * (2 + 2 * 3)])


def test_without_growth_the_date_that_clears_the_open_defects_is_the_best():
    found = [9, 12, 10, 8, 11, 10, 9, 11] * 2
    data = FailureData.from_counts(found, fixed=[0, *found[:-1]])
    forecast, criterion = srgm.forecast(data), Criterion(open_defects=8)
    best = srgm.best_release(forecast, criterion, COSTS, Plan(fix_pace=5))
    assert best.date > data.end
    assert srgm.assess(forecast, criterion, Plan(release=best.date, fix_pace=5)).state == "ready"


@pytest.mark.parametrize(
    ("due", "delays"), [(None, [0, 14, 35]), (3, [0, 14, 35]), (22, [0, 0, 21])]
)
def test_delay_is_paid_for_only_after_the_promised_date_and_from_now_on(due, delays):
    curve = planning.cost_curve(exact(), replace(COSTS, delay=7, due=due), Plan(), [20, 22, 25])
    assert curve.delay == pytest.approx(delays)


def test_the_total_is_the_sum_of_every_part():
    costs = Costs(fix_in_test=2, fix_in_field=30, testing=5, support=1000, delay=7)
    now, then = A * np.exp(-B * np.array([20, 30]))
    [total] = planning.cost_curve(exact(), costs, Plan(), [30]).total
    assert total == pytest.approx(2 * (now - then) + 30 * then + (5 + 7) * 10, rel=1e-4)


def test_without_growth_no_saving_is_claimed_for_waiting():
    best = srgm.best_release(replace(exact(), expects_growth=False), LENIENT, COSTS)
    assert (best.binding, best.date, best.cheapest_date) == ("cost", 20, 20)
