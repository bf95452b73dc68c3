"""Changes, their sizes and their evidence in a manager's words."""

import math
from collections.abc import Callable

from dashboard import wording
from dashboard.analysis.change_points import Comparison
from dashboard.analysis.forecast import Pin, pinned_words, project_forecast
from dashboard.analysis.models import Estimate
from dashboard.components.blocks import Tone
from dashboard.pages.change_points.choices import Found, is_supported
from dashboard.pages.models.words import believable, total_range
from dashboard.store import Project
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
            f"alone gives evidence this strong {how_often(found.p_value)}. "
            "A small change could still be hidden among them."
        )
        return "No real change stands out from the usual ups and downs.", detail, "neutral"
    events = [f"{moved(c.ratio)} after {wording.when(data, c.point)}" for c in found.changes]
    each = f" per {wording.effort_unit(data)}" if found.fit.clock.key == "effort" else ""
    headline = f"Detection{each} {wording.listing(events)}."
    odds = f"Chance alone gives evidence this strong {how_often(found.p_value)}."
    odds += " The places are the best found: there were too many to try all." * (not found.exact)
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


def _size(change: Change) -> str:
    if change.ratio_low < 1 / _LARGEST_FACTOR and change.ratio_high > _LARGEST_FACTOR:
        return "the data cannot tell how detection moved"
    return f"detection {moved(change.ratio)} (90% range: {factor_range(change)})"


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


def chosen(data: FailureData, changes: tuple[Change, ...], found: Found) -> str:
    if not changes:
        return "No change point is set. Add one to see what difference it would make."
    sentences = [
        f"With a change after {wording.when(data, change.point)}, {_size(change)}."
        for change in changes
    ]
    if found and not all(is_supported(found, change.point) for change in changes):
        where = "there" if len(changes) == 1 else "at some of these"
        sentences.append(f"The search finds no real change {where}, so this may be chance.")
    return " ".join(sentences)


def comparison_rows(comparison: Comparison, until: float) -> list[list[str]]:
    data = comparison.without.fit.data
    estimates = [comparison.without, *[comparison.changed] * bool(comparison.changes)]
    measures: dict[str, Callable[[Estimate], str]] = {
        f"More defects by {wording.when(data, until)}": lambda each: _more(each.fit, until),
        "Defects in all": lambda each: _amount(believable(each.fit.total, data.total)),
        "90% range of the defects in all": total_range,
        "Typical miss of the running total": lambda each: _typical_miss(each.fit),
        "AIC (lower fits better)": lambda each: _tenths(each.fit.aic),
    }
    return [[name, *map(measure, estimates)] for name, measure in measures.items()]


def _more(fit: Fit, until: float) -> str:
    total = believable(float(fit.mean(until)), fit.data.total)
    return _amount(total and total - fit.data.total)


def _amount(defects: int | None) -> str:
    return "No end in sight" if defects is None else wording.number(defects)


def _typical_miss(fit: Fit) -> str:
    return wording.number(math.sqrt(fit.sse / len(fit.data)), digits=2)


def _tenths(value: float) -> str:
    return f"{value:,.1f}" if abs(value) < 1e9 else wording.UNKNOWN


def forecast_basis(project: Project) -> str:
    pin = Pin.of(project)
    if pin and (name := project_forecast(project).model):
        return f"The forecast now rests on {pinned_words(project.data, name, pin)}."
    return "The forecast uses this one curve only if you choose so."


def event_verdict(effect: EventEffect) -> tuple[str, str, Tone]:
    """A badge's words, the sentences beside it, and its tone."""
    size, odds = _size(effect.change), how_often(effect.p_value)
    detail = f"{size[0].upper()}{size[1:]}. Chance alone does this {odds}."
    if effect.significant:
        return "Made a difference", detail, "good" if effect.change.ratio > 1 else "caution"
    return "No clear difference", detail, "neutral"
