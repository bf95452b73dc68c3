from datetime import date

import pytest

import srgm_core as srgm
from dashboard.analysis.forecast import project_forecast
from dashboard.analysis.planning.team import Team
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.store import open_store
from srgm_core import Criterion, FailureData, Schedule
from tests.core.test_choices import COUNTS, SLOWING
from tests.dashboard.planning_page import opened, saved
from tests.dashboard.test_planning_page import LATE, LIMIT, PLANNED

PAGE = "planning?planning-calendar=open"
UNDATED = FailureData.from_counts(COUNTS, unit="week")


def add(tab, project, kind, first, until="", amount=""):
    tab.open(f"/projects/{project.id}/{PAGE}")
    for name, value in {"kind": kind, "from": first, "until": until, "amount": amount}.items():
        tab.set(f"calendar-{name}", value)
    tab.set("calendar-add", 1, prop="n_clicks")


def test_every_page_follows_the_calendar_and_names_the_assumptions(tab):
    project = opened(tab, PAGE, SLOWING, **LATE, testers={"count": 4})
    tab.set("calendar-days", ["0", "1", "2", "3"])
    add(tab, project, "holiday", "2026-04-02", "2026-04-06")
    add(tab, project, "team", "2026-04-13", amount=6)
    add(tab, project, "feature", "2026-04-08", amount=2)
    schedule = Schedule(
        working_days=range(4),
        holidays=[date(2026, 4, day) for day in range(2, 7)],
        testers=4,
        team_changes={date(2026, 4, 13): 6},
        features={date(2026, 4, 8): 0.02},
    )
    expected = srgm.assess(srgm.forecast(SLOWING, schedule=schedule), Criterion(**LIMIT), PLANNED)
    assert project_briefing(saved(project)).verdict.chance == pytest.approx(expected.chance)
    for page in ("readiness", PAGE):
        tab.open(f"/projects/{project.id}/{page}")
        assert "Your assumption: a feature lands on 8 Apr 2026, 2% the size" in tab.text()
        assert "6 testers from 13 Apr 2026" in tab.text()
    assert "A holiday from 2 Apr 2026 to 6 Apr 2026" in tab.text("calendar-entries")


def test_data_with_no_dates_takes_numbered_weeks(tab):
    project = opened(tab, PAGE, UNDATED, testers={"count": 2})
    add(tab, project, "holiday", 13, 14)
    add(tab, project, "team", 16, amount=6)
    followed, plain = project_forecast(saved(project)), srgm.forecast(UNDATED)
    assert followed.expected([14, 15, 16]) == pytest.approx(plain.expected([12, 13, 16]))


def test_marking_quiet_weeks_takes_back_the_rise_in_the_chance(tab):
    quiet = FailureData.from_counts([*COUNTS, 0, 0], unit="week", start=SLOWING.calendar.start)
    project = opened(tab, PAGE, quiet, criterion=LIMIT)
    before = srgm.assess(srgm.forecast(SLOWING), Criterion(**LIMIT)).chance
    add(tab, project, "untested", "2026-03-30", "2026-04-10")
    assert project_briefing(saved(project)).verdict.chance == pytest.approx(before, abs=0.02)
    tab.open(f"/projects/{project.id}/readiness?readiness-method=open")
    assert "could not be shown" not in tab.text()


def test_a_change_in_the_team_becomes_the_present_team_once_the_data_passes_it(tab):
    project = opened(tab, PAGE, UNDATED.until(9), testers={"count": 4})
    add(tab, project, "team", 11, amount=6)
    assert Team.of(saved(project)).testers == 4
    open_store().save_data(project.id, UNDATED, None, 1)
    tab.open(f"/projects/{project.id}/{PAGE}")
    assert tab.props["team-testers"]["value"] == 6
    tab.set("team-testers", 7)
    schedule = project_forecast(saved(project)).schedule
    assert (schedule.testers, schedule.team_changes) == (4, ((10, 7),))


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        (("holiday", ""), "Fill in “From”"),
        (("holiday", "2026-05-02", "2026-05-01"), "ends before it starts"),
        (("holiday", "2026-05-02", "2062-05-03"), "too long"),
        (("holiday", "2026-01-01", "2026-03-31"), "no row in which anybody tested"),
        (("team", "2026-05-04", "", 6), "people who test now"),
        (("team", "2026-05-04"), "is empty"),
        (("feature", "2026-02-02", "", 10), "already shows"),
        (("feature", "2026-05-04", "", 0), "out of range"),
        (("untested", "2026-05-04", "2026-05-08"), "no row of counts"),
    ],
)
def test_an_entry_that_cannot_be_used_is_refused_with_the_cure(tab, entry, cause):
    project = open_store().create("Atlas", SLOWING)
    add(tab, project, *entry)
    assert cause in tab.notifications[0]
    assert saved(project).stored_settings == {}


def test_entries_that_other_data_cannot_place_are_kept_but_not_used(tab):
    calendar = {"entries": [{"kind": "holiday", "date": "2026-04-02"}]}
    project = opened(tab, PAGE, UNDATED, calendar=calendar)
    assert "not used" in tab.text("calendar-entries")
    assert project_forecast(project).schedule == Schedule()
