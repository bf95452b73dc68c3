"""The card that compares the fits with and without the change points."""

from collections.abc import Callable
from typing import Any

from dash import html

from dashboard import wording
from dashboard.analysis.change_points import ChangeSetup, Comparison
from dashboard.analysis.forecast import ForecastInputs
from dashboard.analysis.models import scope
from dashboard.analysis.total import total_sentence
from dashboard.components.blocks import caption, card
from dashboard.components.notices.pinned_model import pinned_notice
from dashboard.components.tables import table
from dashboard.pages.change_points.pinning import pin_controls
from dashboard.pages.models.words import aic, shown_total
from dashboard.store import Project
from srgm_core import Fit, goodness_of_fit


def comparison_card(project: Project, setup: ChangeSetup, content: Any) -> html.Section:
    """Return the card around `content`, with the controls that pin the curve."""
    note = "A point always improves the fit a little, and more so when counts come in bursts."
    if scope.can_extrapolate(project):
        note += f" Each column rests on one curve. {total_sentence(ForecastInputs.of(project))}"
    planning = (
        [] if scope.has_shipped(project) else [pinned_notice(project), pin_controls(project, setup)]
    )
    return card(
        "What difference does it make?",
        html.Div(content, id="changes-comparison"),
        caption(note),
        *planning,
    )


def comparison_table(comparison: Comparison, until: float) -> html.Div:
    """Return a table with a column for each fit. It gives their predictions if `until` is ahead."""
    data = comparison.without.data
    fits = {"With no change": comparison.without}
    if comparison.changes:
        fits["With change points"] = comparison.changed
    measures: dict[str, Callable[[Fit], str]] = {}
    if until > data.end:
        measures[f"More defects by {wording.when(data, until)}"] = lambda fit: _more(fit, until)
    measures |= {"Typical miss of the running total": _typical_miss, "AIC (lower fits better)": aic}
    rows = [[name, *map(measure, fits.values())] for name, measure in measures.items()]
    return table("With and without", [comparison.without.name, *fits], rows)


def _more(fit: Fit, until: float) -> str:
    total = shown_total(float(fit.mean(until)), fit.data.total)
    return "Far too many" if total is None else wording.number(total - fit.data.total)


def _typical_miss(fit: Fit) -> str:
    return wording.number(goodness_of_fit(fit).rmspe, digits=2)
