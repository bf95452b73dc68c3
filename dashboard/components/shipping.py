"""The controls that mark a release as shipped and start the next one."""

from datetime import date
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, html
from dash.exceptions import PreventUpdate

from dashboard.analysis.projects import shipping
from dashboard.components.blocks import caption, empty_state, link_button, stack
from dashboard.components.feedback import notify
from dashboard.components.moment_field import entered_moment, moment_field
from dashboard.components.page import address
from dashboard.components.wiring import callback, go_to, memory, project_callback, redraw_page
from dashboard.store import Project, Seen, open_store
from dashboard.store.settings import Moment, has_dates

_SEEN = State("shipping-seen", "data")


def shipping_controls(project: Project) -> html.Div | None:
    """Offer "Mark as shipped", or after that "Start the next release". A live product has none."""
    if project.settings.process == "continuous" and not project.settings.shipped:
        return None
    parts = _once_shipped(project) if project.settings.shipped else _before_shipping(project)
    return html.Div(
        [dmc.Group(parts, gap="xs"), memory("shipping-seen", project.seen)], className="shipping"
    )


def no_data_yet(project: Project) -> html.Div:
    """Return what a project's pages show between starting a release and its first data."""
    return empty_state(
        "upload",
        f"{project.name} has no data yet",
        "Its conditions and settings came from the last release. Upload its first defects.",
        link_button("Upload a file", address("upload", project.id)),
    )


def _before_shipping(project: Project) -> list[Any]:
    hint = "That day's forecast is frozen, and the weeks that follow are shown against it."
    return [
        dmc.Button("Mark as shipped", id="shipping-open", variant="default"),
        _ship_dialog(project, "Mark as shipped", _likely_ship_date(project), hint),
    ]


def _once_shipped(project: Project) -> list[Any]:
    following, shipped = shipping.next_release(project), project.settings.shipped or Moment()
    is_dated = shipped.time_in(project.data) is not None
    hint = "The forecast is frozen again, from the data up to that day."
    undo = dmc.Button("It has not shipped", id="shipping-undo", variant="default")
    label = "Change the ship date" if is_dated else "Give the ship date"
    return [
        *(_go_to_next(following) if following else _start_next(project)),
        dmc.Button(label, id="shipping-open", variant="default"),
        _ship_dialog(project, label, shipped, hint, undo),
    ]


def _go_to_next(following: Project) -> list[Any]:
    name = shipping.split_name(following)[1]
    return [link_button(f"Go to the next release, {name}", address("readiness", following.id))]


def _start_next(project: Project) -> list[Any]:
    name = dmc.TextInput(
        id="shipping-version",
        label="Its version",
        description="As your tracker names it, so that the next export finds it.",
        value=shipping.suggested_version_name(project),
    )
    carried = (
        "The conditions, way of working, team and costs carry over, and its forecast learns from "
        "this release."
    )
    form = stack(name, caption(carried), dmc.Group(dmc.Button("Start it", id="shipping-start")))
    return [
        dmc.Button("Start the next release", id="shipping-next-open"),
        _dialog("shipping-next-dialog", "Start the next release", form),
    ]


def _ship_dialog(project: Project, title: str, when: Moment, hint: str, *more: Any) -> dmc.Modal:
    form = stack(
        moment_field("shipping-when", "Shipped", project.data, when),
        caption(hint),
        dmc.Group([dmc.Button("It shipped then", id="shipping-ship"), *more], gap="xs"),
    )
    return _dialog("shipping-dialog", title, form)


def _dialog(id: str, title: str, form: html.Div) -> dmc.Modal:
    close = {"aria-label": "Close"}
    return dmc.Modal(form, id=id, title=title, centered=True, closeButtonProps=close)


def _likely_ship_date(project: Project) -> Moment:
    """Return the planned date if it has passed. Otherwise today, or the end of undated data."""
    data, planned = project.data, project.settings.plan.date
    if not has_dates(data):
        return Moment.at(data, data.end)
    return Moment(date=min(planned or date.today(), date.today()))


for _button, _modal in (("open", "dialog"), ("next-open", "next-dialog")):
    callback(
        Output(f"shipping-{_modal}", "opened"),
        Input(f"shipping-{_button}", "n_clicks"),
        prevent_initial_call=True,
    )(lambda clicks: bool(clicks))


@project_callback(
    Input("shipping-ship", "n_clicks"),
    State("shipping-when", "value"),
    _SEEN,
    prevent_initial_call=True,
)
def _ship(project: Project, clicks: int | None, typed: Any, seen: Seen) -> None:
    if not clicks:
        raise PreventUpdate
    shipping.mark_shipped(project, entered_moment(project.data, typed, "ship date"), seen)
    notify(f"{project.name} is marked as shipped.")
    redraw_page()


@project_callback(Input("shipping-undo", "n_clicks"), _SEEN, prevent_initial_call=True)
def _undo(project: Project, clicks: int | None, seen: Seen) -> None:
    if clicks:
        open_store().save_settings(project.id, seen, shipped=None)
        redraw_page()


@project_callback(
    Input("shipping-start", "n_clicks"),
    Input("shipping-version", "n_submit"),
    State("shipping-version", "value"),
    prevent_initial_call=True,
)
def _start(project: Project, clicks: int | None, enters: int | None, name: str | None) -> None:
    if clicks or enters:
        following = shipping.start_next_release(project, name or "")
        go_to(address("upload", following.id))
