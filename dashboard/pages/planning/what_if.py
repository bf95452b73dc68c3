"""The what-if card: sliders, the chance that they give, and a way to make them the plan."""

from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import Input, Output, State, html

from dashboard import wording
from dashboard.analysis.forecast import ForecastInputs
from dashboard.analysis.planning.choices import project_choices
from dashboard.analysis.planning.scenarios import comparable_scenarios
from dashboard.analysis.planning.slider_stops import Curve, Sliders, sliders_at
from dashboard.analysis.planning.team import Team
from dashboard.analysis.planning.what_if import SLIDER_NAMES, WhatIf, slider_label, slider_reading
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.components.blocks import card, chart, stack
from dashboard.components.feedback import notify
from dashboard.components.page import View
from dashboard.components.wiring import browser_callback, memory, project_callback, redraw_page
from dashboard.figures.planning import chance_by_date
from dashboard.figures.timeline import places
from dashboard.pages.planning import sliders as controls
from dashboard.store import Project, Seen, open_store
from dashboard.store.settings import CriterionSetting, PlanSetting
from srgm_core.reading import unconfirmed_guesses

# What the browser redraws as a slider moves, in the order in which the script returns it.
_SHOWN = (
    ("planning-chance", "figure"),
    ("planning-chance-value", "children"),
    ("planning-outcome", "children"),
    ("planning-result", "className"),
    *((f"{id}-reading", "children") for id in controls.IDS),
)
_FIGURE = State("planning-chance", "figure")

# `showSliders` also draws the chart, writes the address and sets `AT_REST`.
# These are two callbacks because Dash holds one back while any of its inputs is being fetched.
browser_callback(
    "showSliders",
    *(Output(*each) for each in _SHOWN[1:]),
    *controls.MOVED,
    State("planning-curves", "data"),
    _FIGURE,
    prevent_initial_call=True,
)
browser_callback(
    "showCurves",
    *(Output(*each, allow_duplicate=True) for each in _SHOWN),
    Input("planning-curves", "data"),
    _FIGURE,
    *controls.POSITIONS,
    prevent_initial_call=True,
)


def what_if_card(view: View) -> html.Section:
    """Draw the card at the what-if in the address. The other curves follow in their own request."""
    project, data, what_if = view.project, view.data, controls.what_if_in(view)
    sliders, team, values = _sliders(project, what_if), Team.of(project), what_if.values(data)
    sent = _for_browser(project, sliders, [sliders.present_curve()])
    dates, chances = sliders.stops["release"], sent["curves"][0]["chances"]
    chance, confidence = chances[dates.index(values["release"])], what_if.criterion.confidence
    outcome = sent["outcomes"]["met" if chance >= confidence else "missed"]
    figure = chance_by_date(data, np.array(dates), np.array(chances), confidence, values["release"])
    each_slider = (
        controls.stepped_slider(
            id,
            slider_label(name, what_if.criterion, team),
            values[name],
            sliders.stops[name],
            slider_reading(name, values[name], data, what_if.criterion, team),
        )
        for name, id in zip(SLIDER_NAMES, controls.IDS, strict=True)
    )
    result = [
        html.Strong(wording.chance(chance), id="planning-chance-value"),
        html.Span(outcome["words"], id="planning-outcome"),
    ]
    reset = controls.try_id("reset", data, WhatIf.saved(project))
    actions = [
        dmc.Button("Reset", id=reset, variant="subtle", size="xs"),
        dmc.Button("Make this the plan", id="planning-adopt", variant="light", size="xs"),
    ]
    parts = [
        stack(*each_slider),
        html.Div(result, id="planning-result", className=outcome["className"], role="status"),
        chart("planning-chance", "Chance of being ready by release date", figure, 250),
        html.Div(_advice(project, what_if), id="planning-advice", className="what-if-advice"),
    ]
    return card(
        "What if…",
        html.Div(parts, className="what-if"),
        memory("planning-what-if", values),
        memory("planning-curves", sent),
        memory("planning-seen", project.seen),
        action=dmc.Group(actions, gap="xs"),
    )


