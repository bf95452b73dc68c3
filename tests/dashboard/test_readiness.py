"""The Readiness page: what it leads with, its form, and its other views."""

import re
from datetime import date, timedelta

import pytest

import srgm_core as srgm
from dashboard import report, wording
from dashboard.analysis.forecast import Pin
from dashboard.analysis.projects import shipping
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.analysis.settings import project_criterion, suggested_criterion
from dashboard.figures import timeline
from dashboard.store import ANY, open_store
from dashboard.store.settings import CriterionSetting, Moment
from srgm_core import Criterion, FailureData, Plan
from srgm_core.data.samples import SAMPLES
from srgm_core.reading import Alternative, Guess
from tests.dashboard.tab import components

XIE = SAMPLES["xie_current"].data
FALLING = [41, 35, 38, 24, 19, 21, 12, 9, 10, 5, 4, 4]
LEVEL = [12, 9, 14, 11, 10, 13, 8, 12, 11, 14, 10, 12, 9, 13, 11, 12, 10, 11, 13, 10]
NO_BLOCKERS = {"open_severities": {"Blocker": 0}}


def weekly(counts, **options):
    return FailureData.from_counts(counts, unit="week", **options)


def with_blockers(still_open, weeks=12):
    """Two Blockers a week, each fixed at once but for `still_open` of the latest."""
    found, blockers = FALLING[:weeks], [2] * weeks
    left = [min(max(still_open - 2 * age, 0), 2) for age in range(weeks)][::-1]
    minor = [n - 2 for n in found]
    return weekly(
        found,
        fixed=[n - k for n, k in zip(found, left, strict=True)],
        groups={"severity": {"Minor": minor, "Blocker": blockers}},
        fixed_groups={"severity": {"Minor": minor, "Blocker": [2 - k for k in left]}},
    )


def conditions(**limits):
    return CriterionSetting(period=4, **limits)


def opened(tab, data=XIE, query="", reading=None, **settings):
    project = open_store().create("Atlas", data, reading, settings=settings)
    tab.open(f"/projects/{project.id}/readiness?{query}")
    return project


def saved(project):
    return open_store().get(project.id)


def tone(tab):
    classes = (
        node["props"].get("className", "") for node in components(tab.props["page"]["children"])
    )
    return next(name.removeprefix("headline tone-") for name in classes if "headline" in name)


def traces(tab, chart):
    return {trace["name"]: trace for trace in tab.props[chart]["figure"]["data"]}


def test_it_leads_with_the_forecast_until_a_limit_is_accepted(tab):
    project = opened(tab)
    low, middle, high = srgm.forecast(XIE).after_release([0.05, 0.5, 0.95], 4)
    expected = (
        f"Expect about {middle:g} defects ({low:g} to {high:g}) in the 4 weeks after release."
    )
    assert tab.text("readiness-answer").startswith(expected)
    assert (tone(tab), "readiness-chance-value" in tab.props) == ("neutral", False)
    tab.set("readiness-confidence", 80)
    assert tab.text("readiness-answer").startswith(expected)

    tab.set("readiness-accept", 1, prop="n_clicks")
    assert saved(project).settings.criterion.defects == suggested_criterion(project).defects
    tab.open(f"/projects/{project.id}")
    assert tone(tab) != "neutral"
    tab.set("readiness-limit", "")
    assert tab.text("readiness-answer").startswith(expected)


def test_open_blockers_are_said_plainly_with_or_without_a_limit(tab):
    opened(tab, with_blockers(4), criterion=conditions(**NO_BLOCKERS))
    assert re.match(
        r"Expect about .* Not ready: 4 Blockers are open\.", tab.text("readiness-answer")
    )
    assert tone(tab) == "neutral"
    tab.set("readiness-limit", 500)
    assert tab.text("readiness-answer").startswith(
        "Not ready: 4 Blockers are open. The other condition is met."
    )
    assert "No open Blocker defects 4 open Not met" in tab.text("readiness-conditions")
    assert "✗ No open Blocker defects: 4 open now" in tab.props["readiness-summary"]["value"]


