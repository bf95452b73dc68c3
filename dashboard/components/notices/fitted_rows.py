"""The notices that a project's rows are left out of the fits, pooled, or too few to fit."""

import dash_mantine_components as dmc
from dash import html

from dashboard import wording
from dashboard.analysis.models.scope import tested_data
from dashboard.components.blocks import caption, empty_state, link_button, notice
from dashboard.components.page import address
from dashboard.store import Project
from srgm_core import FailureData


def field_rows_notice(project: Project) -> html.Div | None:
    """Return a notice if a shipped release has later rows, which the curves leave out."""
    data, tested = project.data, tested_data(project)
    if data.released is None or tested.end >= data.end:
        return None
    text = (
        f"It shipped {wording.on(data, data.released)}. Later defects came from use and not from "
        f"testing, so the curves are fitted only up to {wording.when(data, tested.end)}. "
    )
    link = address("readiness", project.id)
    later = dmc.Anchor("See how it has done since", href=link, inherit=True, underline="always")
    return notice([text, later])


def pooling_note(project: Project, fitted: FailureData) -> html.P | None:
    """Return a caption if the project's rows were pooled into the fewer rows of `fitted`."""
    rows = len(tested_data(project))
    if len(fitted) == rows:
        return None
    return caption(f"The {rows:,} rows are fitted as {len(fitted):,} longer intervals.")


def too_little_data(project: Project, icon: str, task: str, needed: str) -> html.Div:
    """Return a card that says how much data there is. `needed` says how much `task` takes."""
    data = tested_data(project)
    found = wording.count(data.total, "defect") if data.total else "no defects"
    extent = f"{found} in {wording.span(data, data.end)}"
    if data.end < project.data.end:
        extent += " before its release"
    return empty_state(
        icon,
        f"There is too little data to {task}",
        f"This project has {extent}. {needed}",
        link_button("Add data", address("upload", project.id)),
    )
