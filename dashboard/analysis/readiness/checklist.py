"""The checklist of a release's conditions: each one's state now, and its chance on the date."""

from typing import Literal, NamedTuple

from dashboard import wording
from dashboard.analysis.readiness import verdict_words as words
from dashboard.analysis.readiness.briefing import Briefing
from srgm_core.planning import ConditionResult

Status = Literal["met", "at-risk", "not-met", "unknown"]
"""A condition is "at-risk" if it is met today, but not surely enough on the planned date."""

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
    """Return words such as "Chance on 19 Feb 2027"."""
    return f"Chance {words.on_or_now(briefing.data, briefing.verdict.release)}"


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
    status = _status(verdict.state == "ready", words.is_met_only_today(verdict))
    return ChecklistRow(f"Overall ({needed} needed)", "", chance, status)


def _row(briefing: Briefing, condition: ConditionResult) -> ChecklistRow:
    name = wording.capitalised(condition.description.removesuffix(" at the release"))
    status, is_open = _status(condition.met, condition.met_now), condition.kind == "open"
    now = f"{condition.value_now:,.0f} open" if is_open else wording.UNKNOWN
    if is_open and (condition.is_fact or condition.chance is None):
        return ChecklistRow(name, now, "Met" if condition.met else "Not met", status)
    if briefing.expected is None or condition.chance is None:
        return ChecklistRow(name, now, wording.UNKNOWN, "unknown")
    if not is_open:
        now = f"About {wording.number(condition.value_now, 2)}"
    return ChecklistRow(name, now, wording.chance(condition.chance), status)


def _status(is_met: bool, is_met_today: bool) -> Status:
    return "met" if is_met else "at-risk" if is_met_today else "not-met"
