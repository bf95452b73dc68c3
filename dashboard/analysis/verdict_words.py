"""A verdict and its criterion in a manager's words."""

from typing import Literal

from dashboard import wording
from srgm_core import Criterion, FailureData, Verdict

Tone = Literal["neutral", "good", "caution", "bad"]

NOT_SLOWING = {"steady": "Defects are not slowing", "rising": "Defects are still rising"}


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


def badge(data: FailureData, verdict: Verdict) -> tuple[str, Tone]:
    if verdict.state == "ready":
        return "Ready" if verdict.assured == data.end else "On track", "good"
    if verdict.state == "cannot-tell":
        return "Cannot tell yet", "neutral"
    return "Not yet", "bad" if verdict.trend in NOT_SLOWING else "caution"


def headline(data: FailureData, verdict: Verdict) -> str:
    if verdict.trend == "unknown":
        reason = (
            "there is too little testing to go on" if data.total else "no defect has been found"
        )
        return f"Cannot tell yet: {reason}."
    odds, planned = f"{wording.chance(verdict.chance)} chance", on(data, verdict.release)
    if verdict.state == "ready":
        return f"{'Ready' if planned == 'now' else 'On track to be ready'} {planned} ({odds})."
    if verdict.trend in NOT_SLOWING:
        return f"Not ready. {NOT_SLOWING[verdict.trend]}, so no ready date can be given yet."
    if verdict.state == "cannot-tell":
        needed = wording.percent(verdict.criterion.confidence)
        return f"Cannot tell yet for a release {planned}: {odds}, and {needed} is needed."
    outlook = "Defects are slowing too little to give a date."
    if verdict.likely is not None:
        outlook = f"Likely ready {on(data, verdict.likely)}."
    return f"Not ready {'yet' if planned == 'now' else planned} ({odds}). {outlook}"


def ready_range(data: FailureData, verdict: Verdict) -> str | None:
    """The 80% range of the ready date, where there is one."""
    if verdict.earliest is None or verdict.earliest == verdict.latest:
        return None
    earliest = wording.when(data, verdict.earliest)
    if verdict.latest is None:
        return f"{earliest} at the soonest, and possibly much later"
    return f"{earliest} to {wording.when(data, verdict.latest)}"


def limit(data: FailureData, criterion: Criterion) -> str:
    """Such as "at most 5 defects in the 4 weeks after release"."""
    length = wording.span(data, criterion.period).removeprefix("1 ")
    if criterion.rate is not None:
        rate = f"{wording.count(criterion.rate, 'defect')} per {data.calendar.unit}"
        return f"a rate of at most {rate} over the {length} after release"
    most = f"at most {wording.count(criterion.defects, 'defect')}" if criterion.defects else ""
    return f"{most or 'no failure'} in the {length} after release"


def meaning(data: FailureData, criterion: Criterion) -> str:
    confidence = wording.percent(criterion.confidence)
    return f"Ready means {limit(data, criterion)}, with {confidence} confidence."
