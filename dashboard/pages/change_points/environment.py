"""A move to another environment at a time that the user knows, such as from the lab to a pilot."""

import math
from typing import Any

from dash import Input, Output, State, html

from dashboard import wording
from dashboard.analysis.change_points import GROWTH_MODEL, ChangeSetup
from dashboard.analysis.models import measures as analysis
from dashboard.analysis.models import scope
from dashboard.analysis.models.fits import FitSetup
from dashboard.components.blocks import caption, chart, finding
from dashboard.components.controls import select
from dashboard.components.deferred import folded
from dashboard.components.page import View
from dashboard.components.wiring import keep_in_url, project_callback
from dashboard.figures import marks
from dashboard.figures.change_points import line_offset
from dashboard.figures.measures import fitted_rates
from dashboard.figures.timeline import place
from dashboard.pages.change_points import options
from dashboard.pages.change_points.words import LARGEST_FACTOR
from dashboard.pages.models.words import clock_unit
from dashboard.store import Project
from srgm_core.diagnostics import pooled_if_long
from srgm_core.models import curve_for

_PICKER = "environment-after"
# A longer list is hard to scroll through. A judgement.
_MOST_CHOICES = 120
# A factor that decays by less than this over the whole test is constant but for rounding.
_NO_DECAY = 1e-6

keep_in_url(_PICKER, _PICKER)


def _can_measure(view: View) -> bool:
    return options.can_search(view) and scope.defects_run_out(view.project)


@folded(
    "changes-environment",
    "Did testing move to another environment?",
    "Such as from the lab to a pilot with real users",
    _can_measure,
)
def environment(view: View) -> list[Any]:
    """Draw the choice of the time of the move, and the fit across it.

    Unlike the rest of the page it uses a shipped release's field rows, and opens on the release.
    """
    setup, released = _setup_in(view), view.data.released
    times = list(setup.allowed_times[:: math.ceil(len(setup.allowed_times) / _MOST_CHOICES)])
    default = ""
    if released is not None and released <= setup.allowed_times[-1]:
        times.append(setup.nearest_allowed(released))
        default = repr(times[-1])
    named = {repr(float(time)): wording.when(view.data, time) for time in sorted(times)}
    chosen = view.choice(_PICKER, named, default) or None
    return [
        select(_PICKER, "It moved after", chosen, named, placeholder="Choose", maw=280),
        html.Div(chosen and _draw(setup, chosen), id="environment-result", className="stack"),
    ]


def _setup_in(view: View) -> ChangeSetup:
    """Return the page's curve and clock where this model can use them, on all of the data."""
    setup = options.setup_in(view)
    model = setup.model if curve_for(setup.model).finite else GROWTH_MODEL
    on_effort = setup.clock == "effort" and not scope.has_shipped(view.project)
    return ChangeSetup(pooled_if_long(view.data), model, "effort" if on_effort else "time")


@project_callback(
    Output("environment-result", "children"),
    Input(_PICKER, "value"),
    State("route", "data"),
    prevent_initial_call=True,
)
def follow_environment(project: Project, chosen: str, route: dict[str, str]) -> list[Any]:
    """Redraw the fit for another time."""
    return _draw(_setup_in(View.at(project, route["search"])), chosen)


def _draw(setup: ChangeSetup, chosen: str) -> list[Any]:
    data, point = setup.data, setup.nearest_allowed(float(chosen))
    ranged, decay = analysis.environment(FitSetup(data, clock=setup.clock), setup.model, point)
    fit = ranged.fit
    guide = marks.vertical(place(data, point + line_offset(data, "rate")), "Moved")
    drawn = fitted_rates(data, {"With the move": fit}, [guide])
    answer, detail = _answer(wording.when(data, point), fit.params["B"], *ranged.range)
    if decay[0] > _NO_DECAY / float(fit.clock.reading(data.end)):
        detail += " That rate has risen since."
    unit = clock_unit(data, setup.clock)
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
    if not 1 / LARGEST_FACTOR < factor < LARGEST_FACTOR or not least <= most:
        return f"The data cannot tell how the move after {when} changed things.", ""
    low = "near 0" if most > LARGEST_FACTOR else wording.number(1 / most, 2)
    high = "far more" if least < 1 / LARGEST_FACTOR else wording.number(1 / least, 2)
    spread = f"90% range: {low} to {high}."
    ratio = f"each hidden defect was found {wording.number(1 / factor, 2)} times as fast"
    if least <= 1 <= most:
        return f"No clear step at the move after {when}.", f"At best guess, {ratio}. {spread}"
    return f"Just after {when}, {ratio}.", spread
