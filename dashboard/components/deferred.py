"""Sections that are drawn after the rest of the page, or only once the user opens them."""

from collections.abc import Callable
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, html
from dash.exceptions import PreventUpdate

from dashboard.components.blocks import placeholder
from dashboard.components.feedback import guarded
from dashboard.components.page import Section, View
from dashboard.components.wiring import keep_in_url, project_callback
from dashboard.store import Project

_ROUTE = State("route", "data")
_NOT_DRAWN = "not-drawn"

AppliesTo = Callable[[View], bool]
"""Tells whether a section belongs on the page for this project."""


def _always(view: View) -> bool:
    return True


def deferred(id: str, height: int = 420, when: AppliesTo = _always) -> Callable[[Section], Section]:
    """Draw a slow section in a request of its own. A placeholder of `height` shows meanwhile."""

    def decorate(draw: Section) -> Section:
        @project_callback(Output(id, "children"), Input(id, "id"), _ROUTE)
        def fill(project: Project, _: str, route: dict[str, str]) -> Any:
            return guarded(draw, View.at(project, route["search"]))

        def section(view: View) -> html.Div | None:
            return html.Div(placeholder(height), id=id, className="stack") if when(view) else None

        return section

    return decorate


def folded(
    id: str, title: str, hint: str = "", when: AppliesTo = _always
) -> Callable[[Section], Section]:
    """Show a section as a closed fold, and draw its content only when the user opens it."""

    def decorate(draw: Section) -> Section:
        # The body's class records whether it has been drawn, so that it is drawn only once.
        @project_callback(
            Output(f"{id}-body", "children"),
            Output(f"{id}-body", "className"),
            Input(id, "value"),
            State(f"{id}-body", "className"),
            _ROUTE,
            prevent_initial_call=True,
        )
        def fill(project: Project, opened: str | None, classes: str, route: dict[str, str]) -> Any:
            if not opened or classes != _NOT_DRAWN:
                raise PreventUpdate
            return guarded(draw, View.at(project, route["search"])), "stack"

        keep_in_url(id, id)

        def section(view: View) -> dmc.Accordion | None:
            if not when(view):
                return None
            is_open = view.query.get(id) == "open"
            body = html.Div(
                guarded(draw, view) if is_open else placeholder(160),
                id=f"{id}-body",
                className="stack" if is_open else _NOT_DRAWN,
            )
            label = [
                html.Span(title, className="fold-title"),
                hint and html.Span(hint, className="caption"),
            ]
            item = [dmc.AccordionControl(label), dmc.AccordionPanel(body)]
            return dmc.Accordion(
                dmc.AccordionItem(item, value="open"),
                id=id,
                value="open" if is_open else None,
                order=3,
                className="fold",
            )

        return section

    return decorate
