from datetime import date

import numpy as np
import pytest

import srgm_core as srgm
from dashboard.analysis.models.fits import FitSetup
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.components.notices.fitted_rows import pooling_note
from dashboard.components.page import address
from dashboard.store import open_store
from dashboard.store.settings import Shipment
from srgm_core.cli import main
from srgm_core.data.samples import SAMPLES

XIE = SAMPLES["xie_current"].data


def show(tab, data, **query):
    tab.open(address("models", open_store().create("Release", data).id, **query))


def traces(tab, chart="models-chart"):
    return {trace["name"]: trace for trace in tab.props[chart]["figure"]["data"]}


def ranking(tab):
    return {row["model"]: row for row in tab.props["models-grid"]["rowData"]}


def test_leads_with_the_best_few_curves_and_ranks_them_all(tab):
    show(tab, XIE)
    best = srgm.fit_all(XIE)[0]
    close = [row["grade"] for row in ranking(tab).values()].count("Close")
    assert f"{best.name} fits best; {close} others are close." in tab.text()
    assert len(tab.props["models-curves"]["value"]) == 3
    curve = traces(tab)[best.name]
    assert curve["y"] == pytest.approx(best.mean(curve["x"]), rel=1e-5)
    low, high = best.interval()
    row = ranking(tab)[best.name]
    assert (row["rank"], row["total"]) == (1, round(best.total))
    assert row["range"] == f"{low:,.0f} to {high:,.0f}"
    assert traces(tab, "models-laplace")["Laplace factor"]["y"][-1] == pytest.approx(
        srgm.trend(XIE).laplace
    )
    assert traces(tab, "models-totals")[best.name]["y"][-1] == pytest.approx(best.total)


def test_the_slider_refits_and_sets_the_later_weeks_against_the_prediction(tab):
    show(tab, XIE, curves="delayed-s,nonsense")
    tab.set("models-rows", 15)
    early = srgm.fit(XIE.until(15), "delayed-s")
    expected, later = early.mean(28) - early.mean(15), XIE.total - early.data.total
    assert f"expected {expected:.0f} more by week 28. Testing found {later}." in tab.text()
    assert traces(tab)["Found later"]["x"] == list(range(16, 29))
    tab.set("models-view", "rate")
    assert traces(tab)["Found later"]["y"] == XIE.failures[15:].tolist()
    assert traces(tab)[early.name]["y"][19] == pytest.approx(early.mean(20) - early.mean(19))
    tab.set("models-curves", [])
    assert set(traces(tab)) == {"Found", "Found later", "Forecast", "Its 90% range"}


def test_no_growth_is_said_in_words(tab):
    show(tab, SAMPLES["pham_phase1"].data, **{"models-close-up": "open"})
    assert "Defects are not slowing yet" in tab.text()
    assert "There is no total" in tab.text()
    assert "total" not in [column["field"] for column in tab.props["models-grid"]["columnDefs"]]
    assert "models-totals" not in tab.props
    row = ranking(tab)["Goel–Okumoto"]
    assert (row["total"], row["status"]) == (None, "No estimate")
    tab.set("models-model", "goel-okumoto")
    assert "a Not determined" in tab.text("models-details")
    assert "a·(1 − exp(−b·t))" in tab.text("models-details")


def test_the_address_chooses_the_method_and_the_clock(tab):
    data = SAMPLES["simulated"].data
    show(tab, data, method="ls", clock="effort")
    fit = srgm.fit(data, "weibull", method="ls", clock="effort")
    assert ranking(tab)["Weibull"]["mse"] == pytest.approx(srgm.goodness_of_fit(fit).mse)
    before = tab.props["redraw"].get("data")
    tab.set("models-method", "mle")
    assert tab.props["redraw"]["data"] != before


def test_too_little_data_says_what_is_needed(tab):
    show(tab, srgm.FailureData.from_counts([0, 1, 0, 0], unit="week"))
    assert "This project has 1 defect in 4 weeks. A curve needs at least 3" in tab.text()


def test_the_pages_and_the_command_give_one_total(tab, tmp_path, capsys):
    total = srgm.project_total(srgm.forecast(XIE))
    id = open_store().create("Release", XIE).id
    for page in ("models", "change-points"):
        tab.open(address(page, id))
        assert (
            f"In all, the forecast expects about {total.middle:,.0f} (90% range: {total.low:.0f} "
            in tab.text()
        )
    file = tmp_path / "counts.csv"
    file.write_text(
        "\n".join(["week,defects", *(f"{i},{n}" for i, n in enumerate(XIE.failures, 1))])
    )
    main(["fit", str(file), "--model", "weibull"])
    assert f"about {total.middle:,.0f} (90% range: {total.low:.0f} " in capsys.readouterr().out


def test_a_release_cycle_has_no_total_and_its_curves_stop_at_the_data(tab):
    project = open_store().create("Release", XIE, settings={"process": "release-cycle"})
    tab.open(address("models", project.id))
    assert "There is no total" in tab.text()
    assert traces(tab)[srgm.fit_all(XIE)[0].name]["x"][-1] == XIE.end
    assert traces(tab)["Forecast"]["x"][-1] > XIE.end
    assert tab.ids_of("Accordion") == ["models-close-up", "models-criteria"]
    tab.set("models-close-up", "open")
    assert "models-history" not in tab.props


