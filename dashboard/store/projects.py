"""Reading and changing projects. Each change is one transaction, committed before it returns."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa

from dashboard.store import database
from dashboard.store.project import (
    Conflict,
    DataVersion,
    Deleted,
    NotFound,
    Project,
    earlier_ids,
    is_id,
    new_id,
    tidy_name,
)
from dashboard.store.schema import data_versions, projects, settings
from srgm_core import FailureData

ANY: Any = object()
"""As `expected`: save whatever is there now."""

_MISSING = "There is no such project. It may have been deleted."
_LIVE = projects.c.deleted_at.is_(None)
_CURRENT = (
    sa.select(projects.c.name, data_versions)
    .join_from(projects, data_versions)
    .where(_LIVE, data_versions.c.version == projects.c.version)
)
_ONE = _CURRENT.where(projects.c.id == sa.bindparam("id"))
_SETTINGS_OF_ONE = sa.select(settings).where(settings.c.project_id == sa.bindparam("id"))


def open_store() -> "Store":
    """The store that the environment names. This is cheap: call it wherever one is needed."""
    return Store(database.engine())


@dataclass(frozen=True)
class Store:
    engine: sa.Engine

    def projects(self) -> list[Project]:
        """Every project, the one with the most recently saved data first."""
        newest_first = _CURRENT.order_by(data_versions.c.saved_at.desc(), projects.c.name)
        with self.engine.connect() as connection:
            rows = connection.execute(newest_first).all()
            chosen: dict[str, dict[str, Any]] = defaultdict(dict)
            for project_id, key, value in connection.execute(sa.select(settings)):
                chosen[project_id][key] = value
        return [_project(row, chosen[row.project_id]) for row in rows]

    def get(self, id: str) -> Project:
        with self.engine.connect() as connection:
            return _read(connection, id)

    def earlier(self, project: Project) -> tuple[Project, ...]:
        """The earlier releases that `project` names, apart from any that have been deleted."""
        found = []
        for id in earlier_ids(project.settings):
            with suppress(NotFound):
                found.append(self.get(id))
        return tuple(release for release in found if release.id != project.id)

    def versions(self, id: str) -> list[DataVersion]:
        """Every version of the project's data, the newest first."""
        query = sa.select(data_versions).where(data_versions.c.project_id == id)
        with self.engine.connect() as connection:
            _read(connection, id)
            rows = connection.execute(query.order_by(data_versions.c.version.desc()))
            return [_data_version(row) for row in rows]

    def create(
        self,
        name: str,
        data: FailureData,
        reading: Mapping[str, Any] | None = None,
        *,
        settings: Mapping[str, Any] | None = None,
    ) -> Project:
        id, first = new_id(), DataVersion(1, datetime.now(UTC), data, reading or {})
        with self.engine.begin() as connection:
            insert_project(connection, id, name, [first], settings or {})
            return _read(connection, id)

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

    def save_setting(self, id: str, key: str, value: Any, expected: Any) -> Project:
        """Set `key` to a JSON value if it still holds `expected`. None stands for "not set"."""
        with self._editing(id) as connection:
            present = _read(connection, id).settings.get(key)
            if expected is not ANY and present not in (_as_stored(expected), _as_stored(value)):
                raise Conflict(
                    "Someone else changed this while you were editing, so your change was not "
                    "saved. Reload the page to see theirs, then make yours again."
                )
            connection.execute(settings.delete().filter_by(project_id=id, key=key))
            _insert_settings(connection, id, {key: value})
            return _read(connection, id)

    def rename(self, id: str, name: str, expected: str = ANY) -> Project:
        name = tidy_name(name)
        with self._editing(id) as connection:
            present = _read(connection, id).name
            if expected is not ANY and present not in (expected, name):
                raise Conflict(
                    f"Someone else has just renamed this project to “{present}”, so your change "
                    "was not saved. Reload the page, then make yours again."
                )
            connection.execute(projects.update().filter_by(id=id).values(name=name))
            return _read(connection, id)

    def delete(self, id: str) -> None:
        """Hide the project. `undelete` brings it back whole."""
        with self._editing(id) as connection:
            hide = projects.update().filter_by(id=id).values(deleted_at=datetime.now(UTC))
            connection.execute(hide)

    def undelete(self, id: str) -> Project:
        with self.engine.begin() as connection:
            connection.execute(projects.update().filter_by(id=_valid(id)).values(deleted_at=None))
            return _read(connection, id)

    def deleted(self) -> list[Deleted]:
        """The projects that can be brought back, the last one deleted first."""
        query = sa.select(projects.c.id, projects.c.name, projects.c.deleted_at).where(~_LIVE)
        with self.engine.connect() as connection:
            rows = connection.execute(query.order_by(projects.c.deleted_at.desc()))
            return [Deleted(*row) for row in rows]

    def erase(self, id: str) -> None:
        """Remove a deleted project for good."""
        with self._editing(id, among=~_LIVE) as connection:
            for table in (settings, data_versions):
                connection.execute(table.delete().filter_by(project_id=id))
            connection.execute(projects.delete().filter_by(id=id))

    @contextmanager
    def _editing(self, id: str, among: sa.ColumnElement[bool] = _LIVE) -> Iterator[sa.Connection]:
        """A transaction in which nobody else can change the project."""
        # A write that changes nothing takes the lock, on SQLite and PostgreSQL alike.
        lock = projects.update().where(among).filter_by(id=_valid(id)).values(name=projects.c.name)
        with self.engine.begin() as connection:
            if not connection.execute(lock).rowcount:
                raise NotFound(_MISSING)
            yield connection


