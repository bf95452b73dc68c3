"""The Readiness page."""

from dashboard.components.page import Page
from dashboard.pages.readiness.backlog import backlog
from dashboard.pages.readiness.evidence import earlier_releases, method, track_record
from dashboard.pages.readiness.risks import risks
from dashboard.pages.readiness.verdict import verdict

PAGE = Page(
    slug="readiness",
    title="Readiness",
    icon="readiness",
    sections=(
        verdict,
        track_record,
        backlog,
        risks,
        earlier_releases,
        method,
    ),
)
