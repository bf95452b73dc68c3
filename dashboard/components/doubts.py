"""The notices that a verdict is weak."""

from dash import html

from dashboard.analysis.doubts import change_doubt, project_doubts
from dashboard.components.blocks import notice
from dashboard.components.deferred import deferred
from dashboard.components.page import View
from dashboard.store import Project


def doubt_notices(project: Project) -> list[html.Div]:
    return [notice(doubt, "caution") for doubt in project_doubts(project)]


@deferred("recent-change", height=0, when=lambda view: view.data.total > 0)
def recent_change_notice(view: View) -> html.Div | None:
    doubt = change_doubt(view.data)
    return notice(doubt, "caution") if doubt else None
