import pickle
from itertools import combinations

import numpy as np
import pytest
from scipy import optimize, stats

import srgm_core as srgm
from srgm_core import FailureData, InputError
from srgm_core.diagnostics.changes.dispersion import weighted_dispersion
from srgm_core.diagnostics.changes.effects import changes_of, mean_without_last_change
from srgm_core.diagnostics.changes.scan import MOST_EXACT_ROWS, scan
from srgm_core.estimation.results.base import pearson_of
from srgm_core.models import (
    CATALOGUE,
    MeanValue,
    curve_for,
    draw_counts,
    simulate_counts,
    simulate_times,
    with_change_points,
)
from tests.corpus import series


def truth(points=(), key="goel-okumoto", **params):
    return MeanValue.of(with_change_points(curve_for(key), points), params)


def weekly(model, weeks=30, seed=0, dispersion=1):
    return simulate_counts(model.mean, np.arange(1, weeks + 1), seed=seed, dispersion=dispersion)


STEADY = truth(a=500, b=0.06)
TRIPLED = truth([12], a=1000, b1=0.03, b2=0.09)


@pytest.mark.parametrize(
    ("model", "points", "a", "sse"),
    [
        ("goel-okumoto", (), 760.5, 2656.5),
        ("goel-okumoto", (6,), 423.4, 1377.7),
        ("delayed-s", (), 374.1, 3204.8),
        ("delayed-s", (6,), 392.6, 3070.1),
        ("inflection-s", (), 382.4, 1571.4),
        ("inflection-s", (6,), 405.5, 1366.7),
        ("weibull", (), 427.8, 1940.2),
        ("weibull", (6,), 429.3, 1367.3),
        # The book's Table 5.3 stops short of this optimum.
        ("goel-okumoto", (6, 9), 357.5, 790.2),
    ],
)
def test_matches_kapur_tables_5_1_and_5_3(model, points, a, sse):
    fit = srgm.fit(series("ohba_pl1"), model, method="ls", change_points=points)
    assert (fit.params["a"], fit.sse) == pytest.approx((a, sse), abs=0.1)


@pytest.mark.parametrize(
    ("model", "points"), [("goel-okumoto", 1), ("log-normal", 1), ("delayed-s", 2)]
)
def test_the_search_equals_fitting_every_placement_alone(model, points):
    data = weekly(STEADY, weeks=13, seed=3, dispersion=4)
    placements = [p for p in combinations(range(2, 12), points) if (np.diff(p) >= 2).all()]
    best = max(srgm.fit(data, model, change_points=p).loglik for p in placements)
    assert scan(srgm.fit(data, model), points).fit.loglik == pytest.approx(best, abs=1e-3)


@pytest.mark.parametrize(("model", "points", "weeks"), [("weibull", 1, 80), ("rayleigh", 2, 22)])
def test_fits_started_from_neighbours_match_fits_made_alone(model, points, weeks):
    data = weekly(truth(a=500, b=1 / weeks), weeks=weeks, seed=1, dispersion=4)
    found = scan(srgm.fit(data, model), points)
    places = [p for p in combinations(range(weeks), points) if _admissible(p, weeks)]
    logliks = np.array([srgm.fit(data, model, change_points=p).loglik for p in places])
    assert found.exact
    assert found.fit.change_points == places[logliks.argmax()]
    for scanned, positions in zip(found.loglik_lost, np.array(places).T, strict=True):
        lost = [logliks.max() - logliks[positions == at].max() for at in np.unique(positions)]
        assert scanned[np.isfinite(scanned)] == pytest.approx(lost, abs=0.05)


def _admissible(points, weeks):
    return np.diff([0, *points, weeks]).min() >= (2 if weeks <= 60 else 4)


def test_says_when_a_series_is_too_long_for_an_exact_search():
    days = MOST_EXACT_ROWS[1] + 1
    data = weekly(truth([500], a=400, b1=0.0005, b2=0.003), weeks=days)
    shares = []
    found = srgm.find_change_points(data, max_points=1, progress=shares.append)
    assert not found.exact
    assert found.points == pytest.approx((500,), abs=15)
    assert len(set(shares)) > 4
    assert srgm.find_change_points(weekly(TRIPLED)).exact


