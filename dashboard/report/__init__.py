"""A project's release report: one HTML file that needs no server and no network."""

from pathlib import Path

import jinja2
from plotly.offline import get_plotlyjs

from dashboard import config
from dashboard.report.content import body
from dashboard.report.markup import as_html
from dashboard.store import Project

ENDING = "-report.html"

_SHARED_STYLES = ("colours.css", "components.css", "tables.css", "charts.css")
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader([Path(__file__).parent, config.ASSETS]), autoescape=True
)


def render(project: Project) -> bytes:
    page = _TEMPLATES.get_template("report.html").render(
        name=project.name,
        body=as_html(body(project)),
        shared_styles=_SHARED_STYLES,
        plotly=get_plotlyjs(),
    )
    return page.encode(errors="replace")
