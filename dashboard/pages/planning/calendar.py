"""The team and its calendar: working days, holidays, changes in the team, and features."""

from datetime import date
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, html

import srgm_core as srgm
from dashboard import wording
from dashboard.analysis.forecast import project_forecast
from dashboard.analysis.planning.team import entry_words, with_entries
from dashboard.analysis.settings import MOST_COUNT
from dashboard.components.blocks import caption, columns
from dashboard.components.controls import entered, number_field, select
from dashboard.components.deferred import folded
from dashboard.components.moment_field import date_field, entered_date
from dashboard.components.page import View
from dashboard.components.wiring import callback, memory, pressed, project_callback, redraw_page
from dashboard.pages.planning.team import team_fields
from dashboard.store import Project, Seen, open_store
from dashboard.store.settings import CalendarEntry, CalendarSetting
from srgm_core import FailureData, InputError
from srgm_core.planning import working_weekdays

_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_KINDS = {
    "holiday": "A holiday",
    "team": "A change in the team",
    "feature": "A feature that will land",
    "untested": "Past time when nobody tested",
}
_AMOUNTS = {"team": "Testers from then on", "feature": "Size, in % of the work so far"}
_HINTS = {
    "holiday": "Nobody tests or fixes on these days, and no date is given on them.",
    "team": "Testing is taken to go as fast as the team is large.",
    "feature": (
        "The size is your assumption. At 20%, it brings a fifth as many defects as the product "
        "did, and they take as long to find."
    ),
    "untested": "Quiet weeks then no longer look like progress.",
}
# A judgement: a feature ten times the size of the work so far is a typing error.
_MOST_FEATURE_PERCENT = 1000
_SEEN = State("calendar-seen", "data")


@folded("planning-calendar", "Team and calendar")
def calendar(view: View) -> list[Any]:
    """Draw the team's size, the working days, the entries so far, and a form to add one."""
    project, data = view.project, view.data
    kind, entries = next(iter(_KINDS)), project.settings.calendar.entries
    first, last = (_when_field(data, name) for name in ("from", "until"))
    form = [
        select("calendar-kind", "Add", kind, _KINDS),
        first,
        html.Div(last, id="calendar-until-box"),
        html.Div(
            number_field("calendar-amount", "Amount", None, debounce=False),
            id="calendar-amount-box",
            hidden=True,
        ),
        dmc.Group(dmc.Button("Add to the calendar", id="calendar-add", variant="light")),
    ]
    listed = [_listed(data, entry, place) for place, entry in enumerate(entries)]
    return [
        columns(*team_fields(project), narrow=True),
        _working_days(project) if data.calendar.start else None,
        html.Ul(listed, id="calendar-entries", className="calendar-entries") if listed else None,
        columns(*form, narrow=True),
        caption(_HINTS[kind], id="calendar-hint"),
        memory("calendar-seen", project.seen),
    ]


def _when_field(data: FailureData, name: str) -> Any:
    id, label = f"calendar-{name}", name.capitalize()
    if data.calendar.start is None:
        return number_field(
            id,
            f"{label} {data.calendar.unit}",
            None,
            min=1,
            max=MOST_COUNT,
            allowDecimal=False,
            debounce=False,
        )
    return date_field(id, label, None)


def _working_days(project: Project) -> dmc.CheckboxGroup:
    boxes = [dmc.Checkbox(label=name, value=str(day)) for day, name in enumerate(_DAYS)]
    worked = [str(day) for day in working_weekdays(project_forecast(project))]
    return dmc.CheckboxGroup(
        dmc.Group(boxes, mt=6), id="calendar-days", label="Working days", value=worked
    )


def _listed(data: FailureData, entry: CalendarEntry, place: int) -> html.Li:
    words = wording.capitalised(entry_words(data, entry))
    unused = "" if entry.applies_to(data) else " (not used: the data now counts time differently)"
    remove = dmc.Button(
        "Remove",
        id={"calendar-remove": place},
        variant="subtle",
        size="compact-sm",
        **{"aria-label": f"Remove: {words}"},
    )
    return html.Li([html.Span(words + unused), remove])


@callback(
    Output("calendar-until-box", "hidden"),
    Output("calendar-amount-box", "hidden"),
    Output("calendar-amount", "label"),
    Output("calendar-hint", "children"),
    Input("calendar-kind", "value"),
    prevent_initial_call=True,
)
def follow_kind(kind: str) -> tuple[bool, bool, str, str]:
    """Show the fields that this kind of entry needs."""
    return kind in _AMOUNTS, kind not in _AMOUNTS, _AMOUNTS.get(kind, "Amount"), _HINTS[kind]


@project_callback(Input("calendar-days", "value"), _SEEN, prevent_initial_call=True)
def save_working_days(project: Project, days: list[str], seen: Seen) -> None:
    """Save the ticked days."""
    if not days:
        raise InputError("No day is ticked, so nothing was saved. Tick at least one working day.")
    _save(project, seen, project.settings.calendar.changed(working_days=sorted(map(int, days))))


@project_callback(
    Input("calendar-add", "n_clicks"),
    _SEEN,
    *(State(f"calendar-{name}", "value") for name in ("kind", "from", "until", "amount")),
    prevent_initial_call=True,
)
def add_entry(project: Project, _: int, seen: Seen, *typed: Any) -> None:
    """Add the entry in the form."""
    entries = [*project.settings.calendar.entries, _entry(project.data, *typed)]
    entries.sort(key=lambda entry: (entry.date or date.min, entry.time or 0))
    _save(project, seen, with_entries(project, list(dict.fromkeys(entries))))


@project_callback(Input({"calendar-remove": ALL}, "n_clicks"), _SEEN, prevent_initial_call=True)
def remove_entry(project: Project, _: list[int], seen: Seen) -> None:
    """Remove the entry whose button was pressed."""
    place, entries = int(pressed()), project.settings.calendar.entries
    _save(project, seen, with_entries(project, [*entries[:place], *entries[place + 1 :]]))


def _entry(data: FailureData, kind: Any, first: Any, last: Any, typed_amount: Any) -> CalendarEntry:
    """Read the form as an entry, or raise InputError that says what to correct."""
    amount = 0.0
    if kind in _AMOUNTS:
        if (given := entered(typed_amount)) is None:
            raise InputError(f"“{_AMOUNTS[kind]}” is empty. Enter a number.")
        if kind == "feature" and not 0 < given <= _MOST_FEATURE_PERCENT:
            raise InputError(f"The size is out of range. Enter 1 to {_MOST_FEATURE_PERCENT:,}.")
        amount, last = given / 100 if kind == "feature" else given, None
    when: dict[str, Any]
    if data.calendar.start is None:
        when = {"time": entered(first), "last_time": entered(last), "unit": data.calendar.unit}
    else:
        when = {"date": entered_date(first, "start"), "last_date": entered_date(last, "end")}
    entry = CalendarEntry(kind=kind, amount=amount, **when)
    end = wording.when(data, data.end)
    if kind == "untested" and not entry.rows_in(data):
        raise InputError(f"That covers no row of counts. Choose whole rows, up to {end}.")
    if kind == "feature" and entry.span_in(data)[0] < data.end:
        raise InputError(f"The data already shows what landed up to {end}. Choose a later time.")
    return entry


def _save(project: Project, seen: Seen, calendar: CalendarSetting) -> None:
    # A calendar that no forecast can follow is refused here, before it reaches every page.
    srgm.forecast(project.data, schedule=calendar.for_data(project.data))
    open_store().save_settings(project.id, seen, calendar=calendar)
    redraw_page()
