"""Known events, saved with the project, and whether each one made a difference."""

from datetime import date
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, html

from dashboard import wording
from dashboard.analysis import change_points as analysis
from dashboard.analysis.change_points import ChangeSetup
from dashboard.analysis.events import Event, project_events
from dashboard.analysis.models import scope
from dashboard.components.blocks import badge, caption, card, columns
from dashboard.components.controls import entered, number_field
from dashboard.components.page import View
from dashboard.components.wiring import memory, pressed, project_callback
from dashboard.pages.change_points import options, words
from dashboard.pages.change_points.search_summary import (
    SUMMARY,
    SearchSummary,
    points_elsewhere,
)
from dashboard.store import Project, Seen, open_store
from dashboard.store.settings import EventSetting, has_dates
from srgm_core import EventEffect, FailureData, InputError
from srgm_core.planning import horizon

EVENTS_SEEN = "changes-events"
"""The id of the store of the settings' versions. It changes whenever an event is saved."""
# Each is tested whenever the page opens, so their number is limited. A judgement.
_MOST_EVENTS = 20
# In characters: about one line of the list.
_LONGEST_NAME = 80


def known_events(view: View) -> html.Section:
    """Draw the list of events, and the fields that add one."""
    data = view.data
    name = dmc.TextInput(
        id="changes-event-name", label="What happened", placeholder="Automation added", value=""
    )
    when = number_field("changes-event-when", f"After {data.calendar.unit}", None, debounce=False)
    if has_dates(data):
        when = dmc.TextInput(
            id="changes-event-when", label="When", value="", inputProps={"type": "date"}
        )
    add = dmc.Group(dmc.Button("Add and test", id="changes-event-add", variant="light"))
    return card(
        "Did an event make a difference?",
        html.Div(id="changes-event-list", className="stack"),
        columns(name, when, add, narrow=True),
        memory(EVENTS_SEEN, view.project.seen),
        hint=(
            "Take the date from your own records. A date picked from the chart would make the "
            "effect look surer than it is."
        ),
    )


@project_callback(
    Output("changes-event-list", "children"),
    Input(EVENTS_SEEN, "data"),
    Input(SUMMARY, "data"),
    options.SHOWN,
)
def list_events(
    project: Project, _: Seen, summary: SearchSummary | None, shown_options: list[str]
) -> list[Any] | None:
    """Draw each saved event with the result of its test."""
    setup = ChangeSetup.of(project.data, *shown_options)
    runs_out = scope.defects_run_out(project)
    return [
        _row(index, event, setup.data, _verdict(event, setup, summary, runs_out))
        for index, event in enumerate(project_events(project))
    ] or None


def _row(index: int, event: Event, data: FailureData, verdict: words.Answer) -> dmc.Group:
    label, detail, tone = verdict
    when = "" if event.time is None else f" · {wording.when(data, event.time)}"
    named: dict[str, Any] = {"aria-label": f"Remove {event.name}"}
    remove = dmc.Button(
        "Remove",
        id={"changes-event-remove": index},
        variant="subtle",
        size="compact-sm",
        flex="none",
        **named,
    )
    title = html.Span([html.Strong(event.name), when], style={"overflowWrap": "anywhere"})
    about = html.Div([dmc.Group([title, badge(label, tone)], gap="xs"), caption(detail)])
    return dmc.Group([about, remove], justify="space-between", wrap="nowrap", align="flex-start")


def effect_of(event: Event, setup: ChangeSetup, summary: SearchSummary) -> EventEffect | str:
    """Test an event, or return the reason why it cannot be tested."""
    if event.time is None:
        return "The present data has no dates to place it by."
    if setup.data.released is not None and event.time >= setup.data.end:
        return "It is not before the release."
    if not 0 < event.time < setup.data.end:
        return "It lies outside the testing so far."
    # A change that the search places clearly elsewhere is not this event's doing.
    others = points_elsewhere(summary, setup.nearest_allowed(event.time))
    try:
        return analysis.event_effect(setup, event.time, others)
    except InputError as error:
        return str(error)


def _verdict(
    event: Event, setup: ChangeSetup, summary: SearchSummary | None, runs_out: bool
) -> words.Answer:
    if summary is None:
        return "Waiting", "It is tested once the search has finished.", "neutral"
    if isinstance(effect := effect_of(event, setup, summary), str):
        return "Cannot tell yet", effect, "neutral"
    return words.event_verdict(setup.data, effect, runs_out)


@project_callback(
    Output(EVENTS_SEEN, "data"),
    Output("changes-event-name", "value"),
    Input("changes-event-add", "n_clicks"),
    Input("changes-event-name", "n_submit"),
    Input("changes-event-when", "n_submit"),
    State("changes-event-name", "value"),
    State("changes-event-when", "value"),
    State(EVENTS_SEEN, "data"),
    prevent_initial_call=True,
)
def add_event(project: Project, *values: Any) -> Any:
    """Save the event that was typed."""
    *_, name, when, last_seen = values
    events, name = project.settings.events, " ".join((name or "").split())
    if not 0 < len(name) <= _LONGEST_NAME:
        raise InputError(f"Say what happened, in up to {_LONGEST_NAME} characters.")
    if len(events) >= _MOST_EVENTS:
        raise InputError(f"A project keeps up to {_MOST_EVENTS} events. Remove one first.")
    added = EventSetting.at(project.data, _time_of(project.data, when), name=name)
    return _saved(project, [*events, added], last_seen), ""


@project_callback(
    Output(EVENTS_SEEN, "data", allow_duplicate=True),
    Input({"changes-event-remove": ALL}, "n_clicks"),
    State(EVENTS_SEEN, "data"),
    prevent_initial_call=True,
)
def remove_event(project: Project, _: list[int], last_seen: Any) -> Any:
    """Remove the event whose button was pressed."""
    removed = int(pressed())
    kept = [event for at, event in enumerate(project.settings.events) if at != removed]
    return _saved(project, kept, last_seen)


def _saved(project: Project, events: list[EventSetting], last_seen: Seen) -> Seen:
    return open_store().save_settings(project.id, last_seen, events=events).seen


def _time_of(data: FailureData, typed: Any) -> float:
    """Return the time that was typed. It may lie ahead, to be tested once there is data."""
    time = entered(typed)
    if has_dates(data):
        try:
            time = data.calendar.time_at(date.fromisoformat(typed))
        except (TypeError, ValueError, OverflowError):
            time = None
    if time is None or not 0 < time <= horizon(data):
        raise InputError(
            "Say when it happened: after testing began, "
            f"and no later than {wording.when(data, horizon(data))}."
        )
    return time
