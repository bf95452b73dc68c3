"""The words, charts and table that the report's template lays out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import srgm_core
from dashboard import wording
from dashboard.analysis.planning.choices import Choices, project_choices
from dashboard.analysis.planning.costs import cost_advice
from dashboard.analysis.planning.what_if import WhatIf, what_if_words
from dashboard.analysis.readiness.briefing import Briefing, project_briefing
from dashboard.analysis.readiness.briefing_text import (
    BriefingText,
    briefing_text,
    forecast_assumptions,
)
from dashboard.analysis.readiness.cautions import cautions, recent_change_warning
from dashboard.analysis.settings import unusable_setting_words
from dashboard.components.notices.assumptions import assumed_words
from dashboard.components.notices.early_estimate import prior_words
from dashboard.report import charts
from dashboard.report.charts import ColumnChart, RangeChart
from dashboard.report.data_table import DataTable, data_table
from dashboard.store import Project, open_store
from srgm_core.data import SAMPLES


@dataclass(frozen=True, kw_only=True)
class ReportContent:
    """All that the report's template lays out."""

    name: str
    subtitle: str
    what_if: str | None
    """How the reported plan differs from the saved one."""
    text: BriefingText
    cautions: Sequence[str]
    choices: Choices
    costs: str | None
    found_chart: ColumnChart
    range_chart: RangeChart | None
    assumptions: Sequence[str]
    source: Sequence[str]
    data: DataTable


def report_content(project: Project, query: Mapping[str, str]) -> ReportContent:
    """Gather the report on the saved plan, or on the what-if in `query`."""
    data, what_if = project.data, WhatIf.of(project, query)
    is_shipped = project.settings.shipped is not None
    changes = None if is_shipped else what_if_words(project, what_if)
    briefing = None if is_shipped else project_briefing(project, what_if.criterion, what_if.plan)
    extent = f"{wording.count(data.total, 'defect')} up to {wording.when(data, data.end)}"
    costs = None if is_shipped else cost_advice(project, what_if)
    if briefing:
        range_chart = charts.after_release_chart(project, briefing)
    else:
        range_chart = charts.since_release_chart(project)
    return ReportContent(
        name=project.name,
        subtitle=f"Release report of {wording.day(date.today())} · {extent}",
        what_if=changes,
        text=briefing_text(project, briefing if changes else None),
        cautions=_cautions(project, briefing),
        choices=project_choices(project, what_if) if briefing else Choices(),
        costs=costs.words if costs else None,
        found_chart=charts.found_chart(project, briefing),
        range_chart=range_chart,
        assumptions=_assumptions(project, briefing) if briefing and briefing.expected else [],
        source=_source(project),
        data=data_table(data),
    )


def _cautions(project: Project, briefing: Briefing | None) -> list[str]:
    sentences: list[str | None] = [*cautions(project, briefing), *unusable_setting_words(project)]
    if briefing and briefing.lead == "forecast":
        sentences.append("No limit is set on the defects after release, so there is no go-ahead.")
    if briefing and project.data.total:
        sentences += [recent_change_warning(project), *assumed_words(project)]
    return [sentence for sentence in sentences if sentence]


def _assumptions(project: Project, briefing: Briefing) -> list[str]:
    process = wording.PROCESS_NAMES[project.settings.process].lower()
    sentences = [
        f"Way of working: {process}.",
        forecast_assumptions(briefing.plan),
        prior_words(project),
    ]
    if briefing.sign_off_range:
        sentences.append("The sign-off date falls within its range about 8 times in 10.")
    if not briefing.pinned and (earlier := open_store().earlier(project)):
        sentences.append(f"It learns from {wording.count(len(earlier), 'earlier release')}.")
    return [sentence for sentence in sentences if sentence]


def _source(project: Project) -> list[str]:
    sample, notes = SAMPLES.get(project.settings.sample or ""), project.reading.get("notes")
    return [
        f"Version {project.version} of the data, saved on {wording.day(project.saved_at)}.",
        *([f"Source: {sample.credit}."] if sample else []),
        *(map(str, notes) if isinstance(notes, list) else []),
        f"Worked out by srgm-dashboard {srgm_core.__version__}.",
    ]
