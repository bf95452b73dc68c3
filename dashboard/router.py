"""Find the page that an address names, and lay it out."""

import re
from typing import Any, NamedTuple

from dash import Input, Output, html

from dashboard import config, shell, wording
from dashboard.analysis.projects.tracker_export import fetched_words
from dashboard.components.blocks import empty_state, icon, link_button, stack
from dashboard.components.feedback import explain, guarded
from dashboard.components.notices.unusable_settings import unusable_notice
from dashboard.components.page import Page, View, address, query_in
from dashboard.components.shipping import no_data_yet
from dashboard.components.wiring import browser_callback, callback, memory
from dashboard.pages import PAGES, UNLISTED
from dashboard.store import NotFound, Project, open_store

_PATH = re.compile(r"(?:/projects/(?P<project>[\w-]+))?(?:/(?P<slug>[\w-]+))?/?")
_BY_SLUG = {page.slug: page for page in (*PAGES, *UNLISTED)}
_PROJECT_OPENS_ON = "readiness"

browser_callback(
    "currentRoute", Output("route", "data"), Input("url", "href"), Input("redraw", "data")
)
browser_callback("showTitle", Input("page-title", "data"), prevent_initial_call=True)


class Screen(NamedTuple):
    """What an address shows: the page, the navigation and the tab's title."""

    content: Any
    navigation: Any
    title: str


@callback(
    Output("page", "children"),
    Output("navigation", "children"),
    Output("page-title", "data"),
    Input("route", "data"),
    prevent_initial_call=True,
)
def show(route: dict[str, str]) -> Screen:
    """Lay out the page that the address names, or say why there is none."""
    named = _PATH.fullmatch(route["path"].removeprefix(config.base_path()))
    page = named and _BY_SLUG.get(named["slug"] or (_PROJECT_OPENS_ON if named["project"] else ""))
    if not named or not page:
        return _error_screen(
            "There is no such page", "Check the address, or start from the projects."
        )
    if not named["project"]:
        return _screen(page, None, [_without_project(page, route["search"])], route)
    try:
        view = View.at(open_store().get(named["project"]), route["search"])
    except NotFound:
        return _error_screen("This project is not here", "It may have been deleted.")
    except Exception as error:
        return _error_screen("This project could not be opened", explain(error))
    if view.project.awaits_data and page.slug != "upload":
        return _screen(page, view.project, [no_data_yet(view.project)], route)
    sections = [guarded(draw, view) for draw in page.sections]
    return _screen(page, view.project, [unusable_notice(view.project), *sections], route)


def _screen(page: Page, project: Project | None, parts: list[Any], route: dict[str, str]) -> Screen:
    project_id = project.id if project else None
    top = html.Div(
        [html.H1(page.title), _project_line(project) if project else None], className="page-top"
    )
    # A new key makes the browser drop the last page's controls instead of reusing them.
    content = stack(top, *parts, memory("project-id", project_id), key=route.get("visit"))
    title = " · ".join([page.title, project.name if project else shell.NAME])
    return Screen(content, shell.navigation(page, project_id), title)


def _project_line(project: Project) -> html.P:
    """Return the project's name, how much data it has, and the link to its report."""
    if project.awaits_data:
        return html.P(html.Strong(project.name))
    data = project.data
    extent = f"{wording.count(data.total, 'defect')} up to {wording.when(data, data.end)}"
    if connection := project.settings.connection:
        extent += f", {fetched_words(connection)}"
    link: dict[str, Any] = {"href": address("report", project.id), "data-keeps-query": ""}
    report = html.A([icon("download"), "Download report"], id="report", **link)
    return html.P([html.Strong(project.name), html.Span(extent), report])


def _without_project(page: Page, search: str) -> Any:
    if page.from_query:
        return guarded(page.from_query, query_in(search))
    if page.without_project:
        return guarded(page.without_project)
    return empty_state(
        page.icon,
        "No project is open",
        "Upload your weekly defect counts, or open a project or a sample, and this page fills in.",
        link_button("Upload a file", address("upload")),
        link_button("See projects and samples", address(), primary=False),
    )


def _error_screen(title: str, text: str) -> Screen:
    top = html.Div(html.H1(shell.NAME), className="page-top")
    content = empty_state("warning", title, text, link_button("See projects", address()))
    return Screen(stack(top, content), shell.navigation(None, None), shell.NAME)