@project_callback(
    Output("planning-curves", "data"),
    Output("planning-advice", "children"),
    *(output for id in controls.IDS for output in controls.stop_outputs(id)),
    controls.AT_REST,
)
def send_curves(project: Project, values: dict[str, float]) -> list[Any]:
    """Send what the browser needs to follow any one slider from where they have come to rest."""
    what_if = WhatIf.of(project, values)
    sliders = _sliders(project, what_if)
    stops = (controls.stop_properties(sliders.stops[name]).values() for name in SLIDER_NAMES)
    sent = _for_browser(project, sliders, sliders.all_curves())
    return [sent, _advice(project, what_if), *(value for own in stops for value in own)]


@project_callback(
    Input("planning-adopt", "n_clicks"),
    State("planning-seen", "data"),
    *controls.POSITIONS,
    prevent_initial_call=True,
)
def save_as_plan(project: Project, _: int, seen: Seen, *positions: float) -> None:
    """Save the sliders as the project's plan and conditions."""
    what_if, data = controls.what_if_at(project, positions), project.data
    criterion, plan = _with_saved_conditions(project, what_if), PlanSetting.of(data, what_if.plan)
    open_store().save_settings(project.id, seen, criterion=criterion, plan=plan)
    notify("Saved as the plan. Readiness and the report now follow it.")
    redraw_page()


def _with_saved_conditions(project: Project, what_if: WhatIf) -> CriterionSetting:
    """Return the sliders' criterion as a setting. Saved conditions that the data lacks are kept."""
    new, saved = CriterionSetting.of(project.data, what_if.criterion), project.settings.criterion
    names = ("severities", "open_defects", "open_severities")
    return new.changed(**{name: getattr(saved, name) for name in names}) if saved else new


def _sliders(project: Project, what_if: WhatIf) -> Sliders:
    """Return sliders with a stop for each choice, each scenario and the sign-off date."""
    offers = [*project_choices(project).offers, *project_choices(project, what_if).offers]
    others = [*(offer.what_if for offer in offers), *comparable_scenarios(project)]
    if sign_off := project_briefing(project).sign_off:
        others.append(WhatIf.saved(project).changed(project.data, {"release": sign_off}))
    return sliders_at(
        ForecastInputs.of(project), Team.of(project), what_if, WhatIf.saved(project), others
    )


def _for_browser(project: Project, sliders: Sliders, curves: list[Curve]) -> dict[str, Any]:
    """Return what `assets/planning.js` needs to follow the sliders with no request."""
    data, team, criterion = project.data, Team.of(project), sliders.what_if.criterion
    return {
        "stops": sliders.stops,
        "readings": {
            name: [slider_reading(name, stop, data, criterion, team) for stop in stops]
            for name, stops in sliders.stops.items()
        },
        "places": places(data, sliders.stops["release"]),
        "curves": curves,
        "outcomes": _outcomes(project),
    }


def _outcomes(project: Project) -> dict[str, dict[str, str]]:
    """Return the words and colour beside a chance that reaches the confidence, and one that misses.

    There is no red or green on a suggested limit, or while a guess about the file is unconfirmed.
    """
    met, missed = (
        ("chance of being ready: enough", "good"),
        ("chance of being ready: too low", "caution"),
    )
    briefing = project_briefing(project)
    if project.settings.criterion is None:
        met = missed = ("chance of keeping this limit", "neutral")
    elif not briefing.has_limit:
        met = missed = ("chance of meeting the conditions", "neutral")
    elif project.settings.criterion.left_out(project.data):
        met = ("chance, without the limit that cannot be checked", "neutral")
    elif unconfirmed_guesses(project.reading):
        met = ("chance, if the file was read rightly", "neutral")
    return {
        name: {"words": words, "className": f"what-if-result tone-{tone}"}
        for name, (words, tone) in (("met", met), ("missed", missed))
    }


def _advice(project: Project, what_if: WhatIf) -> list[Any]:
    """Return the choices for a what-if that is not ready. Those for the saved plan are above."""
    if what_if.values(project.data) == WhatIf.saved(project).values(project.data):
        return []
    choices = project_choices(project, what_if)
    buttons = [
        dmc.Button(
            wording.capitalised(offer.action),
            id=controls.try_id(f"then-{offer.kind}", project.data, offer.what_if),
            variant="default",
            size="compact-sm",
        )
        for offer in choices.offers
    ]
    purpose = "To be ready:"
    if choices.signs_off_in_time:
        purpose = "Sign-off is likely by then, as more data comes in. To promise it today:"
    return [html.Span(purpose), *buttons] if buttons else []
