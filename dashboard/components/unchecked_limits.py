"""The offer to remove saved limits that the data cannot check, and that so withhold "ready"."""

import dash_mantine_components as dmc
from dash import Input, State, html
from dash.exceptions import PreventUpdate

from dashboard import wording
from dashboard.components.blocks import caption
from dashboard.components.wiring import memory, project_callback, redraw_page
from dashboard.store import Project, Seen, open_store


def unchecked_limits_offer(project: Project) -> html.Div | None:
    """Name those limits, with a button that removes them. The conditions form cannot show them."""
    saved = project.settings.criterion
    if saved is None or not (unchecked := saved.left_out(project.data)):
        return None
    words = f"Not checked: your limit on {wording.listing(unchecked)} defects."
    cure = caption("Upload data that records them, or remove the limit.")
    remove = dmc.Button("Remove this limit", id="unchecked-remove", variant="default")
    parts = [html.Div([words, cure]), remove, memory("unchecked-seen", project.seen)]
    return html.Div(parts, className="suggestion")


@project_callback(
    Input("unchecked-remove", "n_clicks"),
    State("unchecked-seen", "data"),
    prevent_initial_call=True,
)
def _remove(project: Project, clicks: int | None, seen: Seen) -> None:
    if not clicks or (saved := project.settings.criterion) is None:
        raise PreventUpdate
    open_store().save_settings(project.id, seen, criterion=saved.checkable(project.data))
    redraw_page()