def test_a_live_product_is_sent_to_the_answer_on_readiness(tab):
    project = open_store().create("Live", XIE, settings={"process": "continuous"})
    tab.open(address("models", project.id))
    assert "Growth curves do not suit a live product" in tab.text()
    assert project_briefing(project).headline in tab.text()
    assert "models-mtbf" not in tab.props


def test_a_shipped_release_is_fitted_without_its_field_rows(tab):
    tested = [31, 36, 28, 26, 22, 21, 14, 12, 12, 7, 6, 5]
    data = srgm.FailureData.from_counts([*tested, 40, 35, 30], unit="week")
    project = open_store().create("Release", data, settings={"shipped": Shipment.at(data, 12)})
    tab.open(address("models", project.id))
    best = srgm.fit_all(srgm.FailureData.from_counts(tested))[0]
    assert f"{best.name} fits the testing best" in tab.text()
    assert "Defects were slowing when it shipped" in tab.text()
    assert "the curves are fitted only up to week 12" in tab.text()
    assert ranking(tab)[best.name]["aic"] == pytest.approx(best.aic)
    assert "Forecast" not in traces(tab)
    tab.set("models-rows", 8)
    assert f"Testing found {sum(tested[8:])}." in tab.text()
    assert traces(tab)["Forecast"]["x"][-1] == 12


@pytest.mark.parametrize("rows", [28, 15])
def test_the_forecast_starts_from_the_last_observation_that_it_saw(tab, rows):
    show(tab, XIE, rows=rows)
    known, line = XIE.until(rows), traces(tab)["Forecast"]
    assert (line["x"][0], line["y"][0]) == (rows, known.total)
    assert line["y"][-1] == known.total + srgm.forecast(known).quantile(0.5, line["x"][-1])
    assert min(traces(tab)["Its 90% range"]["y"]) == known.total


def test_gives_the_mtbf_and_the_error_on_held_out_rows(tab):
    show(tab, XIE, **{"mtbf-model": "constant"})
    assert f"Now (instantaneous) {7 * 28 / 234:.2f} days" in tab.text("mtbf-result")
    tab.set("mtbf-model", "goel-okumoto")
    fit = srgm.fit(XIE)
    low, high = (7 * end for end in fit.mtbf_band())
    assert f"{7 * fit.mtbf():.1f} days 90% range: {low:.1f} to {high:.1f}" in tab.text(
        "mtbf-result"
    )
    errors = srgm.fit(XIE.until(25)).mean([26, 27, 28]) - XIE.cumulative[25:]
    assert ranking(tab)[fit.name]["holdout"] == pytest.approx((errors**2).mean() ** 0.5)


def test_failure_times_get_crows_bounds_and_the_demonstration_chart(tab):
    data = srgm.FailureData.from_failure_times([1, 2, 3, 4, 5, 12, 60], end=80, unit="hour")
    show(tab, data, **{"models-demonstration": "open", "mtbf-model": "duane"})
    assert "Crow’s exact 90% bounds" in tab.text("mtbf-result")
    assert "Enter the MTBF" in tab.text("mtbf-demonstration")
    tab.set("mtbf-target", 10)
    assert "Reject" in tab.text("mtbf-demonstration")
    tab.set("mtbf-start", 5)
    assert "Accept: an MTBF of 10 hours is demonstrated." in tab.text("mtbf-demonstration")
    tab.set("mtbf-start", 61)
    assert "Another 3 hours with no failure would accept it." in tab.text("mtbf-demonstration")
    tab.set("mtbf-start", 99)
    assert "Give a time from 0 to before 80" in tab.text("mtbf-demonstration")


def test_a_very_long_series_is_pooled_and_says_so():
    counts = np.random.default_rng(0).poisson(5 * np.exp(-np.arange(6000) / 3000))
    data = srgm.FailureData.from_counts(counts, unit="hour")
    fitted = FitSetup.of(data).data
    assert (len(fitted), fitted.total, fitted.end) == (1000, data.total, data.end)
    assert srgm.fit(fitted).params == pytest.approx(srgm.fit(data).params, rel=1e-3)
    assert (
        "6,000 rows are fitted as 1,000"
        in pooling_note(open_store().create("Long", data), fitted).children
    )


def test_an_unfinished_last_week_is_drawn_as_on_readiness(tab):
    data = srgm.FailureData.from_counts([9, 7, 5, 1, 4], [1, 2, 3, 4, 4.25])
    show(tab, data, view="rate", curves="constant")
    bars = traces(tab)["Found"]
    assert (bars["x"], bars["y"]) == ([1, 2, 3, 4, 5], [9, 7, 5, 1, 4])
    assert bars["hovertext"][-1] == "so far"
    assert traces(tab)["Constant rate"]["y"] == pytest.approx([26 / 4.25] * 5)


def test_a_curve_over_working_days_adds_up_to_the_bars_on_their_own_dates(tab):
    days = [1, 2, 3, 4, 5, 8, 9, 10, 11, 12]
    counts = [9, 12, 8, 7, 5, 4, 2, 2, 1, 1]
    data = srgm.FailureData.from_counts(counts, days, unit="day", start=date(2026, 12, 7))
    show(tab, data, view="rate", curves="goel-okumoto")
    assert traces(tab)["Found"]["x"][0] == "2026-12-07 00:00:00"
    rates = traces(tab)["Goel–Okumoto"]["y"]
    assert sum(rates[:10]) == pytest.approx(sum(counts), rel=1e-4)
    assert rates == sorted(rates, reverse=True)
    assert rates[10] / rates[9] == pytest.approx(rates[9] / rates[8], rel=0.1)
