import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import srgm_core as srgm
from srgm_core import FailureData, InputError
from srgm_core.data.samples import SAMPLES
from srgm_core.models import CATALOGUE, Curve, MeanValue, Rate, simulate_counts, simulate_times
from tests.core.test_curves import OUTSIDE_FORMS
from tests.corpus import series

XIE = SAMPLES["xie_current"].data
UNEVEN = 10 * np.linspace(0, 1, 41)[1:] ** 1.5


def truth(key, failures):
    unit = MeanValue.of(CATALOGUE[key], {"a": 1} | OUTSIDE_FORMS[key][0])
    return MeanValue(unit.curve, math.log(failures / unit.mean(10)), unit.values)


@pytest.mark.parametrize("key", OUTSIDE_FORMS)
@pytest.mark.parametrize("method", ["mle", "ls"])
def test_recovers_parameters_from_simulated_counts(key, method):
    true = truth(key, 2e9)
    fit = srgm.fit(simulate_counts(true.mean, UNEVEN, seed=1), key, method=method)
    assert fit.status == "ok"
    assert dict(fit.params) == pytest.approx(true.params, rel=0.05)


@pytest.mark.parametrize("key", OUTSIDE_FORMS)
def test_recovers_the_curve_from_simulated_times(key):
    true = truth(key, 400)
    data = simulate_times(true, 10, seed=1)
    fit, held = srgm.fit(data, key), srgm.fit(data, key, fixed=true.params)
    assert held.loglik == pytest.approx(np.log(true.intensity(data.time)).sum() - 400)
    assert 0 <= 2 * (fit.loglik - held.loglik) < stats.chi2.ppf(0.999, fit.parameter_count)


@pytest.mark.parametrize("scale", [1e-4, 604_800])
@pytest.mark.parametrize("method", ["mle", "ls"])
def test_results_do_not_depend_on_the_unit_of_time(method, scale):
    rescaled = FailureData.from_counts(XIE.failures, XIE.time * scale)
    others = {fit.model: fit for fit in srgm.fit_all(rescaled, method=method)}
    for fit in srgm.fit_all(XIE, method=method):
        other = others[fit.model]
        assert other.status == fit.status, fit
        assert other.mean(40 * scale) == pytest.approx(fit.mean(40), rel=1e-4), fit
        assert other.total == pytest.approx(fit.total, rel=1e-3), fit


@given(st.lists(st.integers(0, 30), min_size=2, max_size=12).filter(lambda counts: any(counts[1:])))
def test_goel_okumoto_has_an_estimate_just_when_the_mean_time_is_in_the_first_half(counts):
    early = 2 * np.dot(counts, np.arange(len(counts)) + 0.5) < sum(counts) * len(counts)
    assert srgm.fit(FailureData.from_counts(counts)).status == ("ok" if early else "no-growth")


AWKWARD = [
    *map(FailureData.from_counts, ([0], [7], [0, 0, 0], [0, 1, 0], [9, 0, 0, 0], [0, 0, 0, 9])),
    *map(FailureData.from_counts, ([5, 5, 5, 5, 5], [1, 4, 16, 64, 256], [10**9, 10**7, 10**5])),
    FailureData.from_failure_times([3]),
    FailureData.from_failure_times([2, 2, 2], 9),
]


def assert_honest(fits):
    assert len(fits) == len(CATALOGUE)
    for fit in fits:
        data = fit.data
        assert fit.status == "ok" or fit.reason, fit
        assert not 1000 * data.total < fit.total < math.inf, fit
        assert fit.status != "ok" or all(map(math.isfinite, fit.params.values())), fit
        if fit.status != "failed" and data.kind == "counts":
            expected = np.maximum(np.diff(fit.mean(data.time), prepend=0), 1e-300)
            rescored = stats.poisson.logpmf(data.failures, expected).sum()
            assert fit.loglik == pytest.approx(rescored, abs=0.01, rel=1e-5), fit


@pytest.mark.parametrize("data", AWKWARD, ids=lambda data: f"{data.kind}{data.failures}")
def test_awkward_data_gets_an_honest_answer_from_every_model(data):
    assert_honest(srgm.fit_all(data))


@settings(max_examples=6)
@given(st.lists(st.integers(0, 200), min_size=4, max_size=15))
def test_any_counts_get_an_honest_answer_from_every_model(counts):
    assert_honest(srgm.fit_all(FailureData.from_counts(counts)))


def test_no_growth_is_said_and_its_curve_is_the_constant_rate():
    data = SAMPLES["pham_phase1"].data
    fit = srgm.fit(data)
    assert (fit.status, fit.total, fit.params["a"]) == ("no-growth", math.inf, math.inf)
    assert math.isnan(fit.params["b"])
    assert "not slowing" in fit.reason
    assert fit.loglik == pytest.approx(-30.67, abs=0.01)
    assert fit.mean(42) == pytest.approx(52)


def test_slowing_with_no_end_in_sight_is_told_from_no_slowing():
    data = FailureData.from_counts(np.diff(300 * np.arange(13) ** 0.3).round())
    fit = srgm.fit(data, "pareto")
    assert fit.status == "no-growth"
    assert "slowing, but too gently" in fit.reason


def test_a_boundary_fit_names_the_simpler_model():
    data = FailureData.from_counts([60, 25, 14, 9, 7, 5, 4, 3])
    simple, inflected = srgm.fit(data), srgm.fit(data, "inflection-s")
    assert (inflected.status, inflected.params["beta"]) == ("boundary", 0)
    assert "reduces to Goel–Okumoto" in inflected.reason
    assert inflected.total == pytest.approx(simple.total, rel=1e-5)


