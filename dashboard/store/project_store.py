"""Reading and changing a project: its data versions, settings and name."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import count
from typing import Any, Self

import sqlalchemy as sa

from dashboard.store import rows
from dashboard.store.project import (
    Conflict,
    DataVersion,
    DeletedProject,
    NotFound,
    Project,
    Seen,
    digest,
    is_id,
    new_id,
    tidy_name,
)
from dashboard.store.schema import (
    LONGEST_KEY,
    data_versions,
    products,
    projects,
    releases,
    settings,
    verdicts,
)
from dashboard.store.settings import to_stored
from srgm_core import FailureData

ANY: Any = object()
"""As `seen` or `expected`: save without checking for someone else's change."""

_MISSING = "There is no such project. It may have been deleted."
_ONE = rows.CURRENT.where(projects.c.id == sa.bindparam("id"))


@dataclass(frozen=True)
class ProjectStore:
    """The part of `Store` that deals with one project at a time."""

    engine: sa.Engine
    _connection: sa.Connection | None = None

    @contextmanager
    def transaction(self) -> Iterator[Self]:
        """Yield a store whose changes are committed together at the end, or not at all."""
        with self.connect() as connection:
            yield replace(self, _connection=connection)

    @contextmanager
    def connect(self) -> Iterator[sa.Connection]:
        """Yield the connection of the open transaction, or of a new one."""
        if self._connection is not None:
            yield self._connection
        else:
            with self.engine.begin() as connection:
                yield connection

    def projects(self) -> list[Project]:
        """Return every project, the one with the most recently saved data first."""
        newest_first = rows.CURRENT.order_by(data_versions.c.saved_at.desc(), projects.c.name)
        with self.connect() as connection:
            return rows.read_projects(connection, newest_first)

    def get(self, id: str) -> Project:
        """Return a project, or raise NotFound."""
        with self.connect() as connection:
            return read_project(connection, id)

    def lock(self, id: str) -> Project:
        """Within `transaction`: stop others from changing the project, and return it."""
        with self._editing(id) as connection:
            return read_project(connection, id)

    def versions(self, id: str) -> list[DataVersion]:
        """Return every version of the project's data, the newest first."""
        query = sa.select(data_versions).where(data_versions.c.project_id == id)
        with self.connect() as connection:
            read_project(connection, id)
            found = connection.execute(query.order_by(data_versions.c.version.desc()))
            return [rows.read_version(row) for row in found]

    def create(
        self,
        name: str,
        data: FailureData,
        reading: Mapping[str, Any] | None = None,
        *,
        settings: Mapping[str, Any] | None = None,
    ) -> Project:
        """Add a project that stands alone. `settings` are validated as in `save_settings`."""
        id, first = new_id(), DataVersion(1, datetime.now(UTC), data, reading or {})
        with self.connect() as connection:
            rows.insert_project(connection, id, name, [first], to_stored(settings or {}))
            return read_project(connection, id)

    def save_data(
        self, id: str, data: FailureData, reading: Mapping[str, Any] | None, expected_version: int
    ) -> Project:
        """Add a version of the data, unless someone has added one since `expected_version`."""
        with self._editing(id) as connection:
            return _add_version(connection, id, data, reading or {}, expected_version)

    def restore(self, id: str, version: int, expected_version: int) -> Project:
        """Make an old version current by saving it again, so that no version is lost."""
        old = next((kept for kept in self.versions(id) if kept.version == version), None)
        if old is None:
            raise NotFound(f"This project has no version {version}. Choose one from the list.")
        with self._editing(id) as connection:
            return _add_version(connection, id, old.data, old.reading, expected_version, version)

    def save_settings(
        self, id: str, seen: Seen | None, /, *, visit: str | None = None, **changes: Any
    ) -> Project:
        """Validate and save settings, all or none. This is the only way that settings change.

        Parameters
        ----------
        id
            The project.
        seen
            `Project.seen` as the user's page was drawn, or `ANY`. Only changed keys are checked.
        visit
            Names one visit to a page. A visit is never in conflict with its own earlier save.
        **changes
            New values for fields of `Settings`. None restores the default.

        Raises
        ------
        InputError
            If a value is invalid.
        Conflict
            If someone else has changed one of these settings since `seen`.
        """
        values, visit = to_stored(changes), str(visit)[:LONGEST_KEY] if visit else None
        with self._editing(id) as connection:
            project = read_project(connection, id)
            current = project.seen
            last_seen = current if seen is ANY else seen or {}
            own = sa.select(settings.c.key).filter_by(project_id=id, visit=visit)
            saved_by_visit = set(connection.scalars(own)) if visit else set()
            for key, value in values.items():
                # Someone else's change is no conflict if it is the same change.
                is_changed = current.get(key) not in (last_seen.get(key), digest(value))
                if is_changed and key not in saved_by_visit:
                    raise Conflict(
                        "Someone else changed this while you were editing, so your change was not "
                        "saved. Reload the page to see theirs, then make yours again."
                    )
                row = {"project_id": id, "key": key}
                if key in project.unusable:
                    spare = _spare_key(key, project.stored_settings)
                    connection.execute(settings.update().filter_by(**row).values(key=spare))
                connection.execute(settings.delete().filter_by(**row))
            rows.insert_settings(connection, id, values, visit)
            return read_project(connection, id)

    def rename(self, id: str, name: str, expected: str = ANY) -> Project:
        """Rename a project, unless someone has done so since its name was `expected`."""
        name = tidy_name(name)
        with self._editing(id) as connection:
            present = read_project(connection, id).name
            if expected is not ANY and present not in (expected, name):
                raise Conflict(
                    f"Someone else has just renamed this project to “{present}”, so your change "
                    "was not saved. Reload the page, then make yours again."
                )
            connection.execute(projects.update().filter_by(id=id).values(name=name))
            return read_project(connection, id)

    def delete(self, id: str) -> None:
        """Hide the project. `undelete` brings it back whole."""
        with self._editing(id) as connection:
            hide = projects.update().filter_by(id=id).values(deleted_at=datetime.now(UTC))
            connection.execute(hide)

    def undelete(self, id: str) -> Project:
        """Bring back a deleted project."""
        with self.connect() as connection:
            connection.execute(
                projects.update().filter_by(id=checked_id(id)).values(deleted_at=None)
            )
            return read_project(connection, id)

    def deleted(self) -> list[DeletedProject]:
        """Return the projects that can be brought back, the last one deleted first."""
        query = sa.select(projects.c.id, projects.c.name, projects.c.deleted_at).where(
            ~rows.NOT_DELETED
        )
        with self.connect() as connection:
            found = connection.execute(query.order_by(projects.c.deleted_at.desc()))
            return [DeletedProject(*row) for row in found]

    def erase(self, id: str) -> None:
        """Remove a deleted project for good."""
        with self._editing(id, among=~rows.NOT_DELETED) as connection:
            for table in (settings, data_versions, verdicts, releases):
                connection.execute(table.delete().filter_by(project_id=id))
            connection.execute(projects.delete().filter_by(id=id))
            is_empty = products.c.id.not_in(sa.select(releases.c.product_id))
            connection.execute(products.delete().where(is_empty))

    @contextmanager
    def _editing(
        self, id: str, among: sa.ColumnElement[bool] = rows.NOT_DELETED
    ) -> Iterator[sa.Connection]:
        """Yield a transaction in which nobody else can change the project."""
        # A write that changes nothing takes the lock, on SQLite and PostgreSQL alike.
        lock = (
            projects.update().where(among).filter_by(id=checked_id(id)).values(name=projects.c.name)
        )
        with self.connect() as connection:
            if not connection.execute(lock).rowcount:
                raise NotFound(_MISSING)
            yield connection


