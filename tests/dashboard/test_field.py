"""Fixes that fail, coverage, the field, and a change of environment, through the pages."""

import re

import numpy as np
import pytest

import srgm_core as srgm
from dashboard import wording
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.analysis.settings import project_plan
from dashboard.components.page import View
from dashboard.pages.models import imperfect_fixes, measures
from dashboard.store import open_store
from dashboard.store.settings import CriterionSetting, PlanSetting
from srgm_core import Debugging, FailureData, Plan, Usage
from srgm_core.data.samples import SAMPLES
from srgm_core.models import draw_counts
from tests.dashboard.stored import put_unchecked

DATA = SAMPLES["xie_current"].data
COVERAGE = np.cumsum([9, 2, 11, 3, 8, 12, 1, 9, 4, 10, 2, 9]) / 100
COVERED = FailureData.from_counts(
    draw_counts(400 * np.diff(COVERAGE, prepend=0), seed=0), coverage=COVERAGE
)
LIMIT = CriterionSetting.of(DATA, srgm.Criterion.usual(DATA))
RUSHED = {"fixes": 100, "reopened": 10, "p": 0.6, "found": DATA.total}


def visit(tab, page, data=DATA, **settings):
    project = open_store().create("Atlas", data, settings=settings)
    tab.open(f"/projects/{project.id}/{page}")
    return project.id


def test_a_what_if_on_fixes_changes_nothing_until_it_is_used_and_then_everything(tab):
    id = visit(tab, "planning?planning-fixes=open&release=34", criterion=LIMIT)
    before = tab.text("planning-chance-value")
    tab.set("fixes-made", 200)
    tab.set("fixes-reopened", 20)
    assert "as they have so far: 10% of fixes fail" in tab.text("fixes-result")
    tab.set("fixes-failing", 40)
    changed = srgm.change_debugging(
        srgm.forecast(DATA), past=Debugging(p=0.9), future=Debugging(p=0.6)
    )
    after = wording.chance(srgm.assess(changed, plan=Plan(release=34)).chance)
    assert f"goes from {before} to {after}" in tab.text("fixes-result")
    left = re.search(r"As so far .* (\d+) With the change .* (\d+) Down", tab.text("fixes-result"))
    assert int(left[1]) < int(left[2])
    assert open_store().get(id).settings.fix_quality is None

    tab.set("fixes-save", 1, prop="n_clicks")
    assert project_briefing(open_store().get(id)).verdict == srgm.assess(changed)
    tab.open(f"/projects/{id}/readiness")
    assert "from now on 40% of fixes fail (10% so far)" in tab.text()
    assert "from now on 40% of fixes fail" in tab.props["readiness-summary"]["value"]

    tab.open(f"/projects/{id}/planning?planning-fixes=open&release=34")
    assert tab.text("planning-chance-value") == after
    tab.set("fixes-clear", 1, prop="n_clicks")
    assert open_store().get(id).settings.fix_quality is None


def test_impossible_counts_are_explained(tab):
    visit(tab, "planning?planning-fixes=open&fixes-made=10&fixes-reopened=12&fixes-adding=x")
    assert "never improve" in tab.text("fixes-result")


def test_newer_data_warns_of_counting_a_change_twice(tab):
    visit(tab, "readiness", fix_quality=RUSHED | {"found": DATA.total - 5})
    assert "counted twice" in tab.text()


@pytest.mark.parametrize("record", ["x", [], {"fixes": "many"}, {"fixes": 9, "p": 7}])
def test_an_unreadable_record_leaves_the_forecast_alone(record):
    project = put_unchecked(open_store().create("Atlas", DATA), fix_quality=record)
    assert project_briefing(project).verdict == srgm.assess(srgm.forecast(DATA))


def test_the_models_allow_for_the_saved_counts(tab):
    visit(tab, "models?models-imperfect=open", fix_quality=RUSHED)
    assert "90% of the fixing has been real progress" in tab.text("models-imperfect-body")


def test_support_starts_from_the_defects_left_and_follows_the_fields(tab):
    id = visit(tab, "planning?planning-after-release=open&release=28", criterion=LIMIT)
    [left] = srgm.forecast(DATA).after_release([0.5], 26)
    assert f"about {left:.0f} reports" in tab.text("support-result")
    assert "peak comes at once" in tab.text("support-result")
    tab.set("support-kind", "product")
    tab.set("support-deferred", 20)
    assert re.search(r"peak comes about \d+ weeks in", tab.text("support-result"))
    [odds] = re.findall(r"chance of being ready now is (.+?%)", tab.text("support-result"))

    tab.set("support-save", 1, prop="n_clicks")
    assert project_plan(open_store().get(id)) == Plan(usage=Usage.product(8), deferred=0.2)
    tab.open(f"/projects/{id}/planning?planning-after-release=open&release=28")
    assert tab.text("planning-chance-value") == odds
    assert "the limit is easier to keep" in tab.text()
    tab.set("support-ramp", "")
    assert "Enter how long" in tab.text("support-result")


def test_usage_keeps_its_meaning_in_another_unit():
    weekly, daily = (FailureData.from_counts([3, 2], unit=unit) for unit in ("week", "day"))
    record = PlanSetting.of(weekly, Plan(usage=Usage.product(2)))
    assert record.for_data(daily).usage == Usage.product(14)


def test_coverage_is_found_to_explain_the_defects(tab):
    visit(tab, "models?models-measures=open", COVERED)
    text = tab.text("models-measures-body")
    assert "Coverage explains the defects best" in text
    low, high = map(int, re.search(r"\((\d+) to (\d+) on the curves", text).groups())
    assert low < 400 * 0.2 < high
    assert "testing-domain model" in text


def test_coverage_that_has_stalled_is_explained(tab):
    data = FailureData.from_counts([9, 7, 6, 4, 3, 2], coverage=[0.2, 0.4, 0.5, 0.6, 0.6, 0.6])
    visit(tab, "models?models-measures=open", data)
    assert "coverage alone cannot explain" in tab.text("models-measures-body")


def test_plain_counts_get_no_fold_for_measures_or_fixes():
    view = View(open_store().create("Atlas", DATA))
    assert (measures(view), imperfect_fixes(view)) == (None, None)


def test_a_move_to_another_environment_is_measured(tab):
    hazard = np.cumsum([0.05] * 8 + [0.15] * 10)
    found = draw_counts(-5000 * np.diff(np.exp(-hazard), prepend=1), seed=0)
    visit(tab, "change-points?changes-environment=open", FailureData.from_counts(found))
    tab.set("environment-after", "8.0")
    [ratio] = re.findall(r"after period 8, .* found ([\d.]+) times", tab.text("environment-result"))
    assert float(ratio) == pytest.approx(3, rel=0.15)
