"""The mean time between failures (MTBF) by one model, and the demonstration of a target."""

import math
from typing import Any

from dash import Input, Output, html

import srgm_core as srgm
from dashboard import wording
from dashboard.analysis.models import mtbf as analysis
from dashboard.analysis.models import scope
from dashboard.analysis.models.fits import FitSetup, ranking
from dashboard.analysis.readiness.forecast_bands import Band
from dashboard.analysis.settings import project_criterion
from dashboard.components.blocks import (
    caption,
    card,
    chart,
    columns,
    finding,
    notice,
    stack,
    stat,
    stats,
)
from dashboard.components.controls import entered, number_field, select
from dashboard.components.deferred import deferred, folded
from dashboard.components.page import View
from dashboard.components.wiring import keep_in_url, project_callback
from dashboard.figures import mtbf as figures
from dashboard.pages.models import options
from dashboard.store import Project
from srgm_core import Demonstration, FailureData, InputError

# An MTBF over this multiple of the whole test is not shown: the model expects no more failures.
_LONGEST = 1000

keep_in_url("mtbf-model", "mtbf-model")
keep_in_url("mtbf-target", "mtbf-target")
keep_in_url("mtbf-start", "mtbf-start")


def _has_mtbf(view: View) -> bool:
    # One curve through a live product's whole history says little about its rate today.
    return options.can_fit(view) and not scope.is_live(view.project)


@deferred("models-mtbf", height=520, when=_has_mtbf)
def mtbf(view: View) -> Any:
    """Draw the MTBF of the best model, or of the one that the address names."""
    setup = options.setup_in(view)
    names = {each.fit.model: each.fit.name for each in ranking(setup) if each.grade != "failed"}
    model = view.choice("mtbf-model", names, next(iter(names)))
    return card(
        "Mean time between failures (MTBF)",
        select("mtbf-model", "Model", model, names, maw=340),
        stack(*_by_model(view.project, setup, model), id="mtbf-result"),
        hint="It holds if this one model is right. A target on Readiness uses the forecast.",
    )


@project_callback(
    Output("mtbf-result", "children"),
    Input("mtbf-model", "value"),
    options.SHOWN,
    prevent_initial_call=True,
)
def follow_model(project: Project, model: str, shown_options: list[str]) -> list[Any]:
    """Redraw the MTBF for another model."""
    return _by_model(project, FitSetup.of(project.data, *shown_options), model)


def _by_model(project: Project, setup: FitSetup, model: str) -> list[Any]:
    data, result = setup.data, analysis.mtbf(setup, model)
    unit, scale = _readable_unit(data, float(result.instantaneous.middle[-1]))

    def length(value: float) -> str:
        return wording.number(value * scale, digits=2)

    def spread(low: float, high: float) -> str:
        if not low < _LONGEST * data.end:
            return "not known"
        upper = f"to {length(high)}" if high < _LONGEST * data.end else "or more"
        return f"{length(low)} {upper}"

    def latest(label: str, band: Band) -> Any:
        if not band.middle[-1] < _LONGEST * data.end:
            return stat(label, wording.UNKNOWN, "This model expects no failure at this point.")
        value = wording.count(float(band.middle[-1]) * scale, unit)
        return stat(label, value, f"90% range: {spread(band.low[-1], band.high[-1])}")

    drawn = figures.mtbf_over_time(data, result, unit, scale)
    now = "At the release" if scope.has_shipped(project) else "Now"
    crow = result.crow_bounds and spread(*result.crow_bounds)
    return [
        stats(
            latest(f"{now} (instantaneous)", result.instantaneous),
            latest("Since the start (cumulative)", result.cumulative),
        ),
        crow and caption(f"Crow’s exact 90% bounds on the first, which assume no bursts: {crow}."),
        chart("mtbf-chart", "The mean time between failures over the test", drawn, 280),
    ]


def _readable_unit(data: FailureData, value: float) -> tuple[str, float]:
    """Return the unit in which to show an MTBF of `value`, and how many make the data's unit.

    Less than one week or month is shown in days.
    """
    days = data.calendar.days_per_unit
    return ("day", days) if days and days > 1 and value < 1 else (data.calendar.unit, 1.0)


@folded(
    "models-demonstration",
    "Has a target MTBF been demonstrated?",
    "Musa’s reliability demonstration chart: accept, reject or keep testing",
    lambda view: view.data.kind == "times",
)
def demonstration(view: View) -> list[Any]:
    """Draw the demonstration chart, for the target in the address or in the conditions."""
    data, units = view.data, wording.plural(view.data.calendar.unit)
    named = view.numbers("mtbf-target")
    target = named[0] if named else project_criterion(view.project).mtbf
    start = view.number("mtbf-start", 0, 0, data.end)
    return [
        columns(
            number_field("mtbf-target", f"Target MTBF, in {units}", target),
            number_field("mtbf-start", f"Count from {data.calendar.unit}", start),
            narrow=True,
        ),
        html.Div(_demonstrated(data, target, start), id="mtbf-demonstration", className="stack"),
        caption(
            "Count from when the software stopped changing, going by your records. There is a 10% "
            "risk of accepting software with half the target MTBF, and a 10% risk of rejecting "
            "software that just meets it. Failures that come in bursts raise both risks."
        ),
    ]


@project_callback(
    Output("mtbf-demonstration", "children"),
    Input("mtbf-target", "value"),
    Input("mtbf-start", "value"),
    prevent_initial_call=True,
)
def follow_target(project: Project, target: Any, start: Any) -> list[Any]:
    """Redraw the demonstration for another target or start."""
    return _demonstrated(project.data, entered(target), entered(start) or 0)


def _demonstrated(data: FailureData, target: float | None, start: float) -> list[Any]:
    if target is None or not math.isfinite(target):
        return [notice("Enter the MTBF that the software should have.")]
    try:
        test = srgm.demonstrate_mtbf(data, target, start=start)
    except InputError as error:
        return [notice(str(error), "caution")]
    drawn = figures.demonstration_chart(data, test)
    description = "The failures so far, against the regions that accept and reject the target"
    return [finding(*_decision(data, test)), chart("mtbf-rdc", description, drawn, 320)]


def _decision(data: FailureData, test: Demonstration) -> tuple[str, str]:
    """Return the decision in a sentence, and the sentence below it."""
    target = f"an MTBF of {wording.span(data, test.mtbf)}"
    if test.decided_at is None:
        wait = wording.span(data, float(test.accept_after(len(test.times))) - test.duration)
        return (
            f"Keep testing: {target} is not yet decided.",
            f"Another {wait} with no failure would accept it.",
        )
    after = f"That was decided {wording.span(data, test.decided_at)} after the start."
    if test.decision == "accept":
        return f"Accept: {target} is demonstrated.", after
    return f"Reject: failures came too fast for {target}.", after
