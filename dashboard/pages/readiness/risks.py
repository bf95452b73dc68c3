"""The section on the defects to expect after release, by severity and by component."""

from collections.abc import Sequence
from typing import Any

from dash import Output, html

from dashboard import wording
from dashboard.analysis.forecast import ForecastInputs
from dashboard.analysis.readiness import verdict_words as words
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.analysis.readiness.risks import groupings, risks_on
from dashboard.analysis.settings import project_costs, project_plan
from dashboard.components.blocks import caption, chart, columns, stack
from dashboard.components.deferred import folded
from dashboard.components.page import View
from dashboard.components.tables import table
from dashboard.components.wiring import project_callback
from dashboard.figures.readiness import risk_bars
from dashboard.pages.readiness import form
from dashboard.store import Project
from srgm_core.planning import Risk

_TRENDS = {"slowing": "Slowing", "steady": "Not clear", "rising": "Rising", "unknown": "Too few"}
# Judgements: the most labels that a sentence can name, and that a small chart can show.
_MOST_NAMED = 5
_MOST_DRAWN = 10


@folded(
    "readiness-risks",
    "Defects by kind",
    when=lambda view: form.is_shown(view) and bool(groupings(view.data)),
)
def risks(view: View) -> html.Div:
    """Return the forecast by severity and by component."""
    return stack(*_forecast(view.project), id="risks-outlook")


@project_callback(Output("risks-outlook", "children"), *form.SAVED, prevent_initial_call=True)
def follow_form(project: Project, *_: Any) -> list[Any]:
    """Redraw the forecast for the saved conditions and plan."""
    return _forecast(project)


def _forecast(project: Project) -> list[Any]:
    data, verdict = project.data, project_briefing(project).verdict
    if verdict.trend == "unknown":
        return [html.P("There is too little testing to go on yet.")]
    periods = [verdict.criterion.period_for(data)]
    if (costs := project_costs(project)) and verdict.expects_growth and costs.support > periods[0]:
        periods.append(costs.support)
    note = "With 90% ranges. The middle figures need not add up exactly to the forecast’s own."
    if verdict.release > data.end:
        note = f"For a release {wording.on(data, verdict.release)}. {note}"
    parts = (_by_label(project, grouping, periods) for grouping in groupings(data))
    return [*parts, caption(note)]


def _by_label(project: Project, grouping: str, periods: list[float]) -> html.Div:
    inputs, plan = ForecastInputs.of(project), project_plan(project)
    by_period = [risks_on(inputs, grouping, plan, period) for period in periods]
    spans = [wording.span(project.data, period) for period in periods]
    furthest, within = by_period[-1], words.after_release(project.data, periods[-1])
    if project.settings.process == "continuous" and plan.release is None:
        within = f"in the next {wording.stretch(project.data, periods[-1])}"
    rows = [
        [own[0].label, *map(_with_range, own), wording.number(own[0].found), _TRENDS[own[0].trend]]
        for own in zip(*by_period, strict=True)
    ]
    headers = [grouping.capitalize(), *(f"In {span}" for span in spans), "Found", "Trend"]
    answer = (_severity_answer if grouping == "severity" else _component_answer)(furthest, within)
    largest = sorted(furthest, key=lambda risk: -risk.defects[1])[:_MOST_DRAWN]
    figure = risk_bars([risk for risk in furthest if risk in largest], f"Defects in {spans[-1]}")
    return stack(
        html.P(html.Strong(answer), id=f"risks-{grouping}-answer"),
        columns(
            chart(f"risks-{grouping}", f"Defects after release by {grouping}", figure, 240),
            table(f"Defects after release by {grouping}", headers, rows),
        ),
    )


def _severity_answer(risks: Sequence[Risk], within: str) -> str:
    named = [f"{wording.number(risk.defects[1])} {risk.label}" for risk in risks[:_MOST_NAMED]]
    more = ", among others" if len(risks) > _MOST_NAMED else ""
    return f"Expect about {wording.listing(named)} defects {within}{more}."


def _component_answer(risks: Sequence[Risk], within: str) -> str:
    if not any(risk.defects[1] for risk in risks):
        return f"No one component is likely to show a defect {within}."
    worst = max(risks, key=lambda risk: risk.chance_of_most)
    odds = f"{wording.chance(worst.chance_of_most)} chance"
    about = f"about {wording.count(worst.defects[1], 'defect')} {within}"
    if worst.chance_of_most < 0.5:
        return f"No component stands out. {worst.label} may be the largest risk ({odds}): {about}."
    return f"{worst.label} is the largest risk ({odds}), with {about}."


def _with_range(risk: Risk) -> str:
    low, middle, high = map(wording.number, risk.defects)
    return f"{middle} ({low}\u00a0to\u00a0{high})"
