"""Changes, their effects and their evidence in a manager's words.

`runs_out` says whether the project's defects are a fixed stock, as in a test of a finished build.
Only then does finding them faster gain time. Elsewhere the rate also drifts by itself, so these
sentences say how it moved, and claim neither a cause nor how rare such a move is.
"""

from dashboard import wording
from dashboard.analysis.change_points import RivalEstimate
from dashboard.pages.change_points.gain_words import gain, gain_range, is_open_ended
from dashboard.wording import Tone
from srgm_core import Change, ChangePoints, EventEffect, FailureData, Fit

Answer = tuple[str, str, Tone]
"""A headline or a badge, the sentences that go with it, and its tone."""

QUESTION = "Did it help?"
# Past this factor either way, one side found next to nothing, and no figure is given. A judgement.
LARGEST_FACTOR = 50
# A rate that moved by less than this share has "hardly changed". A judgement.
_SMALLEST_MOVE = 0.05
# The test simulates as few as 99 series, so it cannot give a smaller p-value than this.
_SMALLEST_P_VALUE = 0.01
_NO_CAUSE = (
    "The counts cannot say why, or whether it helped: here the rate also moves with the amount of "
    "new code and of use."
)


def search_answer(found: ChangePoints, rival: RivalEstimate | None, runs_out: bool) -> Answer:
    """Answer the page's question from the search alone. `rival` is for the latest change."""
    data = found.fit.data
    if found.likeliest is None:
        return (
            f"{QUESTION} It is too early to tell.",
            "There are too few defects so far to test for a change.",
            "neutral",
        )
    if not found.changes:
        detail = (
            f"The likeliest place is after {wording.when(data, found.likeliest)}, but chance "
            f"alone gives evidence this strong {_how_often(found.p_value)}. "
            "If you made a change, add its date below: a known date can show a smaller effect."
        )
        return f"{QUESTION} No real change stands out from the ups and downs.", detail, "neutral"
    *earlier, latest = found.changes
    when, clock = wording.when(data, latest.point), found.fit.clock.key
    if runs_out:
        answer = _time_gained(data, f"the change after {when}", latest, clock, found.smooth, rival)
    else:
        answer = _rate_moved(data, when, latest, clock, found.smooth)
    headline, detail, tone = answer
    if earlier and runs_out:
        effects = [f"one after {wording.when(data, c.point)} {gain(data, c)}" for c in earlier]
        detail += f" Of earlier changes, {wording.listing(effects)}."
    elif earlier:
        effects = [
            f"{_moved(c.ratio, runs_out)} after {wording.when(data, c.point)}" for c in earlier
        ]
        detail += f" Earlier, the rate {wording.listing(effects)}."
    return headline, detail, tone


def event_answer(
    data: FailureData,
    name: str,
    effect: EventEffect,
    clock: str,
    rival: RivalEstimate | None,
    runs_out: bool,
) -> Answer:
    """Answer the page's question for one known event."""
    if effect.significant and runs_out:
        return _time_gained(data, f"“{name}”", effect.change, clock, effect.smooth, rival)
    if effect.significant:
        return _rate_moved(data, f"“{name}”", effect.change, clock, effect.smooth)
    detail = event_verdict(data, effect, runs_out)[1]
    return f"{QUESTION} “{name}” made no clear difference.", detail, "neutral"


def _time_gained(
    data: FailureData,
    subject: str,
    change: Change,
    clock: str,
    smooth: Fit | None,
    rival: RivalEstimate | None,
) -> Answer:
    """Word a significant change where defects run out.

    If a `rival` curve fits better, the chosen curve's figure may be far out, so the range leads.
    """
    moved = f"Detection{_per_effort(data, clock)} {_moved(change.ratio, runs_out=True)}"
    if is_open_ended(change) and change.ratio > 1:
        detail = (
            "The testing before it found too little to measure the time gained. This may simply "
            f"be when testing got going.{_smooth_doubt(smooth)}"
        )
        return (
            f"{QUESTION} Perhaps: {wording.uncapitalised(moved)} with {subject}.",
            detail,
            "neutral",
        )
    helped = change.time_gained > 0
    # A change of shape can be real and still leave the time gained in doubt.
    is_sure = smooth is None and not change.time_gained_low < 0 < change.time_gained_high
    reply = ("Yes" if helped else "No") if is_sure else ("Perhaps" if helped else "Perhaps not")
    if rival:
        size = f"{gain_range(data, change)} with {subject}"
        figures = (
            f"That is a 90% range. {moved} on the curve drawn, which {gain(data, change)}. On "
            f"{rival.curve_name}, which fits better, it {gain(data, rival.change)}."
        )
    else:
        size = f"{subject} {'' if is_sure else 'may have '}{gain(data, change)}"
        at_first = " at first" if _reverses(change) else ""
        figures = f"The 90% range is {gain_range(data, change)}. {moved}{at_first}."
    detail = (
        f"{figures}{_smooth_doubt(smooth)} Time gained is how much longer the earlier testing "
        f"would have needed for the defects found by {wording.when(data, change.until)}."
    )
    if helped and is_sure:
        detail += " It assumes that none of them came from new code."
    return f"{QUESTION} {reply}: {size}.", detail, "good" if helped and is_sure else "caution"


