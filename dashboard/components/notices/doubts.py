"""The notices that give reasons to trust a verdict less."""

import dash_mantine_components as dmc
from dash import html

from dashboard.analysis.readiness.cautions import (
    data_warnings,
    reading_warnings,
    recent_change_warning,
)
from dashboard.components.blocks import notice
from dashboard.components.deferred import deferred
from dashboard.components.page import View, address
from dashboard.store import Project


def doubt_notices(project: Project) -> list[html.Div]:
    """Return a notice of any unconfirmed reading of the file, and one of the other doubts."""
    notices = []
    if warnings := reading_warnings(project):
        link = address("upload", project.id)
        confirm = dmc.Anchor("Confirm the reading", href=link, inherit=True, underline="always")
        notices.append(notice([" ".join(warnings), " ", confirm], "caution"))
    if doubts := data_warnings(project):
        notices.append(notice(" ".join(doubts), "caution"))
    return notices


@deferred("recent-change", height=0, when=lambda view: view.data.total > 0)
def recent_change_notice(view: View) -> html.Div | None:
    """Return the notice of a recent change in the rate of defects, if there was one."""
    doubt = recent_change_warning(view.project)
    return notice(doubt, "caution") if doubt else None
