"""The what-if sliders as other sections use them: their ids, and what their positions mean."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import urlencode

from dash import ALL, Input, Output, State, html

from dashboard.analysis.planning.what_if import SLIDER_NAMES, WhatIf
from dashboard.components.controls import slider
from dashboard.components.page import View
from dashboard.components.wiring import browser_callback
from dashboard.store import Project
from srgm_core import FailureData

IDS = [f"planning-{name}" for name in SLIDER_NAMES]
MOVED = [Input(id, "value") for id in IDS]
"""Fires at every step of a drag, so it is for callbacks in the browser."""
POSITIONS = [State(id, "value") for id in IDS]
AT_REST = Input("planning-what-if", "data")
"""Fires once the sliders have stopped, with their values by name for `WhatIf.of`.

The browser sets it without declaring it as an output. Otherwise Dash would hold back whatever
follows a slider until the server had answered.
"""

# A slider snaps to its stops. Its own step only has to be finer than they are.
_STEPS_IN_A_SLIDER = 10_000

browser_callback(
    "tryWhatIf",
    *(Output(id, "value", allow_duplicate=True) for id in IDS),
    Input({"planning-try": ALL, "values": ALL}, "n_clicks"),
    prevent_initial_call=True,
)


def what_if_in(view: View) -> WhatIf:
    """Return the what-if in a page's address."""
    return WhatIf.of(view.project, view.query)


def what_if_at(project: Project, positions: Sequence[float]) -> WhatIf:
    """Return the what-if that the values of `POSITIONS` stand for."""
    return WhatIf.of(project, dict(zip(SLIDER_NAMES, positions, strict=True)))


def try_id(name: str, data: FailureData, what_if: WhatIf) -> dict[str, str]:
    """Return the id for a button that moves the sliders to `what_if`. `name` keeps it unique."""
    # Dash splits an id at full stops, so they are escaped as in an address.
    return {"planning-try": name, "values": urlencode(what_if.values(data)).replace(".", "%2E")}


def stepped_slider(
    id: str, label: str, value: float, stops: Sequence[float], reading: str
) -> html.Div:
    """Return a slider that snaps to `stops`. It is hidden if it has nowhere to go."""
    settings, is_hidden = stop_properties(stops), len(stops) < 2
    if is_hidden:
        label = reading = ""
    low, high = settings.pop("min"), settings.pop("max")
    control = slider(
        id, label, value, low, high, reading=reading, restrictToMarks=True, precision=12, **settings
    )
    return html.Div(control, className="stepped", hidden=is_hidden)


def stop_properties(stops: Sequence[float]) -> dict[str, Any]:
    """Return the properties of a slider that depend on its stops."""
    low, high = stops[0], stops[-1] if len(stops) > 1 else stops[0] + 1
    marks = [{"value": stop} for stop in stops]
    return {"min": low, "max": high, "step": (high - low) / _STEPS_IN_A_SLIDER, "marks": marks}


def stop_outputs(id: str) -> list[Output]:
    """Return an output for each of `stop_properties`, in the same order."""
    return [Output(id, name) for name in stop_properties([0, 1])]
