"""The page's answer: the choices for the planned date."""

from typing import Any

from dash import html

from dashboard import wording
from dashboard.analysis.planning.choices import Choices, Offer, project_choices
from dashboard.analysis.planning.what_if import WhatIf
from dashboard.analysis.readiness import verdict_words as words
from dashboard.analysis.readiness.briefing import Briefing, project_briefing
from dashboard.analysis.settings import is_users_own
from dashboard.components.blocks import headline, icon, stack
from dashboard.components.notices.assumptions import assumed_notice
from dashboard.components.notices.doubts import doubt_notices, recent_change_notice
from dashboard.components.notices.early_estimate import prior_notice
from dashboard.components.notices.pinned_model import pinned_notice
from dashboard.components.page import View
from dashboard.components.wiring import memory
from dashboard.pages.planning.sliders import try_id
from dashboard.pages.planning.team import team_questions
from dashboard.store import Project
from srgm_core import FailureData


def choices(view: View) -> html.Div:
    """Draw the answer for the saved plan. The sliders leave it alone, so a choice can be tried."""
    project = view.project
    briefing, found = project_briefing(project), project_choices(project)
    buttons = [_button(view.data, offer) for offer in found.offers]
    reasons = dict.fromkeys(each.reason for each in found.ruled_out)
    ruled_out = [html.Li([icon("stop"), reason]) for reason in reasons]
    return stack(
        html.Div(_headline(project, briefing, found), id="planning-answer"),
        html.Div(buttons, id="planning-choices", className="offers"),
        html.Ul(ruled_out, id="planning-ruled-out", className="ruled-out") if ruled_out else None,
        team_questions(project, found),
        pinned_notice(project),
        assumed_notice(project),
        None if briefing.pinned else prior_notice(project),
        *doubt_notices(project),
        recent_change_notice(view),
        memory("planning-costs-saved", project.seen),
    )


def _headline(project: Project, briefing: Briefing, found: Choices) -> html.Div:
    """Lead with the choices if the plan is not ready, and otherwise with Readiness's headline."""
    data, saved = project.data, WhatIf.saved(project)
    if briefing.expected is None:
        return headline(briefing.headline, briefing.alert, briefing.tone)
    if not is_users_own(project, saved.criterion):
        ask = "To see your choices, set a limit below and make it the plan."
        return headline(briefing.headline, ask, briefing.tone)
    detail: list[Any] = []
    if found.headline and (still_open := words.still_open(briefing.verdict)):
        detail.append(f"{wording.listing(still_open)}. ")
    if words.is_met_only_today(briefing.verdict):
        detail.append("Every condition is met today. ")
    if briefing.sign_off is not None and briefing.sign_off > data.end:
        date = html.Span(briefing.sign_off_words, id="planning-sign-off-value")
        detail += ["Sign-off expected: ", date, ". "]
    if not found.offers:
        detail.append(f"{words.meaning(data, saved.criterion)} ")
    if briefing.lead == "forecast":
        detail.append("Set a limit on the defects after release on Readiness. ")
    if found.headline is None:
        return headline(briefing.headline, detail, briefing.tone)
    if saved.plan.release is None:
        detail.append("No date is planned: try one below.")
    return headline(found.headline, detail, "caution")


def _button(data: FailureData, offer: Offer) -> html.Button:
    parts = [
        html.Strong(offer.title),
        html.Span(offer.detail, className="caption"),
        html.Span("Try it", className="offer-action"),
    ]
    return html.Button(parts, id=try_id(offer.kind, data, offer.what_if), className="offer")