def test_open_severe_defects_are_shown_when_no_condition_names_them(tab):
    project = opened(tab, with_blockers(3), criterion=conditions(defects=500))
    assert tab.text("readiness-answer").startswith("Ready now")
    assert "3 Blockers are open, with no limit set." in tab.text("readiness-answer")
    assert "Open Blockers 3" in tab.text("readiness-answer")
    assert b"Open Blockers" in report.render(project)


def test_the_form_is_saved_and_the_tile_is_on_the_chart(tab):
    data = weekly(FALLING, start=date(2026, 1, 5))
    opened(tab, data)
    tab.set("readiness-limit", 8)
    tab.set("readiness-release", "2026-05-13")
    tab.set("readiness-field-use", 0.5)
    plan = Plan(release=data.calendar.time_at(date(2026, 5, 13)), field_use=0.5)
    verdict = srgm.assess(srgm.forecast(data), Criterion(defects=8, period=4), plan)
    assert tab.text("readiness-chance-value") == wording.chance(verdict.chance)
    assert "Chance on 13 May 2026" in tab.text("readiness-conditions")
    drawn = traces(tab, "readiness-after")["Forecast"]
    at = drawn["x"].index("2026-05-13 23:59:59")
    low, high = drawn["customdata"][at]
    assert f"{drawn['y'][at]:g} Range: {low:g} to {high:g}" in tab.text("readiness-answer")


def test_the_limit_can_be_put_in_other_terms(tab):
    project = opened(tab)
    tab.set("readiness-limit", 8)
    restated = {"rate": {"rate": 2}, "mtbf": {"mtbf": 0.5}, "defects": {"defects": 8}}
    for kind, limit in restated.items():
        tab.set("readiness-kind", kind)
        assert project_criterion(saved(project)) == Criterion(period=4, **limit)


def test_the_way_of_working_is_chosen_beside_the_verdict(tab):
    project = opened(tab, weekly(LEVEL))
    tab.set("readiness-process", "continuous")
    assert saved(project).settings.process == "continuous"
    assert re.match(r"Expect about 1\d defects per week\.", tab.text("readiness-answer"))


def test_a_field_that_holds_back_the_form_says_so(tab):
    project = opened(tab, XIE.until(2))
    slips = {"limit": 2.5, "period": "", "confidence": 0.9, "field-use": "0."}
    for name, slip in slips.items():
        tab.set(f"readiness-{name}", slip)
        assert tab.props[f"readiness-{name}"]["error"].startswith("Not saved")
    assert saved(project).stored_settings == {}
    for name in slips:
        tab.set(f"readiness-{name}", 60)
        assert tab.props[f"readiness-{name}"]["error"] is None
    assert saved(project).settings.criterion.defects == 60


def test_editing_keeps_a_limit_that_this_data_cannot_check(tab):
    project = opened(tab, criterion=conditions(defects=5, **NO_BLOCKERS))
    tab.set("readiness-limit", 500)
    assert saved(project).settings.criterion.open_severities == {"Blocker": 0}
    assert "leaves out your limit on open Blocker" in tab.props["readiness-summary"]["value"]


def test_the_words_and_the_track_record_follow_the_conditions(tab):
    opened(tab, query="readiness-method=open", criterion=conditions(defects=500))
    tab.set("readiness-confidence", 99.9)
    assert "99.9% needed" in tab.text("readiness-conditions")
    assert "100%" not in tab.text()
    tab.set("readiness-period", 2)
    assert "in the next 2 weeks" in tab.text("readiness-past")


def test_someone_elses_conditions_are_not_overwritten(tab):
    project = opened(tab)
    open_store().save_settings(project.id, ANY, criterion=conditions(defects=2))
    tab.set("readiness-limit", 30)
    assert "Someone else" in tab.notifications[0]
    assert saved(project).settings.criterion.defects == 2


def test_defects_that_are_not_slowing_get_a_count_for_each_date_and_no_date(tab):
    opened(tab, weekly(LEVEL), criterion=conditions(defects=10))
    assert tab.text("readiness-answer").startswith(
        "Not ready: defects after release will probably exceed 10. "
        "Defects are not slowing, so waiting is not expected to help."
    )
    assert tab.text("readiness-sign-off-value") == "No date yet"
    assert all(25 < count < 65 for count in traces(tab, "readiness-after")["Forecast"]["y"])


