"""The size of the team: asked once beside the choices, and kept with the calendar."""

from dataclasses import replace
from typing import Any

from dash import Input, State, html

from dashboard.analysis.planning.choices import Choices
from dashboard.analysis.planning.team import Team, team_settings
from dashboard.analysis.settings import project_criterion
from dashboard.components.controls import entered, number_field
from dashboard.components.wiring import memory, project_callback, redraw_page
from dashboard.store import Project, Seen, open_store
from dashboard.store.settings import MOST_TESTERS

_QUESTIONS = {"testers": "How many people test now?", "fixers": "How many people fix now?"}
_LABELS = {"testers": "People who test now", "fixers": "People who fix now"}
_CHOICE_OF = {"testers": "testers", "fixers": "fixing"}


def team_questions(project: Project, choices: Choices) -> html.Div:
    """Ask for each size that is unknown and would turn a choice into people."""
    team = Team.of(project)
    changes = {change for offer in choices.offers for change in offer.changes}
    # A limit on some severities is met by putting them first, whatever the size of the team.
    size_matters = {"testers": True, "fixers": project_criterion(project).open_defects is not None}
    fields = [
        _field(project, f"team-ask-{role}", question, None)
        for role, question in _QUESTIONS.items()
        if getattr(team, role) is None and size_matters[role] and _CHOICE_OF[role] in changes
    ]
    return html.Div(fields, className="team-questions")


def team_fields(project: Project) -> list[html.Div]:
    """Return a field for each size."""
    team = Team.of(project)
    return [
        _field(project, f"team-{role}", label, getattr(team, role))
        for role, label in _LABELS.items()
    ]


def _field(project: Project, id: str, label: str, value: float | None) -> html.Div:
    # Saving lays the page out again, so it waits until the field is left or Enter is pressed.
    field = number_field(id, label, value, max=MOST_TESTERS, debounce=True)
    return html.Div([field, memory(f"{id}-seen", project.seen)])


def _register_save(id: str, role: str) -> None:
    """Register the callback that saves the field `id` as the number of people in `role`."""

    @project_callback(Input(id, "value"), State(f"{id}-seen", "data"), prevent_initial_call=True)
    def save_team(project: Project, typed: Any, seen: Seen) -> None:
        before = Team.of(project)
        team = replace(before, **{role: entered(typed) or None})
        if team != before:
            open_store().save_settings(project.id, seen, **team_settings(project, team))
            redraw_page()


for _role in _LABELS:
    _register_save(f"team-ask-{_role}", _role)
    _register_save(f"team-{_role}", _role)
