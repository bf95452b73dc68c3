"""Changes, their sizes and their evidence in a manager's words."""

import math

from dashboard import wording
from dashboard.analysis.change_points import Comparison
from dashboard.components.blocks import Tone
from dashboard.pages.models.words import believable
from srgm_core import Change, ChangePoints, EventEffect, FailureData, Fit

# Past this factor either way, a figure says only that one side found next to nothing.
_LARGEST_FACTOR = 50


def answer(found: ChangePoints) -> tuple[str, str, Tone]:
    """The headline, the sentences below it, and its tone."""
    data = found.fit.data
    if found.likeliest is None:
        return "Too early to tell whether anything changed.", "It takes more testing.", "neutral"
    if not found.changes:
        detail = (
            f"The likeliest place is after {wording.when(data, found.likeliest)}, but chance "
            f"alone gives evidence this strong {how_often(found.p_value)}."
        )
        return "No real change in how fast defects are found.", detail, "neutral"
    events = [f"{moved(c.ratio)} after {wording.when(data, c.point)}" for c in found.changes]
    each = f" per {wording.effort_unit(data)}" if found.fit.clock.key == "effort" else ""
    headline = f"Detection{each} {wording.listing(events)}."
    odds = f"Chance alone gives evidence this strong {how_often(found.p_value)}."
    if found.smooth is None:
        return headline, odds, "neutral"
    doubt = (
        f"But a smooth S-curve ({found.smooth.name}) explains it as well, "
        "so the change may have been gradual, with no event behind it."
    )
    return headline, f"{odds} {doubt}", "caution"


def how_often(p_value: float) -> str:
    if p_value <= 0.01:
        return "1% of the time or less"
    return "most of the time" if p_value > 0.5 else f"about {wording.percent(p_value)} of the time"


def moved(ratio: float) -> str:
    """Such as "sped up 1.8×" or "slowed by 40%"."""
    if ratio > _LARGEST_FACTOR:
        return "took off from almost nothing"
    if ratio < 1 / _LARGEST_FACTOR:
        return "all but stopped"
    if abs(ratio - 1) < 0.05:
        return "hardly changed"
    return f"sped up {factor(ratio)}" if ratio > 1 else f"slowed by {wording.percent(1 - ratio)}"


def factor(ratio: float) -> str:
    if ratio > _LARGEST_FACTOR:
        return f"over {_LARGEST_FACTOR}×"
    return "near 0" if ratio < 1 / _LARGEST_FACTOR else f"{wording.number(ratio, digits=2)}×"


def factor_range(change: Change) -> str:
    low, high = factor(change.ratio_low), factor(change.ratio_high)
    return low if low == high else f"{low} to {high}"


def found_rows(found: ChangePoints) -> list[list[str]]:
    data = found.fit.data
    return [
        [
            f"After {wording.when(data, change.point)}",
            " to ".join(wording.when(data, t) for t in sorted({change.earliest, change.latest})),
            factor(change.ratio),
            factor_range(change),
        ]
        for change in found.changes
    ]


def chosen(data: FailureData, changes: tuple[Change, ...]) -> str:
    if not changes:
        return "No change point is set. Add one to see what difference it would make."
    return " ".join(
        f"With a change after {wording.when(data, change.point)}, detection "
        f"{moved(change.ratio)} (90% range: {factor_range(change)})."
        for change in changes
    )


def comparison_rows(comparison: Comparison, until: float) -> list[list[str]]:
    data = comparison.without.data
    fits = [comparison.without, *[comparison.changed] * bool(comparison.changes)]
    measures = {
        f"More defects by {wording.when(data, until)}": lambda fit: _more(fit, fit.mean(until)),
        "Defects left in all": lambda fit: _more(fit, fit.total),
        "Typical miss of the running total": _typical_miss,
        "AIC (lower fits better)": lambda fit: _tenths(fit.aic),
    }
    return [[name, *map(measure, fits)] for name, measure in measures.items()]


def _more(fit: Fit, expected: float) -> str:
    total = believable(float(expected), fit.data.total)
    return "No end in sight" if total is None else wording.number(total - fit.data.total)


def _typical_miss(fit: Fit) -> str:
    return wording.number(math.sqrt(fit.sse / len(fit.data)), digits=2)


def _tenths(value: float) -> str:
    return f"{value:,.1f}" if abs(value) < 1e9 else wording.UNKNOWN


def event_verdict(effect: EventEffect) -> tuple[str, str, Tone]:
    """A badge's words, the sentences beside it, and its tone."""
    change, odds = effect.change, f"Chance alone does this {how_often(effect.p_value)}."
    size = f"90% range: {factor_range(change)}"
    if effect.significant:
        return "Made a difference", f"Detection {moved(change.ratio)} ({size}). {odds}", "good"
    detail = f"The rate moved to {factor(change.ratio)} ({size}). {odds}"
    return "No clear difference", detail, "neutral"