def test_failures_at_the_same_time_count_towards_the_limit_of_an_exact_search():
    times = np.repeat(np.arange(1.0, 21), np.repeat([40, 120], 10))
    found = scan(srgm.fit(FailureData.from_failure_times(times, 20.5), "constant"), 1)
    assert not found.exact


def test_burstiness_is_not_underrated_in_a_quiet_tail():
    expected = np.diff(truth(a=200, b=0.1).mean(np.arange(51)))
    counts = draw_counts(np.tile(expected, (2000, 1)), seed=0, dispersion=4)
    assert weighted_dispersion(counts, expected, freedom=50).mean() == pytest.approx(4, rel=0.03)


@pytest.mark.parametrize(
    ("model", "points"),
    [("goel-okumoto", 2), ("goel-okumoto", 3), ("weibull", 2), ("musa-okumoto", 2), ("normal", 1)],
)
def test_the_sweep_for_long_series_finds_the_exhaustive_optimum(model, points):
    plain = srgm.fit(weekly(TRIPLED, weeks=20, seed=points, dispersion=5), model)
    exhaustive = scan(plain, points).fit
    assert scan(plain, points, exact=False).fit.change_points == exhaustive.change_points


def test_bursts_alone_raise_few_false_alarms():
    runs = [weekly(STEADY, seed=seed, dispersion=4) for seed in range(40)]
    p_values = np.array([srgm.find_change_points(data, max_points=1).p_value for data in runs])
    assert (p_values <= 0.05).sum() <= stats.binom.ppf(0.99, len(runs), 0.05)
    assert 0.3 < np.median(p_values) < 0.7


def test_a_tripled_rate_is_found_with_its_range_and_size():
    runs = [weekly(TRIPLED, seed=seed, dispersion=4) for seed in range(10)]
    changes = [c for data in runs for c in srgm.find_change_points(data, max_points=1).changes]
    assert sum(abs(c.point - 12) <= 1 for c in changes) >= 9
    assert sum(c.earliest <= 12 <= c.latest for c in changes) >= 9
    assert sum(c.ratio_low <= 3 <= c.ratio_high for c in changes) >= 7


def test_three_changes_do_not_hide_one_another():
    data = weekly(truth([8, 16, 26], a=4000, b1=0.01, b2=0.05, b3=0.01, b4=0.08), weeks=36)
    shares = []
    found = srgm.find_change_points(data, progress=shares.append)
    assert found.points == (8, 16, 26)
    assert [c.ratio for c in found.changes] == pytest.approx([5, 0.2, 8], rel=0.2)
    assert found.smooth is None
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_one_huge_week_is_a_burst_and_not_a_change():
    for week in (6, 12, 18):
        counts = weekly(STEADY, seed=week).failures + 80 * (np.arange(30) == week)
        assert srgm.find_change_points(FailureData.from_counts(counts)).points == ()


def test_the_size_interval_is_the_profile_likelihood_of_the_ratio():
    fit = srgm.fit(weekly(TRIPLED, dispersion=3), change_points=[12])
    [change] = changes_of(fit)

    def drop(ratio):
        def cost(b):
            fixed = {"b1": b, "b2": ratio * b}
            return -srgm.fit(fit.data, change_points=[12], fixed=fixed).loglik

        return fit.loglik + optimize.minimize_scalar(cost, bounds=(0.005, 0.1)).fun

    assert change.ratio == pytest.approx(fit.params["b2"] / fit.params["b1"])
    allowed = pearson_of(fit).likelihood_cutoff(0.9)
    assert [drop(change.ratio_low), drop(change.ratio_high)] == pytest.approx([allowed] * 2, 0.03)


def test_a_stretch_with_no_defects_has_an_open_ended_size():
    [change] = srgm.find_change_points(
        FailureData.from_counts([0] * 8 + [9, 12, 8, 10] * 2)
    ).changes
    assert (change.point, change.ratio, change.ratio_high) == (8, np.inf, np.inf)
    assert 5 < change.ratio_low < 1000


def test_a_pause_does_not_prove_that_the_rate_was_nothing():
    busy = [20, 22, 19, 21, 18]
    fit = srgm.fit(FailureData.from_counts(busy + [0] * 8 + busy), change_points=[5, 13])
    stop, restart = changes_of(fit)
    # At 90%, no defects in 8 weeks allows 1.35 of the 150 or so that were due.
    assert (stop.ratio_high, 1 / restart.ratio_low) == pytest.approx((0.009, 0.009), rel=0.3)


