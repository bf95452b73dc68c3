"""A project's report: the briefing on one printed page, with the data after it.

It is one HTML file with no script and no image, so it can be attached to a mail or pasted in one.
"""

from collections.abc import Mapping
from pathlib import Path

import jinja2

from dashboard.analysis.readiness.checklist import STATUS_SIGNS, STATUS_TONES
from dashboard.report.content import report_content
from dashboard.store import Project

ENDING = "-report.html"

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def render(project: Project, query: Mapping[str, str] | None = None) -> bytes:
    """Return the report. If a page's `query` holds a what-if, it reports that and says so."""
    content = report_content(project, query or {})
    template = _TEMPLATES.get_template("report.html")
    page = template.render(report=content, signs=STATUS_SIGNS, tones=STATUS_TONES)
    return page.encode(errors="replace")
