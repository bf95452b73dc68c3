"""The notice that the forecast leans on an estimate made before testing."""

import dash_mantine_components as dmc
from dash import html

from dashboard.analysis import early_estimate
from dashboard.analysis.forecast import project_forecast
from dashboard.components.blocks import Tone, notice
from dashboard.components.notices.clear_button import clear_button
from dashboard.components.page import address
from dashboard.store import Project

_stop_button = clear_button("prior-stop", "Stop using it", lambda _: ["prior"])


def prior_words(project: Project) -> str | None:
    """Say how the forecast uses an estimate made before testing, if one is saved."""
    if (prior := early_estimate.saved_prior(project)) is None:
        return None
    what = f"an estimate made before testing: {early_estimate.range_words(prior)} defects in all"
    if project_forecast(project).model:
        return f"The pinned model does not use {what}."
    sentence = f"The forecast leans on {what}."
    if project.data.total > prior.high:
        sentence += " More than that have already been found, so stop using it."
    return sentence


def prior_notice(project: Project) -> html.Div | None:
    """Return `prior_words` as a notice, with controls to change the estimate or drop it."""
    prior, words = early_estimate.saved_prior(project), prior_words(project)
    if prior is None:
        return None
    change = dmc.Anchor("Change the estimate", href=address("estimate", project.id), inherit=True)
    tone: Tone = "caution" if project.data.total > prior.high else "neutral"
    return notice([words, " ", change, " ", _stop_button(project)], tone)