def test_millions_of_failures_give_a_narrow_size():
    fit = srgm.fit(
        FailureData.from_counts([10**6] * 9 + [3 * 10**6] * 9), "constant", change_points=[9]
    )
    [change] = changes_of(fit)
    error = 3 * stats.norm.ppf(0.95) * np.sqrt(1 / 9e6 + 1 / 27e6)
    assert [3 - change.ratio_low, change.ratio_high - 3] == pytest.approx([error] * 2, rel=0.05)


def test_says_when_a_smooth_s_curve_explains_it_as_well():
    found = srgm.find_change_points(weekly(truth(key="delayed-s", a=800, b=0.2), dispersion=2))
    assert found.points
    assert found.smooth.change_points == ()


def test_more_staff_is_a_change_in_time_but_not_in_effort():
    effort = np.repeat([10.0, 30, 0, 30], [12, 6, 1, 11])
    counts = draw_counts(np.diff(truth(a=900, b=0.003).mean(np.r_[0, effort.cumsum()])), seed=1)
    data = FailureData.from_counts(counts, effort=effort)
    assert srgm.find_change_points(data, max_points=1).points == (12,)
    assert srgm.find_change_points(data, clock="effort").points == ()


def test_finds_a_change_in_failure_times_and_in_665_days():
    model = truth([300], a=900, b1=0.001, b2=0.004)
    for data in simulate_times(model, 665, seed=0), weekly(model, weeks=665):
        [change] = srgm.find_change_points(data, max_points=1).changes
        assert change.point == pytest.approx(300, abs=8)
        assert change.earliest <= change.point <= change.latest < change.earliest + 30


def test_the_unit_of_time_does_not_matter():
    data = weekly(TRIPLED, dispersion=6)
    found = srgm.find_change_points(data)
    in_hours = srgm.find_change_points(FailureData.from_counts(data.failures, 168 * data.time))
    assert in_hours.points == tuple(168 * point for point in found.points)
    assert in_hours.p_value == found.p_value


# A curve of each kind: concave, S-shaped, given by its distribution function, unbounded and flat.
REPRESENTATIVE_CURVES = {"goel-okumoto", "inflection-s", "log-normal", "musa-okumoto", "constant"}


@pytest.mark.parametrize(
    "model",
    [
        pytest.param(key, marks=() if key in REPRESENTATIVE_CURVES else pytest.mark.sweep)
        for key in CATALOGUE
    ],
)
def test_every_curve_finds_a_plain_jump(model):
    smooth = srgm.fit(FailureData.from_counts([30, 34, 36, 37, 36, 35, 33, 31, 29, 27]), model)
    counts = np.round(np.diff(smooth.mean(np.arange(11))) * np.repeat([1, 4], 5))
    found = srgm.find_change_points(FailureData.from_counts(counts), model, max_points=1)
    assert found.points == (5,)
    assert found.changes[0].ratio_low <= found.changes[0].ratio <= found.changes[0].ratio_high


@pytest.mark.parametrize("counts", [[5], [3, 2, 1], [0] * 12, [0] * 6 + [1] + [0] * 6, [4] * 12])
def test_thin_or_flat_data_has_no_change(counts):
    found = srgm.find_change_points(FailureData.from_counts(counts))
    assert found.points == ()
    assert 0.05 < found.p_value <= 1


def test_the_result_is_repeatable_and_pickles():
    data = weekly(TRIPLED, dispersion=9)
    found, again = srgm.find_change_points(data), srgm.find_change_points(data)
    copy = pickle.loads(pickle.dumps(found))
    assert (copy.points, copy.p_value, copy.changes) == (again.points, again.p_value, again.changes)


@pytest.mark.parametrize("most", [0, 4, 1.5, None])
def test_refuses_an_impossible_number_of_points(most):
    with pytest.raises(InputError, match="Choose 1, 2 or 3"):
        srgm.find_change_points(weekly(STEADY), max_points=most)


def test_refuses_a_model_of_gaps():
    data = simulate_times(truth(a=40, b=0.1), 30, seed=0)
    with pytest.raises(InputError, match="a curve is needed"):
        srgm.find_change_points(data, "jelinski-moranda")
    with pytest.raises(InputError, match="a curve is needed"):
        srgm.event_effect(data, 10, "jelinski-moranda")


