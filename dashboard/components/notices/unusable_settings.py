"""The notice that a stored setting cannot be used."""

from dash import html

from dashboard.analysis.settings import unusable_setting_words
from dashboard.components.blocks import notice
from dashboard.components.notices.clear_button import clear_button
from dashboard.store import Project

_dismiss_button = clear_button("unusable-dismiss", "Dismiss", lambda project: project.unusable)


def unusable_notice(project: Project) -> html.Div | None:
    """Say which settings are replaced by their defaults, and why."""
    if not project.unusable:
        return None
    sentences = [html.Div(sentence) for sentence in unusable_setting_words(project)]
    kept = "Nothing is lost: the project's export holds what was saved. "
    return notice([*sentences, kept, _dismiss_button(project)], "caution")
