"""The control that chooses a project's earlier releases."""

import dash_mantine_components as dmc

from dashboard.components.controls import multi_select
from dashboard.store import Project, open_store


def earlier_picker(id: str, project: Project, projects: list[Project]) -> dmc.MultiSelect:
    """Offer the projects outside the product, whose own shipped releases are always used."""
    own = {each.id for each in open_store().releases(project)} - set(project.settings.earlier)
    others = {other.id: other.name for other in projects if other.id not in own}
    return multi_select(
        id,
        "Earlier releases from outside this product" if project.release else "Earlier releases",
        [chosen for chosen in project.settings.earlier if chosen in others],
        others,
        description="The forecast learns from them, which helps most in the first weeks.",
        searchable=True,
        nothingFoundMessage="No such project. Add the earlier release as a project first.",
    )