def _spare_key(key: str, taken: Mapping[str, Any]) -> str:
    """Return a free key under which to keep an unusable value that is being replaced."""
    return next(spare for n in count(1) if (spare := f"{key} (unusable {n})") not in taken)


def _add_version(
    connection: sa.Connection,
    id: str,
    data: FailureData,
    reading: Mapping[str, Any],
    expected_version: int,
    restored_from: int | None = None,
) -> Project:
    present = read_project(connection, id)
    present.check_version(expected_version)
    if present.settings.shipped:  # The ship date is a setting, so that it can be changed.
        data = data.with_release(None)
    added = DataVersion(expected_version + 1, datetime.now(UTC), data, reading, restored_from)
    rows.insert_version(connection, id, added)
    connection.execute(projects.update().filter_by(id=id).values(version=added.version))
    return read_project(connection, id)


def read_project(connection: sa.Connection, id: str) -> Project:
    """Return a project as `connection` sees it, or raise NotFound."""
    found = rows.read_projects(connection, _ONE, id=checked_id(id))
    if not found:
        raise NotFound(_MISSING)
    return found[0]


def checked_id(id: str) -> str:
    """Return `id`, or raise NotFound if it does not have the form of an id."""
    if not is_id(id):
        raise NotFound(_MISSING)
    return id