def test_an_event_gets_credit_only_for_its_own_change():
    data = weekly(TRIPLED, dispersion=2)
    effect = srgm.event_effect(data, 12.2)
    assert effect.significant
    assert effect.change.point == 12
    assert effect.change.ratio_low < 3 < effect.change.ratio_high
    assert srgm.event_effect(data, 10).significant
    assert not srgm.event_effect(data, 10, given=[12]).significant


@pytest.mark.parametrize(("time", "cause"), [(31, "outside the test"), (29, "too little testing")])
def test_an_event_needs_testing_on_both_sides(time, cause):
    with pytest.raises(InputError, match=cause):
        srgm.event_effect(weekly(STEADY), time)


@pytest.mark.parametrize(
    ("model", "timed"), [("goel-okumoto", False), ("delayed-s", True), ("musa-okumoto", False)]
)
def test_screening_matches_fitting_every_placement(model, timed, monkeypatch):
    changing = truth([25], a=90 if timed else 900, b1=0.01, b2=0.03)
    data = simulate_times(changing, 64, seed=2) if timed else weekly(changing, 64, dispersion=3)
    plain = srgm.fit(data, model)
    monkeypatch.setattr("srgm_core.diagnostics.changes.scan._LEAST_WORK_TO_SCREEN", 0)
    screened = scan(plain, 2)
    monkeypatch.setattr("srgm_core.diagnostics.changes.scan._LEAST_WORK_TO_SCREEN", np.inf)
    fitted = scan(plain, 2)
    assert screened.fit.change_points == fitted.fit.change_points
    near = fitted.loglik_lost < 10
    assert screened.loglik_lost[near] == pytest.approx(fitted.loglik_lost[near], abs=0.1)


def test_a_very_long_series_is_searched_in_pooled_rows_and_refitted():
    data = simulate_times(truth([300], a=9000, b1=0.001, b2=0.002), 665, seed=0)
    found = srgm.find_change_points(data, max_points=1)
    [change] = found.changes
    assert not found.exact
    assert found.fit.data is data
    assert change.earliest < 300 < change.latest < change.earliest + 15
    assert change.ratio_low < 2 < change.ratio_high


def test_time_gained_is_the_closed_form_for_goel_okumoto():
    [change] = changes_of(srgm.fit(weekly(TRIPLED, dispersion=3), change_points=[12]))
    ratios = np.array([change.ratio_low, change.ratio, change.ratio_high])
    gained = [change.time_gained_low, change.time_gained, change.time_gained_high]
    assert change.until == 30
    assert gained == pytest.approx((ratios - 1) * 18, rel=0.02)


def test_time_gained_is_when_the_earlier_curve_would_have_caught_up():
    data = weekly(truth([12], "weibull", a=900, b1=0.01, b2=0.025, k=1.3), dispersion=2)
    fit = srgm.fit(data, "weibull", change_points=[12])
    [change], params = changes_of(fit), fit.params
    unchanged = truth(key="weibull", a=params["a"], b=params["b1"], k=params["k"])
    assert unchanged.mean(30 + change.time_gained) == pytest.approx(data.total, rel=1e-4)
    times = np.array([5.0, 20])
    assert mean_without_last_change(fit, times) == pytest.approx(unchanged.mean(times))
    assert 0 < change.time_gained_low < change.time_gained < change.time_gained_high


def test_an_event_during_a_slow_start_is_not_taken_at_face_value():
    slow_start = weekly(truth(key="delayed-s", a=800, b=0.2), dispersion=2)
    effect = srgm.event_effect(slow_start, 4)
    assert effect.significant
    assert effect.smooth.change_points == ()
    assert srgm.event_effect(weekly(TRIPLED, dispersion=2), 12).smooth is None


def test_a_slowdown_loses_time_up_to_the_next_change():
    counts = [20] * 6 + [10] * 8 + [30] * 5
    lost, gained = changes_of(
        srgm.fit(FailureData.from_counts(counts), "constant", change_points=[6, 14])
    )
    assert (lost.until, lost.time_gained) == pytest.approx((14, -4), rel=1e-3)
    assert (gained.until, gained.time_gained) == pytest.approx((19, 10), rel=1e-3)


