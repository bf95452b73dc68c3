"""The leading curves, refitted with the project's own record of failed fixes."""

from typing import Any

from dashboard import wording
from dashboard.analysis.forecast import Pin
from dashboard.analysis.models import measures as analysis
from dashboard.analysis.models.measures import FitWithRange
from dashboard.analysis.planning.fix_quality import in_words
from dashboard.components.blocks import caption, finding
from dashboard.components.deferred import folded
from dashboard.components.page import View
from dashboard.components.tables import table
from dashboard.pages.models import options, words


def _has_poor_fixes(view: View) -> bool:
    quality = view.project.settings.fix_quality
    return quality is not None and quality.past.efficiency < 1 and options.can_estimate_stock(view)


@folded(
    "models-imperfect",
    "Allow for fixes that failed",
    "With the counts entered on Release planning",
    _has_poor_fixes,
)
def imperfect_fixes(view: View) -> list[Any]:
    """Draw the leading curves, refitted with the share of fixes that failed."""
    quality, setup = view.project.settings.fix_quality, options.setup_in(view)
    if quality is None:
        return []
    pin = Pin.of(view.project)
    points = tuple(p for p in pin.change_points if 0 < p < setup.data.end) if pin else ()
    fits = analysis.with_fixes(setup, quality.past, points)
    net = wording.percent(quality.past.efficiency)
    answer = f"So far {in_words(quality.past)}, so {net} of the fixing has been real progress."
    headers = ["Model", "Defects at the start", "90% range", "Reports in all"]
    return [
        finding(answer),
        table("Curves with imperfect fixes", headers, map(_row, fits)),
        caption(
            "Reports in all count a defect again when it comes back, and count the defects that "
            "fixes add. The shares are taken as given: defect counts cannot determine them."
        ),
        caption("The pinned change points are used.") if points else None,
    ]


def _row(ranged: FitWithRange) -> list[str]:
    fit, (low, high) = ranged.fit, ranged.range
    total = words.shown_total(fit.total, fit.data.total)
    if total is None:
        return [fit.name, words.NO_ESTIMATE, wording.UNKNOWN, wording.UNKNOWN]
    if words.shown_total(high, fit.data.total) is None:
        high = float("inf")
    spread = words.parameter_range((round(low, 0), round(high, 0)))
    return [fit.name, wording.number(fit.params["a"], 2), spread, wording.number(total)]
