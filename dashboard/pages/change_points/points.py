"""Which change points the page shows: the user's, or else the search's."""

from dashboard.analysis.change_points import ChangeSetup
from dashboard.pages.change_points.search_summary import SearchSummary
from srgm_core.diagnostics import MOST_POINTS

CHOSEN = "changes-points"
"""The id of the store of the user's points, in the sliders' order. None follows the search."""


def shown_points(
    setup: ChangeSetup, chosen: list[float] | None, summary: SearchSummary | None
) -> list[float]:
    """Return the points to show, each moved to the nearest place where one may go."""
    points = (summary["suggested"] if summary else []) if chosen is None else chosen
    return [setup.nearest_allowed(point) for point in points[:MOST_POINTS]]
