"""Deleted projects, which can be brought back until someone erases them."""

from datetime import UTC, datetime, timedelta

from dash import ALL, Input, dcc, html

from dashboard.components.blocks import notice
from dashboard.components.feedback import notify
from dashboard.components.wiring import callback, pressed, redraw_page
from dashboard.store import DeletedProject, open_store

_UNDO_OFFERED_FOR = timedelta(minutes=2)  # A judgement: long enough to notice a slip.


def undo_offer(gone: list[DeletedProject]) -> html.Div | None:
    """Offer to undo a deletion that was made a moment ago."""
    if not gone or datetime.now(UTC) - gone[0].at > _UNDO_OFFERED_FOR:
        return None
    undo = html.Button("Undo", id={"projects-undo": gone[0].id}, className="quiet-button")
    return html.Div(notice([f"Deleted “{gone[0].name}”. ", undo]), className="projects-undo")


def section(gone: list[DeletedProject]) -> html.Details | None:
    """Return the folded list of deleted projects."""
    if not gone:
        return None
    title = html.Summary(f"Deleted projects ({len(gone)})")
    return html.Details([title, html.Ul(list(map(_entry, gone)))], className="projects-deleted")


def _entry(project: DeletedProject) -> html.Li:
    restore = html.Button("Bring back", {"projects-restore": project.id}, className="quiet-button")
    erase = dcc.ConfirmDialogProvider(
        html.Button("Erase for good", className="quiet-button"),
        id={"projects-erase": project.id},
        message=f"Erase “{project.name}” and every version of its data? This cannot be undone.",
    )
    return html.Li([html.Span(project.name), restore, erase])


@callback(
    Input({"projects-undo": ALL}, "n_clicks"),
    Input({"projects-restore": ALL}, "n_clicks"),
    prevent_initial_call=True,
)
def _bring_back(*_: list[int | None]) -> None:
    notify(f"“{open_store().undelete(pressed()).name}” is back.")
    redraw_page()


@callback(Input({"projects-erase": ALL}, "submit_n_clicks"), prevent_initial_call=True)
def _erase(_: list[int | None]) -> None:
    open_store().erase(pressed())
    redraw_page()