def reshaped(weeks):
    """A Weibull curve whose shape changes halfway, with no jump in the rate of finding."""
    curve = with_change_points(curve_for("weibull"), [weeks / 2], "all")
    half = weeks / 2
    params = {"a": 3000, "b1": 0.5 / half**0.6, "k1": 0.6, "b2": 0.075 / half**4, "k2": 4}
    return weekly(MeanValue.of(curve, params), weeks, dispersion=2)


def test_switching_every_parameter_finds_a_change_of_shape():
    data = reshaped(24)
    found = srgm.find_change_points(data, "weibull", max_points=1, switch="all")
    [change] = found.changes
    alone = [srgm.fit(data, "weibull", change_points=[t], switch="all") for t in range(7, 17)]
    assert found.fit.loglik == pytest.approx(max(fit.loglik for fit in alone), abs=0.01)
    assert (found.fit.switch, found.fit.parameter_count) == ("all", 5)
    assert change.earliest <= 12 <= change.latest
    assert srgm.event_effect(data, 12, "weibull", switch="all").significant


def test_switching_every_parameter_on_a_series_too_long_to_be_exact():
    plain = srgm.fit(reshaped(90), "weibull")
    exact, rough = (scan(plain, 1, switch="all", exact=exact).fit for exact in (True, False))
    assert rough.change_points == exact.change_points


def test_the_extra_parameters_raise_few_false_alarms():
    smooth = truth(key="weibull", a=600, b=0.02, k=1.4)
    runs = [weekly(smooth, weeks=20, seed=seed, dispersion=3) for seed in range(12)]
    p_values = [srgm.event_effect(data, 9, "weibull", switch="all").p_value for data in runs]
    assert sum(p <= 0.05 for p in p_values) <= 2
    assert 0.25 < np.mean(p_values) < 0.75


def test_a_change_is_found_on_a_fitted_effort_curve():
    spent = 900 * -np.expm1(-((np.arange(31) / 20) ** 2))
    means = np.diff(truth([spent[14]], a=1500, b1=0.001, b2=0.003).mean(spent))
    data = FailureData.from_counts(draw_counts(means, seed=0), effort=np.diff(spent))
    [change] = srgm.find_change_points(data, clock=srgm.fit_effort(data)[0].clock).changes
    assert change.point == 14
    assert change.ratio_low < 3 < change.ratio_high


@pytest.mark.parametrize("rows", [24, 168])
def test_the_range_of_the_time_gained_allows_for_a_slow_start(rows):
    truth = MeanValue.of(
        with_change_points(curve_for("delayed-s"), [10]), {"a": 600, "b1": 0.12, "b2": 0.2}
    )
    without = MeanValue.of(curve_for("delayed-s"), {"a": 600, "b": 0.12})
    gained = float(without.reading_at(truth.mean(24))) - 24
    edges = np.arange(rows + 1) * 24 / rows
    data = FailureData.from_counts(np.diff(truth.mean(edges).round()), edges[1:])
    [own] = changes_of(srgm.fit(data, change_points=[10]))
    change = srgm.event_effect(data, 10).change
    assert change.time_gained_low < gained < own.time_gained_low
    assert (change.time_gained, change.time_gained_high) == (own.time_gained, own.time_gained_high)


def test_a_change_is_found_and_measured_on_a_joint_clock():
    data, clock = srgm.sample(), "time-and-effort"
    effect = srgm.event_effect(data, 8, clock=clock)
    assert (effect.p_value, effect.change.ratio) == pytest.approx((0.005, 2.06), rel=0.01)
    found = srgm.find_change_points(data, max_points=1, clock=clock)
    assert found.points == (8,)
    assert found.fit.loglik == pytest.approx(srgm.fit(data, clock=clock, change_points=[8]).loglik)
    assert changes_of(found.fit)[0].ratio == pytest.approx(effect.change.ratio)


def test_a_given_point_may_come_before_the_first_failure():
    times = np.r_[np.linspace(6, 40, 100), np.linspace(40.1, 60, 200)]
    effect = srgm.event_effect(FailureData.from_failure_times(times), 40, given=[3])
    assert effect.significant
    assert effect.change.ratio == pytest.approx(10 / (100 / 37), rel=0.2)
