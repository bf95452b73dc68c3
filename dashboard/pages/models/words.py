"""What the fits say, in sentences."""

import math
from collections.abc import Mapping

from dashboard import wording
from dashboard.analysis.models import fits as analysis
from dashboard.analysis.models import scope
from dashboard.analysis.models.fits import FitSummary, FittedCurves, Interval
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.analysis.total import total_sentence
from dashboard.store import Project
from srgm_core import FailureData, Fit
from srgm_core.diagnostics import RankedFit

# A total of more than this multiple of the defects found is not shown. A judgement.
_LARGEST_MULTIPLE = 10
# A score or a parameter beyond this is not shown. Only a hopeless fit has one.
LARGEST_SHOWN = 1e9

# The heading of one curve's total. The project's own total comes from the forecast.
OWN_TOTAL = "Total, if it is right"
NO_ESTIMATE = "No estimate"

_GRADES = {
    "best": "Best",
    "close": "Close",
    "worse": "Worse",
    "repeat": "Same as",
    "failed": "No fit",
}
_STATUSES = {
    "ok": "Estimated",
    "no-growth": NO_ESTIMATE,
    "boundary": "At a limit",
    "failed": "Failed",
}
_TRENDS = {
    "slowing": "Defects are slowing.",
    "steady": "Defects are not slowing yet.",
    "rising": "Defects have risen, and no lasting fall shows yet.",
    "unknown": "It is too early to tell whether defects are slowing.",
}
_TRENDS_AT_RELEASE = {
    "slowing": "Defects were slowing when it shipped.",
    "steady": "Defects were not slowing when it shipped.",
    "rising": "Defects were still rising when it shipped.",
    "unknown": "It shipped with too little data to show a trend.",
}
_TRENDS_OF_LIVE_PRODUCT = {
    "slowing": "Over the whole history, defects have slowed.",
    "steady": "Over the whole history, defects show no clear trend.",
    "rising": "Over the whole history, defects have risen.",
    "unknown": "There is too little data to show a trend.",
}


def answer(project: Project, ranked: tuple[RankedFit, ...]) -> tuple[str, str, wording.Tone]:
    """Return the page's headline, the sentences below it, and its tone."""
    inputs = analysis.tested_inputs(project)
    if scope.is_live(project):
        detail = f"Go by Readiness, which says: {project_briefing(project).headline}"
        return (
            "Growth curves do not suit a live product: its defects never run out.",
            detail,
            "neutral",
        )
    if scope.has_shipped(project):
        return _best_curve(ranked, "fits the testing best"), trend(project), "neutral"
    best = _best_curve(
        ranked, "fits best" if scope.defects_run_out(project) else "fits the past best"
    )
    if analysis.trend_direction(project) == "slowing":
        return best, f"{trend(project)} {total_sentence(inputs)}", "neutral"
    return trend(project), f"{total_sentence(inputs)} {best}", "caution"


def _best_curve(ranked: tuple[RankedFit, ...], fits_best: str) -> str:
    close = sum(entry.grade == "close" for entry in ranked)
    rivals = {0: "no other is close", 1: "1 other is close"}.get(close, f"{close} others are close")
    return f"{ranked[0].fit.name} {fits_best}; {rivals}."


def trend(project: Project) -> str:
    """Say whether the project's defects are slowing."""
    direction = analysis.trend_direction(project)
    if scope.is_live(project):
        return f"{_TRENDS_OF_LIVE_PRODUCT[direction]} Readiness judges the latest weeks."
    return (_TRENDS_AT_RELEASE if scope.has_shipped(project) else _TRENDS)[direction]


def shown_total(expected: float, found: int) -> int | None:
    """Return a total as a whole number, or None if it is too far beyond the data to show."""
    return max(round(expected), found) if expected <= _LARGEST_MULTIPLE * found else None


def total(expected: float, found: int) -> str:
    """Return `shown_total` in words."""
    shown = shown_total(expected, found)
    return NO_ESTIMATE if shown is None else wording.number(shown)


def total_range(ends: Interval, found: int) -> str:
    """Return the range of a curve's own total, such as "435 to 469" or "37 or more"."""
    low, high = (shown_total(end, found) for end in ends)
    if low is None:
        return wording.UNKNOWN
    return f"{low:,} or more" if high is None else f"{low:,} to {high:,}"


def parameter(value: float) -> str:
    """Return a parameter's estimate in words."""
    if not math.isfinite(value):
        return "Not determined"
    return wording.number(value, digits=4) if abs(value) < LARGEST_SHOWN else "Very large"


def parameter_list(values: Mapping[str, float], digits: int = 2) -> str:
    """Return words such as "b=0.24, beta=6.1". Values that are not determined are left out."""
    known = {name: value for name, value in values.items() if abs(value) < LARGEST_SHOWN}
    return ", ".join(f"{name}={wording.number(value, digits)}" for name, value in known.items())


def parameter_range(ends: Interval | None) -> str:
    """Return a parameter's interval in words. Either end may be open."""
    if ends is None:
        return wording.UNKNOWN
    low, high = (wording.number(end) for end in ends)
    has_low, has_high = (abs(end) < LARGEST_SHOWN for end in ends)
    if has_low:
        return f"{low} to {high}" if has_high else f"{low} or more"
    return f"up to {high}" if has_high else wording.UNKNOWN


def aic(fit: Fit) -> str:
    """Return a fit's AIC to one decimal place."""
    return f"{fit.aic:,.1f}" if abs(fit.aic) < LARGEST_SHOWN else wording.UNKNOWN


def clock_unit(data: FailureData, clock: str) -> str:
    """Return the unit of the "time" or the "effort" clock, such as "week" or "hour"."""
    return wording.effort_unit(data) if clock == "effort" else data.calendar.unit


def grade(entry: RankedFit) -> str:
    """Return a word for how a fit compares with the best."""
    return _GRADES[entry.grade]


def status(summary: FitSummary) -> str:
    """Return a few words for whether a fit gave a usable total."""
    fit = summary.fit
    if fit.status == "ok" and math.isinf(fit.total):
        return "Never levels off"
    return "Barely bounded" if fit.status == "ok" and summary.reason else _STATUSES[fit.status]


def prediction(data: FailureData, curves: FittedCurves) -> str:
    """Compare what the first curve predicted with the rows that it was not fitted to."""
    if curves.until >= data.end or not curves.fits:
        return "Drag the slider back to see what each would have predicted at the time."
    fit = curves.fits[0]
    expected = float(fit.mean(data.end) - fit.mean(curves.until))
    is_shown = expected <= _LARGEST_MULTIPLE * data.total
    return (
        f"Fitted up to {wording.when(data, curves.until)}, {fit.name} expected "
        f"{f'{expected:,.0f} more' if is_shown else 'far too many'} by "
        f"{wording.when(data, data.end)}. Testing found {data.total - fit.data.total:,}."
    )
