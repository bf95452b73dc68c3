"""From a real export, through the set-up's guesses and answers, to a product."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

import srgm_core as srgm
from dashboard.analysis.projects import set_up
from dashboard.analysis.projects.exports import Export, dates_by_release, read_whole, split_releases
from dashboard.analysis.projects.weekly_update import create_project, update_project
from dashboard.analysis.readiness.verdict_history import record_verdict
from dashboard.analysis.settings import suggested_criterion
from dashboard.store import Conflict, open_store
from srgm_core import InputError
from tests.core.reading.files import INPUTS
from tests.dashboard.jira_export import SHIP_DATES, jira_export
from tests.dashboard.test_weekly_update import as_csv, totals

EXPORT = jira_export(weeks=32)


def uploaded(content):
    export = Export.from_json(split_releases(content, read_whole(content, {}, None)).to_json())
    project = open_store().create("Shop", *export.whole)
    return project, export, set_up.guessed_answers(project, export)


def saved(project, export, answers):
    return set_up.save_set_up(open_store(), project, export, answers, project.seen)


def test_an_export_with_versions_becomes_a_product(either_database):
    project, export, guess = uploaded(EXPORT)
    assert (guess.process, guess.version, guess.no_open) == ("release-cycle", "1.2", "Blocker")
    assert (guess.ship_dates, list(export.guessed_ship_dates)) == ({}, ["1.0", "1.1"])
    current = saved(project, export, replace(guess, ship_dates=SHIP_DATES | {"1.2": None}))
    assert (current.id, current.name, set_up.needs_set_up(current)) == (
        project.id,
        "Shop 1.2",
        False,
    )
    assert totals(current) == {v: data.total for v, data in srgm.read_releases(EXPORT).items()}
    earlier = [each.data for each in open_store().earlier(current)]
    assert [data.calendar.date_at(data.released) for data in earlier] == [*SHIP_DATES.values()][:2]
    assert current.settings.criterion.open_severities == {"Blocker": 0}
    assert not current.settings.limit_accepted


def test_next_weeks_export_updates_every_release():
    current = saved(*uploaded(EXPORT))
    later = jira_export(weeks=40)
    update = update_project(current, later)
    assert totals(current) == {v: data.total for v, data in srgm.read_releases(later).items()}
    assert [each.project.name for each in update.releases if each.is_new] == ["Shop 1.3"]
    assert not update_project(update.project, later).changed


def test_one_releases_first_day_is_not_imposed_on_the_others():
    current = saved(*uploaded(EXPORT))
    before, start = totals(current), current.data.calendar.start + timedelta(weeks=3)
    current = update_project(current, EXPORT, options={"start": start}).project
    oldest = open_store().releases(current)[0]
    update_project(oldest, jira_export(weeks=33))
    assert open_store().get(current.id).data.calendar.start == start
    assert totals(current)["1.0"] >= before["1.0"]


def test_a_live_product_keeps_all_its_versions_together():
    project, export, guess = uploaded(EXPORT)
    live = saved(project, export, replace(guess, process="continuous", version=None))
    assert (live.release, live.data, live.settings.process) == (None, project.data, "continuous")
    updated = update_project(live, jira_export(weeks=33)).project
    assert updated.data.total > live.data.total
    assert project.reading["warnings"]
    assert updated.reading["warnings"] == []


def test_counts_by_week_get_no_condition_that_nobody_chose():
    project, export, guess = uploaded(as_csv([9, 7, 4, 3]))
    assert (guess.process, guess.version, guess.no_open) == ("test-phase", None, None)
    assert saved(project, export, guess).settings.criterion is None


def test_the_form_saves_a_typed_limit_and_date():
    project, export, guess = uploaded(EXPORT)
    planned = guess.planned.changed(date=SHIP_DATES["1.2"])
    current = saved(project, export, replace(guess, limit=12, planned=planned))
    assert current.settings.criterion.for_data(current.data) == srgm.Criterion(
        defects=12, period=4, open_severities={"Blocker": 0}
    )
    assert current.settings.plan.date == SHIP_DATES["1.2"]


@pytest.mark.parametrize(
    ("slip", "cause"),
    [({"name": " "}, "name is missing"), ({"ship_dates": {"1.0": date.max}}, "still to come")],
)
def test_a_slip_saves_nothing(slip, cause):
    project, export, guess = uploaded(EXPORT)
    with pytest.raises(InputError, match=cause):
        saved(project, export, replace(guess, **slip))
    assert open_store().projects() == [project]


def test_a_second_set_up_does_not_make_a_second_product():
    project, export, guess = uploaded(EXPORT)
    saved(project, export, guess)
    with pytest.raises(Conflict):
        saved(project, export, guess)
    assert len(open_store().projects()) == 3


def test_with_nobody_to_ask_only_the_trackers_dates_are_used():
    created = create_project("Shop", EXPORT, release_dates={"1.1.0": SHIP_DATES["1.1"]})
    shipped = [each.project.settings.shipped for each in created.releases]
    assert [each and each.date for each in shipped] == [None, SHIP_DATES["1.1"], None]
    assert (created.project.name, shipped[0] is None, shipped[2]) == ("Shop 1.2", False, None)


def test_a_betas_or_a_patchs_date_is_not_its_releases():
    names = ("1.1.1", "v2.0.0", "2.0.3", "3.0-beta", "API 4.1", "Sprint 4", "Autumn")
    dates = {name: date(2026, month, 1) for month, name in enumerate(names, start=1)}
    months = {name: day.month for name, day in dates_by_release(dates).items()}
    assert months == {"2.0": 2, "API 4.1": 5, "Autumn": 7}


def test_a_verdict_on_all_versions_together_is_not_the_releases_history():
    project, export, guess = uploaded(EXPORT)
    record_verdict(project)
    assert open_store().verdicts(saved(project, export, guess).id) == []


def test_a_form_drawn_before_newer_data_is_refused():
    project, export, guess = uploaded(as_csv([9, 7, 4, 3]))
    update_project(project, as_csv([9, 7, 4, 3, 1]))
    with pytest.raises(Conflict):
        saved(project, export, guess)


def test_the_form_suggests_the_limit_from_releases_that_went_quiet_after_shipping():
    content = (INPUTS / "jira_six_versions.csv").read_bytes()
    project, export, guess = uploaded(content)
    answers = replace(guess, ship_dates=export.guessed_ship_dates)
    read_on = split_releases(content, read_whole(content, {}, None), answers.ship_dates)
    current = saved(project, read_on, answers)
    counts = set_up.counts_after_shipping(export, answers)
    assert (len(counts), max(counts)) == (5, suggested_criterion(current).defects)
