"""The weekly update with no preview, as Refresh and `srgm-dashboard update` make it."""

from dashboard.analysis.projects import weekly_update
from dashboard.analysis.projects.tracker_export import TrackerExport
from dashboard.analysis.projects.weekly_update import UpdatePlan, UpdateResult
from dashboard.store import Project
from srgm_core import InputError

_LARGEST_LOSS = 0.1
"""The share of its defects that a release may lose with nobody looking. A judgement: closing
duplicates loses a few."""

_ALWAYS_ALLOWED_LOSS = 3
"""In defects, so that a small release may lose a few. A judgement."""


class FewerDefects(InputError):
    """The new data lacks many of the saved defects, which would pass for an improvement."""


def update_unattended(
    project: Project, source: bytes | TrackerExport, *, allow_fewer: bool = False
) -> UpdateResult:
    """Update a project from a file's content or a fetch, unless a person should look first.

    Raises
    ------
    InputError
        If the source cannot be read, needs a question answered (`Question`), or has far fewer
        defects than a release already has (`FewerDefects`). Nothing is saved.
    Conflict
        If someone else has saved data since `project` was read. Nothing is saved.
    """
    content, extras = _parts(source)
    check = None if allow_fewer else _refuse_large_loss
    return weekly_update.update_project(project, content, check=check, **extras)


def create_unattended(name: str, source: bytes | TrackerExport) -> UpdateResult:
    """Create a project from a file's content or a fetch. Raises `InputError` as above."""
    content, extras = _parts(source)
    return weekly_update.create_project(name, content, **extras)


def _refuse_large_loss(plan: UpdatePlan) -> None:
    for release, counts in plan.changed:
        had, has = release.data.total, counts.data.total
        if had - has > max(_LARGEST_LOSS * had, _ALWAYS_ALLOWED_LOSS) and not release.awaits_data:
            raise FewerDefects(
                f"{release.name} has {had:,} defects, and the new data has only {has:,}."
            )


def _parts(source: bytes | TrackerExport) -> tuple[bytes, dict]:
    """Return the content to read, and the arguments that save a fetch's dates and connection."""
    if isinstance(source, bytes):
        return source, {}
    settings = {"connection": source.connection}
    return source.content, {"release_dates": source.release_dates, "settings": settings}
