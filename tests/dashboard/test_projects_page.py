from dataclasses import replace
from datetime import date

import pytest

from dashboard import wording
from dashboard.analysis.projects.samples import project_for
from dashboard.analysis.readiness.briefing import known_briefing, project_briefing
from dashboard.analysis.readiness.verdict_history import record_verdict
from dashboard.pages.projects import listing
from dashboard.store import ANY, open_store
from srgm_core import FailureData
from srgm_core.data.samples import SAMPLES
from tests.dashboard.test_products import COUNTS, LAX, STRICT, product, weekly


def next_round(tab):
    """What the page's timer does. Returns whether another round is due."""
    timer = tab.props["projects-round"]
    tab.set("projects-round", timer.get("n_intervals", 0) + 1, prop="n_intervals")
    return timer["n_intervals"] < timer["max_intervals"]


def test_a_sample_comes_with_its_earlier_release_and_is_not_made_twice():
    store, sample = open_store(), SAMPLES["xie_current"]
    project = project_for(sample)
    assert [release.data for release in store.earlier(project)] == [SAMPLES["xie_previous"].data]
    assert project_for(sample) == project
    store.save_data(project.id, sample.data.until(5), None, 1)
    assert project_for(sample).data == sample.data
    assert len(store.projects()) == 3


def test_the_list_opens_without_waiting_and_fills_in_by_rounds(tab, monkeypatch):
    monkeypatch.setattr(listing, "_SECONDS_A_ROUND", 0)
    shop, phase = (project_for(SAMPLES[key]) for key in ("simulated", "pham_phase1"))
    tab.open("/")
    assert (known_briefing(shop), tab.text("projects-list").count("Working it out")) == (None, 2)
    assert [next_round(tab), next_round(tab)] == [True, False]
    for project in (shop, phase):
        answer = project_briefing(project)
        chance = None if answer.chance is None else wording.chance(answer.chance)
        row = [project.name, answer.label, chance, answer.sign_off_words]
        assert " ".join(filter(None, row)) in tab.text("projects-list")


def test_one_broken_project_does_not_spoil_the_list(tab, monkeypatch, caplog):
    def fussy(project):
        return project_briefing(
            replace(project, settings=None) if project.name == "Broken" else project
        )

    monkeypatch.setattr(listing, "project_briefing", fussy)
    monkeypatch.setattr(listing, "_SECONDS_A_ROUND", 60)
    for name, counts in (("Fine", [0]), ("Broken", [1])):
        open_store().create(name, FailureData.from_counts(counts))
    tab.open("/")
    assert not next_round(tab)
    assert "Broken No verdict" in tab.text()
    assert "Fine Cannot tell yet" in tab.text()
    assert "AttributeError" in caplog.text
    caplog.clear()


@pytest.mark.parametrize(
    ("control", "prop", "value", "rows"),
    [("projects-all", "checked", True, 30), ("projects-search", "value", " RELEASE 2", 11)],
)
def test_a_long_list_can_be_searched_or_shown_whole(tab, control, prop, value, rows):
    for number in range(30):
        open_store().create(f"Release {number}", FailureData.from_counts([number]))
    tab.open("/")
    assert tab.text("projects-list").count("Release") == 25
    tab.set(control, value, prop)
    assert tab.text("projects-list").count("Release") == rows


def test_a_product_is_listed_with_its_shipped_releases_and_how_its_verdict_moved(tab):
    store = open_store()
    current = product([9, 5, 3, 2, 40], [4, 4])
    current = store.save_settings(current.id, ANY, criterion=STRICT)
    before = record_verdict(current)
    store.save_data(current.id, weekly([*COUNTS, 1]), {}, current.version)
    now = project_briefing(store.save_settings(current.id, ANY, criterion=LAX))
    tab.open("/")
    listed = tab.text("projects-list")
    assert f"Atlas 9 {now.label} {wording.chance(now.chance)} Was “{before.label}”" in listed
    assert "Atlas 2 Shipped 15 Mar 2026 8 defects since" in listed
    assert "Atlas 1 Shipped 15 Mar 2026 Then 19 defects in 4 weeks" in listed
    assert listed.index("Atlas 9") < listed.index("Atlas 2") < listed.index("Atlas 1")
    assert now.headline in tab.text("projects-summary")


@pytest.mark.parametrize("sample", SAMPLES.values(), ids=SAMPLES)
def test_every_sample_has_a_date_and_conditions_that_its_data_can_check(sample):
    project = project_for(sample)
    assert project.settings.plan.time_in(project.data) >= project.data.end
    assert project.settings.limit_accepted
    assert project.settings.criterion.left_out(project.data) == []


def test_the_sample_product_is_up_to_date_and_has_a_history():
    store, project = open_store(), project_for(SAMPLES["simulated_product"])
    assert 1 <= (date.today() - project.data.calendar.date_at(project.data.end)).days <= 7
    assert project.settings.plan.date.strftime("%A") == "Friday"
    assert [each.release.version_name for each in store.earlier(project)] == ["2.0", "2.1", "2.2"]
    assert [verdict.version for verdict in store.verdicts(project.id)] == [1, 2, 3]
    assert project_for(SAMPLES["simulated_product"]) == project
