"""The Release planning page."""

from dashboard.components.page import Page
from dashboard.pages.planning.allocation import allocation
from dashboard.pages.planning.costs import costs_form
from dashboard.pages.planning.effort_control import effort_control
from dashboard.pages.planning.fixes import fixes
from dashboard.pages.planning.outlook import outlook
from dashboard.pages.planning.scenarios import scenarios
from dashboard.pages.planning.support import support

PAGE = Page(
    slug="planning",
    title="Release planning",
    icon="planning",
    short_title="Planning",
    sections=(
        outlook,
        effort_control,
        costs_form,
        scenarios,
        allocation,
        fixes,
        support,
    ),
)
