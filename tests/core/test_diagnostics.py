import json
import math

import numpy as np
import pytest
from scipy import stats

import srgm_core as srgm
from srgm_core import FailureData
from srgm_core.cli import main
from srgm_core.data.samples import SAMPLES
from srgm_core.diagnostics import rank_fits, residuals
from srgm_core.models import CATALOGUE, draw_counts
from tests.core.test_published_fits import FARR_COUNTS, FARR_TIMES

XIE = SAMPLES["xie_current"].data


def test_criteria_match_a_worked_example():
    data = FailureData.from_counts([14, 10, 9, 7])
    # A constant 10 an interval: the running total is out by -4, -4, -3 and 0.
    fit = srgm.fit(data, "constant")
    scores, loglik = srgm.goodness_of_fit(fit), stats.poisson.logpmf(data.failures, 10).sum()
    assert (scores.aic, scores.aicc) == pytest.approx((2 - 2 * loglik, 4 - 2 * loglik))
    assert scores.bic == pytest.approx(math.log(4) - 2 * loglik)
    assert (scores.mse, scores.r_squared) == pytest.approx((41 / 3, 1 - 41 / 380.75))
    assert (scores.bias, scores.variation) == pytest.approx((-2.75, math.sqrt(10.75 / 3)))
    assert scores.rmspe == pytest.approx(math.sqrt(2.75**2 + 10.75 / 3))
    assert (scores.chi_square, scores.chi_square_p) == pytest.approx(stats.chisquare(data.failures))
    assert scores.ks == pytest.approx(0.1)
    assert np.sign(residuals(fit)[1][[0, 2, 3]]).tolist() == [1, -1, -1]


def test_kolmogorov_smirnov_on_times_matches_scipy():
    fit = srgm.fit(FARR_TIMES, "constant")
    scores, outside = srgm.goodness_of_fit(fit), stats.kstest(FARR_TIMES.time / 222, "uniform")
    assert fit.dispersion == 1
    assert scores.ks == pytest.approx(outside.statistic)
    assert scores.ks_p == pytest.approx(outside.pvalue, abs=0.02)


@pytest.mark.parametrize("dispersion", [1, 4])
def test_dispersion_is_recovered(dispersion):
    runs = draw_counts(np.tile(60 * 0.93 ** np.arange(40), (30, 1)), seed=0, dispersion=dispersion)
    found = [srgm.fit(FailureData.from_counts(counts)).dispersion for counts in runs]
    assert np.mean(found) == pytest.approx(dispersion, rel=0.15)


def test_hindsight_scores_each_week_by_the_fit_before_it():
    replay = srgm.hindsight(FARR_COUNTS, "constant")
    weeks, totals = np.arange(4, 14), FARR_COUNTS.cumulative
    rates = totals[weeks - 1] / weeks
    assert replay.time.tolist() == [*weeks, 14]
    assert replay.relative_error[:-1] == pytest.approx(14 * rates / totals[-1] - 1)
    expected = stats.poisson.logpmf(FARR_COUNTS.failures[weeks], rates).sum()
    assert replay.prequential_loglik == pytest.approx(expected)


def test_hindsight_on_times_scores_each_gap():
    replay, times = srgm.hindsight(FARR_TIMES, "constant"), FARR_TIMES.time
    seen = np.arange(3, 10)
    rates, gaps = seen / times[seen - 1], np.diff([*times[2:9], 222])
    assert replay.prequential_loglik == pytest.approx((np.log(rates) - rates * gaps).sum())


def test_standings_group_the_fits_that_cannot_be_told_apart():
    ranked = rank_fits(srgm.fit_all(XIE))
    verdicts = {entry.fit.model: entry.grade for entry in ranked}
    assert [verdicts[key] for key in ("log-normal", "log-logistic", "constant", "bittanti")] == [
        "best",
        "close",
        "worse",
        "repeat",
    ]
    assert sum(entry.weight for entry in ranked) == pytest.approx(1)


def run_fit(capsys, tmp_path, counts, *flags):
    file = tmp_path / "counts.csv"
    file.write_text("\n".join(["week,defects", *(f"{i},{n}" for i, n in enumerate(counts, 1))]))
    return main(["fit", str(file), *flags]), capsys.readouterr()


