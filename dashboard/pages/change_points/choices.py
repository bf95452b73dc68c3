"""The curve and the clock that the address names, and what the page remembers of the search."""

from typing import Any

from dash import Input, State, html

from dashboard.analysis.change_points import USUAL_MODEL, Question
from dashboard.components.blocks import columns
from dashboard.components.controls import select
from dashboard.components.page import View
from dashboard.components.wiring import callback, keep_in_url, redraw_page
from dashboard.pages.models.choices import clocks_of
from srgm_core import ChangePoints
from srgm_core.models import CATALOGUE

QUESTION = State("changes-question", "data")
FOUND = "changes-found"
Found = dict[str, Any] | None
"""`found_record`, or None until the search has finished."""

FEWEST_ROWS, FEWEST_DEFECTS = 6, 3


def question_in(view: View) -> Question:
    model = view.choice("model", CATALOGUE, USUAL_MODEL)
    return Question(view.data, model, view.choice("clock", clocks_of(view.data), "time"))


def can_search(view: View) -> bool:
    enough = len(view.data) >= FEWEST_ROWS and view.data.total >= FEWEST_DEFECTS
    return enough and len(question_in(view).places) > 0


def found_record(found: ChangePoints) -> dict[str, Any]:
    likeliest = [] if found.likeliest is None else [found.likeliest]
    return {
        "suggested": list(found.points) or likeliest,
        "real": [[change.point, change.earliest, change.latest] for change in found.changes],
    }


def is_supported(found: dict[str, Any], time: float) -> bool:
    """Whether `time` lies in the range of a real change."""
    return any(earliest <= time <= latest for _, earliest, latest in found["real"])


def pickers(question: Question) -> html.Div:
    names = {key: curve.name for key, curve in CATALOGUE.items()}
    fields = [select("changes-model", "Curve between the changes", question.model, names)]
    if len(clocks := clocks_of(question.data)) > 1:
        fields.append(select("changes-clock", "Measured against", question.clock, clocks))
    return columns(*fields, narrow=True)


for _name in ("model", "clock"):
    keep_in_url(_name, f"changes-{_name}")


@callback(
    Input("changes-model", "value"),
    Input("changes-clock", "value", allow_optional=True),
    QUESTION,
    prevent_initial_call=True,
)
def ask_again(model: str, clock: str | None, asked: list[str]) -> None:
    if [model, clock or "time"] != asked:
        redraw_page()
