"""The values that the store returns, and the errors that it raises."""

import hashlib
import json
import re
import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from dashboard.store.settings import Settings
from srgm_core import FailureData, InputError

LONGEST_NAME = 120
"""In characters. A judgement: room for a product and its version."""

AWAITS_DATA = "awaits_data"
"""The key in `reading` that marks the placeholder data of a release that has none yet."""

Seen = Mapping[str, str | None]
"""A digest of each setting as a page last saw it. A save is refused if the setting has changed."""

_ID_LETTERS = "abcdefghijkmnpqrstuvwxyz23456789"  # Without l, o, 0 and 1, which look alike.
_ID_LENGTH = 14  # 70 random bits
_LONGEST_FILE_STEM = 50  # Characters. At 4 bytes each, a name stays under the usual 255 bytes.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


class NotFound(LookupError):
    """There is no such project or version. The message can be shown to the user."""


class Conflict(RuntimeError):
    """Someone else saved first, and nothing was changed. The message can be shown to the user."""


@dataclass(frozen=True)
class Release:
    """A project's place in a product."""

    product_id: str
    product_name: str
    version_name: str
    """As the tracker names it, such as "4.1"."""
    position: int
    """Orders a product's releases, oldest first."""


@dataclass(frozen=True)
class Project:
    """One release, or one live product, with its current data and its settings."""

    id: str
    name: str
    data: FailureData
    """Its `released` is the ship date, once there is one."""
    reading: Mapping[str, Any]
    """How the file was read, so that the next one can be read the same way."""
    settings: Settings
    unusable: Mapping[str, str]
    """For each stored setting that is invalid, the reason. `settings` has its default instead."""
    stored_settings: Mapping[str, Any]
    """The settings as stored, with any that are invalid or unknown. Exports hold this form."""
    version: int
    """The number of the current data version, from 1."""
    saved_at: datetime
    """When that version was saved, in UTC."""
    release: Release | None = None
    """None for a project that stands alone."""

    @property
    def awaits_data(self) -> bool:
        """Whether this release has been started and has had no data yet."""
        return bool(self.reading.get(AWAITS_DATA))

    @property
    def seen(self) -> Seen:
        """What a page keeps in the browser, to pass to `Store.save_settings`."""
        return {key: digest(value) for key, value in self.stored_settings.items()}

    @property
    def product_key(self) -> str:
        """The id of its product, or its own id if it stands alone. Use it to group releases."""
        return self.release.product_id if self.release else self.id

    def check_version(self, expected: int) -> None:
        """Raise Conflict unless the data is still at the version that the user last saw."""
        if self.version != expected:
            raise Conflict(
                "Someone else saved newer data while you were working, so your change was not "
                "saved. Look at theirs on the Upload page, then make yours again."
            )

    def file_name(self, ending: str) -> str:
        """Return a file name made of the name's letters and digits, followed by `ending`."""
        words = re.findall(r"[^\W_]+", self.name.lower())
        return ("-".join(words)[:_LONGEST_FILE_STEM].rstrip("-") or "project") + ending


@dataclass(frozen=True)
class DataVersion:
    """One save of a project's data. It is never changed."""

    version: int
    saved_at: datetime
    data: FailureData
    reading: Mapping[str, Any]
    restored_from: int | None = None


@dataclass(frozen=True)
class DeletedProject:
    """A project that can still be brought back."""

    id: str
    name: str
    at: datetime


def new_id() -> str:
    """Return a random id, which cannot be guessed."""
    return "".join(secrets.choice(_ID_LETTERS) for _ in range(_ID_LENGTH))


def is_id(value: object) -> bool:
    """Tell whether `value` has the form of an id."""
    return isinstance(value, str) and len(value) == _ID_LENGTH and set(value) <= set(_ID_LETTERS)


def digest(value: Any) -> str | None:
    """Return a short digest of a stored JSON value, or None for a setting that is not set."""
    return None if value is None else hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]


def tidy_name(name: str) -> str:
    """Return `name` on one line, and no longer than the store keeps."""
    tidy = " ".join(_UNPRINTABLE.sub(" ", name).split())[:LONGEST_NAME].rstrip()
    if not tidy:
        raise InputError("There is no name. Type one.")
    return tidy
