"""A verdict and its criterion in a manager's words."""

from typing import Literal

from dashboard import wording
from srgm_core import Criterion, FailureData, Verdict

Tone = Literal["neutral", "good", "caution", "bad"]

_NOT_SLOWING = {"steady": "Defects are not slowing", "rising": "Defects are still rising"}


def on(data: FailureData, t: float) -> str:
    """Such as "now", "on 4 Aug 2026" or "after week 24"."""
    if t <= data.end:
        return "now"
    return f"{'on' if data.calendar.start else 'after'} {wording.when(data, t)}"


def date_or_now(data: FailureData, t: float | None, otherwise: str = "No date yet") -> str:
    if t is None:
        return otherwise
    words = "now" if t <= data.end else wording.when(data, t)
    return words[0].upper() + words[1:]


def likely_date(data: FailureData, verdict: Verdict) -> str:
    """A bare "Now" beside "Not yet" would read as a contradiction."""
    if verdict.likely == data.end != verdict.assured:
        return "Perhaps now"
    return date_or_now(data, verdict.likely)


def badge(data: FailureData, verdict: Verdict) -> tuple[str, Tone]:
    if verdict.state == "ready":
        return "Ready" if verdict.assured == data.end else "On track", "good"
    if verdict.state == "cannot-tell":
        return "Cannot tell yet", "neutral"
    return "Not yet", "caution" if verdict.expects_growth else "bad"


def headline(data: FailureData, verdict: Verdict) -> str:
    if verdict.trend == "unknown":
        reason = (
            "there is too little testing to go on" if data.total else "no defect has been found"
        )
        return f"Cannot tell yet: {reason}."
    odds, planned = f"{wording.chance(verdict.chance)} chance", on(data, verdict.release)
    if verdict.state == "ready":
        start = "Ready now" if planned == "now" else f"On track to be ready {planned}"
        return f"{start}: {odds} of staying within the limit."
    if not verdict.expects_growth:
        if verdict.state == "cannot-tell":
            found = wording.count(data.total, "defect")
            return f"Cannot tell yet: {found} cannot show whether they are slowing."
        return f"Not ready. {_NOT_SLOWING[verdict.trend]}, so no ready date can be given yet."
    if verdict.likely is not None and verdict.likely <= verdict.release:
        start = "Cannot tell yet" if verdict.state == "cannot-tell" else "Not yet"
        needed = wording.confidence(verdict.criterion.confidence)
        safe = "No date is safe yet."
        if verdict.assured is not None:
            safe = f"Safe from {wording.when(data, verdict.assured)}."
        elif verdict.likely > data.end:
            safe = f"Likely ready {on(data, verdict.likely)}."
        return f"{start}: {odds} of being ready {planned}, short of {needed}. {safe}"
    outlook = "Defects are slowing too little to give a date."
    if verdict.criterion.has_further_limits:
        outlook = "No date in sight keeps every limit."
    if verdict.likely is not None:
        outlook = f"Likely ready {on(data, verdict.likely)}."
    return f"Not yet: {odds} of being ready {planned}. {outlook}"


def ready_range(data: FailureData, verdict: Verdict) -> str | None:
    """From a 10% to a 90% chance of being ready, where those dates differ."""
    if verdict.earliest is None or verdict.earliest == verdict.latest:
        return None
    earliest = "now" if verdict.earliest == data.end else wording.when(data, verdict.earliest)
    latest = "much later" if verdict.latest is None else wording.when(data, verdict.latest)
    return f"{earliest} to {latest}"


def limit(data: FailureData, criterion: Criterion) -> str:
    """Such as "at most 5 defects in the 4 weeks after release, and none open at release"."""
    parts = [_overall_limit(data, criterion)]
    if criterion.severities:
        each = [f"{at_most(most)} {label}" for label, most in criterion.severities]
        parts[0] += f" (of which {wording.listing(each)})"
    if criterion.open_defects is not None:
        parts.append(f"{at_most(criterion.open_defects)} still open at release")
    return " and ".join(parts)


def at_most(count: int) -> str:
    return f"at most {wording.number(count)}" if count else "none"


def _overall_limit(data: FailureData, criterion: Criterion) -> str:
    length = wording.stretch(data, criterion.period)
    if criterion.rate is not None:
        rate = f"{wording.count(criterion.rate, 'defect')} per {data.calendar.unit}"
        return f"a rate of at most {rate} over the {length} after release"
    most = f"at most {wording.count(criterion.defects, 'defect')}" if criterion.defects else ""
    return f"{most or 'no failure'} in the {length} after release"


def meaning(data: FailureData, criterion: Criterion, suggested: bool = False) -> str:
    confidence = wording.confidence(criterion.confidence)
    caveat = " That limit is only a suggestion." * suggested
    return f"Ready means {limit(data, criterion)}, with {confidence} confidence.{caveat}"
