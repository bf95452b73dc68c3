"""The button in a notice that clears the settings that the notice is about."""

from collections.abc import Callable, Iterable

import dash_mantine_components as dmc
from dash import Input, State, html
from dash.exceptions import PreventUpdate

from dashboard.components.wiring import memory, project_callback, redraw_page
from dashboard.store import Project, Seen, open_store


def clear_button(
    id: str, label: str, keys_of: Callable[[Project], Iterable[str]]
) -> Callable[[Project], html.Span]:
    """Register a button that clears the settings `keys_of(project)`, and return its layout.

    Call this once, at import. Call the function that it returns to draw the button.
    """

    @project_callback(Input(id, "n_clicks"), State(f"{id}-seen", "data"), prevent_initial_call=True)
    def clear(project: Project, clicks: int | None, seen: Seen) -> None:
        if not clicks:
            raise PreventUpdate  # The button has only just been drawn.
        open_store().save_settings(project.id, seen, **dict.fromkeys(keys_of(project)))
        redraw_page()

    def draw(project: Project) -> html.Span:
        button = dmc.Button(label, id=id, variant="default", size="compact-sm")
        return html.Span([button, memory(f"{id}-seen", project.seen)])

    return draw
