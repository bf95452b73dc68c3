"""The tables as they are today. A change here needs a migration, and a new `REVISION`."""

import json
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa

REVISION = "0002"
"""The newest migration."""

LONGEST_KEY = 64
"""In characters: the width of the columns that hold a key, a visit or a client's address."""


class Json(sa.TypeDecorator[Any]):
    """JSON stored as text, so that its keys keep their order on every database."""

    impl = sa.Text
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: sa.Dialect) -> str:
        return json.dumps(value, allow_nan=False, separators=(",", ":"))

    def process_result_value(self, value: Any, dialect: sa.Dialect) -> Any:
        return None if value is None else json.loads(value)


class UtcTime(sa.TypeDecorator[datetime]):
    """A time in UTC. SQLite has no time zones, so none is stored."""

    impl = sa.DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: Any, dialect: sa.Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


metadata = sa.MetaData()

projects = sa.Table(
    "projects",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("deleted_at", UtcTime),
)

data_versions = sa.Table(
    "data_versions",
    metadata,
    sa.Column("project_id", sa.String(32), sa.ForeignKey("projects.id"), primary_key=True),
    sa.Column("version", sa.Integer, primary_key=True),
    sa.Column("saved_at", UtcTime, nullable=False),
    sa.Column("data", Json, nullable=False),
    sa.Column("reading", Json, nullable=False),
    sa.Column("restored_from", sa.Integer),
)

settings = sa.Table(
    "settings",
    metadata,
    sa.Column("project_id", sa.String(32), sa.ForeignKey("projects.id"), primary_key=True),
    sa.Column("key", sa.String(LONGEST_KEY), primary_key=True),
    sa.Column("value", Json, nullable=False),
    sa.Column("visit", sa.String(LONGEST_KEY)),
)

products = sa.Table(
    "products",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("name", sa.Text, nullable=False),
)

releases = sa.Table(
    "releases",
    metadata,
    sa.Column("project_id", sa.String(32), sa.ForeignKey("projects.id"), primary_key=True),
    sa.Column("product_id", sa.String(32), sa.ForeignKey("products.id"), nullable=False),
    sa.Column("version_name", sa.Text, nullable=False),
    sa.Column("position", sa.Integer, nullable=False),
)

verdicts = sa.Table(
    "verdicts",
    metadata,
    sa.Column("project_id", sa.String(32), sa.ForeignKey("projects.id"), primary_key=True),
    sa.Column("version", sa.Integer, primary_key=True),
    sa.Column("day", sa.Date, primary_key=True),
    sa.Column("verdict", Json, nullable=False),
)

server_values = sa.Table(
    "server_values",
    metadata,
    sa.Column("key", sa.String(LONGEST_KEY), primary_key=True),
    sa.Column("value", sa.Text, nullable=False),
)

sign_in_attempts = sa.Table(
    "sign_in_attempts",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("client", sa.String(LONGEST_KEY), nullable=False),
    sa.Column("made_at", UtcTime, nullable=False),
)
