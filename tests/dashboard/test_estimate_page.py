"""The estimate made before testing, from its form to the verdict."""

import pytest

import srgm_core as srgm
from dashboard.analysis.early_estimate import rough
from dashboard.analysis.forecast import project_forecast
from dashboard.components.page import address
from dashboard.pages.estimate.form import EXAMPLE
from dashboard.report import render
from dashboard.store import open_store
from srgm_core.data.samples import SAMPLES
from tests.dashboard.stored import put_unchecked
from tests.dashboard.test_every_page import assert_clean

DATA = SAMPLES["xie_current"].data


def test_it_is_reached_with_no_project_and_is_not_in_the_navigation(tab):
    tab.open("/")
    assert "Testing has not started?" in tab.text()
    tab.open("/estimate")
    assert "How many defects will testing find?" in tab.text()
    assert "Bookmark this page" in tab.text()
    assert "nav-estimate" not in tab.props


def test_the_answer_follows_the_form(tab):
    tab.open("/estimate")
    tab.set("estimate-past", EXAMPLE)
    assert "Expect about 300 defects." in tab.text("estimate-answer")
    tab.set("estimate-method", "phases")
    assert tab.props["estimate-past-fields"]["hidden"]
    for phase, found in {"requirements": 40, "design": 95, "implementation": 80}.items():
        tab.set(f"estimate-{phase}", found)
    expected = srgm.EarlyEstimate.from_phases([40, 95, 80])
    assert f"{rough(expected.low)} to {rough(expected.high)}" in tab.text("estimate-answer")


@pytest.mark.parametrize(
    ("query", "says"),
    [
        ("method=factors&kloc=50&density=8&D=1.25", "Expect about 500 defects."),
        ("method=phases&requirements=9&design=20&unit=4", "implementation phase is empty"),
        ("method=phases&requirements=90&design=2&implementation=0&unit=0", "hardly any"),
        ("method=range&low=9&high=nan", "must rise"),
        ("method=range&low=few&high=9", "not a number"),
        ("method=factors&kloc=1e300&density=1e300", "under a billion"),
        ("method=guess&past=" + "x," * 2000, "too long"),
    ],
    ids=lambda value: value[:24],
)
def test_the_address_holds_the_entries(tab, query, says):
    tab.open(f"/estimate?{query}")
    assert says in tab.text("estimate-answer")
    assert_clean(tab, query)


def test_a_saved_estimate_reaches_every_page_until_it_is_stopped(tab):
    project = open_store().create("Release 4", DATA)
    tab.open("/estimate?method=range&low=400&high=700")
    tab.set("estimate-use", 1, "n_clicks")
    assert "No project is chosen" in tab.notifications[0]
    tab.set("estimate-project", project.id)
    tab.set("estimate-use", 2, "n_clicks")

    project = open_store().get(project.id)
    expected = srgm.forecast(DATA, prior=srgm.EarlyEstimate(400, 700)).quantile(0.9, 60)
    assert project_forecast(project).quantile(0.9, 60) == expected
    assert expected > srgm.forecast(DATA).quantile(0.9, 60)
    says = "leans on an estimate made before testing: 400 to 700 defects"
    assert says in render(project).decode()
    tab.open(address("estimate", project.id))
    assert tab.props["estimate-high"]["value"] == 700
    for page in ("planning", "readiness"):
        tab.open(address(page, project.id))
        assert says in tab.text()
    tab.set("prior-stop", 1, "n_clicks")
    assert open_store().get(project.id).settings.prior is None


@pytest.mark.parametrize(
    ("settings", "says"),
    [
        ({"prior": {"low": 50, "high": 90}}, "already been found"),
        (
            {"prior": {"low": 5, "high": 900}, "pinned_model": {"model": "weibull"}},
            "does not use an",
        ),
    ],
)
def test_readiness_says_when_the_estimate_is_of_no_use(tab, settings, says):
    project = open_store().create("Any", DATA, settings=settings)
    tab.open(address("readiness", project.id) + "?readiness-method=open")
    assert says in tab.text()


@pytest.mark.parametrize("stored", [7, {"low": 9, "high": 2, "entries": []}, {"low": "x"}])
def test_an_unreadable_estimate_is_ignored(tab, stored):
    project = put_unchecked(open_store().create("Any", DATA), prior=stored)
    tab.open(address("estimate", project.id))
    assert "How many defects will testing find?" in tab.text()
    assert project_forecast(project).quantile(0.9, 60) == srgm.forecast(DATA).quantile(0.9, 60)


def test_a_factor_of_zero_is_refused_in_the_forms_words(tab):
    tab.open("/estimate?method=factors&kloc=100&density=0")
    assert "One of the entries is 0" in tab.text("estimate-answer")
