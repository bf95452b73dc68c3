"""A move to another environment at a time that the user knows, such as from the lab to a pilot."""

import math
from typing import Any

from dash import Input, Output, State, html

from dashboard import wording
from dashboard.analysis.change_points import DEFAULT_MODEL, ChangeSetup
from dashboard.analysis.models import measures as analysis
from dashboard.analysis.models.fits import FitSetup
from dashboard.components.blocks import caption, chart, finding
from dashboard.components.controls import select
from dashboard.components.deferred import folded
from dashboard.components.page import View
from dashboard.components.wiring import keep_in_url, project_callback
from dashboard.figures import marks
from dashboard.figures.change_points import line_offset
from dashboard.figures.measures import rates_of
from dashboard.figures.timeline import place
from dashboard.pages.change_points import options
from dashboard.store import Project
from srgm_core.models import curve_for

_PICKER = "environment-after"
_MOST_CHOICES = 120
# A ratio beyond this, either way, only says that the data sets no bound.
_WIDEST = 50

keep_in_url(_PICKER, _PICKER)


@folded(
    "changes-environment",
    "Did testing move to another environment?",
    "Such as from the lab to a pilot with real users",
    options.can_search,
)
def environment(view: View) -> list[Any]:
    """Draw the choice of the time of the move, and the fit across it."""
    setup = options.setup_in(view)
    places = setup.allowed_times[:: math.ceil(len(setup.allowed_times) / _MOST_CHOICES)]
    named = {repr(float(time)): wording.when(view.data, time) for time in places}
    chosen = view.choice(_PICKER, named, "") or None
    return [
        select(_PICKER, "It moved after", chosen, named, placeholder="Choose", maw=280),
        html.Div(chosen and _draw(setup, chosen), id="environment-result", className="stack"),
    ]


@project_callback(
    Output("environment-result", "children"),
    Input(_PICKER, "value"),
    State("route", "data"),
    prevent_initial_call=True,
)
def follow_environment(project: Project, chosen: str, route: dict[str, str]) -> list[Any]:
    """Redraw the fit for another time."""
    return _draw(options.setup_in(View.at(project, route["search"])), chosen)


def _draw(setup: ChangeSetup, chosen: str) -> list[Any]:
    data, point = setup.data, setup.nearest_allowed(float(chosen))
    model = setup.model if curve_for(setup.model).finite else DEFAULT_MODEL
    clock = "time" if setup.is_on_fitted_effort else setup.clock
    ranged, decay = analysis.environment(FitSetup(data, clock=clock), model, point)
    fit = ranged.fit
    guide = marks.vertical(place(data, point + line_offset(data, "rate")), "Moved")
    drawn = rates_of(data, {"With the move": fit}, [guide])
    answer, detail = _answer(wording.when(data, point), fit.params["B"], *ranged.range)
    if decay[0] > 1e-6 / float(fit.clock.reading(data.end)):
        detail += " That rate has risen since."
    unit = wording.effort_unit(data) if clock == "effort" else data.calendar.unit
    return [
        finding(answer, detail),
        chart("environment-chart", "Defects found, and the fit across the move", drawn, 300),
        caption(
            f"This is the environment-factor model on {fit.name}, for each {unit} of testing. "
            "Choose the time from your records: one picked by eye makes a change look surer than "
            "it is. If the new environment is like the field, the ratio is a guide to how hard "
            "users exercise the product, compared with the earlier testing."
        ),
    ]


def _answer(when: str, factor: float, least: float, most: float) -> tuple[str, str]:
    """Word the step. `factor` is the old rate over the new, so it and its range are inverted."""
    if not 1 / _WIDEST < factor < _WIDEST or not least <= most:
        return f"The data cannot tell how the move after {when} changed things.", ""
    low = "near 0" if most > _WIDEST else wording.number(1 / most, 2)
    high = "far more" if least < 1 / _WIDEST else wording.number(1 / least, 2)
    spread = f"90% range: {low} to {high}."
    ratio = f"each hidden defect was found {wording.number(1 / factor, 2)} times as fast"
    if least <= 1 <= most:
        return f"No clear step at the move after {when}.", f"At best guess, {ratio}. {spread}"
    return f"Just after {when}, {ratio}.", spread
