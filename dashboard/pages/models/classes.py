"""Classes of fault: a curve for each label, and mixtures for classes that have no labels."""

import math
from typing import Any

from dash import html

from dashboard import wording
from dashboard.analysis.models import classes as analysis
from dashboard.analysis.models import scope
from dashboard.analysis.models.fits import FitSetup, ranking
from dashboard.analysis.readiness.risks import groupings
from dashboard.components.blocks import caption, chart, finding
from dashboard.components.deferred import folded
from dashboard.components.page import View
from dashboard.components.tables import table
from dashboard.figures.classes import class_curves
from dashboard.pages.models import options, words
from srgm_core import Fit
from srgm_core.diagnostics import CLEAR_GAIN, MixtureComparison
from srgm_core.estimation import mean_value_of

# A mixture has at least four parameters, which less data than this cannot tell apart. A judgement.
_FEWEST_ROWS = 12
_FEWEST_DEFECTS = 30


def _can_compare(view: View) -> bool:
    data = scope.tested_data(view.project)
    is_enough = len(data) >= _FEWEST_ROWS and data.total >= _FEWEST_DEFECTS
    return is_enough and scope.defects_run_out(view.project)


@folded(
    "models-classes",
    "Are there several classes of fault?",
    "Mixtures of easy and hard faults, and a curve for each severity and component",
    _can_compare,
)
def classes(view: View) -> list[Any]:
    """Draw the comparison of mixtures, and a table for each kind of label."""
    data, clock = scope.tested_data(view.project), options.setup_in(view).clock
    compared = analysis.mixtures(data, clock)
    best = compared.mixtures[0]
    rows = [
        [fit.name, f"{gain:+.1f}".replace("-", "−"), _total(fit), _parameters(fit)]
        for fit, gain in zip(compared.mixtures, compared.gains, strict=True)
    ]
    return [
        html.Div(finding(_answer(compared)), id="classes-answer"),
        chart("classes-chart", f"The classes of {best.name}", class_curves(data, best), 300),
        caption(f"The chart shows the first mixture below. {mean_value_of(best).curve.suits}"),
        table("Mixtures", ["Mixture", "Gain", words.OWN_TOTAL, "Parameters"], rows),
        caption(
            f"Gain is the fall in AIC from {compared.single.name}, allowing "
            f"for bursts; above {CLEAR_GAIN:g} is clear. Parameters that the data cannot "
            "determine are left out. A class that is slow to show can hide any number of "
            "faults, so these totals are rough, and the forecast does not use them."
        ),
        *(_by_label(FitSetup(data, clock=clock), grouping) for grouping in groupings(data)),
    ]


def _answer(compared: MixtureComparison) -> str:
    best = compared.mixtures[0]
    if not compared.helps:
        return "One curve is enough: no mixture fits clearly better."
    return f"“{best.name}” fits clearly better than one curve. A change in the testing could too."


def _by_label(setup: FitSetup, grouping: str) -> html.Div:
    whole = next(
        each.fit for each in ranking(setup) if mean_value_of(each.fit).curve.growth is None
    )
    fits = analysis.fits_by(setup.data, grouping, whole.model, setup.clock)
    rows = [
        [
            label,
            wording.number(fit.data.total),
            _total(fit),
            words.total_range(ends, fit.data.total),
        ]
        for label, (fit, ends) in fits.items()
    ]
    found = setup.data.total
    added = words.total(sum(fit.total for fit, _ in fits.values()), found)
    rows.append(["Added up", wording.number(found), added, ""])
    rows.append(["Fitted as a whole", wording.number(found), _total(whole), ""])
    headers = [grouping.capitalize(), "Found", words.OWN_TOTAL, "90% range"]
    name = f"{whole.name}, fitted to each {grouping}"
    return html.Div([html.H4(name), table(name, headers, rows)])


def _total(fit: Fit) -> str:
    if math.isnan(fit.params["a"]):
        return words.NO_ESTIMATE
    return words.total(fit.total, fit.data.total)


def _parameters(fit: Fit) -> str:
    if fit.status == "no-growth":
        return wording.UNKNOWN
    return words.parameter_list({name: value for name, value in fit.params.items() if name != "a"})
