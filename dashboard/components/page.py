"""What a page is: an address, and a list of sections drawn from a `View`."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self
from urllib.parse import parse_qsl, urlencode

from dashboard import config
from dashboard.store import Project
from srgm_core import FailureData


@dataclass(frozen=True)
class View:
    """A project and the query of the page's address. A bad value is replaced by its default."""

    project: Project
    query: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def at(cls, project: Project, search: str) -> Self:
        """Build the view from the query string `search`."""
        return cls(project, query_in(search))

    @property
    def data(self) -> FailureData:
        """The project's data."""
        return self.project.data

    def number(self, name: str, default: float, low: float, high: float) -> float:
        """Return the query's number `name`, kept between `low` and `high`."""
        given = self.numbers(name)
        return min(max(given[0] if given else default, low), high)

    def choice(self, name: str, choices: Collection[str], default: str) -> str:
        """Return the query's value for `name` if it is one of `choices`."""
        return self.query[name] if self.query.get(name) in choices else default

    def words(self, name: str) -> list[str] | None:
        """Return the query's comma-separated list `name`, or None if it is not given."""
        if name not in self.query:
            return None
        return [word for word in self.query[name].split(",") if word]

    def numbers(self, name: str) -> list[float] | None:
        """Return `words` as numbers, or None if it is not given or holds other text."""
        words = self.words(name)
        try:
            return None if words is None else [n for n in map(float, words) if math.isfinite(n)]
        except ValueError:
            return None


Section = Callable[[View], Any]
"""Draws one part of a page, or returns None where that part does not apply."""


@dataclass(frozen=True, kw_only=True)
class Page:
    """One page of the app. `slug` is its name in the address."""

    slug: str
    title: str
    icon: str
    sections: Sequence[Section] = ()
    """The parts that it draws for a project, from top to bottom."""
    without_project: Callable[[], Any] | None = None
    """Draws the page when the address names no project."""
    from_query: Callable[[Mapping[str, str]], Any] | None = None
    """In place of `without_project`, for a page that keeps its state in the address."""
    short_title: str | None = None
    """Its name in a phone's tab bar, if `title` is too long."""


def query_in(search: str) -> dict[str, str]:
    """Return the values in a query string, by name."""
    return dict(parse_qsl(search.removeprefix("?"), keep_blank_values=True))


def address(slug: str = "", project_id: str | None = None, **query: Any) -> str:
    """Return the address of a page, a download or an asset. Every link is built here.

    It starts with the path that the dashboard is served under. `address()` is the first page,
    and `address("assets/logo.svg")` is a file in `assets/`.
    """
    path = f"/projects/{project_id}/{slug}" if project_id and slug else f"/{slug}"
    path = config.base_path() + path
    return f"{path}?{urlencode(query, safe=',')}" if query else path
