"""The notice that the forecast assumes a calendar, a change in fixing, or slow uptake by users."""

from dash import html

from dashboard.analysis.planning.fix_quality import assumed_change
from dashboard.analysis.planning.support import usage_words
from dashboard.analysis.planning.team import calendar_assumptions
from dashboard.analysis.settings import project_criterion, project_plan
from dashboard.components.blocks import notice
from dashboard.store import Project


def assumed_words(project: Project) -> list[str]:
    """Return a sentence for each of the user's assumptions that the forecast follows."""
    plan = project_plan(project)
    uptake = plan.usage and usage_words(project.data, project_criterion(project), plan)
    sentences = calendar_assumptions(project), assumed_change(project), uptake
    return [sentence for sentence in sentences if sentence]


def assumed_notice(project: Project) -> html.Div | None:
    """Return `assumed_words` as a notice, if there are any."""
    sentences = assumed_words(project)
    return notice(" ".join(sentences), "caution") if sentences else None
