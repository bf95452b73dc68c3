"""Changes, their effects and their evidence in a manager's words.

`runs_out` says whether the project's defects are a fixed stock, as in a test of a finished build.
Only then does finding them faster gain time.
"""

from collections.abc import Callable

from dashboard import wording
from dashboard.analysis.change_points import Comparison
from dashboard.components.blocks import Tone
from dashboard.pages.change_points.gain_words import gain, gain_range
from dashboard.pages.models.words import shown_total
from dashboard.store import Project
from srgm_core import Change, ChangePoints, EventEffect, FailureData, Fit, goodness_of_fit

Answer = tuple[str, str, Tone]
"""A headline or a badge, the sentences that go with it, and its tone."""

QUESTION = "Did it help?"
# Past this factor either way, a figure says only that one side found next to nothing.
_LARGEST_FACTOR = 50


def defects_run_out(project: Project) -> bool:
    """Return whether the project's defects are a fixed stock."""
    return project.settings.process == "test-phase"


def search_answer(found: ChangePoints, runs_out: bool) -> Answer:
    """Answer the page's question from the search alone. The latest change leads."""
    data = found.fit.data
    if found.likeliest is None:
        return f"{QUESTION} It is too early to tell.", "It takes more testing.", "neutral"
    if not found.changes:
        detail = (
            f"The likeliest place is after {wording.when(data, found.likeliest)}, but chance "
            f"alone gives evidence this strong {how_often(found.p_value)}. "
            "If you made a change, add its date below: a known date can show a smaller effect."
        )
        return f"{QUESTION} No real change stands out from the ups and downs.", detail, "neutral"
    *earlier, latest = found.changes
    subject = f"the change after {wording.when(data, latest.point)}"
    headline, detail, tone = _real_change(
        data, subject, latest, found.fit.clock.key, runs_out, smooth=found.smooth
    )
    sentences = [detail]
    for change in earlier:
        effect = gain(data, change) if runs_out else moved(change.ratio) + " in detection"
        sentences.append(f"An earlier change, after {wording.when(data, change.point)}, {effect}.")
    if not found.exact:
        sentences.append("The places are the best found: there were too many to try all.")
    return headline, " ".join(sentences), tone


def event_answer(
    data: FailureData, name: str, effect: EventEffect, clock: str, runs_out: bool
) -> Answer:
    """Answer the page's question for one known event."""
    if effect.significant:
        return _real_change(data, f"“{name}”", effect.change, clock, runs_out, smooth=effect.smooth)
    detail = event_verdict(data, effect, runs_out)[1]
    return f"{QUESTION} “{name}” made no clear difference.", detail, "neutral"


def _real_change(
    data: FailureData, subject: str, change: Change, clock: str, runs_out: bool, smooth: Fit | None
) -> Answer:
    each = "" if clock == "time" else f" per {wording.effort_unit(data)}"
    doubt = _smooth_doubt(smooth)
    if not runs_out:
        detail = (
            f"The 90% range is {factor_range(change)}. New defects keep being made in this kind of "
            f"project, so the counts cannot say whether that gained or lost time.{doubt}"
        )
        headline = f"{QUESTION} With {subject}, detection{each} {moved(change.ratio)}."
        if smooth:
            detail = f"At best guess, detection{each} {moved(change.ratio)}. {detail}"
            return (
                f"{QUESTION} It is not clear that {subject} made a difference.",
                detail,
                "neutral",
            )
        return headline, detail, "neutral"
    helped = change.time_gained > 0
    # A change of shape can be real and still leave the time gained in doubt.
    is_sure = smooth is None and not change.time_gained_low < 0 < change.time_gained_high
    reply = "Perhaps" if helped else "Perhaps not"
    if is_sure:
        reply = "Yes" if helped else "No"
    detail = (
        f"The 90% range is {gain_range(data, change)}, up to {wording.when(data, change.until)}. "
        f"Detection{each} {moved(change.ratio)}{' at first' * _reverses(change)}."
    )
    detail += doubt
    if helped and is_sure:
        detail += " This takes the extra defects to be old ones found sooner, not new ones."
    headline = (
        f"{QUESTION} {reply}: {subject} {'' if is_sure else 'may have '}{gain(data, change)}."
    )
    return headline, detail, "good" if helped and is_sure else "caution"


def _smooth_doubt(smooth: Fit | None) -> str:
    if smooth is None:
        return ""
    return f" But a smooth S-curve ({smooth.name}) explains the counts as well with no such change."


