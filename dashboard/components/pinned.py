"""The notice that a page's figures rest on one pinned model, with the way back."""

import dash_mantine_components as dmc
from dash import Input, State, html
from dash.exceptions import PreventUpdate

from dashboard.analysis.forecast import Pin
from dashboard.analysis.readiness.briefing import briefing_if_pinned
from dashboard.analysis.readiness.cautions import pin_words
from dashboard.components.blocks import notice
from dashboard.components.wiring import memory, project_callback, redraw_page
from dashboard.store import Project, Seen, open_store


def pin_effect(project: Project, pin: Pin) -> html.Div:
    """Return a notice of what pinning `pin` would do to the verdict, to show before it is saved."""
    own, pinned = briefing_if_pinned(project, None), briefing_if_pinned(project, pin)
    lines = [
        html.Div([html.Strong("The forecast: "), own.headline_with_chance]),
        html.Div([html.Strong("This model alone: "), pinned.headline_with_chance]),
        html.Div("One model's odds hold only if it is right, and are usually too sure."),
    ]
    return notice(lines, "neutral" if own.label == pinned.label else "caution")


def pinned_notice(project: Project) -> html.Div | None:
    """Return the notice of a pinned model, with the forecast's own verdict beside it."""
    if (text := pin_words(project)) is None:
        return None
    undo = dmc.Button("Unpin", id="unpin", variant="default", size="compact-sm")
    seen = memory("unpin-seen", project.seen)
    return notice([text, " ", undo, seen], "caution")


@project_callback(
    Input("unpin", "n_clicks"), State("unpin-seen", "data"), prevent_initial_call=True
)
def unpin(project: Project, clicks: int | None, seen: Seen) -> None:
    """Go back to the usual forecast."""
    if not clicks:
        raise PreventUpdate  # The notice has only just been drawn.
    open_store().save_settings(project.id, seen, pinned_model=None)
    redraw_page()
