"""The list of projects."""

from dash import dcc, html

from dashboard import wording
from dashboard.components.blocks import card, headline, stack
from dashboard.components.page import address
from dashboard.figures.sparkline import sparkline
from dashboard.pages.projects import manage, starting
from dashboard.store import Project


def section(projects: list[Project]) -> html.Div:
    top = [headline(wording.count(len(projects), "project")), starting.buttons("New project")]
    rows = html.Table(html.Tbody([_row(project) for project in projects]))
    return stack(html.Div(top, className="card-top"), card(None, html.Div(rows, className="table")))


def _row(project: Project) -> html.Tr:
    data = project.data
    return html.Tr(
        [
            html.Th(dcc.Link(project.name, href=address("readiness", project.id)), scope="row"),
            html.Td(html.Img(src=sparkline(data), alt="", width=120, height=28)),
            html.Td(wording.when(data, data.end)),
            html.Td(manage.button(project)),
        ]
    )