def test_a_verdict_never_contradicts_its_date_or_hides_a_chance():
    for limit in range(2, 40, 3):
        for release in (None, 16):
            settings = {"criterion": conditions(defects=limit), "plan": {"time": release}}
            briefing = project_briefing(
                open_store().create("A", weekly(FALLING), settings=settings)
            )
            assert briefing.label != "Cannot tell yet"
            assert briefing.is_ready or briefing.sign_off_words != "Now"
            assert briefing.is_ready == (briefing.chance >= 0.9)
            assert briefing.sign_off is None or briefing.sign_off < 12 + 53


def test_a_condition_that_is_met_today_is_not_shown_as_broken(tab):
    counts, blockers = [12] * 20, [3, 3, 3, 3] * 5
    fixed = [0, 0, 3, 9] * 5
    groups, fixes = (
        {"severity": {"Blocker": each, "Minor": [9] * 20}} for each in (blockers, fixed)
    )
    data = weekly(counts, fixed=[n + 9 for n in fixed], groups=groups, fixed_groups=fixes)
    criterion = conditions(defects=500, **NO_BLOCKERS)
    project = opened(tab, data, criterion=criterion, plan={"time": 23})
    assert re.match(
        "Not ready.*: new Blockers .* be open then. Every condition is met today.",
        tab.text("readiness-answer"),
    )
    assert tone(tab) == "caution"
    summary = tab.props["readiness-summary"]["value"]
    assert "! No open Blocker defects: 0 open now" in summary
    assert "✗" not in summary + report.render(project).decode()


def test_an_unfinished_week_is_drawn_as_its_count_so_far(tab):
    opened(tab, weekly([*FALLING, 4], time=[*range(1, 13), 12 + 2 / 7]))
    bars = traces(tab, "readiness-rate")["Found"]
    assert (bars["x"][-2:], bars["y"][-2:], bars["hovertext"][-1]) == ([12, 13], [4, 4], "so far")


def test_working_days_and_their_forecast_are_on_one_scale(tab):
    days = [day + 1 for day in range(42) if day % 7 < 5]
    data = FailureData.from_counts([10] * 30, days, unit="day", start=date(2026, 1, 5))
    opened(tab, data, process="continuous")
    drawn = traces(tab, "readiness-level")
    assert set(drawn["Found"]["y"]) == {10}
    assert drawn["Forecast"]["y"][0] == pytest.approx(10, rel=0.2)


def test_the_forecast_of_working_days_starts_where_the_data_ends(tab):
    days = [day + 1 for day in range(14) if day % 7 < 5]
    counts = [9, 12, 8, 7, 5, 4, 2, 2, 1, 1]
    opened(tab, FailureData.from_counts(counts, days, unit="day", start=date(2026, 1, 5)))
    drawn = traces(tab, "readiness-rate")
    assert "2026-01-17" <= drawn["Forecast"]["x"][0] < "2026-01-20"


def test_too_little_data_gets_no_figures(tab):
    opened(tab, weekly([0, 0, 1, 0, 0]), criterion=conditions(defects=5))
    assert tab.text("readiness-answer").startswith("Cannot tell yet: 1 defect in 5 weeks")
    assert not {"readiness-chance-value", "readiness-defects-value"} & tab.props.keys()


def test_open_blockers_are_said_even_with_too_little_data(tab):
    opened(tab, with_blockers(2, weeks=2), criterion=conditions(defects=500, **NO_BLOCKERS))
    assert tab.text("readiness-answer").startswith(
        "Not ready: 2 Blockers are open. There is too little data to forecast the rest."
    )
    assert "%" not in tab.text("readiness-conditions")


def test_the_change_is_from_the_verdict_as_it_was_given(tab):
    store = open_store()
    project = opened(tab, with_blockers(1, 11), criterion=conditions(defects=500, **NO_BLOCKERS))
    assert not {"readiness-changes", "readiness-verdicts"} & tab.props.keys()
    store.save_data(project.id, with_blockers(4), {}, 1)
    store.save_settings(project.id, ANY, criterion=conditions(defects=500))
    tab.open(f"/projects/{project.id}?readiness-history=open")
    changes = tab.text("readiness-changes")
    assert changes.startswith(
        "Since week 11 It was “Not ready”, and is now “Ready”. Open Blockers rose from 1 to 4."
    )
    assert changes.endswith("Found 4 new defects. The conditions changed too.")
    assert traces(tab, "readiness-verdicts")["Not ready"]["x"] == [11]
    assert "Not ready: 1 Blocker is open." in tab.text("readiness-history-body")