@pytest.mark.parametrize("counts", [XIE.failures, [0, 0, 0], [5], [3, 1, 9, 27]], ids=len)
def test_the_command_prints_strict_json_and_plain_text(capsys, tmp_path, counts):
    code, printed = run_fit(capsys, tmp_path, counts, "--json")
    record = json.loads(printed.out, parse_constant=pytest.fail)
    assert code == 0
    assert {fit["model"] for fit in record["fits"]} == set(CATALOGUE)
    assert record["fits"][0]["model"] == srgm.fit_all(FailureData.from_counts(counts))[0].model
    text = run_fit(capsys, tmp_path, counts, "--model", "weibull", "--method", "ls")[1].out
    assert "weibull" in text
    assert not {"nan", "inf"} & set(text.split())


def test_the_command_gives_no_total_below_the_failures_found(capsys, tmp_path):
    counts = [200, 120, 80, 40, 20, 12, 5, 3, 1, 0, 0, 0]
    record = json.loads(run_fit(capsys, tmp_path, counts, "--json")[1].out)
    lows = [fit["total_interval"][0] for fit in record["fits"]]
    assert min(low for low in (*lows, record["project_total"]["low"]) if low is not None) >= 481
    assert record["fits"][0]["a_interval"][0] < 481
    text = run_fit(capsys, tmp_path, counts, "--model", "weibull", "--process", "continuous")[1].out
    assert "There is no total" in text
    assert "Own total" not in text


def test_the_command_gives_the_mtbf_and_demonstrates_a_target(capsys, tmp_path):
    file = tmp_path / "times.csv"
    file.write_text(
        "\n".join(["failure time", *map(str, [10, 18, 32, 49, 64, 86, 105, 132, 167, 207])])
    )
    flags = ["--model", "constant", "--model", "duane", "--model", "geometric", "--json"]
    assert main(["fit", str(file), *flags, "--target-mtbf", "10", "--demonstrate-from", "64"]) == 0
    record = json.loads(capsys.readouterr().out)
    fits = {fit["model"]: fit for fit in record["fits"]}
    low, high = fits["constant"]["mtbf_interval"]
    assert low < fits["constant"]["mtbf"] == pytest.approx(20.7)
    assert high > fits["constant"]["cumulative_mtbf"] == pytest.approx(20.7)
    # Nine failures in 167 hours predict 2.16 in the last 40.
    assert fits["constant"]["holdout"]["predicted"] == pytest.approx(9 / 167 * 40)
    assert [key for key, fit in fits.items() if fit["mtbf_crow_bounds"]] == ["duane"]
    assert record["demonstration"]["decision"] == "accept"
    assert record["demonstration"]["decided_at"] == pytest.approx(64 + 10 * math.log(9))


def test_the_command_reports_a_fit_and_refuses_a_missing_clock(capsys, tmp_path):
    assert "a = 250.43" in run_fit(capsys, tmp_path, XIE.failures, "--model", "goel-okumoto")[1].out
    code, printed = run_fit(capsys, tmp_path, XIE.failures, "--clock", "effort")
    assert (code, "no testing effort" in printed.err) == (2, True)


def test_hindsight_and_hold_out_run_on_a_joint_clock():
    data, clock = srgm.sample(), "time-and-effort"
    whole = srgm.fit(data, clock=clock)
    assert srgm.hindsight(data, clock=clock, steps=2).total[-1] == pytest.approx(whole.total)
    early = srgm.fit(data.until(19), clock=clock)
    error = srgm.holdout_errors(data, "goel-okumoto", clock=clock)["goel-okumoto"]
    assert (error.rows, error.found) == (3, data.total - early.data.total)
    assert 0 < error.predicted < early.total - early.data.total


def test_the_fit_command_leaves_out_the_rows_after_the_release(tmp_path, capsys):
    counts, file = [31, 26, 22, 21, 14, 12, 12, 7, 40, 35], tmp_path / "shipped.csv"
    file.write_text("Week,Defects\n" + "".join(f"{n},{c}\n" for n, c in enumerate(counts, 1)))
    dates = ["--start", "2026-01-05", "--released-on", "2026-03-01"]
    assert main(["fit", str(file), *dates, "--model", "goel-okumoto", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record["found"], record["fitted_until"]) == (220, 8)
    tested = srgm.fit(FailureData.from_counts(counts[:8]))
    assert record["fits"][0]["total"] == pytest.approx(tested.total)


def test_the_fit_command_gives_no_range_for_an_mtbf_that_has_none(tmp_path, capsys):
    file = tmp_path / "times.csv"
    file.write_text("Failure time\n10\n18\n32\n49\n64\n86\n105\n132\n167\n207\n")
    assert main(["fit", str(file), "--model", "jelinski-moranda"]) == 0
    assert "Its cumulative MTBF is 21.6 periods.\n" in capsys.readouterr().out
