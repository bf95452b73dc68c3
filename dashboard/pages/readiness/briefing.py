"""The briefing on the first screen and its charts, all of which follow the form."""

from typing import Any, NamedTuple

import dash_mantine_components as dmc
from dash import Output, html

from dashboard.analysis.readiness.briefing import Briefing, project_briefing
from dashboard.analysis.readiness.briefing_text import BriefingText, briefing_text
from dashboard.analysis.readiness.copied_summary import copied_summary
from dashboard.analysis.readiness.verdict_history import record_verdict
from dashboard.components.blocks import card, columns, headline, notice, stack, stat, stats
from dashboard.components.notices.assumptions import assumed_notice, assumed_words
from dashboard.components.notices.doubts import doubt_notices, recent_change_notice
from dashboard.components.notices.early_estimate import prior_notice
from dashboard.components.notices.pinned_model import pinned_notice
from dashboard.components.page import View, address
from dashboard.components.shipping import shipping_controls
from dashboard.components.wiring import project_callback
from dashboard.pages.readiness import charts, form
from dashboard.pages.readiness.checklist import checklist
from dashboard.store import Project


class BriefingParts(NamedTuple):
    """The contents of the page that change with the form."""

    answer: list[Any]
    checklist: list[Any]
    first_chart: Any
    further_charts: list[Any]
    summary: str


def briefing_section(view: View) -> html.Div:
    """Lay out the briefing, with the form beside the conditions."""
    project = view.project
    if project.settings.shipped:
        return _shipped_section(project)
    parts = _parts(project)
    buttons = [form.edit_button(), _copy_button(parts.summary), shipping_controls(project)]
    conditions = card(
        None,
        stack(*parts.checklist, id="readiness-conditions"),
        dmc.Group(buttons, gap="xs", mt="auto"),
    )
    first_chart = stack(parts.first_chart, id="readiness-first-chart")
    return stack(
        stack(*parts.answer, id="readiness-answer"),
        html.Div(
            [conditions, stack(form.conditions_form(project), first_chart)],
            className="columns briefing",
        ),
        None if project_briefing(project).pinned else prior_notice(project),
        recent_change_notice(view),
        columns(*parts.further_charts, id="readiness-charts"),
    )


@project_callback(
    Output("readiness-answer", "children"),
    Output("readiness-conditions", "children"),
    Output("readiness-first-chart", "children"),
    Output("readiness-charts", "children"),
    Output("readiness-summary", "value"),
    *form.SAVED,
    prevent_initial_call=True,
)
def follow_form(project: Project, *_: Any) -> BriefingParts:
    """Redraw all but the form after it has been saved."""
    return _parts(project)


def _parts(project: Project) -> BriefingParts:
    record_verdict(project)
    briefing, text = project_briefing(project), briefing_text(project)
    notices = [pinned_notice(project), *doubt_notices(project), assumed_notice(project)]
    first, *further = charts.forecast_cards(project, briefing)
    return BriefingParts(
        answer=[*_answer(text, _choices_link(project, briefing)), *notices],
        checklist=[*checklist(project, briefing, text), _changes(text)],
        first_chart=first,
        further_charts=[*further, charts.verdicts_card(project)],
        summary=copied_summary(project, text, assumed_words(project)),
    )


def _shipped_section(project: Project) -> html.Div:
    text = briefing_text(project)
    return stack(
        stack(*_answer(text), *doubt_notices(project), id="readiness-answer"),
        dmc.Group(
            [shipping_controls(project), _copy_button(copied_summary(project, text))], gap="xs"
        ),
        columns(*charts.shipped_cards(project), charts.verdicts_card(project)),
    )


def _answer(text: BriefingText, link: dmc.Anchor | None = None) -> list[Any]:
    figures = (stat(*figure, id=f"readiness-{name}-value") for name, figure in text.figures.items())
    return [
        headline(text.headline, [text.detail, " ", link] if link else text.detail, text.tone),
        notice(html.Strong(text.alert), "caution") if text.alert else None,
        stats(*figures),
    ]


def _choices_link(project: Project, briefing: Briefing) -> dmc.Anchor | None:
    if briefing.lead != "verdict" or briefing.is_ready:
        return None
    link = address("planning", project.id)
    return dmc.Anchor("See the choices", href=link, inherit=True, underline="always")


def _changes(text: BriefingText) -> html.Div | None:
    if not text.changes:
        return None
    return html.Div([html.H3(text.since), html.P(" ".join(text.changes))], id="readiness-changes")


def _copy_button(words: str) -> dmc.CopyButton:
    return dmc.CopyButton(
        "Copy summary",
        id="readiness-summary",
        value=words,
        copiedChildren="Copied",
        variant="default",
    )
