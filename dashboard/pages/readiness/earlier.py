"""The choice of earlier releases to learn from, and what each suggests."""

from typing import Any

from dash import Input, Output, State, html

from dashboard import wording
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.analysis.readiness.held_rate import held_rate_words
from dashboard.analysis.readiness.verdict_words import after_release
from dashboard.components.blocks import caption, stack
from dashboard.components.deferred import folded
from dashboard.components.earlier_picker import earlier_picker
from dashboard.components.page import View
from dashboard.components.wiring import memory, project_callback, redraw_page
from dashboard.pages.readiness import form
from dashboard.store import Project, open_store
from srgm_core import InputError
from srgm_core.forecasting import defects_after_shipping


@folded("readiness-releases", "Earlier releases", when=form.is_shown)
def earlier_releases(view: View) -> html.Div:
    """Return what each earlier release suggests, and the field that names them."""
    store, project = open_store(), view.project
    lines = [
        html.Li([html.Strong(each.name), ": ", _comparison(project, each)])
        for each in store.earlier(project)
    ]
    note = None
    if project_briefing(project).pinned:
        note = "The pinned model does not use them."
    elif project.settings.process == "test-phase":
        note = "Each is only a cross-check. Go by the forecast, which weighs them with your data."
    return stack(
        html.Ul(lines, className="plain-list") if lines else None,
        caption(note) if lines and note else None,
        earlier_picker("readiness-earlier", project, store.projects()),
        memory("readiness-earlier-seen", project.seen),
    )


def _comparison(project: Project, earlier: Project) -> str:
    """Say what an earlier release had. Only a test phase has a total to estimate from it."""
    data = project.data
    if project.settings.process != "test-phase":
        found, period = (
            wording.count(earlier.data.total, "defect"),
            project_briefing(project).period,
        )
        if counts := defects_after_shipping(data, [earlier.data], period):
            return f"{found}, {counts[0]:,} of them {after_release(data, period)}."
        return f"{found}."
    try:
        return f"at its rate of finding, this release has {held_rate_words(data, earlier.data)}."
    except InputError as error:
        return str(error)


@project_callback(
    Output("readiness-earlier-seen", "data"),
    Input("readiness-earlier", "value"),
    State("readiness-earlier-seen", "data"),
    # A second choice, made before the first is answered, would be in conflict with it.
    running=[(Output("readiness-earlier", "readOnly"), True, False)],
    prevent_initial_call=True,
)
def name_earlier(project: Project, chosen: list[str], seen: Any) -> Any:
    """Save the projects that the forecast learns from."""
    saved = open_store().save_settings(project.id, seen, earlier=chosen)
    redraw_page()
    return saved.seen
