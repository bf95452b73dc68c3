"""The notices of what a pinned model would do, and that a page's figures rest on one."""

from dash import html

from dashboard.analysis.forecast import Pin
from dashboard.analysis.readiness.briefing import briefing_if_pinned
from dashboard.analysis.readiness.cautions import pin_words
from dashboard.components.blocks import notice
from dashboard.components.notices.clear_button import clear_button
from dashboard.store import Project

_unpin_button = clear_button("unpin", "Unpin", lambda _: ["pinned_model"])


def pin_effect(project: Project, pin: Pin) -> html.Div:
    """Return a notice of what pinning `pin` would do to the verdict, to show before it is saved."""
    own, pinned = briefing_if_pinned(project, None), briefing_if_pinned(project, pin)
    lines = [
        html.Div([html.Strong("The forecast: "), own.headline_with_chance]),
        html.Div([html.Strong("This model alone: "), pinned.headline_with_chance]),
        html.Div("One model's odds hold only if it is right, and are usually too sure."),
    ]
    return notice(lines, "neutral" if own.label == pinned.label else "caution")


def pinned_notice(project: Project) -> html.Div | None:
    """Return the notice of a pinned model, with the forecast's own verdict beside it."""
    if (text := pin_words(project)) is None:
        return None
    return notice([text, " ", _unpin_button(project)], "caution")