def test_earlier_releases_are_aligned_on_their_ship_dates(tab):
    peak_at_release = [1] * 9 + [31] + [1] * 5
    shipped = {"shipped": {"time": 10, "unit": "week"}}
    earlier = open_store().create("Old", weekly(peak_at_release), settings=shipped)
    opened(tab, weekly(FALLING), earlier=[earlier.id], plan={"time": 15})
    drawn = traces(tab, "readiness-rate")
    assert drawn["This release"]["x"][-1] == -3
    assert [x for x, y in zip(drawn["Old"]["x"], drawn["Old"]["y"], strict=True) if y > 1] == [
        -1,
        0,
        1,
    ]


def test_an_earlier_release_is_chosen_and_quoted(tab):
    earlier = open_store().create("Last year", SAMPLES["xie_previous"].data)
    project = opened(tab, XIE.until(11), "readiness-releases=open")
    tab.set("readiness-earlier", [earlier.id])
    tab.open(f"/projects/{project.id}?readiness-releases=open")
    assert "about 262 defects in all" in tab.text()


@pytest.mark.parametrize(
    ("later", "outcome", "limit"),
    [
        ([4, 3, 3, 2], "12 defects in the first 4 weeks, within the forecast’s range.", "Kept"),
        ([90, 80], "170 defects in the first 2 weeks, more than forecast.", "Exceeded"),
    ],
)
def test_a_shipped_release_is_shown_against_its_frozen_forecast(tab, later, outcome, limit):
    project = opened(tab, weekly(FALLING), criterion=conditions(defects=100))
    expected = project_briefing(project).expected
    shipping.mark_shipped(project, Moment(time=12, unit="week"), ANY)
    tab.open(f"/projects/{project.id}")
    assert f"Shipped after week 12. Expect about {expected.middle} defects" in tab.text()

    open_store().save_data(project.id, weekly(FALLING + later), {}, 1)
    tab.open(f"/projects/{project.id}")
    assert tab.text("readiness-answer").startswith(f"Shipped after week 12: {outcome}")
    assert tab.text("readiness-limit-value") == limit
    drawn = traces(tab, "readiness-field")
    assert (drawn["Found"]["y"][-1], drawn["Forecast"]["y"][4]) == (sum(later), expected.middle)
    assert outcome.encode() in report.render(saved(project))


@pytest.mark.parametrize(
    ("latest", "fixed", "words"),
    [([11] * 4, 3, "as usual. The backlog is growing"), ([60] * 4, 3, "unusually high.")],
)
def test_a_live_product_has_its_own_view(tab, latest, fixed, words):
    counts = LEVEL + latest
    opened(tab, weekly(counts, fixed=[fixed] * len(counts)), process="continuous")
    assert f"The last 4 weeks were {words}" in tab.text("readiness-answer")
    assert tab.text("readiness-latest-value") == str(sum(latest))
    assert not {"readiness-sign-off-value", "shipping-open"} & tab.props.keys()


@pytest.mark.parametrize(("other", "is_ready"), [([n * 9 for n in LEVEL], False), (FALLING, True)])
def test_ready_waits_for_a_reading_that_could_change_it(tab, other, is_ready):
    alternative = Alternative("Per week", {}, weekly(other))
    guess = Guess("totals", "These may be running totals.", "Totals", (alternative,))
    reading = {"guesses": [guess.to_dict()]}
    project = opened(tab, weekly(FALLING), reading=reading, criterion=conditions(defects=100))
    start = "Ready now" if is_ready else "Not ready until you confirm how the file was read."
    summary, printed = tab.props["readiness-summary"]["value"], report.render(project).decode()
    for place in (tab.text("readiness-answer"), summary, printed):
        assert start in place
        assert guess.warning in place
    assert project_briefing(project).is_ready == is_ready


