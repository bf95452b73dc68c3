"""The controls under "Change how the file is read": one for each of the reader's options."""

from dataclasses import fields
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, ctx, html
from dash.exceptions import PreventUpdate

from dashboard.components import blocks
from dashboard.components.controls import entered, number_field, select
from dashboard.components.wiring import callback, memory, pressed
from srgm_core.reading import ROLES, DecisionLog, Options, choices_of, plain

_GROUPS = {
    "What to count": {
        "type": "Issue types",
        "leave_out": "Leave out",
        "closed": "Statuses that also mean closed",
        "severity": "Severities",
        "component": "Components",
        "version": "Versions",
        "release": "Release",
        "unversioned": "Issues with no version",
        "project": "Projects",
        "undated": "Defects with no date",
        "outliers": "A value far above the rest",
        "values": "Defects are given",
        "effort_values": "Effort is given",
        "missing": "A blank period is",
        "untested": "Nobody tested in",
    },
    "Time": {
        "period": "Count by",
        "start": "Testing started on",
        "as_of": "The data runs through",
        "end": "The test ended at time",
        "dates": "Dates are written",
        "dated_by": "A row's date is",
    },
    "File": {
        "sheet": "Sheet",
        "table": "Table",
        "encoding": "Encoding",
        "separator": "Column separator",
        "decimal": "Decimal mark",
    },
}
_KINDS = {option.name: option.metadata["kind"] for option in fields(Options)}
_MOST_COLUMNS = 60  # A judgement: each gets a drop-down list, and those are slow to draw.
_ANY_TYPE = {"?": "Unknown or none", "*": "All"}
_NONE_WHEN_EMPTY = ("leave_out", "closed", "untested")
_CHOSEN = Output("upload-chosen", "data", allow_duplicate=True)


def fold() -> dmc.Accordion:
    """Return the fold for the controls. It shows only while the tab holds a file."""
    title = [
        html.Span("Change how the file is read", className="fold-title"),
        html.Span("Filters, dates, periods and columns", className="caption"),
    ]
    body = dmc.AccordionPanel(html.Div(id="upload-choices", className="stack"))
    item = dmc.AccordionItem([dmc.AccordionControl(title), body], value="open")
    return dmc.Accordion(item, id="upload-fold", order=3, className="fold upload-fold")


def controls(log: DecisionLog, *, is_open: bool, is_product: bool) -> list[Any]:
    """Return a control for each choice in `log`, but only once the fold is open: they are slow."""
    given = log.options.to_dict()
    if not is_open:
        return [memory("upload-shown", {"given": given, "options": {}, "columns": []})]
    used = given | {name: plain(value) for name, value in log.settled.items()}
    if is_product:  # Its export always updates every release.
        used.pop("release", None)
    cards = []
    shown: dict[str, Any] = {}
    for title, labels in _GROUPS.items():
        made = {
            name: _control(name, labels[name], used[name], log) for name in labels if name in used
        }
        shown |= {name: control.value for name, control in made.items()}
        cards += [blocks.card(title, _side_by_side(made.values()))] if made else []
    # The columns in use come first, since an export may have hundreds of others.
    roles = sorted(log.columns.items(), key=lambda column: column[1] == "ignore")[:_MOST_COLUMNS]
    pickers = [
        select({"upload-column": str(at)}, name, role, ROLES)
        for at, (name, role) in enumerate(roles)
    ]
    cards += [blocks.card("What each column holds", _side_by_side(pickers))] if pickers else []
    reset = dmc.Button(
        "Forget my choices", id="upload-reset", variant="default", disabled=not given
    )
    state = {"given": given, "options": shown, "columns": roles}
    return [*cards, dmc.Group(reset), memory("upload-shown", state)]


def _side_by_side(fields: Any) -> html.Div:
    return html.Div(list(fields), className="upload-fields")


def _control(name: str, label: str, value: Any, log: DecisionLog) -> Any:
    id, kind = {"upload-option": name}, _KINDS[name]
    offered = dict(log.offered.get(name) or choices_of(name))
    if kind == "date":
        return dmc.DateInput(
            id=id,
            label=label,
            value=value,
            valueFormat="D MMM YYYY",
            minDate="1900-01-01",
            maxDate="2200-12-31",
            placeholder="From the file",
            clearable=True,
            clearButtonProps={"aria-label": f"Clear: {label}"},
            debounce=True,
        )
    if kind == "number":
        return number_field(id, label, value, debounce=True)
    if kind != "list":
        return select(
            id, label, value, {value: value} | offered if value else offered, placeholder="Not set"
        )
    offered = {each: each for each in value or ()} | offered | (_ANY_TYPE if name == "type" else {})
    return dmc.MultiSelect(
        id=id,
        label=label,
        value=value or [],
        data=[{"value": each, "label": words} for each, words in offered.items()],
        placeholder=None if value else "None" if name in _NONE_WHEN_EMPTY else "All",
        searchable=True,
    )


@callback(
    _CHOSEN,
    Input({"upload-option": ALL}, "value"),
    Input({"upload-column": ALL}, "value"),
    State("upload-shown", "data", allow_optional=True),
    prevent_initial_call=True,
)
def choose(values: list[Any], roles: list[str], shown: dict[str, Any] | None) -> dict[str, Any]:
    """Turn the controls that the user changed into options."""
    if not shown:
        raise PreventUpdate
    names = [control["id"]["upload-option"] for control in ctx.inputs_list[0]]
    changes = {
        name: _as_option(name, value, shown["options"][name])
        for name, value in zip(names, values, strict=True)
        if value != shown["options"][name]
    }
    moved = {
        name: new for (name, old), new in zip(shown["columns"], roles, strict=True) if new != old
    }
    if not changes and not moved:
        raise PreventUpdate
    return _merged(shown["given"], changes | ({"columns": moved} if moved else {}))


def _as_option(name: str, value: Any, before: Any) -> Any:
    """Return a control's value as the reader's option. None leaves the choice to the reader."""
    if _KINDS[name] == "number":
        return entered(value)
    if name == "type" and "*" in before:
        value = [each for each in value if each != "*"]
    # Leaving out nothing is a choice. Any other empty control goes back to what is detected.
    return value if name == "leave_out" else value or None


def _merged(given: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Return the options `given` with `changes`. Another table forgets the columns' roles."""
    if changes.keys() & {"sheet", "table", "separator", "encoding"}:
        given = {name: value for name, value in given.items() if name != "columns"}
    if moved := changes.get("columns"):
        # Most roles go to one column at a time.
        taken = set(moved.values()) - {"ignore", "severity-count", "component-count"}
        kept = {name: role for name, role in given.get("columns", {}).items() if role not in taken}
        changes = changes | {"columns": kept | moved}
    return {name: value for name, value in (given | changes).items() if value is not None}


@callback(
    _CHOSEN,
    Input({"upload-answer": ALL}, "n_clicks"),
    State("upload-answers", "data", allow_optional=True),
    State("upload-shown", "data", allow_optional=True),
    prevent_initial_call=True,
)
def answer(_: list[int], answers: list[dict[str, Any]], shown: dict[str, Any]) -> dict[str, Any]:
    """Add the options of the answer that was pressed."""
    chosen = int(pressed())
    return _merged(shown["given"], answers[chosen])


@callback(_CHOSEN, Input("upload-reset", "n_clicks"), prevent_initial_call=True)
def reset(clicks: int | None) -> dict[str, Any]:
    """Forget every choice."""
    if not clicks:
        raise PreventUpdate
    return {}
