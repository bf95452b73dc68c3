"""Every model in order of fit, and the full criteria for the analyst."""

import math
from dataclasses import asdict, replace
from typing import Any

import dash_mantine_components as dmc

import srgm_core as srgm
from dashboard import wording
from dashboard.analysis.forecast import ForecastInputs
from dashboard.analysis.models import fits as analysis
from dashboard.analysis.models import scope
from dashboard.analysis.models.fits import FitSetup
from dashboard.analysis.total import total_on, total_with_range
from dashboard.components.blocks import caption, card
from dashboard.components.deferred import deferred, folded
from dashboard.components.page import View
from dashboard.components.tables import column, grid, number_column
from dashboard.pages.models import options, words
from dashboard.store import Project
from srgm_core.diagnostics import CLOSE_QAIC

_MODEL = column(
    "model",
    "Model",
    minWidth=150,
    flex=2.3,
    wrapText=True,
    autoHeight=True,
    cellStyle={"lineHeight": 1.3, "paddingBlock": "8px"},
)
# The heading and the d3 number format of each criterion.
_CRITERIA = {
    "loglik": ("Log-likelihood", ",.2f"),
    "aic": ("AIC", ",.1f"),
    "aicc": ("AICc", ",.1f"),
    "qaic": ("QAIC", ",.1f"),
    "weight": ("QAIC weight", ".0%"),
    "bic": ("BIC", ",.1f"),
    "mse": ("MSE", ",.4~r"),
    "r_squared": ("R²", ".4f"),
    "bias": ("Bias", ",.2f"),
    "variation": ("Variation", ",.2f"),
    "rmspe": ("RMSPE", ",.2f"),
    "chi_square": ("χ²", ",.1f"),
    "chi_square_p": ("χ² p", ".3f"),
    "ks": ("K–S", ".3f"),
    "ks_p": ("K–S p", ".3f"),
    "holdout": ("Held-out error", ",.1f"),
    "psse": ("Held-out PSSE", ",.1f"),
    "prequential": ("Prequential log-likelihood", ",.1f"),
}


@deferred("models-ranking", height=560, when=options.can_fit)
def ranking(view: View) -> Any:
    """Draw every model in order of fit. Their totals are left out if the project has none."""
    project, setup = view.project, options.setup_in(view)
    has_total = analysis.has_total(project)
    score = "aic" if setup.method == "mle" else "mse"
    totals = [
        number_column("total", words.OWN_TOTAL, ",.0f"),
        column("range", "90% range", minWidth=130, type="rightAligned", sortable=False),
    ]
    status = column("status", "Status", minWidth=150, flex=1.2, tooltipField="reason")
    headings = [
        number_column("rank", "No.", minWidth=56, flex=0.4),
        _MODEL,
        column("grade", "Fit", minWidth=125),
        number_column(score, *_CRITERIA[score], minWidth=90, flex=0.7),
        number_column("holdout", *_CRITERIA["holdout"]),
        *(totals if has_total else []),
        *([status] if scope.defects_run_out(project) else []),
    ]
    paging = {"pagination": True, "paginationPageSize": 8, "paginationPageSizeSelector": False}
    notes = [
        f"Lower {_CRITERIA[score][0]} is better. The “Fit” column also allows for bursts.",
        _holdout_note(setup),
        _total_note(project) if has_total else None,
    ]
    return card(
        "Ranking",
        grid(
            "models-grid", "Model ranking", headings, _rows(setup), tooltipShowDelay=300, **paging
        ),
        caption(" ".join(filter(None, notes))),
        dmc.Group(options.setup_toggles(setup), gap="sm"),
        hint="The data cannot tell a “Close” model from the best.",
    )


def _total_note(project: Project) -> str:
    """Warn against planning on one curve's total, and give the forecast's in its place."""
    warning = "One curve’s total is too sure."
    total = total_on(replace(ForecastInputs.of(project), pin=None))
    if total is None or scope.has_shipped(project):
        return warning
    return f"{warning} The forecast’s is {total_with_range(total)}."


def _holdout_note(setup: FitSetup) -> str | None:
    if not (errors := analysis.holdout_errors(setup)):
        return None
    data, rows = setup.data, next(iter(errors.values())).rows
    last = wording.stretch(data, data.end - data.time[-rows - 1])
    if data.kind == "times":
        last = wording.count(rows, "failure").removeprefix("1 ")
    return (
        f"The held-out error is the typical miss of the running total, in defects, over the last "
        f"{last}, by a fit that did not see them."
    )


def _holdout_scores(setup: FitSetup, model: str) -> dict[str, float]:
    error = analysis.holdout_errors(setup).get(model)
    return {"holdout": error.rmse if error else math.nan, "psse": error.psse if error else math.nan}


def _rows(setup: FitSetup) -> list[dict[str, Any]]:
    ranked, summaries = analysis.ranking(setup), analysis.summaries(setup)
    ranks = {entry.fit.model: rank for rank, entry in enumerate(ranked, 1)}
    rows = []
    for entry in ranked:
        fit, summary = entry.fit, summaries[entry.fit.model]
        same_as = f" no. {ranks[entry.same_as.model]}" if entry.same_as else ""
        rows.append(
            {
                "rank": ranks[fit.model],
                "model": fit.name,
                "grade": words.grade(entry) + same_as,
                "total": words.shown_total(fit.total, setup.data.total),
                "range": words.total_range(summary.total_range, setup.data.total),
                "status": words.status(summary),
                "reason": summary.reason,
                "holdout": _shown(_holdout_scores(setup, fit.model)["holdout"]),
                "aic": _shown(fit.aic),
                "mse": _shown(srgm.goodness_of_fit(fit).mse),
            }
        )
    return rows


@folded("models-criteria", "All criteria", "Every measure of fit, for every model", options.can_fit)
def all_criteria(view: View) -> Any:
    """Draw every criterion for every model."""
    setup = options.setup_in(view)
    rows = []
    for entry in analysis.ranking(setup):
        fit = entry.fit
        scores = asdict(srgm.goodness_of_fit(fit)) | {
            "loglik": fit.loglik,
            "qaic": entry.qaic,
            "weight": entry.weight,
            "prequential": analysis.prequential_loglik(setup, fit.model),
            **_holdout_scores(setup, fit.model),
        }
        rows.append({"model": fit.name} | {name: _shown(value) for name, value in scores.items()})
    headings = [number_column(name, *form) for name, form in _CRITERIA.items()]
    names = _MODEL | {"pinned": True, "flex": 0, "width": 190}
    return [
        grid("models-criteria-grid", "Model criteria", [names, *headings], rows),
        caption(
            "Higher is better for R², the weight, the p-values and both log-likelihoods. QAIC is "
            "AIC adjusted for bursts: a model is “Close” unless its QAIC is over "
            f"{CLOSE_QAIC:g} above the best model’s. The prequential score covers only predictions "
            "of data that the fit had not yet seen. PSSE is the sum of squared errors on the "
            "held-out rows. A small χ² p-value can come from bursts alone. A model that only "
            "repeats another gets no weight."
        ),
    ]


def _shown(value: float) -> float | None:
    """Return a score for the grid, or None if it is unknown or too large to mean anything."""
    return value if abs(value) < words.LARGEST_SHOWN else None
