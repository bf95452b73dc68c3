"""The conditions as a checklist, with the suggested limit until one is accepted."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, State, html
from dash.exceptions import PreventUpdate

from dashboard.analysis.readiness.briefing import Briefing
from dashboard.analysis.readiness.briefing_text import BriefingText
from dashboard.analysis.readiness.checklist import STATUS_TONES, ChecklistRow
from dashboard.analysis.settings import suggested_criterion, suggestion_words
from dashboard.components.blocks import caption, icon
from dashboard.components.unchecked_limits import unchecked_limits_offer
from dashboard.components.wiring import project_callback, redraw_page
from dashboard.pages.readiness import form
from dashboard.store import Project, Seen, open_store

# For each status: its icon, and what a screen reader says for it.
_ICONS = {
    "met": ("check", "Met"),
    "at-risk": ("warning", "At risk"),
    "not-met": ("stop", "Not met"),
    "unknown": ("info", "Not known"),
}


def checklist(project: Project, briefing: Briefing, text: BriefingText) -> list[Any]:
    """Return the table of conditions, and the offer of a limit if there is none."""
    suggestion = None if briefing.has_limit else _suggestion(project, briefing)
    return [_table(text), unchecked_limits_offer(project), suggestion]


def _table(text: BriefingText) -> html.Table | None:
    rows, overall = text.conditions, text.overall
    if not rows:
        return None
    chance_word, _, when = text.chance_header.partition(" ")
    headers: tuple[Any, ...] = ("Conditions", "Now", [chance_word, html.Div(when)])
    parts: list[Any] = [
        html.Thead(html.Tr([html.Th(header, scope="col") for header in headers])),
        html.Tbody([_row(row) for row in rows]),
    ]
    if overall:
        chance = html.Td(overall.chance, id="readiness-chance-value")
        parts.append(
            html.Tfoot(html.Tr([html.Th(overall.condition, scope="row", colSpan=2), chance]))
        )
    return html.Table(parts, className="checklist")


def _row(row: ChecklistRow) -> html.Tr:
    (icon_name, label), tone = _ICONS[row.status], STATUS_TONES[row.status]
    labelled: dict[str, Any] = {"aria-label": label}
    mark = html.Span(icon(icon_name), className=f"tone-{tone}", role="img", **labelled)
    condition = html.Th(html.Div([mark, row.condition]), scope="row")
    return html.Tr([condition, html.Td(row.now), html.Td(row.chance)])


def _suggestion(project: Project, briefing: Briefing) -> html.Div | None:
    if briefing.expected is None or briefing.live:
        return None
    [limit] = suggested_criterion(project).conditions
    words = f"Suggested limit: {limit.describe(project.data.calendar.unit)}."
    accept = dmc.Button("Use this limit", id="readiness-accept")
    return html.Div(
        [html.Div([words, caption(suggestion_words(project))]), accept], className="suggestion"
    )


@project_callback(
    Input("readiness-accept", "n_clicks"),
    State(form.CRITERION_SEEN, "data"),
    prevent_initial_call=True,
)
def accept_suggestion(project: Project, clicks: int | None, seen: Seen) -> None:
    """Save the suggested limit beside any conditions on open defects."""
    if not clicks:
        raise PreventUpdate
    suggested = suggested_criterion(project)
    accepted = form.saved_conditions(project).changed(
        defects=suggested.defects, period=suggested.period, unit=project.data.calendar.unit
    )
    open_store().save_settings(project.id, seen, criterion=accepted)
    redraw_page()
