"""For failure times: when the next failure will come, and which model has predicted that best."""

import math
from collections.abc import Sequence
from typing import Any

from dash import Input, Output, html

from dashboard import wording
from dashboard.analysis.forecast import RANGE_LEVELS
from dashboard.analysis.models import gaps as analysis
from dashboard.analysis.models import scope
from dashboard.components.blocks import caption, card, chart, columns, finding, notice
from dashboard.components.controls import entered, number_field
from dashboard.components.deferred import folded
from dashboard.components.page import View
from dashboard.components.tables import table
from dashboard.components.wiring import keep_in_url, project_callback
from dashboard.figures import gaps as figures
from dashboard.pages.models import words
from dashboard.store import Project
from srgm_core import FailureData, GapFit, NextFailure
from srgm_core.diagnostics import FEWEST_FAILURES, SIGNIFICANCE_LEVEL

# If no fix worked, the gap models would have no estimate.
_LEAST_PERCENT = 1
# A model whose score is this far behind the best has called a failure impossible.
_RULED_OUT = 1e4
# A wait of over this multiple of the whole test is not given as a figure. A judgement.
_FARTHEST = 3

keep_in_url("fixes", "models-fixes")


@folded(
    "models-gaps",
    "When will the next failure come?",
    "Models of the time between failures, and how well each has predicted it",
    lambda view: view.data.kind == "times" and not scope.has_shipped(view.project),
)
def next_failure(view: View) -> list[Any]:
    """Draw the prediction of the next failure, and the gap models' estimates."""
    data, percent = view.data, view.number("fixes", 100, _LEAST_PERCENT, 100)
    if data.total < FEWEST_FAILURES:
        prediction = [notice(f"A prediction that can be checked takes {FEWEST_FAILURES} failures.")]
    else:
        prediction = _prediction(data, analysis.predictors(data))
    fixes = number_field(
        "models-fixes", "Fixes that work (%)", percent, min=_LEAST_PERCENT, max=100, w=180
    )
    fitted = card(
        "The gap models’ estimates",
        html.Div(_estimates(data, percent), id="models-gap-fits", className="stack"),
        fixes,
        caption(
            "Failure times cannot show how many fixes work, so that is yours to enter. It changes "
            "Jelinski–Moranda’s N and phi, and none of its predictions."
        ),
    )
    return [*prediction, fitted]


def _prediction(data: FailureData, ranked: Sequence[NextFailure]) -> list[Any]:
    best = ranked[0]
    waits = [w if w < _FARTHEST * data.end else math.inf for w in best.quantile(RANGE_LEVELS)]
    # The best of each kind, so that the plot sets gap models against Poisson curves.
    rival = next(each for each in ranked if _kind(each) != _kind(best))
    gaps = chart(
        "models-gaps-chart", "Recent gaps, and the next", figures.recent_gaps(data, waits), 280
    )
    u_plot = chart("models-u-plot", "The u-plot", figures.u_plot([best, rival]), 280)
    return [
        _answer(data, best, waits),
        columns(
            card(
                "Recent gaps, and the next", gaps, hint="Each is counted from the failure before."
            ),
            card(
                "Were past predictions fair?",
                u_plot,
                hint="The u-plot. Above the diagonal, failures came sooner than the model said.",
            ),
        ),
        _records(ranked),
        caption(
            f"Each of the last {len(best.u):,} gaps was predicted from earlier failures alone. The "
            "score is the prequential log-likelihood, less the best: under about 2 is a tie. A "
            "model is ruled out if it once said that no failure was left, and one came."
        ),
    ]


def _answer(data: FailureData, best: NextFailure, waits: Sequence[float]) -> html.Div:
    low, middle, high = (wording.span(data, wording.rough(wait, 2)) for wait in waits)
    answer = f"Even odds of another failure within {middle} of testing."
    reach = f"The 90% range is {low} to {high}."
    if math.isinf(waits[2]):
        reach = "It could also take far longer than the test has run."
    if math.isinf(waits[1]):
        answer, reach = "The next failure is more likely than not a long way off.", ""
    basis = (
        f"This rests on one model, {best.fit.name}, which has predicted best, corrected by its "
        "past errors. The verdict on Readiness does not use it."
    )
    return finding(answer, f"{reach} {basis}".strip())


def _kind(predictor: NextFailure) -> str:
    return "Gaps" if isinstance(predictor.fit, GapFit) else "Poisson"


def _records(ranked: Sequence[NextFailure]) -> html.Div:
    def row(each: NextFailure) -> list[str]:
        behind = ranked[0].prequential_loglik - each.prequential_loglik
        score = f"{behind:,.1f}" if behind < _RULED_OUT else "Ruled out"
        bias = "Yes" if each.u_p_value < SIGNIFICANCE_LEVEL else "No"
        return [each.fit.name, _kind(each), score, f"{each.u_distance:.2f}", bias]

    headers = ["Model", "Kind", "Score behind the best", "u-plot distance", "Bias seen"]
    return table("Predictions of the next failure", headers, map(row, ranked))


def _estimates(data: FailureData, percent: float) -> list[Any]:
    fits = analysis.gap_fits(data, percent / 100)
    rows = [
        [fit.name, _total(fit), wording.number(fit.aic, 4), _parameters(fit)] for fit, _ in fits
    ]
    headers = ["Model", "Failures in all (90% range)", "AIC", "Parameters"]
    notes = [html.Li(caption(f"{fit.name}: {reason}")) for fit, reason in fits if reason]
    return [table("Gap models", headers, rows), html.Ul(notes, className="plain-list")]


def _parameters(fit: GapFit) -> str:
    known = words.parameter_list(
        {k: value for k, value in fit.params.items() if k != "p"}, digits=4
    )
    changes = [f"change after {wording.when(fit.data, point)}" for point in fit.change_points]
    return ", ".join(filter(None, [known, *changes])) or wording.UNKNOWN


def _total(fit: GapFit) -> str:
    if not math.isfinite(fit.total):
        return words.NO_ESTIMATE
    low, high = fit.interval()
    if math.isinf(high):
        return f"{low:,.0f} or more"
    return f"{fit.total:,.0f} ({low:,.0f} to {high:,.0f})"


@project_callback(
    Output("models-gap-fits", "children"), Input("models-fixes", "value"), prevent_initial_call=True
)
def follow_fixes(project: Project, percent: Any) -> list[Any]:
    """Refit the gap models for another share of fixes that work."""
    return _estimates(project.data, min(max(entered(percent) or 100, _LEAST_PERCENT), 100))