def insert_project(
    connection: sa.Connection,
    id: str,
    name: str,
    versions: Sequence[DataVersion],
    chosen: Mapping[str, Any],
) -> None:
    newest = max(kept.version for kept in versions)
    connection.execute(projects.insert().values(id=id, name=tidy_name(name), version=newest))
    connection.execute(data_versions.insert(), [_version_row(id, kept) for kept in versions])
    _insert_settings(connection, id, chosen)


def _insert_settings(connection: sa.Connection, id: str, chosen: Mapping[str, Any]) -> None:
    for key, value in chosen.items():
        if value is not None:
            connection.execute(settings.insert().values(project_id=id, key=key, value=value))


def _add_version(
    connection: sa.Connection,
    id: str,
    data: FailureData,
    reading: Mapping[str, Any],
    expected_version: int,
    restored_from: int | None = None,
) -> Project:
    if _read(connection, id).version != expected_version:
        raise Conflict(
            "Someone else saved newer data while you were editing, so yours was not saved. "
            "Reload the page to see theirs, then make your change again."
        )
    added = DataVersion(expected_version + 1, datetime.now(UTC), data, reading, restored_from)
    connection.execute(data_versions.insert(), _version_row(id, added))
    connection.execute(projects.update().filter_by(id=id).values(version=added.version))
    return _read(connection, id)


def _read(connection: sa.Connection, id: str) -> Project:
    row = connection.execute(_ONE, {"id": _valid(id)}).first()
    if row is None:
        raise NotFound(_MISSING)
    chosen = connection.execute(_SETTINGS_OF_ONE, {"id": id})
    return _project(row, {key: value for _, key, value in chosen})


def _valid(id: str) -> str:
    if not is_id(id):
        raise NotFound(_MISSING)
    return id


def _as_stored(value: Any) -> Any:
    return json.loads(json.dumps(value))


def _project(row: sa.Row[Any], chosen: Mapping[str, Any]) -> Project:
    data = FailureData.from_dict(row.data)
    return Project(row.project_id, row.name, data, row.reading, chosen, row.version, row.saved_at)


def _data_version(row: sa.Row[Any]) -> DataVersion:
    data = FailureData.from_dict(row.data)
    return DataVersion(row.version, row.saved_at, data, row.reading, row.restored_from)


def _version_row(id: str, kept: DataVersion) -> dict[str, Any]:
    return vars(kept) | {"project_id": id, "data": kept.data.to_dict(), "reading": {**kept.reading}}
