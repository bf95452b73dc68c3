"""The Release planning page."""

from dashboard.components.page import Page
from dashboard.pages.planning.costs import costs_form
from dashboard.pages.planning.outlook import outlook
from dashboard.pages.planning.scenarios import scenarios

PAGE = Page(
    slug="planning",
    title="Release planning",
    icon="planning",
    short_title="Planning",
    sections=(
        outlook,
        costs_form,
        scenarios,
    ),
)
