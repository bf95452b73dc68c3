"""The checklist of a release's conditions: each one's state now, and its chance on the date."""

from typing import Literal, NamedTuple

from dashboard import wording
from dashboard.analysis.readiness import verdict_words as words
from dashboard.analysis.readiness.briefing import Briefing
from srgm_core.planning import ConditionResult

Status = Literal["met", "at-risk", "not-met", "unknown"]
"""A condition is "at-risk" if its chance is too low, though it is met today or probably will be."""

STATUS_SIGNS: dict[Status, str] = {"met": "✓", "at-risk": "!", "not-met": "✗", "unknown": "?"}
STATUS_TONES: dict[Status, wording.Tone] = {
    "met": "good",
    "at-risk": "caution",
    "not-met": "bad",
    "unknown": "neutral",
}


class ChecklistRow(NamedTuple):
    """One condition in words."""

    condition: str
    now: str
    chance: str
    status: Status


def chance_header(briefing: Briefing) -> str:
    """Return words such as "Chance on 19 Feb 2027", or just "Chance" for a release now."""
    data, release = briefing.data, briefing.verdict.release
    return f"Chance {wording.on(data, release)}" if release > data.end else "Chance"


def condition_rows(briefing: Briefing) -> list[ChecklistRow]:
    """Return a row for each of the user's conditions."""
    return [_row(briefing, condition) for condition in briefing.conditions]


def overall_row(briefing: Briefing) -> ChecklistRow | None:
    """Return the chance of meeting all conditions at once, against the chance required."""
    if briefing.chance is None:
        return None
    verdict = briefing.verdict
    needed = wording.confidence(verdict.criterion.confidence)
    is_broken = any(each.is_fact and not each.met for each in briefing.conditions)
    chance = "Not met" if is_broken else wording.chance(briefing.chance)
    status: Status = "met" if verdict.state == "ready" else "at-risk"
    if any(_status(each) == "not-met" for each in briefing.conditions):
        status = "not-met"
    if briefing.is_held_back:
        chance, status = wording.UNKNOWN, "unknown"
    return ChecklistRow(f"Overall ({needed} needed)", "", chance, status)


def _row(briefing: Briefing, condition: ConditionResult) -> ChecklistRow:
    name = wording.capitalised(condition.description.removesuffix(" at the release"))
    status, is_open = _status(condition), condition.kind == "open"
    now = f"{condition.value_now:,.0f} open" if is_open else wording.UNKNOWN
    if is_open and (condition.is_fact or condition.chance is None):
        return ChecklistRow(name, now, "Met" if condition.met else "Not met", status)
    if briefing.expected is None or condition.chance is None:
        return ChecklistRow(name, now, wording.UNKNOWN, "unknown")
    if not is_open:
        now = f"About {wording.number(condition.value_now, 2)}"
    return ChecklistRow(name, now, wording.chance(condition.chance), status)


def _status(condition: ConditionResult) -> Status:
    if condition.met:
        return "met"
    is_likely = condition.kind != "open" and not words.is_probably_missed(condition)
    return "at-risk" if condition.met_now or is_likely else "not-met"
