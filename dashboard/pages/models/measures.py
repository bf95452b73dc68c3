"""The comparison of time, effort and coverage as clocks, and the testing-domain models."""

from dataclasses import replace
from typing import Any

from dashboard import wording
from dashboard.analysis.models import measures as analysis
from dashboard.analysis.models import scope
from dashboard.analysis.models.fits import FitSetup
from dashboard.components.blocks import caption, chart, columns, finding, notice
from dashboard.components.deferred import folded
from dashboard.components.page import View
from dashboard.components.tables import table
from dashboard.figures.measures import against_coverage, fitted_rates
from dashboard.pages.models import options, words
from srgm_core import FailureData, Fit
from srgm_core.diagnostics import RankedFit
from srgm_core.forecasting import Uncovered

_MEASURES = {
    "time": "Calendar time",
    "effort": "Testing effort",
    "coverage": "Coverage",
    "time-and-effort": "Time with effort",
    "time-and-coverage": "Time with coverage",
}
# A clock that combines two measures gives a curve up to four parameters, and needs rows to spare.
_FEWEST_ROWS = 6
# More fits than this hide one another on the chart.
_MOST_LINES = 3
# The weight of time lies between 0 and 1, so a range wider than this says nothing. A judgement.
_WIDEST_RANGE = 0.9


def _has_coverage(data: FailureData) -> bool:
    return data.coverage is not None and bool(data.coverage.any())


def _has_measures(view: View) -> bool:
    data = scope.tested_data(view.project)
    measured = _has_coverage(data) or (data.effort is not None and bool(data.effort.any()))
    return measured and len(data) >= _FEWEST_ROWS and options.can_fit(view)


@folded(
    "models-measures",
    "Which measure of testing explains the defects?",
    "Coverage, effort and time, alone and together, and the testing-domain models",
    _has_measures,
)
def measures(view: View) -> list[Any]:
    """Draw the best fit on each measure of testing, and the testing-domain models."""
    setup, runs_out = options.setup_in(view), scope.defects_run_out(view.project)
    data = setup.data
    ranked = analysis.ranked_clocks(data)
    distinct = [each.fit for each in ranked if each.weight][:_MOST_LINES]
    rates = fitted_rates(data, {_measure(fit): fit for fit in distinct})
    charts = [chart("measures-rates", "The best fit on each measure", rates, 300)]
    uncovered = analysis.uncovered(data) if _has_coverage(data) else None
    if uncovered and runs_out:
        drawn = against_coverage(uncovered.fit)
        charts.append(chart("measures-coverage", "Defects found against coverage", drawn, 300))
    headers = ["Measure", "Fit", "Best curve", "Weight of time, 90% range"]
    return [
        finding(
            _answer(ranked), _uncovered_words(data, uncovered) if uncovered and runs_out else None
        ),
        _stalled_coverage() if _has_coverage(data) and not uncovered else None,
        columns(*charts),
        table("Measures of testing", headers, [_measure_row(each) for each in ranked]),
        *(_domain_models(replace(setup, method="mle")) if runs_out else []),
    ]


def _measure(fit: Fit) -> str:
    return _MEASURES[fit.clock.key]


def _answer(ranked: tuple[RankedFit, ...]) -> str:
    close = [_measure(each.fit).lower() for each in ranked if each.grade == "close"]
    rivals = f", but {wording.listing(close)} cannot be ruled out" if close else ""
    return f"{_measure(ranked[0].fit)} explains the defects best{rivals}."


def _uncovered_words(data: FailureData, rest: Uncovered) -> str:
    covered = float(rest.fit.clock.reading(data.end))
    if covered >= 1:
        return "Coverage is complete, so it can say nothing about the defects that are left."
    start = f"Coverage stands at {wording.chance(covered)}."
    if words.shown_total(rest.likely, data.total) is None:
        return f"{start} The data cannot tell how many defects the rest holds."
    spread = f"{wording.number(rest.low)} to {wording.number(rest.high)}"
    if words.shown_total(rest.high, data.total) is None:
        spread = f"{wording.number(rest.low)} or more"
    return (
        f"{start} Covering the rest would find about {wording.number(rest.likely)} more, going by "
        f"the {rest.fit.name} curve ({spread} on the curves that fit). Covered code can still hold "
        "defects, so for a release decision, see Readiness."
    )


def _stalled_coverage() -> Any:
    return notice(
        "Defects kept coming after coverage stopped growing, so coverage alone cannot explain "
        "them. If the latest figures are missing, add them on Upload.",
        "caution",
    )


def _measure_row(entry: RankedFit) -> list[str]:
    fit, weight = entry.fit, ""
    if "v" in fit.params:
        low, high = analysis.weight_of_time(fit.data, fit.clock.key)
        weight = "Not determined"
        if high - low <= _WIDEST_RANGE:
            weight = f"{wording.percent(low)} to {wording.percent(high)}"
    grade = "Adds nothing" if entry.same_as else words.grade(entry)
    return [_measure(fit), grade, fit.name, weight]


def _domain_models(setup: FitSetup) -> list[Any]:
    ranked = analysis.domain_models(setup)
    if len(ranked) == 1:
        return []
    repeats = sum(each.same_as is not None for each in ranked)
    determined = analysis.determined_parameters(setup)
    rows = [
        _domain_row(each, determined.get(each.fit.model)) for each in ranked if not each.same_as
    ]
    headers = ["Model", "Fit", words.OWN_TOTAL, "Parameters"]
    explanation = (
        "In a testing-domain model, tests must first reach a defect (at rate nu), and only then "
        "can find it (at rate b). Here they are beside the best of the usual curves, on "
        f"{_MEASURES[setup.clock].lower()}. Parameters are given for the leading models, where "
        "the data determines them."
    )
    if repeats:
        explanation += f" Left out: {repeats} that only repeat one of these curves."
    return [caption(explanation), table("Testing-domain models", headers, rows)]


def _domain_row(entry: RankedFit, determined: list[str] | None) -> list[str]:
    fit = entry.fit
    values = words.parameter_list({name: fit.params[name] for name in determined or []})
    parameters = "" if determined is None else values or "Not determined"
    return [fit.name, words.grade(entry), words.total(fit.total, fit.data.total), parameters]
