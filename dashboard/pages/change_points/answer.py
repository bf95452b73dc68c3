"""The page's answer to "Did it help?", from the known events and the search."""

from typing import Any

from dash import Input, Output
from dash.exceptions import PreventUpdate

from dashboard.analysis.change_points import ChangeSetup, by_better_curve
from dashboard.analysis.events import project_events
from dashboard.analysis.models import scope
from dashboard.components.blocks import headline
from dashboard.components.wiring import project_callback
from dashboard.pages.change_points import options, words
from dashboard.pages.change_points.events import EVENTS_SEEN, effect_of
from dashboard.pages.change_points.search_summary import SUMMARY, SearchSummary, points_elsewhere
from dashboard.store import Project, Seen
from srgm_core import EventEffect


def answer(project: Project, setup: ChangeSetup, summary: SearchSummary) -> Any:
    """Return the headline.

    The latest event that made a difference leads. Failing that, a change that the search found
    does, and then the latest event that could be tested.
    """
    tested = [
        (effect, event.name)
        for event in project_events(project)
        if isinstance(effect := effect_of(event, setup, summary), EventEffect)
    ]
    if tested:
        effect, name = max(tested, key=lambda each: (each[0].significant, each[0].change.point))
        if effect.significant or not summary["significant"]:
            runs_out = scope.defects_run_out(project)
            point = effect.change.point
            others = points_elsewhere(summary, setup.nearest_allowed(point))
            rival = by_better_curve(setup, point, others) if runs_out else None
            return headline(
                *words.event_answer(setup.data, name, effect, setup.clock, rival, runs_out)
            )
    return headline(*summary["answer"])


@project_callback(
    Output("changes-answer", "children"),
    Input(SUMMARY, "data"),
    Input(EVENTS_SEEN, "data"),
    options.SHOWN,
    prevent_initial_call=True,
)
def follow(
    project: Project, summary: SearchSummary | None, _: Seen, shown_options: list[str]
) -> Any:
    """Redraw the answer when the search finishes, or an event is added or removed."""
    if summary is None:
        raise PreventUpdate
    return answer(project, ChangeSetup.of(project.data, *shown_options), summary)
