"""Every model in order of fit, and the full criteria for the analyst."""

import math
from dataclasses import asdict
from typing import Any

import dash_mantine_components as dmc

import srgm_core as srgm
from dashboard import wording
from dashboard.analysis import models as analysis
from dashboard.analysis.models import Setup
from dashboard.components.blocks import caption, card
from dashboard.components.deferred import deferred, folded
from dashboard.components.page import View
from dashboard.components.tables import column, grid, number_column
from dashboard.pages.models import choices, words
from srgm_core.diagnostics import Standing

_MODEL = column("model", "Model", minWidth=170, flex=2.2, tooltipField="model")
_CRITERIA = {
    "loglik": ("Log-likelihood", ",.2f"),
    "aic": ("AIC", ",.1f"),
    "aicc": ("AICc", ",.1f"),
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
    "prequential": ("Prequential log-likelihood", ",.1f"),
}
# A criterion beyond this says only that the model is hopeless.
_LARGEST_SHOWN = 1e9


@deferred("models-ranking", height=620, when=choices.can_fit)
def ranking(view: View) -> Any:
    setup = choices.setup_in(view)
    ranked = analysis.ranking(setup)
    score = "aic" if setup.method == "mle" else "mse"
    headings = [
        number_column("rank", "Rank", minWidth=76, flex=0.5),
        _MODEL,
        column("verdict", "Fit", minWidth=130, flex=1.7, tooltipField="verdict"),
        number_column("total", "Defects in all", ",.0f"),
        column("range", "90% range", minWidth=130, type="rightAligned", sortable=False),
        column("status", "Status", minWidth=150, flex=1.3, tooltipField="reason"),
        number_column(score, *_CRITERIA[score], minWidth=90, flex=0.8),
        number_column("weight", "Weight", ".0%", minWidth=90, flex=0.7),
        column("reason", "Note", hide=True),
    ]
    rows = [_row(setup, standing, rank) for rank, standing in enumerate(ranked, 1)]
    paging = {"pagination": True, "paginationPageSize": 10, "paginationPageSizeSelector": False}
    dispersion = wording.number(ranked[0].fit.dispersion, digits=2)
    bursts = "no more than" if dispersion == "1" else f"{dispersion} times as much as"
    return card(
        "Ranking",
        grid("models-grid", "Model ranking", headings, rows, tooltipShowDelay=300, **paging),
        caption(
            f"These counts vary {bursts} pure chance would make them. The ranges, the weights "
            f"and “Close” allow for that; the order is by {_CRITERIA[score][0]}, which does not."
        ),
        dmc.Group(choices.setup_toggles(setup), gap="sm"),
        hint="The data cannot tell a “Close” model from the best one.",
    )


def _row(setup: Setup, standing: Standing, rank: int) -> dict[str, Any]:
    estimate = analysis.estimate(setup, standing.fit.model)
    scores = srgm.goodness_of_fit(standing.fit)
    return {
        "rank": rank,
        "model": standing.fit.name,
        "verdict": words.verdict(standing),
        "total": words.believable(standing.fit.total, setup.data.total),
        "range": words.total_range(estimate),
        "status": words.status(estimate),
        "reason": estimate.reason,
        "aic": _shown(scores.aic),
        "mse": _shown(scores.mse),
        "weight": None if standing.twin else standing.weight,
    }


@folded("models-criteria", "All criteria", "Every measure of fit, for every model", choices.can_fit)
def all_criteria(view: View) -> Any:
    setup = choices.setup_in(view)
    rows = []
    for fit in (standing.fit for standing in analysis.ranking(setup)):
        scores = asdict(srgm.goodness_of_fit(fit)) | {
            "loglik": fit.loglik,
            "prequential": analysis.predictions(setup, fit.model).prequential_loglik,
        }
        rows.append({"model": fit.name} | {name: _shown(value) for name, value in scores.items()})
    headings = [number_column(name, *look) for name, look in _CRITERIA.items()]
    return [
        grid(
            "models-criteria-grid", "Model criteria", [_MODEL | {"pinned": True}, *headings], rows
        ),
        caption(
            "Higher is better for R², the p-values and both log-likelihoods; nearer zero for the "
            "rest. The prequential log-likelihood scores only predictions of data that the fit "
            "had not yet seen. A small χ² p-value can come from bursts alone."
        ),
    ]


def _shown(value: float) -> float | None:
    return value if math.isfinite(value) and abs(value) < _LARGEST_SHOWN else None
