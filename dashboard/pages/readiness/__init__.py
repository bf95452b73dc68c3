"""The Readiness page: the weekly briefing, with its evidence folded below."""

from dashboard.components.page import Page
from dashboard.pages.readiness.backlog import backlog
from dashboard.pages.readiness.briefing import briefing_section
from dashboard.pages.readiness.earlier import earlier_releases
from dashboard.pages.readiness.history import past_verdicts
from dashboard.pages.readiness.method import method
from dashboard.pages.readiness.risks import risks

PAGE = Page(
    slug="readiness",
    title="Readiness",
    icon="readiness",
    sections=(briefing_section, past_verdicts, backlog, risks, earlier_releases, method),
)
