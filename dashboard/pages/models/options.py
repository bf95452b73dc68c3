"""The fitting method, clock and curves that the address names, and the controls for them."""

from typing import Any

from dash import Input, State

from dashboard.analysis.models import fits as analysis
from dashboard.analysis.models import scope
from dashboard.analysis.models.fits import FitSetup
from dashboard.components.controls import toggle
from dashboard.components.page import View
from dashboard.components.wiring import callback, keep_in_url, redraw_page
from dashboard.figures.theme import SERIES
from srgm_core import FailureData, InputError
from srgm_core.diagnostics import FEWEST_ROWS
from srgm_core.models import CATALOGUE, clock_for

# The first colour is the forecast's.
MOST_CURVES = len(SERIES) - 1
SHOWN = State("models-setup", "data")
"""The method and the clock that the page was laid out with, as `FitSetup.of` takes them."""

_METHODS = {"mle": "Maximum likelihood", "ls": "Least squares"}
_CLOCKS = {"time": "Calendar time", "effort": "Testing effort"}


def can_fit(view: View) -> bool:
    """Return whether there is enough data to fit a curve."""
    data = scope.tested_data(view.project)
    return len(data) >= FEWEST_ROWS and data.total >= FEWEST_ROWS


def can_estimate_stock(view: View) -> bool:
    """Return whether curves can be fitted, and the project has a fixed stock of defects."""
    return can_fit(view) and scope.defects_run_out(view.project)


def setup_in(view: View) -> FitSetup:
    """Return the method and the clock that the address names, with the data to fit."""
    method = view.choice("method", _METHODS, "mle")
    clock = view.choice("clock", clocks_of(scope.tested_data(view.project)), "time")
    return FitSetup.of(view.data, method, clock)


def curves_in(view: View) -> list[str]:
    """Return the models named in the address, or else the best few that differ from each other."""
    if (named := view.words("curves")) is not None:
        return known(named)
    ranked = analysis.ranking(setup_in(view))
    distinct = [entry.fit.model for entry in ranked if entry.is_distinct]
    return distinct[: analysis.LEADING_CURVES]


def known(models: list[str] | None) -> list[str]:
    """Return those of `models` that exist, once each, and no more than can be drawn."""
    return [model for model in dict.fromkeys(models or []) if model in CATALOGUE][:MOST_CURVES]


def names_in_rank(setup: FitSetup) -> dict[str, str]:
    """Return each model's name by its key, best first."""
    return {entry.fit.model: entry.fit.name for entry in analysis.ranking(setup)}


def setup_toggles(setup: FitSetup) -> list[Any]:
    """Return the controls for the method and, if there is a choice, the clock."""
    toggles = [toggle("models-method", "Fitting method", setup.method, _METHODS)]
    if len(clocks_of(setup.data)) > 1:
        toggles.append(toggle("models-clock", "Fit against", setup.clock, _CLOCKS))
    return toggles


def clocks_of(data: FailureData) -> dict[str, str]:
    """Return the clocks that this data can be fitted on, with their names."""
    try:
        clock_for(data, "effort")
    except InputError:
        return {"time": _CLOCKS["time"]}
    return dict(_CLOCKS)


keep_in_url("method", "models-method")
keep_in_url("clock", "models-clock")


@callback(
    Input("models-method", "value"),
    Input("models-clock", "value", allow_optional=True),
    SHOWN,
    prevent_initial_call=True,
)
def change_setup(method: str, clock: str | None, shown_options: list[str]) -> None:
    """Lay the page out again when the method or the clock changes."""
    if [method, clock or "time"] != shown_options:
        redraw_page()
