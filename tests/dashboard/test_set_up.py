"""From a real export, through the set-up's guesses and answers, to a product."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

import srgm_core as srgm
from dashboard.analysis.projects import set_up
from dashboard.analysis.projects.exports import Export, dates_by_release, read_whole, split_releases
from dashboard.analysis.projects.weekly_update import create_project, export_for, update_project
from dashboard.analysis.readiness.verdict_history import record_verdict
from dashboard.analysis.settings import suggested_criterion, suggested_limit, suggestion_words
from dashboard.store import Conflict, open_store
from srgm_core import Criterion, InputError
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
    day = date(2026, 1, 1)
    assert dates_by_release(dict.fromkeys(("v5 beta 5", "1-rc1", "R2 patch 2"), day)) == {}
    assert dates_by_release({"4.1 GA": day, "5.0.0.Final": day}) == {"4.1": day, "5.0": day}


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
    usual = Criterion.usual(current.data)
    _, source = suggested_limit(current.data, answers.process, usual, counts)
    assert source == suggestion_words(current)


def test_a_trackers_dates_choose_the_release_and_its_planned_date():
    project, export, _ = uploaded(EXPORT)
    coming = date.today() + timedelta(days=30)

    def guessed(dates):
        answers = set_up.guessed_answers(project, export, dates)
        return answers.version, answers.planned.date

    assert guessed({"1.0": SHIP_DATES["1.0"], "1.1": coming}) == ("1.1", coming)
    assert guessed({"1.0": SHIP_DATES["1.0"], "1.1": date.today()}) == ("1.2", None)
    assert guessed(SHIP_DATES) == ("1.2", SHIP_DATES["1.2"])


@pytest.mark.parametrize(
    ("days_ago", "days_ahead"),
    [([100, 70, 50, 10], 20), ([70, 40, 10], 20), ([40, 10], None), ([90, 60, 30], None)],
)
def test_the_planned_date_is_guessed_from_three_ship_dates_if_it_is_still_to_come(
    days_ago, days_ahead
):
    project, export, _ = uploaded(as_csv([9, 7], start=date(2020, 1, 6)))
    dates = {f"{n}.0": date.today() - timedelta(days) for n, days in enumerate(days_ago, start=1)}
    planned = set_up.guessed_answers(project, export, dates).planned.date
    assert planned == (days_ahead and date.today() + timedelta(days_ahead))


def test_with_nobody_to_ask_every_release_gets_the_settings_and_the_last_may_have_shipped():
    created = create_project("Shop", EXPORT, release_dates=SHIP_DATES, settings={"sample": "x"})
    settings = [each.project.settings for each in created.releases]
    assert [each.shipped.date for each in settings] == [*SHIP_DATES.values()]
    assert {(each.sample, each.process) for each in settings} == {("x", "release-cycle")}
    assert all(each.is_new for each in created.releases)


def test_releases_after_the_chosen_one_are_added_in_order_and_have_not_shipped():
    project, export, guess = uploaded(EXPORT)
    releases = open_store().releases(saved(project, export, replace(guess, version="1.1")))
    assert [(each.name, each.settings.shipped is None) for each in releases] == [
        ("Shop 1.0", False),
        ("Shop 1.1", True),
        ("Shop 1.2", True),
    ]


@pytest.mark.parametrize(
    ("last", "version", "process"),
    [
        ("2026-12-01", "", "release-cycle"),
        ("2027-02-01", "", "continuous"),
        ("2027-02-01", "1.0", "release-cycle"),
    ],
)
def test_over_a_year_of_issues_with_no_version_is_a_live_product(last, version, process):
    days = ["2026-01-05", "2026-04-06", "2026-08-03", last]
    rows = (f"{n},{day},{version}" for n, day in enumerate(days))
    assert uploaded("\n".join(["ID,Created,Version", *rows]).encode())[2].process == process


def test_set_up_keeps_the_conditions_and_plan_that_were_already_saved():
    _, export, _ = uploaded(EXPORT)
    limits = {"defects": 7, "period": 2, "open_severities": {"Major": 3}}
    settings = {"criterion": limits, "plan": {"date": SHIP_DATES["1.2"], "pace": 2}}
    project = open_store().create("Shop", *export.whole, settings=settings)
    guess = set_up.guessed_answers(project, export)
    assert (guess.process, guess.no_open) == ("test-phase", None)
    current = saved(project, export, guess)
    assert (current.settings.criterion, current.settings.plan) == (
        project.settings.criterion,
        project.settings.plan,
    )


def test_unticking_the_worst_severity_removes_its_condition():
    _, export, _ = uploaded(EXPORT)
    limits = {"open_severities": {"Blocker": 0, "Major": 0}}
    project = open_store().create("Shop", *export.whole, settings={"criterion": limits})
    guess = set_up.guessed_answers(project, export)
    assert guess.no_open == "Blocker"
    current = saved(project, export, replace(guess, no_open=None))
    assert current.settings.criterion.open_severities == {"Major": 0}


def test_a_planned_date_centuries_away_is_refused():
    project, export, guess = uploaded(as_csv([9, 7, 4, 3]))
    with pytest.raises(InputError, match="too far off"):
        saved(project, export, replace(guess, planned=guess.planned.changed(time=1e6)))


def test_a_shipped_release_is_read_on_through_its_quiet_weeks_at_each_update():
    project, export, guess = uploaded(EXPORT)
    current = saved(project, export, replace(guess, ship_dates={"1.0": SHIP_DATES["1.0"]}))
    update_project(current, EXPORT)
    assert open_store().releases(current)[0].data.end > export.releases["1.0"].data.end


def test_a_product_with_one_release_gains_the_next_from_an_export():
    first = saved(*uploaded(jira_export(weeks=10)))
    later = jira_export(weeks=16)
    update_project(first, later)
    assert totals(first) == {v: data.total for v, data in srgm.read_releases(later).items()}


def small_export(**weeks_by_version):
    """One defect in each of these weeks. The keyword `v1` is version 1.0."""
    rows = (
        f"{name}-{week},{date(2026, 1, 5) + timedelta(weeks=week)},{name[1:]}.0"
        for name, weeks in weeks_by_version.items()
        for week in weeks
    )
    return "\n".join(["ID,Created,Version", *rows]).encode()


def test_each_release_is_read_from_its_own_first_day_under_the_users_name_for_it():
    content, start = small_export(v1=range(6), v2=range(4, 12)), date(2026, 2, 16)
    store, current = open_store(), saved(*uploaded(content))
    options = {"start": start, "release": "1.0"}  # A product's export updates every release.
    update_project(current, content, options=options)
    store.rename_version(current.id, "v2.0.0")
    oldest, current = store.releases(current)
    export = export_for(oldest, content, read_whole(content, {}, None), None)
    assert (current.data.calendar.start, current.data.total) == (start, 6)
    assert [each.data for each in export.releases.values()] == [oldest.data, current.data]


def test_a_file_of_one_shipped_release_is_read_on_to_its_ship_date():
    project, export, guess = uploaded(small_export(v1=range(6), v2=range(4, 12)))
    current = saved(project, export, replace(guess, ship_dates={"1.0": date(2026, 2, 1)}))
    content = small_export(v1=range(6))
    [read] = export_for(current, content, read_whole(content, {}, None), None).releases.values()
    assert read.reading["options"]["released"] == "2026-02-01"


def test_set_up_is_needed_until_the_way_of_working_is_saved():
    project, export, guess = uploaded(as_csv([9, 7, 4, 3]))
    assert set_up.needs_set_up(project)
    assert not set_up.needs_set_up(saved(project, export, guess))


def test_the_weeks_after_a_releases_last_defect_count_as_none():
    _, export, guess = uploaded(small_export(v1=range(6), v2=range(4, 12)))
    answers = replace(guess, ship_dates={"1.0": date(2026, 2, 8)})  # After its fifth week.
    assert set_up.counts_after_shipping(export, answers) == [1]
    assert set_up.release_data(export, "2.0").total == 8
