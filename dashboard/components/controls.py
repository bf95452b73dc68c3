"""Sliders, number fields, drop-down lists and toggles, each with its label."""

from typing import Any

import dash_mantine_components as dmc
from dash import html, set_props

# How long typing must pause before a field sends its value. A judgement.
TYPING_PAUSE_MS = 300


def slider(
    id: str,
    label: str,
    value: float,
    low: float,
    high: float,
    step: float = 1,
    reading: str = "",
    ends: tuple[str, str] | None = None,
    **options: Any,
) -> html.Div:
    """Return a slider that sends its value while it is dragged.

    The page's callback puts the value into words, in the element `{id}-reading`.
    """
    top = [html.Span(label), html.Strong(reading, id=f"{id}-reading")]
    control = dmc.Slider(
        id=id,
        value=value,
        min=low,
        max=high,
        step=step,
        **{"updatemode": "drag", "label": None, "thumbLabel": label, "thumbSize": 20, **options},
    )
    bottom = html.Div([html.Span(end) for end in ends], className="slider-ends") if ends else None
    return html.Div([html.Div(top, className="slider-top"), control, bottom], className="slider")


def number_field(id: Any, label: str, value: float | None, **options: Any) -> dmc.NumberInput:
    """Return a field that sends its value when typing pauses. Read it with `entered`."""
    defaults = {
        "min": 0,
        "debounce": TYPING_PAUSE_MS,
        "thousandSeparator": ",",
        "hideControls": True,
    }
    shown = "" if value is None else value
    return dmc.NumberInput(id=id, label=label, value=shown, **defaults | options)


def entered(value: Any) -> float | None:
    """Return the number in a `number_field`, or None while it is empty or half typed."""
    try:
        return float(str(value).replace(",", ""))
    except ValueError:
        return None


def show_field_errors(faults: dict[str, str | None]) -> bool:
    """Show each field's error under it, by id, from a callback. Return True if there are none."""
    for id, fault in faults.items():
        set_props(id, {"error": fault})
    return not any(faults.values())


def select(
    id: Any, label: str, value: str | None, choices: dict[str, str], **options: Any
) -> dmc.Select:
    """Return a drop-down list. `choices` maps each value to the words shown for it."""
    defaults = {"allowDeselect": False, "checkIconPosition": "right"}
    return dmc.Select(id=id, label=label, value=value, data=_items(choices), **defaults | options)


def multi_select(
    id: str, label: str, values: list[str], choices: dict[str, str], **options: Any
) -> dmc.MultiSelect:
    """Return a drop-down list from which several of `choices` can be picked."""
    items = _items(choices)
    return dmc.MultiSelect(
        id=id, label=label, value=values, data=items, hidePickedOptions=True, **options
    )


def toggle(id: str, label: str, value: str, choices: dict[str, str]) -> dmc.SegmentedControl:
    """Return a row of buttons for choosing one of a few views."""
    return dmc.SegmentedControl(id=id, value=value, data=_items(choices), **{"aria-label": label})


def _items(choices: dict[str, str]) -> list[dict[str, str]]:
    return [{"value": value, "label": words} for value, words in choices.items()]
