"""The folds for open defects, labels and the split of testing, and the further limits."""

import re

import pytest

import srgm_core as srgm
from dashboard.analysis.forecast import project_forecast
from dashboard.analysis.planning.allocation import Components
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.analysis.settings import project_criterion
from dashboard.store import open_store
from srgm_core.data.samples import SAMPLES
from srgm_core.models.mixtures import MIXTURES
from srgm_core.planning import defects_after
from tests.dashboard.stored import put_unchecked

SHOP = SAMPLES["simulated"].data
FOLDS = "readiness-backlog=open&readiness-risks=open&planning-allocation=open"


def opened(tab, data, page, **settings):
    project = open_store().create("Project", data, settings=settings)
    tab.open(f"/projects/{project.id}/{page}?{FOLDS}")
    return project


def test_plain_counts_get_none_of_it(tab):
    opened(tab, srgm.FailureData.from_counts([9, 6, 4, 2]), "readiness")
    assert not {"readiness-backlog", "readiness-risks", "readiness-open"} & tab.props.keys()


def test_a_limit_on_open_defects_changes_the_verdict_everywhere(tab):
    project = opened(tab, SHOP, "readiness")
    assert tab.text("backlog-answer").startswith("9 defects are open.")
    critical = srgm.forecast_by(project_forecast(project), "severity")["Critical"]
    left = defects_after(critical, srgm.Plan(), 4, 0.5)
    assert tab.text("risks-severity-answer").startswith(f"Expect about {left:g} Critical")

    tab.set("readiness-open", 2)
    tab.set("readiness-limit", 200)
    project = open_store().get(project.id)
    criterion, answer = project_criterion(project), project_briefing(project)
    assert (criterion.defects, criterion.open_defects, answer.verdict.state) == (200, 2, "not-yet")
    assert answer.headline in tab.text("readiness-answer")
    assert "9 defects are open (limit 2)" in answer.headline
    tab.open(f"/projects/{project.id}/planning?release=22")
    assert "at most 2 open defects" in tab.text("planning-answer")
    assert tab.text("planning-chance-value") == "under 1%"


def test_a_limit_that_the_data_no_longer_supports_is_named(tab):
    limits = {"open_defects": 0, "severities": {"Critical": 0}}
    criterion = {"defects": 5, "period": 4, "confidence": 0.9} | limits
    opened(tab, srgm.FailureData.from_counts([9, 6, 4, 2]), "readiness", criterion=criterion)
    assert "leaves out your limit on Critical and open defects" in tab.text()


def test_the_split_follows_the_weights_and_the_target(tab):
    project = opened(tab, SHOP, "planning")

    def edit(value):
        change = {"data": {"name": "Catalogue"}, "colId": "weight", "value": value}
        tab.set("allocation-grid", [change], prop="cellValueChanged")

    edit(10)
    assert tab.text("allocation-answer").startswith("Give Catalogue the most")
    edit(-1)
    assert "was not saved" in tab.notifications[0]
    assert Components.of(open_store().get(project.id)).weights["Catalogue"] == 10
    tab.set("allocation-target", 0)
    assert "No realistic amount of testing" in tab.text("allocation-result")
    broken = put_unchecked(project, components={"weights": [1]})
    assert set(Components.of(broken).weights.values()) == {1}


def test_the_split_is_said_to_rest_on_a_guess_until_every_share_is_entered(tab):
    names = list(Components.of(opened(tab, SHOP, "planning")).shares)
    for name in names:
        assert f"{names[-1]}. Correct it below." in tab.text("allocation-result")
        change = {"data": {"name": name}, "colId": "share", "value": 20}
        tab.set("allocation-grid", [change], prop="cellValueChanged")
    assert "guess" not in tab.text("allocation-result")


def test_the_models_page_compares_mixtures_and_fits_each_label(tab, monkeypatch):
    few = {"simple-hard": MIXTURES["simple-hard"]}
    monkeypatch.setattr("srgm_core.diagnostics.mixtures.MIXTURES", few)
    opened(tab, SHOP, "models")
    tab.set("models-classes", "open")
    assert tab.text("classes-answer").startswith("One curve is enough")
    totals = re.findall(r"Added up 431 (\d+) Fitted as a whole 431 (\d+)", tab.text())
    assert len(totals) == 2
    assert all(int(added) == pytest.approx(int(whole), rel=0.05) for added, whole in totals)


@pytest.mark.parametrize(
    ("found", "fixed", "words"),
    [
        ([3], [1], "2 defects are open"),
        ([2, 4, 8, 12, 20], [0] * 5, "No fix is on record"),
        ([9, 5, 2, 1], [9, 9, 0, 0], "more defects are fixed than found"),
    ],
)
def test_thin_or_odd_data_is_answered_in_words(tab, found, fixed, words):
    labels = {"component": {"UI": [1] * len(found), "Never": [0] * len(found)}}
    opened(tab, srgm.FailureData.from_counts(found, fixed=fixed, groups=labels), "readiness")
    assert words in tab.text()
    assert not re.search(r"\b(nan|inf)\b", tab.text())
