"""Export and import: a project as one JSON file, with its product and its earlier releases."""

import codecs
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import orjson

from dashboard.store import rows, schema
from dashboard.store.product_store import Store
from dashboard.store.project import DataVersion, Project, new_id, tidy_name
from dashboard.store.settings import RecordedVerdict, from_stored
from srgm_core import FailureData, InputError

FORMAT = "srgm-dashboard project"
VERSION = 2
ENDING = ".srgm.json"

_HEADER_BYTES = 200  # An export names its format in its first line, well within this.
_LARGEST_INTEGER = 2**31 - 1  # Of PostgreSQL's `integer`.


def export_project(store: Store, id: str) -> bytes:
    """Return the export file. The project is the first in it."""
    family = {id: store.get(id)}
    waiting = list(family.values())
    while waiting:
        member = waiting.pop(0)
        for relative in (*store.releases(member), *store.earlier(member)):
            if relative.id not in family:
                family[relative.id] = relative
                waiting.append(relative)
    records = [_record(store, project) for project in family.values()]
    return orjson.dumps({"format": FORMAT, "version": VERSION, "projects": records})


def is_export(file: Path) -> bool:
    """Tell from its first bytes whether `file` is an exported project."""
    with file.open("rb") as opened:
        return orjson.dumps(FORMAT) in opened.read(_HEADER_BYTES)


def import_project(store: Store, content: bytes) -> Project:
    """Add everything in the file as new projects, or nothing. Returns the one that was exported."""
    records = _records(content)
    present = store.projects()
    taken = {project.name for project in present}
    try:
        ids = {record["id"]: new_id() for record in records}
        if not records or len(ids) != len(records):
            raise ValueError("each project must appear once")
        new_projects = [
            (ids[r["id"]], _free_name(r["name"], taken), _versions(r), _settings(r, ids))
            for r in records
        ]
        products, releases = _products(records, ids, present)
        verdicts = [
            (ids[r["id"]], RecordedVerdict(**each))
            for r in records
            for each in r.get("verdicts", [])
        ]
        if not all(0 < verdict.version <= _LARGEST_INTEGER for _, verdict in verdicts):
            raise ValueError("a verdict has an impossible data version")
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError(
            f"This project file is damaged ({cause}). Export the project again."
        ) from None
    with store.connect() as connection:
        for new_project in new_projects:
            rows.insert_project(connection, *new_project)
        if products:
            connection.execute(schema.products.insert(), products)
            connection.execute(schema.releases.insert(), releases)
        for id, verdict in verdicts:
            rows.insert_verdict(connection, id, verdict)
    return store.get(new_projects[0][0])


def _record(store: Store, project: Project) -> dict[str, Any]:
    versions = reversed(store.versions(project.id))
    return {
        "id": project.id,
        "name": project.name,
        "release": project.release,
        "settings": project.stored_settings,
        "data": [vars(kept) | {"data": kept.data.to_dict()} for kept in versions],
        "verdicts": [verdict.to_json() for verdict in store.verdicts(project.id)],
    }


def _products(
    records: list[Any], ids: Mapping[str, str], present: list[Project]
) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Return the rows of `products` and of `releases`. A version 1 file has none."""
    taken = {project.release.product_name for project in present if project.release}
    placed = [record for record in records if record.get("release") is not None]
    products, releases = {}, []
    for position, record in enumerate(sorted(placed, key=lambda r: r["release"]["position"])):
        place = record["release"]
        if place["product_id"] not in products:
            name = _free_name(place["product_name"], taken)
            products[place["product_id"]] = {"id": new_id(), "name": name}
        releases.append(
            {
                "project_id": ids[record["id"]],
                "product_id": products[place["product_id"]]["id"],
                "version_name": tidy_name(place["version_name"]),
                "position": position,
            }
        )
    return list(products.values()), releases


def _records(content: bytes) -> Any:
    """Check the file's format and version, and return its list of projects."""
    try:
        document = orjson.loads(content.removeprefix(codecs.BOM_UTF8))
        orjson.dumps(document)  # Raises if it is nested too deeply to be exported again.
    except (orjson.JSONDecodeError, orjson.JSONEncodeError):
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(
            "This is not a whole project file. Choose one made with “Export”, "
            "or take defect counts to the Upload page."
        )
    if document.get("version") not in range(1, VERSION + 1):
        raise InputError("This file is from a newer version of srgm-dashboard. Upgrade this one.")
    return document.get("projects")


def _free_name(name: str, taken: set[str]) -> str:
    name = tidy_name(name)
    return f"{name} (imported)" if name in taken else name


def _versions(record: Mapping[str, Any]) -> list[DataVersion]:
    versions = [_version(number, kept) for number, kept in enumerate(record["data"], start=1)]
    if not versions:
        raise ValueError("a project has no data")
    return versions


def _version(number: int, kept: Mapping[str, Any]) -> DataVersion:
    source = kept.get("restored_from")
    if kept["version"] != number or source not in (None, *range(1, number)):
        raise ValueError("the data versions are out of order")
    data = FailureData.from_dict(kept["data"])
    if not isinstance(data.calendar.unit, str) or not isinstance(data.effort_unit, str | None):
        raise ValueError("a unit is not text")
    if data.calendar.start is not None:
        data.calendar.date_at(data.end)  # Raises if the dates run off the calendar.
    saved_at = datetime.fromisoformat(kept["saved_at"]).astimezone(UTC)
    return DataVersion(number, saved_at, data, {**kept["reading"]}, source and int(source))


def _settings(record: Mapping[str, Any], ids: Mapping[str, str]) -> dict[str, Any]:
    """Return a project's settings, with the new ids of its earlier releases."""
    settings = {**record["settings"]}
    if not all(key.isprintable() and len(key) <= schema.LONGEST_KEY for key in settings):
        raise ValueError("a setting has an impossible name")
    if earlier := from_stored(settings)[0].earlier:
        settings["earlier"] = [ids[old] for old in earlier if old in ids]
    return settings
