"""Settings are validated, saved all or none, and never dropped in silence."""

from datetime import date

import pytest

from dashboard.analysis.readiness.verdict_history import record_verdict
from dashboard.analysis.settings import project_costs, project_criterion
from dashboard.components.autosave import autosave
from dashboard.store import ANY, Conflict, open_store
from dashboard.store.archive import export_project
from dashboard.store.settings import CriterionSetting, PlanSetting, Settings
from srgm_core import Criterion, FailureData, InputError, Plan
from srgm_core.data.samples import SAMPLES
from tests.dashboard.stored import put_unchecked

XIE = SAMPLES["xie_current"].data
FIVE = CriterionSetting(defects=5, period=4)


@pytest.fixture
def project():
    return open_store().create("Atlas", XIE)


def test_a_new_project_has_no_costs_and_no_accepted_limit(project):
    assert (project.settings.process, project_costs(project)) == ("test-phase", None)
    assert not project.settings.limit_accepted
    only_open = FIVE.changed(defects=None, open_severities={"Blocker": 0})
    store = open_store()
    assert not store.save_settings(project.id, ANY, criterion=only_open).settings.limit_accepted
    no_failure = FIVE.changed(defects=0)
    assert store.save_settings(project.id, ANY, criterion=no_failure).settings.limit_accepted


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"process": "agile"}, "process"),
        ({"criterion": {"period": 0}}, "period"),
        ({"criterion": {"period": 4, "defects": 1, "rate": 2}}, "only one of them"),
        ({"plan": {"pace": float("nan")}}, "pace"),
        ({"plan": {"speed": 2}}, "speed"),
        ({"prior": {"low": 9, "high": 2}}, "must rise"),
        ({"colour": "red"}, "colour"),
    ],
)
def test_an_invalid_value_is_refused_and_nothing_is_saved(project, change, cause):
    with pytest.raises(InputError, match=cause):
        open_store().save_settings(project.id, ANY, sample="kept out", **change)
    assert open_store().get(project.id) == project


def test_a_conflict_on_one_setting_saves_none_of_them(either_database, project):
    store = open_store()
    theirs = store.save_settings(project.id, project.seen, criterion=FIVE)
    with pytest.raises(Conflict):
        store.save_settings(
            project.id, project.seen, plan={"pace": 2}, criterion=FIVE.changed(defects=9)
        )
    assert store.get(project.id) == theirs
    assert store.save_settings(project.id, project.seen, plan={"pace": 2}).settings.plan.pace == 2
    assert store.save_settings(project.id, project.seen, criterion=FIVE).settings.criterion == FIVE


def test_a_transaction_is_undone_whole(either_database, project):
    def rename_then_fail():
        with open_store().transaction() as store:
            store.rename(project.id, "Borealis")
            store.save_settings(project.id, ANY, process="agile")

    with pytest.raises(InputError):
        rename_then_fail()
    assert open_store().get(project.id) == project


@pytest.mark.parametrize(("first", "second"), [("a", "b"), ("a", None), (None, None), (None, "b")])
def test_autosave_refuses_to_overwrite_another_visit(project, first, second):
    autosave(project, project.seen, {"visit": first}, criterion=FIVE)
    with pytest.raises(Conflict):
        autosave(project, project.seen, {"visit": second}, criterion=FIVE.changed(defects=9))
    assert open_store().get(project.id).settings.criterion == FIVE


def test_a_quick_typist_is_not_in_conflict_with_themselves(project):
    for defects in (3, 30):  # The second is sent before the first is answered.
        autosave(project, project.seen, {"visit": "a"}, criterion=FIVE.changed(defects=defects))
    assert open_store().get(project.id).settings.criterion.defects == 30


@pytest.mark.parametrize(
    ("key", "old", "cleared", "new"),
    [("criterion", FIVE, None, FIVE.changed(defects=9)), ("earlier", ["a"], [], ["b"])],
)
def test_clearing_a_setting_is_a_save_like_any_other(either_database, key, old, cleared, new):
    store = open_store()
    project = store.create("Atlas", XIE, settings={key: old})
    autosave(project, project.seen, {"visit": "a"}, **{key: cleared})
    assert store.get(project.id).stored_settings == {}
    with pytest.raises(Conflict):
        autosave(project, project.seen, {"visit": "b"}, **{key: new})
    autosave(project, project.seen, {"visit": "a"}, **{key: new})  # Sent before the first answer.
    assert store.get(project.id).settings == Settings(**{key: new})


@pytest.mark.parametrize(
    "limit",
    [{"open_severities": {"Blocker": 0}}, {"severities": {"Blocker": 0}}, {"open_defects": 3}],
)
def test_a_limit_that_the_data_cannot_check_withholds_ready_until_it_is_removed(tab, limit):
    lax = FIVE.changed(defects=500)
    project = open_store().create("Atlas", XIE, settings={"criterion": lax.changed(**limit)})
    assert record_verdict(project).state == "not-yet"
    tab.open(f"/projects/{project.id}/readiness")
    assert "defects can be checked." in tab.text("readiness-answer")
    tab.set("unchecked-remove", 1, prop="n_clicks")
    project = open_store().get(project.id)
    assert (project.settings.criterion, record_verdict(project).state) == (lax, "ready")


def test_saving_one_setting_does_not_count_as_seeing_another(project):
    open_store().save_settings(project.id, ANY, criterion=FIVE)
    seen = autosave(project, project.seen, {"visit": "a"}, plan={"pace": 2})
    with pytest.raises(Conflict):
        autosave(project, seen, {"visit": "a"}, criterion=FIVE.changed(defects=9))


@pytest.mark.parametrize("junk", [7, [3], {"period": "x", "date": 5, "model": None}])
def test_an_unusable_setting_is_announced_and_kept(tab, project, junk):
    damaged = put_unchecked(project, **dict.fromkeys(Settings.model_fields, junk))
    assert damaged.settings == Settings()
    assert damaged.unusable.keys() == Settings.model_fields.keys()
    tab.open(f"/projects/{project.id}/readiness")
    assert "The saved conditions could not be used" in tab.text()
    tab.set("unusable-dismiss", 1, prop="n_clicks")
    dismissed = open_store().get(project.id)
    assert (dismissed.unusable, dismissed.stored_settings["criterion (unusable 1)"]) == ({}, junk)
    assert b"criterion (unusable 1)" in export_project(open_store(), project.id)


def test_a_weekly_update_does_not_move_the_suggested_limit():
    store, other = open_store(), SAMPLES["simulated"].data
    project = store.create("Atlas", XIE.until(12))
    updated = store.save_data(project.id, XIE, {}, project.version)
    assert project_criterion(updated) == project_criterion(project) != Criterion.usual(XIE)
    replaced = store.save_data(project.id, other, {}, updated.version)
    assert project_criterion(replaced) == Criterion.usual(other)


def test_settings_keep_their_meaning_in_another_unit():
    daily = FailureData.from_counts([1] * 60, unit="day", start=date(2026, 3, 2))
    by_rate = CriterionSetting.of(XIE, Criterion(rate=7, period=4))
    assert by_rate.for_data(daily) == Criterion(rate=1, period=28)
    assert PlanSetting.of(XIE, Plan(release=30)).for_data(daily).release == 210


def test_autosave_still_remembers_the_settings_that_it_did_not_save(project):
    project = open_store().save_settings(project.id, ANY, criterion=FIVE)
    seen = autosave(project, project.seen, {"visit": "a"}, plan={"pace": 2})
    assert seen == open_store().get(project.id).seen
