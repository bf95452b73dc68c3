"""The curve, clock and kind of switch that the address names, and the controls for them."""

from dash import Input, State, html

from dashboard.analysis.change_points import (
    BEST_EFFORT_CURVE,
    FITTED_EFFORT,
    ChangeSetup,
    default_model,
    effort_clocks,
)
from dashboard.analysis.models import scope
from dashboard.analysis.models.fits import FitSetup
from dashboard.components.blocks import columns
from dashboard.components.controls import select
from dashboard.components.page import View
from dashboard.components.wiring import callback, keep_in_url, redraw_page
from dashboard.pages.models import effort_words
from dashboard.pages.models.options import clocks_of
from srgm_core import FailureData
from srgm_core.diagnostics import parameters_per_point, records_effort
from srgm_core.models import CATALOGUE, curve_for

SHOWN = State("changes-setup", "data")
"""The options that the page was laid out with, as `ChangeSetup.of` takes them."""
# Two segments of two rows each, and two rows to measure the bursts by.
FEWEST_ROWS = 6
# As many as any fit of a curve needs.
FEWEST_DEFECTS = 3

_SWITCHES = {"rate": "The rate only", "all": "The rate and the shape"}


def setup_in(view: View) -> ChangeSetup:
    """Return what the address names. A choice that leaves no place for a point is dropped."""
    model = view.choice("model", CATALOGUE, default_model(view.project))
    switch = view.choice("switch", _SWITCHES, "rate") if _has_shape(model) else "rate"
    clocks = _clocks(FitSetup.of(view.data).data, view.query.get("clock", ""))
    setup = ChangeSetup.of(view.data, model, view.choice("clock", clocks, "time"), switch)
    return setup if len(setup.allowed_times) else ChangeSetup.of(view.data, model, "time", "rate")


def can_search(view: View) -> bool:
    """Return whether there is enough data to look for a change."""
    data = scope.tested_data(view.project)
    enough = len(data) >= FEWEST_ROWS and data.total >= FEWEST_DEFECTS
    return enough and len(setup_in(view).allowed_times) > 0


def pickers(setup: ChangeSetup) -> html.Div:
    """Return the controls for the setup. One with a single option is left out."""
    names = {key: curve.name for key, curve in CATALOGUE.items()}
    fields = [select("changes-model", "Curve between the changes", setup.model, names)]
    if _has_shape(setup.model):
        fields.append(select("changes-switch", "What changes", setup.switch, _SWITCHES))
    if len(clocks := _clocks(setup.data, setup.clock)) > 1:
        fields.append(select("changes-clock", "Measured against", setup.clock, clocks))
    return columns(*fields, narrow=True)


def _has_shape(model: str) -> bool:
    """Return whether switching every parameter differs from switching the rate."""
    curve = curve_for(model)
    return parameters_per_point(curve, "all") > parameters_per_point(curve, "rate")


def _clocks(data: FailureData, chosen: str) -> dict[str, str]:
    """Return the clocks on offer. Effort curves take time to fit, so they are listed on demand."""
    clocks = clocks_of(data)
    if chosen.startswith(FITTED_EFFORT):
        for key, fit in effort_clocks(data).items():
            clocks[key] = f"Effort curve: {effort_words.name(fit)}"
    if records_effort(data):
        clocks[BEST_EFFORT_CURVE] = "Effort curve: the best fit"
    return clocks


for _name in ("model", "clock", "switch"):
    keep_in_url(_name, f"changes-{_name}")


@callback(
    Input("changes-model", "value"),
    Input("changes-clock", "value", allow_optional=True),
    Input("changes-switch", "value", allow_optional=True),
    SHOWN,
    prevent_initial_call=True,
)
def change_setup(
    model: str, clock: str | None, switch: str | None, shown_options: list[str]
) -> None:
    """Lay the page out again when the setup changes."""
    if [model, clock or "time", switch or "rate"] != shown_options:
        redraw_page()
