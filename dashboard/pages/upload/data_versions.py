"""Every version of the data, and how the latest moved the verdict."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, State, html

from dashboard import wording
from dashboard.analysis.readiness.verdict_changes import change_words
from dashboard.analysis.readiness.verdict_history import older_verdicts, record_verdict
from dashboard.components import blocks, tables
from dashboard.components.deferred import deferred
from dashboard.components.feedback import notify
from dashboard.components.page import View
from dashboard.components.wiring import pressed, project_callback, redraw_page
from dashboard.store import AWAITS_DATA, DataVersion, Project, open_store
from srgm_core.reading import extent


@deferred("upload-movement", height=92, when=lambda view: view.project.version > 1)
def movement(view: View) -> html.Div | None:
    """Say how the latest save moved the verdict."""
    project = view.project
    older = older_verdicts(project)
    if not older or (now := record_verdict(project)) is None:
        return None
    before, was = older[-1], older[-1].headline
    lines = [
        html.Div(now.headline),
        blocks.caption(f"It was: “{was}”") if was != now.headline else None,
    ]
    return blocks.notice(lines, now.tone, title=change_words(before, now))


def history(project: Project) -> html.Section | None:
    """Return the list of saved versions, each of which can be restored."""
    versions = open_store().versions(project.id) if project.version > 1 else []
    rows = [_row(kept, project) for kept in versions if not kept.reading.get(AWAITS_DATA)]
    if len(rows) < 2:
        return None
    return blocks.card(
        "Versions",
        tables.table("Versions", ["Version", "Action", "Saved (UTC)", "Data", "Up to"], rows),
        hint="Restoring one saves it again as the newest, so nothing is lost.",
    )


def _row(kept: DataVersion, project: Project) -> list[Any]:
    restore = dmc.Button(
        "Restore",
        id={"upload-restore": str(kept.version)},
        variant="subtle",
        size="compact-sm",
        **{"aria-label": f"Restore version {kept.version}"},
    )
    return [
        f"{kept.version}" + (f" (a copy of {kept.restored_from})" if kept.restored_from else ""),
        "In use" if kept.version == project.version else restore,
        f"{wording.day(kept.saved_at)}, {kept.saved_at:%H:%M}",
        extent(kept.data),
        wording.when(kept.data, kept.data.end),
    ]


@project_callback(
    Input({"upload-restore": ALL}, "n_clicks"),
    State("upload-version", "data"),
    prevent_initial_call=True,
)
def restore(project: Project, _: list[int], seen: int) -> None:
    """Make the version whose button was pressed the current one."""
    version = int(pressed())
    record_verdict(project)  # Before the change, so that the page can say how it moved.
    open_store().restore(project.id, version, seen)
    notify(f"Restored version {version}.")
    redraw_page()
