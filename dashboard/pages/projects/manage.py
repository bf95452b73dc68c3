"""The dialog that renames, links, exports and deletes a project."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, html
from dash.exceptions import PreventUpdate

from dashboard import wording
from dashboard.components.blocks import caption, icon, link_button, stack
from dashboard.components.earlier_picker import earlier_picker
from dashboard.components.feedback import notify
from dashboard.components.page import address
from dashboard.components.wiring import callback, memory, pressed, redraw_page
from dashboard.store import LONGEST_NAME, Project, open_store

_SEEN = State("projects-seen", "data")


def button(project: Project) -> html.Button:
    """Return the pencil that opens the dialog for `project`."""
    labelled: dict[str, Any] = {"aria-label": f"Manage {project.name}"}
    id = {"projects-manage": project.id}
    return html.Button(
        icon("edit"), id=id, title="Rename, export or delete", className="quiet-button", **labelled
    )


def dialog() -> dmc.Modal:
    """Return the empty dialog, which is filled as it opens."""
    return dmc.Modal(
        id="projects-dialog",
        title="Manage project",
        centered=True,
        closeButtonProps={"aria-label": "Close"},
    )


@callback(
    Output("projects-dialog", "children"),
    Output("projects-dialog", "opened"),
    Input({"projects-manage": ALL}, "n_clicks"),
    prevent_initial_call=True,
)
def _open(_: list[int | None]) -> tuple[html.Div, bool]:
    store = open_store()
    project = store.get(pressed())
    projects = store.projects()
    earlier = earlier_picker("projects-earlier", project, projects)
    seen = {"id": project.id, "name": project.name, "earlier": earlier.value}
    downloads = [
        link_button(label, address(slug, project.id), primary=False, refresh=True)
        for slug, label in (("report", "Download report"), ("export", "Export project"))
    ]
    decisions = [
        dmc.Button("Delete", id="projects-delete", variant="default", c="var(--bad)"),
        dmc.Button("Save", id="projects-save"),
    ]
    seen["product"] = project.release.product_name if project.release else ""
    product = dmc.TextInput(
        id="projects-product",
        label="Product",
        description="Renames every release.",
        value=seen["product"],
        inputProps={"maxLength": LONGEST_NAME},
    )
    seen["version"] = project.release.version_name if project.release else ""
    version = dmc.TextInput(
        id="projects-version",
        label="Version",
        description="As your tracker names it.",
        value=seen["version"],
    )
    form = stack(
        html.Div(
            dmc.Group([product, version], grow=True, align="end"), hidden=project.release is None
        ),
        dmc.TextInput(
            id="projects-name",
            label="Name",
            value=project.name,
            inputProps={"maxLength": LONGEST_NAME},
        ),
        earlier,
        dmc.Group(downloads, gap="xs"),
        _effect_of_deleting(project, projects),
        dmc.Group(decisions, justify="space-between"),
        memory("projects-seen", seen | {"settings": project.seen}),
    )
    return form, True


def _learns_from(later: Project, project: Project) -> bool:
    """Tell whether the forecast of `later` uses `project`."""
    is_related = later.product_key == project.product_key or project.id in later.settings.earlier
    if later.settings.shipped or not is_related:
        return False
    return any(each.id == project.id for each in open_store().earlier(later))


def _effect_of_deleting(project: Project, projects: list[Project]) -> html.P | None:
    names = [f"“{other.name}”" for other in projects if _learns_from(other, project)]
    if not names:
        return None
    return caption(f"Deleting it would change the forecast for {wording.listing(names)}.")


@callback(
    Input("projects-save", "n_clicks"),
    Input("projects-name", "n_submit"),
    State("projects-name", "value"),
    State("projects-product", "value"),
    State("projects-version", "value"),
    State("projects-earlier", "value"),
    _SEEN,
    prevent_initial_call=True,
)
def _save(
    clicks: int,
    enters: int,
    name: str,
    product: str,
    version: str,
    earlier: list[str],
    seen: dict[str, Any],
) -> None:
    if not (clicks or enters):
        raise PreventUpdate
    with open_store().transaction() as store:
        if name != seen["name"]:
            store.rename(seen["id"], name or "", expected=seen["name"])
        if product != seen["product"]:
            store.rename_product(store.get(seen["id"]), product or "", expected=seen["product"])
        if version != seen["version"]:
            store.rename_version(seen["id"], version or "")
        if earlier != seen["earlier"]:
            store.save_settings(seen["id"], seen["settings"], earlier=earlier)
    notify("Saved.")
    redraw_page()


@callback(Input("projects-delete", "n_clicks"), _SEEN, prevent_initial_call=True)
def _delete(clicks: int | None, seen: dict[str, Any]) -> None:
    if clicks:
        open_store().delete(seen["id"])
        redraw_page()