def event_verdict(data: FailureData, effect: EventEffect, runs_out: bool) -> Answer:
    """Return an event's badge, the sentences beside it, and its tone."""
    size = wording.capitalised(_effect(data, effect.change, runs_out))
    detail = f"{size}. Chance alone does this {how_often(effect.p_value)}."
    if not effect.significant:
        return "No clear difference", detail, "neutral"
    if effect.smooth:
        return "May have made a difference", detail + _smooth_doubt(effect.smooth), "neutral"
    tone: Tone = "good" if effect.change.time_gained > 0 else "caution"
    return "Made a difference", detail, tone if runs_out else "neutral"


def how_often(p_value: float) -> str:
    """Return a p-value as words that follow "chance alone does this"."""
    if p_value <= 0.01:
        return "1% of the time or less"
    return "most of the time" if p_value > 0.5 else f"about {wording.percent(p_value)} of the time"


def moved(ratio: float) -> str:
    """Return words such as "sped up 1.8×" or "slowed by 40%"."""
    if ratio > _LARGEST_FACTOR:
        return "took off from almost nothing"
    if ratio < 1 / _LARGEST_FACTOR:
        return "all but stopped"
    if abs(ratio - 1) < 0.05:
        return "hardly changed"
    return f"sped up {factor(ratio)}" if ratio > 1 else f"slowed by {wording.percent(1 - ratio)}"


def factor(ratio: float) -> str:
    """Return words such as "1.8×"."""
    if ratio > _LARGEST_FACTOR:
        return f"over {_LARGEST_FACTOR}×"
    return "near 0" if ratio < 1 / _LARGEST_FACTOR else f"{wording.number(ratio, digits=2)}×"


def factor_range(change: Change) -> str:
    """Return words such as "1.2× to 2.6×"."""
    low, high = factor(change.ratio_low), factor(change.ratio_high)
    return low if low == high else f"{low} to {high}"


def _effect(data: FailureData, change: Change, runs_out: bool) -> str:
    if change.ratio_low < 1 / _LARGEST_FACTOR and change.ratio_high > _LARGEST_FACTOR:
        return "the data cannot tell how detection moved"
    if not runs_out:
        return f"detection {moved(change.ratio)} (90% range: {factor_range(change)})"
    spread = f"90% range: {gain_range(data, change)}"
    link = " at first, but in all it" if _reverses(change) else ", which"
    return f"detection {moved(change.ratio)}{link} {gain(data, change)} ({spread})"


def _reverses(change: Change) -> bool:
    """Return whether a change of shape outweighs the jump in the rate."""
    return (change.ratio > 1) != (change.time_gained > 0)


def found_rows(found: ChangePoints) -> list[list[str]]:
    """Return a row for each significant change: its time and its size, each with its range."""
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


def chosen(data: FailureData, changes: tuple[Change, ...], runs_out: bool, doubtful: bool) -> str:
    """Describe the user's own points. `doubtful` if the search does not support them all."""
    if not changes:
        return "No change point is set. Add one to see what difference it would make."
    sentences = [
        f"With a change after {wording.when(data, change.point)}, "
        f"{_effect(data, change, runs_out)}."
        for change in changes
    ]
    if doubtful:
        where = "there" if len(changes) == 1 else "at some of these"
        sentences.append(f"The search finds no real change {where}, so this may be chance.")
    return " ".join(sentences)


def comparison_rows(comparison: Comparison, until: float) -> list[list[str]]:
    """Return the rows of a table with a column for each of the two fits."""
    data = comparison.without.data
    fits = [comparison.without, *[comparison.changed] * bool(comparison.changes)]
    measures: dict[str, Callable[[Fit], str]] = {
        f"More defects by {wording.when(data, until)}": lambda fit: _more(fit, until),
        "Typical miss of the running total": _typical_miss,
        "AIC (lower fits better)": _aic,
    }
    return [[name, *map(measure, fits)] for name, measure in measures.items()]


def _more(fit: Fit, until: float) -> str:
    total = shown_total(float(fit.mean(until)), fit.data.total)
    return "Far too many" if total is None else wording.number(total - fit.data.total)


def _typical_miss(fit: Fit) -> str:
    return wording.number(goodness_of_fit(fit).rmspe, digits=2)


def _aic(fit: Fit) -> str:
    return f"{fit.aic:,.1f}" if abs(fit.aic) < 1e9 else wording.UNKNOWN
