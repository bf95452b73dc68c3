"""The Release planning page."""

from typing import Any

from dashboard.analysis.models.scope import has_shipped
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.components.blocks import empty_state, link_button
from dashboard.components.page import Page, Section, View, address
from dashboard.pages.planning.allocation import allocation
from dashboard.pages.planning.calendar import calendar
from dashboard.pages.planning.choices import choices
from dashboard.pages.planning.costs import cost_by_release_date, costs_form
from dashboard.pages.planning.effort_control import effort_control
from dashboard.pages.planning.fixes import fixes
from dashboard.pages.planning.scenarios import scenarios
from dashboard.pages.planning.support import support
from dashboard.pages.planning.what_if import what_if_card


def _can_be_judged(view: View) -> bool:
    return project_briefing(view.project).expected is not None


def _answer(view: View) -> Any:
    if not has_shipped(view.project):
        return choices(view)
    text = "There is nothing left to plan. Readiness shows how it is doing against its forecast."
    link = link_button("See how it is doing", address("readiness", view.project.id))
    return empty_state("check", "This release has shipped", text, link)


def _until_shipped(section: Section) -> Section:
    return lambda view: None if has_shipped(view.project) else section(view)


def _with_a_forecast(section: Section) -> Section:
    """Show a section only for a release that is still to ship, and has enough data to judge."""
    return _until_shipped(lambda view: section(view) if _can_be_judged(view) else None)


PAGE = Page(
    slug="planning",
    title="Release planning",
    icon="planning",
    short_title="Planning",
    sections=(
        _answer,
        *map(_with_a_forecast, (what_if_card, effort_control, cost_by_release_date)),
        *map(_until_shipped, (calendar, costs_form)),
        *map(_with_a_forecast, (scenarios, allocation, fixes, support)),
    ),
)