def _rate_moved(
    data: FailureData, after: str, change: Change, clock: str, smooth: Fit | None
) -> Answer:
    """Word a significant change where new defects keep being made."""
    moved = f"rate of defects{_per_effort(data, clock)} {_moved(change.ratio, runs_out=False)}"
    if smooth:
        detail = f"At best guess, the {moved} after {after}.{_smooth_doubt(smooth)}"
        return f"{QUESTION} No sudden change is clear.", detail, "neutral"
    detail = f"The 90% range is {_factor_range(change)} the earlier rate. {_NO_CAUSE}"
    return f"The {moved} after {after}.", detail, "neutral"


def _per_effort(data: FailureData, clock: str) -> str:
    return "" if clock == "time" else f" per {wording.effort_unit(data)}"


def _smooth_doubt(smooth: Fit | None) -> str:
    if smooth is None:
        return ""
    return f" But a smooth S-curve ({smooth.name}) explains the counts as well with no such change."


def event_verdict(data: FailureData, effect: EventEffect, runs_out: bool) -> Answer:
    """Return an event's badge, the sentences beside it, and its tone."""
    size = wording.capitalised(_effect(data, effect.change, runs_out))
    detail = f"{size}{_range(data, effect.change, runs_out)}."
    if runs_out:
        detail += f" Chance alone does this {_how_often(effect.p_value)}."
    if not effect.significant:
        return "No clear difference", detail, "neutral"
    if effect.smooth:
        label = "May have made a difference" if runs_out else "No sudden change"
        return label, detail + _smooth_doubt(effect.smooth), "neutral"
    if not runs_out:
        return "The rate changed", f"{detail} {_NO_CAUSE}", "neutral"
    return "Made a difference", detail, "good" if effect.change.time_gained > 0 else "caution"


def chosen(data: FailureData, changes: tuple[Change, ...], runs_out: bool, doubtful: bool) -> str:
    """Describe the user's own points. `doubtful` if the search does not support them all.

    No range is given. It would rest on this curve alone, and be narrower than the page's answer.
    """
    if not changes:
        return "No change point is set. Add one to see what difference it would make."
    sentences = [
        f"With a change after {wording.when(data, change.point)}, "
        f"{_effect(data, change, runs_out)}."
        for change in changes
    ]
    sentences[0] = f"On this curve, {wording.uncapitalised(sentences[0])}"
    if doubtful:
        where = "there" if len(changes) == 1 else "at some of these"
        sentences.append(f"The search finds no real change {where}, so this may be chance.")
    sentences.append("To see how sure a date's effect is, add it as an event.")
    return " ".join(sentences)


def found_rows(found: ChangePoints) -> list[list[str]]:
    """Return a row for each significant change: its time and its size, each with its range."""
    data = found.fit.data
    return [
        [
            f"After {wording.when(data, change.point)}",
            " to ".join(wording.when(data, t) for t in sorted({change.earliest, change.latest})),
            _factor(change.ratio),
            _factor_range(change),
        ]
        for change in found.changes
    ]


def _effect(data: FailureData, change: Change, runs_out: bool) -> str:
    """Return a clause that gives a change's size."""
    if _is_unmeasurable(change):
        return "the data cannot tell how the rate moved"
    moved = _moved(change.ratio, runs_out)
    if not runs_out:
        return f"the rate {moved}"
    link = " at first, but in all it" if _reverses(change) else ", which"
    return f"detection {moved}{link} {gain(data, change)}"


def _range(data: FailureData, change: Change, runs_out: bool) -> str:
    """Return the range, in brackets, that follows `_effect`."""
    if _is_unmeasurable(change):
        return ""
    if runs_out:
        return f" (90% range: {gain_range(data, change)})"
    return f" (90% range: {_factor_range(change)} the earlier rate)"


def _is_unmeasurable(change: Change) -> bool:
    return change.ratio_low < 1 / LARGEST_FACTOR and change.ratio_high > LARGEST_FACTOR


def _reverses(change: Change) -> bool:
    """Return whether a change of shape outweighs the jump in the rate."""
    return (change.ratio > 1) != (change.time_gained > 0)


def _how_often(p_value: float) -> str:
    """Return a p-value as words that follow "chance alone does this"."""
    if p_value <= _SMALLEST_P_VALUE:
        return f"{wording.percent(_SMALLEST_P_VALUE)} of the time or less"
    return "most of the time" if p_value > 0.5 else f"about {wording.percent(p_value)} of the time"


def _moved(ratio: float, runs_out: bool) -> str:
    """Return words such as "sped up 1.8×" for detection, or "fell by 40%" for a rate."""
    if ratio > LARGEST_FACTOR:
        return "took off from almost nothing"
    if ratio < 1 / LARGEST_FACTOR:
        return "all but stopped" if runs_out else "fell to almost nothing"
    if abs(ratio - 1) < _SMALLEST_MOVE:
        return "hardly changed"
    if ratio > 1:
        return f"{'sped up' if runs_out else 'rose'} {_factor(ratio)}"
    return f"{'slowed' if runs_out else 'fell'} by {wording.percent(1 - ratio)}"


def _factor(ratio: float) -> str:
    """Return words such as "1.8×"."""
    if ratio > LARGEST_FACTOR:
        return f"over {LARGEST_FACTOR}×"
    return "near 0" if ratio < 1 / LARGEST_FACTOR else f"{wording.number(ratio, digits=2)}×"


def _factor_range(change: Change) -> str:
    """Return words such as "1.2× to 2.6×"."""
    low, high = _factor(change.ratio_low), _factor(change.ratio_high)
    return low if low == high else f"{low} to {high}"