def test_a_pin_shows_its_effect_first_and_keeps_the_forecasts_verdict_beside_it(tab):
    project = opened(tab, query="readiness-method=open", criterion=conditions(defects=12))
    own = project_briefing(project).headline_with_chance
    tab.set("readiness-model", "weibull")
    effect = tab.text("readiness-pin-effect")
    assert Pin.of(saved(project)) is None
    tab.set("readiness-pin", 1, prop="n_clicks")
    pinned = project_briefing(saved(project))
    assert pinned.pinned == "Weibull"
    assert own in effect
    assert pinned.headline in effect

    tab.open(f"/projects/{project.id}")
    assert f"The forecast itself says: {own}" in tab.text("readiness-answer")
    assert own in tab.props["readiness-summary"]["value"]
    tab.set("unpin", 1, prop="n_clicks")
    assert Pin.of(saved(project)) is None


def test_unpinning_does_not_undo_a_pin_that_someone_else_has_just_made(tab):
    project = opened(tab, pinned_model={"model": "weibull"})
    open_store().save_settings(project.id, ANY, pinned_model={"model": "gamma"})
    tab.set("unpin", 1, prop="n_clicks")
    assert "Someone else" in tab.notifications[0]
    assert saved(project).settings.pinned_model.model == "gamma"


def test_a_planned_date_that_has_passed_is_pointed_out(tab):
    start = date(2026, 1, 5)
    opened(tab, weekly(FALLING, start=start), plan={"date": start + timedelta(weeks=9)})
    assert "The planned date, 9 Mar 2026, has passed." in tab.text("readiness-answer")


def test_ready_points_out_open_defects_of_every_severe_level(tab):
    found = {"Blocker": [1] * 12, "Critical": [n - 1 for n in FALLING]}
    fixed = found | {"Critical": [*found["Critical"][:-1], 1]}
    data = weekly(
        FALLING,
        fixed=[*FALLING[:-1], 2],
        groups={"severity": found},
        fixed_groups={"severity": fixed},
    )
    opened(tab, data, criterion=conditions(defects=500, **NO_BLOCKERS))
    assert "2 Critical defects are open, with no limit set." in tab.text("readiness-answer")


def test_a_release_cycle_gets_no_total_from_its_earlier_releases(tab):
    shipped = {"shipped": {"time": 8, "unit": "week"}}
    earlier = open_store().create("Old", weekly(FALLING), settings=shipped)
    settings = {"process": "release-cycle", "earlier": [earlier.id]}
    opened(tab, weekly(LEVEL), "readiness-releases=open", **settings)
    said = tab.text("readiness-releases-body")
    assert "222 defects, 23 of them in the 4 weeks after release." in said
    assert "in all" not in said


def test_a_live_products_suggested_limit_is_its_worst_recent_period(tab):
    project = opened(tab, weekly([90] * 4 + [5] * 48 + [5, 20, 5, 5]), process="continuous")
    assert suggested_criterion(project).defects == 35


def test_the_count_after_release_says_when_it_is_for_the_planned_date(tab):
    opened(tab, criterion={"defects": 10, "period": 4})
    assert "after planned release" not in tab.text()
    opened(tab, criterion={"defects": 10, "period": 4}, plan={"time": XIE.end + 5})
    assert "Defects after planned release" in tab.text()


@pytest.mark.parametrize(("days_ago", "has_passed"), [(0, False), (13, True)])
def test_a_sign_off_date_that_has_passed_is_pointed_out(tab, days_ago, has_passed):
    start = date.today() - timedelta(len(FALLING) - 1 + days_ago)
    data = FailureData.from_counts(FALLING, unit="day", start=start)
    project = opened(tab, data, criterion={"defects": 10, "period": 4})
    assert data.end < project_briefing(project).sign_off < data.end + 13
    assert ("The expected sign-off date has passed." in tab.text()) == has_passed


def test_a_first_week_that_is_unfinished_is_not_scaled_up(tab):
    data = weekly([4], time=[4 / 7], start=date(2026, 1, 5))
    assert list(timeline.rates_found(data)[1]) == pytest.approx([4])
    opened(tab, data)
    assert "4 defects in 4 days is too little" in tab.text()
