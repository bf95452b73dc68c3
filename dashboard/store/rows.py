"""Conversion between table rows and the values that the store returns."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import sqlalchemy as sa

from dashboard.store.project import DataVersion, Project, Release, tidy_name
from dashboard.store.schema import data_versions, products, projects, releases, settings, verdicts
from dashboard.store.settings import RecordedVerdict, from_stored
from srgm_core import FailureData, InputError

_log = logging.getLogger(__name__)

NOT_DELETED = projects.c.deleted_at.is_(None)
_RELEASE = (
    releases.c.product_id,
    products.c.name.label("product_name"),
    releases.c.version_name,
    releases.c.position,
)
CURRENT = (
    sa.select(projects.c.name, data_versions, *_RELEASE)
    .select_from(projects.join(data_versions).outerjoin(releases.join(products)))
    .where(NOT_DELETED, data_versions.c.version == projects.c.version)
)
"""Each project that is not deleted, with its current data and its place in a product."""

# `released` must be above 0, even where every defect was reported after the ship date.
_EARLIEST_RELEASE = 1e-6


def read_projects(connection: sa.Connection, query: sa.Select[Any], **values: Any) -> list[Project]:
    """Run a query that is built on `CURRENT`, and add each project's settings."""
    rows = connection.execute(query, values).all()
    stored: dict[str, dict[str, Any]] = defaultdict(dict)
    wanted = settings.c.project_id.in_([row.project_id for row in rows])
    for setting in connection.execute(sa.select(settings).where(wanted)):
        if setting.value is not None:
            stored[setting.project_id][setting.key] = setting.value
    return [_project(row, stored[row.project_id]) for row in rows]


def read_version(row: sa.Row[Any]) -> DataVersion:
    """Convert a row of `data_versions`."""
    data = FailureData.from_dict(row.data)
    return DataVersion(row.version, row.saved_at, data, row.reading, row.restored_from)


def read_verdicts(stored: Iterable[Any]) -> list[RecordedVerdict]:
    """Validate stored verdicts. A damaged one is logged and skipped, and stays in the store."""
    valid = []
    for record in stored:
        try:
            valid.append(RecordedVerdict(**record))
        except (InputError, TypeError) as error:
            _log.warning("A recorded verdict cannot be read: %s", error)
    return valid


def insert_project(
    connection: sa.Connection,
    id: str,
    name: str,
    versions: Sequence[DataVersion],
    stored_settings: Mapping[str, Any],
) -> None:
    """Add a project with its data versions and its settings, which are already JSON."""
    newest = max(kept.version for kept in versions)
    connection.execute(projects.insert().values(id=id, name=tidy_name(name), version=newest))
    for kept in versions:
        insert_version(connection, id, kept)
    insert_settings(connection, id, stored_settings)


def insert_version(connection: sa.Connection, id: str, kept: DataVersion) -> None:
    """Add one version of a project's data."""
    as_json = {"project_id": id, "data": kept.data.to_dict(), "reading": {**kept.reading}}
    connection.execute(data_versions.insert(), vars(kept) | as_json)


def insert_settings(
    connection: sa.Connection, id: str, stored: Mapping[str, Any], visit: str | None = None
) -> None:
    """Add settings that are already JSON.

    None means "not set". It gets a row only to record the `visit` that cleared the setting.
    """
    for key, value in stored.items():
        if value is not None or visit:
            row = {"project_id": id, "key": key, "value": value, "visit": visit}
            connection.execute(settings.insert(), row)


def insert_verdict(connection: sa.Connection, id: str, verdict: RecordedVerdict) -> None:
    """Add a verdict, in place of any that was given on the same day and data version."""
    key = {"project_id": id, "version": verdict.version, "day": verdict.day}
    connection.execute(verdicts.delete().filter_by(**key))
    connection.execute(verdicts.insert(), key | {"verdict": verdict.to_json()})


def _project(row: sa.Row[Any], stored: Mapping[str, Any]) -> Project:
    chosen, unusable = from_stored(stored)
    data = FailureData.from_dict(row.data)
    if chosen.shipped and (released := chosen.shipped.time_in(data)) is not None:
        data = data.with_release(max(released, _EARLIEST_RELEASE))
    place = row.product_id, row.product_name, row.version_name, row.position
    return Project(
        id=row.project_id,
        name=row.name,
        data=data,
        reading=row.reading,
        settings=chosen,
        unusable=unusable,
        stored_settings=stored,
        version=row.version,
        saved_at=row.saved_at,
        release=Release(*place) if row.product_id else None,
    )
