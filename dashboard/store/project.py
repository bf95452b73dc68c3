"""What the store hands out, and what it raises."""

import re
import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from srgm_core import FailureData, InputError

LONGEST_NAME = 120
EARLIER = "earlier"
"""The setting that lists the ids of a project's earlier releases."""

_ID_LETTERS = "abcdefghijkmnpqrstuvwxyz23456789"
_ID_LENGTH = 14  # 70 random bits
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


class NotFound(LookupError):
    """There is no such project or version. The message can be shown to the user."""


class Conflict(RuntimeError):
    """Someone else saved first, and nothing was changed. The message can be shown to the user."""


@dataclass(frozen=True)
class Project:
    id: str
    name: str
    data: FailureData
    reading: Mapping[str, Any]
    """How the file was read, so that the next one can be read the same way."""
    settings: Mapping[str, Any]
    version: int
    """The number of the current data version, from 1."""
    saved_at: datetime
    """When that version was saved, in UTC."""

    def file_name(self, ending: str) -> str:
        """The name as letters and digits alone, which any file system takes as they are."""
        words = re.findall(r"[^\W_]+", self.name.lower())
        return ("-".join(words)[:50].rstrip("-") or "project") + ending


@dataclass(frozen=True)
class DataVersion:
    version: int
    saved_at: datetime
    data: FailureData
    reading: Mapping[str, Any]
    restored_from: int | None = None


@dataclass(frozen=True)
class Deleted:
    id: str
    name: str
    at: datetime


def new_id() -> str:
    return "".join(secrets.choice(_ID_LETTERS) for _ in range(_ID_LENGTH))


def is_id(value: object) -> bool:
    return isinstance(value, str) and len(value) == _ID_LENGTH and set(value) <= set(_ID_LETTERS)


def earlier_ids(settings: Mapping[str, Any]) -> list[str]:
    listed = settings.get(EARLIER)
    return list(dict.fromkeys(filter(is_id, listed))) if isinstance(listed, list) else []


def tidy_name(name: str) -> str:
    """`name` on one line, and no longer than the store keeps."""
    tidy = " ".join(_UNPRINTABLE.sub(" ", name).split())[:LONGEST_NAME].rstrip()
    if not tidy:
        raise InputError("The project has no name. Type one.")
    return tidy
