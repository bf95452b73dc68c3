"""Estimates made before testing, and what they do as the forecast's prior."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, stats

import srgm_core as srgm
from srgm_core import EarlyEstimate, FailureData, InputError
from srgm_core.cli import main
from srgm_core.reading import read_past_projects
from tests.simulations.early_estimates import (
    phases_held,
    prior_scores,
    regression_held,
    simulated_projects,
)

SIZES, DEFECTS = np.array([42, 55, 30, 61, 20]), np.array([260, 190, 310, 520, 90])
CHURN = np.array([1.1, 0.5, 2.0, 1.4, 0.9])
FIRST_WEEKS = FailureData.from_counts([22, 25, 19, 21, 18])
WEEKLY = Path(__file__).parents[1] / "inputs" / "weekly.csv"


def past(size=48, rows=5, **factors):
    return EarlyEstimate.from_past_projects(
        size, sizes=SIZES[:rows], defects=DEFECTS[:rows], factors=factors
    )


def test_phases_recover_the_rayleigh_curve_of_their_differential_equation():
    def slope(t, found):
        return t / 2.2**2 * (2000 - found)

    found = integrate.solve_ivp(slope, (0, 5), [0], t_eval=range(6), rtol=1e-8).y[0]
    estimate = EarlyEstimate.from_phases(np.diff(found).round())
    assert estimate.params == pytest.approx({"lifetime": 2000, "peak": 2.2}, rel=0.04)
    assert estimate.total == pytest.approx(2000 - found[-1], rel=0.15)
    assert not estimate.caution


@pytest.mark.parametrize(
    ("found", "says"), [([10, 50, 200], "not peaked"), ([150, 20, 160, 90], "rise again")]
)
def test_phases_say_when_they_rest_on_little(found, says):
    assert says in EarlyEstimate.from_phases(found).caution


def test_with_no_factor_the_range_is_students_for_one_new_density():
    logs = np.log(DEFECTS / SIZES)
    ends = stats.t.interval(0.9, 4, logs.mean(), logs.std(ddof=1) * np.sqrt(1 + 1 / 5))
    assert (past().low, past().high) == pytest.approx(48 * np.exp(ends))


def test_a_factor_gets_the_least_squares_slope():
    line = stats.linregress(np.log(CHURN), np.log(DEFECTS / SIZES))
    estimate = past(churn=(CHURN, 3))
    assert estimate.params["power of churn"] == pytest.approx(line.slope)
    assert estimate.total == pytest.approx(48 * np.exp(line.intercept) * 3**line.slope)
    assert estimate.caution == "This project lies outside the past ones in churn."


def test_projects_that_agree_exactly_still_give_a_range():
    estimate = EarlyEstimate.from_past_projects(10, sizes=[10] * 3, defects=[50] * 3)
    assert estimate.low < 40 < 60 < estimate.high


def test_ranges_hold_in_simulation():
    assert phases_held(4, 0.25, trials=30) >= 0.8
    assert regression_held(6, trials=300) == pytest.approx(0.9, abs=0.04)


def test_rome_laboratory_multiplies_its_factors():
    estimate = EarlyEstimate.from_factors(50, 8, {"D": 1.3, "SA": 0.9}, instruction_rate=4e6)
    assert (estimate.low, estimate.total, estimate.high) == pytest.approx((117, 468, 1872))
    assert estimate.params["initial rate low"] == pytest.approx(4e6 * 1.4e-7 / 4 * 468 / 50_000)
    assert estimate.chance_of_at_most([117, 1872]) == pytest.approx([0.05, 0.95])


@pytest.mark.parametrize(
    ("call", "says"),
    [
        (lambda: EarlyEstimate(300, 200), "must rise"),
        (lambda: EarlyEstimate(1, np.nan), "must rise"),
        (lambda: EarlyEstimate.from_phases([4, 9]), "3 to 7 phases"),
        (lambda: EarlyEstimate.from_phases([0, 0, 9]), "two phases"),
        (lambda: EarlyEstimate.from_factors(5, 8, {"XX": 1}), "no factor"),
        (lambda: EarlyEstimate.from_factors(0, 8), "above 0"),
        (lambda: EarlyEstimate.from_factors(5, 8, within=1), "No estimate is exact"),
        (lambda: past(rows=2), "at least 3"),
        (lambda: past(team=([4] * 5, 4)), "never varies"),
        (lambda: past(churn=(CHURN, 1e30)), "almost nothing"),
        (lambda: srgm.forecast(FIRST_WEEKS, prior=300), "EarlyEstimate"),
        (lambda: read_past_projects("A, 4, 20\nB, 5,"), "headers"),
        (lambda: read_past_projects("P, S, D\nA, 4, 20"), "the new project"),
        (lambda: read_past_projects("P, S, D\nA, 1,200, 20\nB, 5,"), "Row 2 has more cells"),
        (lambda: read_past_projects("P, S, D\n\nA, big, 20\nB, 5,"), 'Row 3, column "S"'),
    ],
)
def test_bad_input_names_the_cure(call, says):
    with pytest.raises(InputError, match=says):
        call()


def test_a_table_from_a_spreadsheet_may_have_decimal_commas():
    read = read_past_projects("Name\tKLOC\tBugs\tNew\nA\t4,5\t20\t1\nB\t7\t\t0,5\nC\t3\t9\t2")
    assert read == {
        "size": 7,
        "sizes": [4.5, 3],
        "defects": [20, 9],
        "factors": {"New": ([1, 2], 0.5)},
    }


def middle(data, prior):
    return srgm.forecast(data, prior=prior).quantile(0.5, data.end + 25)


def test_a_larger_estimate_forecasts_more():
    small, large = EarlyEstimate(150, 250), EarlyEstimate(500, 900)
    falling = FailureData.from_counts([30, 26, 22, 19, 15])
    assert 1.4 * middle(falling, small) < middle(falling, None) < middle(falling, large) / 1.4
    assert middle(FIRST_WEEKS, small) < middle(FIRST_WEEKS, large)


def test_an_estimate_that_is_far_too_low_does_not_break_the_limits():
    assert prior_scores(simulated_projects(18), 0.2, 1 / 3)[2] <= 0.1


def test_a_right_prior_improves_an_early_forecast():
    right, none = (prior_scores(simulated_projects(9), 0.2, bias)[0] for bias in (1, None))
    assert right < none


def test_an_estimate_that_the_data_has_refuted_is_set_aside():
    refuted = middle(FIRST_WEEKS, EarlyEstimate(5, 10))
    assert refuted == pytest.approx(middle(FIRST_WEEKS, None), rel=0.25)


def test_a_prior_alone_never_makes_flat_counts_ready():
    flat = FailureData.from_counts([10] * 8)
    verdicts = [srgm.assess(srgm.forecast(flat, prior=p)) for p in (None, EarlyEstimate(80, 90))]
    assert {(each.state, each.likely, each.sign_off) for each in verdicts} == {
        ("not-yet", None, None)
    }


def test_the_check_command_takes_a_prior(capsys):
    chances = []
    for prior in (["200", "240"], ["500", "900"]):
        main(["check", str(WEEKLY), "--json", "--prior", *prior])
        chances.append(json.loads(capsys.readouterr().out)["chance"])
    assert chances[0] > chances[1]
