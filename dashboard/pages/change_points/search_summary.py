"""What the page keeps in the browser: a finished search, and the user's own points.

A background worker's cache may be on another machine, so the page cannot ask for the result again.
"""

from typing import TypedDict

from dashboard.analysis.change_points import ChangeSetup, by_better_curve
from dashboard.pages.change_points import words
from dashboard.wording import Tone
from srgm_core import ChangePoints
from srgm_core.diagnostics import MOST_POINTS

SUMMARY = "changes-found"
"""The id of the store that holds a `SearchSummary`, or None until the search has finished."""
CHOSEN = "changes-points"
"""The id of the store of the user's points, in the sliders' order. None follows the search."""


class SearchSummary(TypedDict):
    """A finished search."""

    suggested: list[float]
    """The significant points, or else the likeliest one."""
    significant: list[list[float]]
    """Each significant point, with the earliest and latest time of its range."""
    answer: tuple[str, str, Tone]
    """The headline, the sentences below it, and its tone."""


def summary_of(setup: ChangeSetup, found: ChangePoints, runs_out: bool) -> SearchSummary:
    """Summarise a search. `runs_out` says whether the project's defects are a fixed stock."""
    likeliest = [] if found.likeliest is None else [found.likeliest]
    rival = None
    if found.points and runs_out:
        rival = by_better_curve(setup, found.points[-1], found.points[:-1])
    return SearchSummary(
        suggested=list(found.points) or likeliest,
        significant=[[change.point, change.earliest, change.latest] for change in found.changes],
        answer=words.search_answer(found, rival, runs_out),
    )


def shown_points(
    setup: ChangeSetup, chosen: list[float] | None, summary: SearchSummary | None
) -> list[float]:
    """Return the user's points, or else the search's, each at the nearest allowed time."""
    points = (summary["suggested"] if summary else []) if chosen is None else chosen
    return [setup.nearest_allowed(point) for point in points[:MOST_POINTS]]


def is_supported(summary: SearchSummary, time: float) -> bool:
    """Return whether `time` lies in the range of a significant change."""
    return any(earliest <= time <= latest for _, earliest, latest in summary["significant"])


def points_elsewhere(summary: SearchSummary, time: float) -> tuple[float, ...]:
    """Return the significant points whose range does not hold `time`."""
    changes = summary["significant"]
    return tuple(point for point, earliest, latest in changes if not earliest <= time <= latest)
