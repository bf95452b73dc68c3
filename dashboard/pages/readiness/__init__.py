"""The Readiness page."""

from dashboard.components.page import Page
from dashboard.pages.readiness.backlog import backlog
from dashboard.pages.readiness.earlier import earlier_releases
from dashboard.pages.readiness.evidence import method, track_record
from dashboard.pages.readiness.risks import risks
from dashboard.pages.readiness.verdict import verdict

PAGE = Page(
    slug="readiness",
    title="Readiness",
    icon="readiness",
    sections=(
        verdict,
        earlier_releases,
        track_record,
        backlog,
        risks,
        method,
    ),
)