def test_parameters_that_the_data_cannot_determine_are_not_shown():
    pareto = srgm.fit(FailureData.from_counts([30, 28, 20, 12, 5, 1]), "pareto")
    assert [math.isnan(value) for value in pareto.params.values()] == [False, True, True]
    sudden = srgm.fit(FailureData.from_counts([9, 0, 0, 0]))
    assert (sudden.status, sudden.total) == ("boundary", pytest.approx(9))
    assert math.isnan(sudden.params["b"])


def test_more_parameters_than_intervals_is_a_failure():
    fit = srgm.fit(FailureData.from_counts([9, 4]), "weibull")
    assert fit.status == "failed"
    assert "at least 3" in fit.reason
    assert math.isnan(fit.total)


def test_a_barely_bounded_total_says_so():
    assert srgm.fit(XIE.until(13)).status == "ok"
    assert "barely bounded" in srgm.fit(XIE.until(13)).reason
    assert srgm.fit(XIE).reason == ""


def test_one_models_failure_does_not_stop_the_others():
    broken = Curve(
        key="x", name="X", parameters=(Rate("b"),), log_survival=lambda t, b: b * t * np.nan
    )
    fits = srgm.fit_all(XIE, [broken, "goel-okumoto"])
    assert [(fit.model, fit.status) for fit in fits] == [("goel-okumoto", "ok"), ("x", "failed")]


def test_least_squares_finds_the_steeper_of_two_optima():
    data = series("musa_sys27").until(2_757_398)
    assert srgm.fit(data, "inflection-s", method="ls").sse < 0.8 * srgm.fit(data, method="ls").sse


def test_fit_all_ranks_by_aic_or_by_mean_squared_error():
    aics = [fit.aic for fit in srgm.fit_all(XIE)]
    errors = [srgm.goodness_of_fit(fit).mse for fit in srgm.fit_all(XIE, method="ls")]
    assert (np.diff(aics) > -0.002).all()
    assert (np.diff(errors) > -0.002).all()


@pytest.mark.parametrize("name", ["a", "b", "k"])
@pytest.mark.parametrize("method", ["mle", "ls"])
def test_holding_a_parameter_at_its_estimate_changes_nothing(name, method):
    free = srgm.fit(XIE, "weibull", method=method)
    held = srgm.fit(XIE, "weibull", method=method, fixed={name: free.params[name]})
    assert dict(held.params) == pytest.approx(dict(free.params), rel=1e-5)
    assert held.aic == pytest.approx(free.aic - 2, abs=1e-3)


def test_a_value_held_far_from_its_estimate_still_gets_the_best_fit():
    def loglik(**held):
        return srgm.fit(SAMPLES["pham_phase1"].data, "bittanti", fixed=held).loglik

    assert loglik(beta=22) >= max(loglik(beta=22, b=b) for b in np.geomspace(1e-3, 1, 60))


def test_the_effort_clock_skips_idle_weeks():
    paused = FailureData.from_counts([0, 30, 0, 22, 9, 4, 0], effort=[0, 10, 0, 20, 10, 10, 0])
    fit = pickle.loads(pickle.dumps(srgm.fit(paused, "weibull", clock="effort")))
    by_hours = srgm.fit(FailureData.from_counts([30, 22, 9, 4], [10, 30, 40, 50]), "weibull")
    assert dict(fit.params) == pytest.approx(dict(by_hours.params), rel=1e-5)
    assert fit.loglik == pytest.approx(by_hours.loglik)
    assert fit.intensity([1, 3]).tolist() == [0, 0]
    assert fit.mean(9) == pytest.approx(by_hours.mean(75))


def test_defects_with_no_effort_get_a_clear_message():
    data = FailureData.from_counts([5, 2, 1], effort=[8, 0, 8], unit="week")
    with pytest.raises(InputError, match=r"Week 2 has 2 defects but no effort.*calendar time"):
        srgm.fit(data, clock="effort")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "nope"}, "no model.*goel-okumoto"),
        ({"method": "em"}, "no method"),
        ({"clock": "moon"}, "no clock"),
        ({"clock": "effort"}, "no testing effort"),
        ({"fixed": {"k": 1}}, 'no parameter "k"'),
        ({"fixed": {"b": 0}}, "above 0"),
        ({"fixed": {"a": math.nan}}, "finite number"),
        ({"change_points": [28]}, "outside the test"),
        ({"change_points": [6, 6]}, "twice"),
        ({"change_points": 6}, "list of times"),
    ],
)
def test_bad_options_name_the_cure(options, message):
    with pytest.raises(InputError, match=message):
        srgm.fit(XIE, **options)


def test_many_failure_times_get_the_optimum_of_the_times_themselves():
    data = simulate_times(truth("goel-okumoto", 600), 10, seed=1)
    b, end = srgm.fit(data).params["b"], data.end
    assert 1 / b - end / math.expm1(b * end) == pytest.approx(data.time.mean(), rel=1e-6)


def test_a_spike_on_one_failure_time_is_no_fit():
    data = FailureData.from_failure_times(np.cumsum([10, 8, 14, 17, 15, 22, 19, 27, 35, 40]))
    spike = srgm.fit(data, "pham-nordmann-zhang")
    assert (spike.status, "spike" in spike.reason) == ("failed", True)
    assert srgm.fit_all(data)[0].model == "constant"
