"""What the fits say, in sentences."""

import math

from dashboard import wording
from dashboard.analysis.models.fits import FitSummary, FittedCurves, Interval
from srgm_core import FailureData
from srgm_core.diagnostics import RankedFit

# Past this multiple of the defects found, a figure would only mislead.
_BELIEVABLE = 10
# Any figure beyond this says only that the model is hopeless.
LARGEST_SHOWN = 1e9

_GRADES = {
    "best": "Best",
    "close": "Close",
    "worse": "Worse",
    "repeat": "Same as",
    "failed": "No fit",
}
_STATUSES = {
    "ok": "Estimated",
    "no-growth": "No estimate",
    "boundary": "At a limit",
    "failed": "Failed",
}
TRENDS = {
    "slowing": "Defects are slowing.",
    "steady": "Defects are not slowing yet.",
    "rising": "Defects are coming faster, not slower.",
    "unknown": "It is too early to tell whether defects are slowing.",
}
# The heading of one curve's total. The project's own total comes from the forecast.
OWN_TOTAL = "Total, if it is right"


def answer(ranked: tuple[RankedFit, ...], direction: str, total: str) -> tuple[str, str]:
    """Return the headline and the sentences below it. `total` is the sentence on the total."""
    close = sum(entry.grade == "close" for entry in ranked)
    rivals = {0: "no other is close", 1: "1 other is close"}.get(close, f"{close} others are close")
    best = f"{ranked[0].fit.name} fits best; {rivals}."
    if direction == "slowing":
        return best, f"{TRENDS[direction]} {total}"
    return TRENDS[direction], f"{total} {best}"


def shown_total(expected: float, found: int) -> int | None:
    """Return a total as a whole number, or None if it is too far beyond the data to use."""
    return max(round(expected), found) if expected <= _BELIEVABLE * found else None


def total_range(estimate: FitSummary) -> str:
    """Return the range of a curve's own total in words."""
    found, (low, high) = estimate.fit.data.total, estimate.total_range
    if not low <= _BELIEVABLE * found:
        return wording.UNKNOWN
    if high > _BELIEVABLE * found:
        return f"{low:,.0f} or more"
    return f"{low:,.0f} to {high:,.0f}"


def parameter(value: float) -> str:
    """Return a parameter's estimate in words."""
    if not math.isfinite(value):
        return "Not determined"
    return wording.number(value, digits=4) if abs(value) < LARGEST_SHOWN else "Very large"


def parameter_range(ends: Interval | None) -> str:
    """Return a parameter's interval in words. Either end may be open."""
    if ends is None:
        return wording.UNKNOWN
    low, high = (wording.number(end) for end in ends)
    has_low, has_high = (abs(end) < LARGEST_SHOWN for end in ends)
    if has_low:
        return f"{low} to {high}" if has_high else f"{low} or more"
    return f"up to {high}" if has_high else wording.UNKNOWN


def grade(entry: RankedFit) -> str:
    """Return a word for how a fit compares with the best."""
    return _GRADES[entry.grade]


def status(estimate: FitSummary) -> str:
    """Return a few words for whether a fit gave a usable estimate."""
    fit = estimate.fit
    if fit.status == "ok" and math.isinf(fit.total):
        return "Never levels off"
    return "Barely bounded" if fit.status == "ok" and estimate.reason else _STATUSES[fit.status]


def prediction(data: FailureData, curves: FittedCurves) -> str:
    """Say how the first curve fared on the data that it was not shown."""
    if curves.until >= data.end or not curves.fits:
        return "Drag the slider back to see what each would have predicted at the time."
    fit = curves.fits[0]
    expected = float(fit.mean(data.end) - fit.mean(curves.until))
    amount = f"{expected:,.0f} more" if expected <= _BELIEVABLE * data.total else "far too many"
    return (
        f"Fitted up to {wording.when(data, curves.until)}, {fit.name} expected {amount} by "
        f"{wording.when(data, data.end)}. Testing found {data.total - fit.data.total:,}."
    )
