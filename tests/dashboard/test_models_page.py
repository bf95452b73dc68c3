import pytest

import srgm_core as srgm
from dashboard.components.page import address
from dashboard.store import open_store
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
    close = [row["verdict"] for row in ranking(tab).values()].count("Close")
    assert f"{best.name} fits best; {close} others are close." in tab.text()
    assert len(tab.props["models-curves"]["value"]) == 3
    curve = traces(tab)[best.name]
    assert curve["y"] == pytest.approx(best.mean(curve["x"]), rel=1e-5)
    low, high = best.interval()
    row = ranking(tab)[best.name]
    assert (row["rank"], row["total"]) == (1, round(best.total))
    assert row["range"] == f"{max(low, XIE.total):,.0f} to {high:,.0f}"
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
    assert set(traces(tab)) == {"Found", "Found later"}


def test_no_growth_is_said_in_words(tab):
    show(tab, SAMPLES["pham_phase1"].data, **{"models-close-up": "open"})
    assert "Defects are not slowing yet" in tab.text()
    assert "Do not plan on it" in tab.text()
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
