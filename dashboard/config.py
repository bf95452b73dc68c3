"""What the environment says. It is read at each call, so a change takes effect at once."""

import os
from pathlib import Path

import platformdirs


class SetupError(RuntimeError):
    """The server cannot run as it is set up. The message names the cause and the cure."""


def home() -> Path:
    """The folder that holds this machine's store and cache."""
    chosen = os.environ.get("SRGM_HOME")
    if chosen:
        return Path(chosen).expanduser().absolute()
    return platformdirs.user_data_path("srgm-dashboard", appauthor=False)


def database_url() -> str | None:
    """PostgreSQL's address as SQLAlchemy spells it, or None for the SQLite file at home."""
    url = os.environ.get("DATABASE_URL")
    if not url:
        return None
    scheme, _, rest = url.partition("://")
    if scheme not in ("postgres", "postgresql", "postgresql+psycopg"):
        raise SetupError(
            "DATABASE_URL is not a PostgreSQL address. Start it with postgres://, "
            "or unset it to keep projects in a file."
        )
    return f"postgresql+psycopg://{rest}"


def redis_url() -> str | None:
    return os.environ.get("REDIS_URL") or None
