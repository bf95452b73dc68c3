import re
from datetime import date

import numpy as np
import pytest
from bs4 import BeautifulSoup

from dashboard import cli, report
from dashboard.analysis.planning.choices import project_choices
from dashboard.analysis.projects.samples import project_for
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.app import create_app
from dashboard.store import open_store
from dashboard.store.archive import export_project
from srgm_core import FailureData, Plan
from srgm_core.data.samples import SAMPLES

MARKUP = '</script><img src="x">'
FALLING = FailureData.from_counts([41, 35, 38, 24, 19, 21, 12, 9, 10, 5, 4, 4], unit="week")
TIGHT = {"criterion": {"defects": 10, "period": 4}, "plan": {"time": 15}}


def main_of(content):
    return BeautifulSoup(content, "html.parser").main


def test_the_report_states_the_briefing_once_with_the_data_after_it():
    project = project_for(SAMPLES["simulated_product"])
    page, briefing = main_of(report.render(project)), project_briefing(project)
    assert page.text.count(briefing.headline) == 1
    assert len(page.select("#conditions tr")) == len(briefing.conditions) + 2
    assert page.select_one("#changes").text
    assert "Simulated data, not a real" in page.select_one("#data").text
    assert len(page.select("#data tbody tr")) == len(project.data)


def test_the_charts_need_nothing_that_mail_removes_and_are_to_scale():
    content = report.render(open_store().create("Atlas", FALLING, settings=TIGHT))
    assert not re.search(rb"<(script|svg|img|canvas)|url\(|https?:", content)
    columns = main_of(content).select("#found-chart td[title]")[: len(FALLING)]
    assert [int(column.text.split()[0]) for column in columns] == FALLING.failures.tolist()
    heights = np.array([int(column.select_one("[bgcolor]")["height"]) for column in columns])
    assert heights / heights[0] == pytest.approx(FALLING.failures / 41, abs=0.01)


def test_it_holds_the_choices_and_the_planned_dates_forecast():
    project = open_store().create("Atlas", FALLING, settings=TIGHT)
    page, expected = main_of(report.render(project)), project_briefing(project).expected
    offers = project_choices(project).offers
    assert (
        [each.text for each in page.select("#choices b")] == [f"{o.title}." for o in offers] != []
    )
    planned = f"Week 15 (planned) {expected.middle} ({expected.range_words})"
    assert planned in page.select_one("#range-chart").get_text(" ", strip=True)


def test_costs_appear_only_once_they_are_given():
    costs = {"fix_in_test": 500, "fix_in_field": 5000, "testing": 4000, "support": 26}
    for settings in (TIGHT, TIGHT | {"costs": costs}):
        page = main_of(report.render(open_store().create("Atlas", FALLING, settings=settings)))
        assert ("cheapest" in page.text) == ("costs" in settings)


def test_a_what_if_is_reported_and_says_so():
    project = open_store().create("Atlas", FALLING, settings=TIGHT)
    client = create_app(local=True).server.test_client()
    tried = main_of(client.get(f"/projects/{project.id}/report?release=30&other=1").data)
    assert "not the saved plan. It changes release: Week 30." in tried.select_one("#what-if").text
    assert tried.h2.text == project_briefing(project, plan=Plan(release=30)).headline
    for query in ("", "release=15", "release=soon"):
        same = main_of(client.get(f"/projects/{project.id}/report?{query}").data)
        assert not same.select("#what-if")
        assert same.h2.text == project_briefing(project).headline != tried.h2.text


def test_the_largest_data_still_makes_a_small_file():
    counts = np.random.default_rng(0).poisson(3, 20_000)
    data = FailureData.from_counts(counts, unit="day", start=date(1970, 1, 1), effort=counts + 1)
    content = report.render(open_store().create("Atlas", data))
    assert len(content) < 300_000
    assert b"of 20,000 rows" in content


def test_users_text_stays_text():
    data = FailureData.from_counts(
        [30, 19, 12, 8, 4, 3, 1, 1], effort=[1] * 8, labels=[MARKUP] * 8, unit=MARKUP
    )
    content = report.render(open_store().create(MARKUP, data, {"notes": [MARKUP]}, settings=TIGHT))
    assert b"<img" not in content
    assert main_of(content).h1.text == MARKUP


@pytest.mark.parametrize("counts", [[4], [0] * 6, [1, 3, 4, 8, 11, 15, 22]])
def test_nothing_is_advised_from_figures_that_the_user_did_not_give(counts):
    page = main_of(report.render(open_store().create("Atlas", FailureData.from_counts(counts))))
    assert page.h2.text.startswith(("Cannot tell", "Expect about"))
    assert not page.select("#choices, #costs, #conditions")
    assert not {"nan", "inf", "None"} & set(page.get_text(" ").split())


def test_the_command_reports_on_a_name_an_export_or_a_file_of_defects(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    project = open_store().create("Atlas 2", FailureData.from_counts([9, 4]))
    (tmp_path / "kept.json").write_bytes(export_project(open_store(), project.id))
    (tmp_path / "weekly.csv").write_text("Week,Defects\n1,9\n2,4\n")
    written = {
        (): "atlas-2-report.html",
        ("atlas 2", "-o", "named.html"): "named.html",
        ("kept.json", "--output", "kept.html"): "kept.html",
        ("weekly.csv",): "weekly-report.html",
    }
    for arguments, file in written.items():
        assert cli.main(["report", *arguments]) == 0
        assert "13 defects" in main_of((tmp_path / file).read_bytes()).select_one("#subtitle").text
    assert open_store().projects() == [project]


def test_the_command_lists_the_projects_when_it_cannot_tell_which(capsys):
    twins = [open_store().create("Atlas", FailureData.from_counts([n])) for n in (1, 2)]
    for name in ("Atlas", "Borealis"):
        assert cli.main(["report", name]) == 2
        listed = capsys.readouterr().err
        assert all(f"{twin.id}  Atlas" in listed for twin in twins)


def test_another_chance_needed_does_not_turn_the_suggested_limit_into_a_verdict():
    page = main_of(report.render(open_store().create("Atlas", FALLING), {"confidence": "60"}))
    assert page.h2.text.startswith("Expect about")
    assert "No limit is set" in page.select_one("#cautions").text


def test_a_what_if_on_a_pinned_model_gives_the_forecasts_verdict_on_the_same_what_if():
    pinned = TIGHT | {"pinned_model": {"model": "weibull"}}
    page = main_of(report.render(open_store().create("A", FALLING, settings=pinned), {"pace": "2"}))
    unpinned = open_store().create("B", FALLING, settings=TIGHT)
    own = project_briefing(unpinned, plan=Plan(release=15, pace=2)).headline_with_chance
    assert own != project_briefing(unpinned).headline_with_chance
    assert f"The forecast itself says: {own}" in page.select_one("#cautions").text
