"""What the address says about how to fit, and which curves to show."""

from typing import Any

from dash import Input, State

from dashboard.analysis.models import fits as analysis
from dashboard.analysis.models.fits import FitSetup
from dashboard.components.blocks import caption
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

_METHODS = {"mle": "Maximum likelihood", "ls": "Least squares"}
_CLOCKS = {"time": "Calendar time", "effort": "Testing effort"}


def can_fit(view: View) -> bool:
    """Return whether there is enough data to fit a curve."""
    return len(view.data) >= FEWEST_ROWS and view.data.total >= FEWEST_ROWS


def setup_in(view: View) -> FitSetup:
    """Return the method and the clock that the address names, with the data to fit."""
    method = view.choice("method", _METHODS, "mle")
    return FitSetup.of(view.data, method, view.choice("clock", clocks_of(view.data), "time"))


def curves_in(view: View) -> list[str]:
    """Return the models named in the address, or else the best few that differ from each other."""
    if (named := view.words("curves")) is not None:
        return known(named)
    ranked = analysis.ranking(setup_in(view))
    distinct = [s.fit.model for s in ranked if s.is_distinct]
    return distinct[: analysis.LEADING_CURVES]


def known(models: list[str] | None) -> list[str]:
    """Return those of `models` that exist, once each, and no more than can be drawn."""
    return [model for model in dict.fromkeys(models or []) if model in CATALOGUE][:MOST_CURVES]


def names_in_rank(setup: FitSetup) -> dict[str, str]:
    """Return each model's name by its key, best first."""
    return {entry.fit.model: entry.fit.name for entry in analysis.ranking(setup)}


def setup_toggles(setup: FitSetup) -> list[object]:
    """Return the controls for the method and, if there is a choice, the clock."""
    toggles = [toggle("models-method", "Fitting method", setup.method, _METHODS)]
    if len(clocks_of(setup.data)) > 1:
        toggles.append(toggle("models-clock", "Fit against", setup.clock, _CLOCKS))
    return list(toggles)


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
def change_setup(method: str, clock: str | None, drawn_with: list[str]) -> None:
    """Lay the page out again when the method or the clock changes."""
    if [method, clock or "time"] != drawn_with:
        redraw_page()


def pooling_note(data: FailureData, fitted: FailureData) -> Any:
    """Return a caption if the project's `data` was pooled into `fitted`, and otherwise None."""
    if len(fitted) == len(data):
        return None
    return caption(f"The {len(data):,} rows are fitted as {len(fitted):,} longer intervals.")
