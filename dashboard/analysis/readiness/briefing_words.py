"""The parts of a briefing in words, which the page, the report and the summary each lay out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dashboard import wording
from dashboard.analysis.readiness import verdict_words as words
from dashboard.analysis.readiness.briefing import Briefing
from dashboard.analysis.readiness.live_product import latest_length
from srgm_core import FailureData
from srgm_core.planning import ConditionResult, open_severe

PROCESS_NAMES = {
    "test-phase": "Testing a finished build",
    "release-cycle": "A release that is still being built",
    "continuous": "A live product that ships all the time",
}


class KeyFigure(NamedTuple):
    """One large figure, with its label and a line under it."""

    label: str
    value: str
    detail: str | None = None


class ChecklistRow(NamedTuple):
    """One condition. `met` is None where there is too little data to say."""

    condition: str
    now: str
    chance: str
    met: bool | None


@dataclass(frozen=True, kw_only=True)
class BriefingText:
    """A briefing in words, in the order in which it is read."""

    headline: str
    detail: str = ""
    tone: words.Tone = "neutral"
    alert: str | None = None
    """A broken condition, where the headline is not the verdict."""
    figures: Mapping[str, KeyFigure]
    chance_header: str = ""
    conditions: Sequence[ChecklistRow] = ()
    overall: ChecklistRow | None = None
    since: str = ""
    """The heading of `changes`, such as "Since 12 Dec 2026"."""
    changes: Sequence[str] = ()


def key_figures(briefing: Briefing) -> dict[str, KeyFigure]:
    """Return the few figures that follow the headline, by name."""
    data, figures = briefing.data, {}
    if briefing.live and (latest := briefing.live.latest):
        usual = f"Usual: {latest.usual_low:,} to {latest.usual_high:,}"
        label = f"Last {latest_length(data, latest)}"
        figures["latest"] = KeyFigure(label, f"{latest.found:,}", usual)
    if briefing.lead == "verdict":
        detail = _why_no_date(briefing) if briefing.sign_off is None else briefing.sign_off_range
        figures["sign-off"] = KeyFigure("Sign-off expected", briefing.sign_off_words, detail)
    if expected := briefing.expected:
        is_ahead = briefing.live and briefing.verdict.release == data.end
        label = "Defects after release"
        if is_ahead:
            label = f"Next {wording.stretch(data, briefing.period)}"
        figures["defects"] = KeyFigure(
            label,
            f"{expected.middle:,}",
            f"Range: {expected.range_words}",
        )
    return figures | {"open": open_figure(data)}


def open_figure(data: FailureData) -> KeyFigure:
    """Return the open severe defects, or all open defects where severities are not recorded."""
    severe = open_severe(data)
    if len(severe) == 1:
        [(level, open_now)] = severe
        return KeyFigure(f"Open {words.defects_named(level)}", f"{open_now:,}")
    if severe:
        each = ", ".join(f"{count:,} {level}" for level, count in severe)
        return KeyFigure("Open severe defects", f"{sum(count for _, count in severe):,}", each)
    count = data.open_count()
    return KeyFigure("Open defects", "Not recorded" if count is None else f"{count:,}")


def chance_header(briefing: Briefing) -> str:
    """Return words such as "Chance on 19 Feb 2027"."""
    return f"Chance {words.on(briefing.data, briefing.verdict.release)}"


def checklist(briefing: Briefing) -> list[ChecklistRow]:
    """Return a row for each of the user's conditions."""
    return [_row(briefing, condition) for condition in briefing.conditions]


def overall_row(briefing: Briefing) -> ChecklistRow | None:
    """Return the chance of meeting all conditions at once, against the chance required."""
    if briefing.chance is None:
        return None
    needed = wording.confidence(briefing.verdict.criterion.confidence)
    is_out = any(each.is_fact and not each.met for each in briefing.conditions)
    chance = "Not met" if is_out else wording.chance(briefing.chance)
    return ChecklistRow(f"Overall ({needed} needed)", "", chance, briefing.verdict.state == "ready")


def assumption(briefing: Briefing) -> str:
    """Return what the forecast takes for granted."""
    plan = briefing.plan
    parts = [f"work goes on at {_share_of(plan.pace)}its present pace"]
    if plan.fix_pace != 1:
        parts = [f"testing goes on at {_share_of(plan.pace)}its present pace"]
        parts.append(f"fixing at {wording.percent(plan.fix_pace)} of its own")
    if plan.field_use != 1:
        parts.append(
            f"users work the product {wording.number(plan.field_use)} times as hard as testers"
        )
    parts.append("no large feature arrives unplanned")
    return f"The forecast assumes that {wording.listing(parts)}. Its ranges hold 9 times in 10."


def _why_no_date(briefing: Briefing) -> str | None:
    if words.is_met_only_today(briefing.verdict):
        return "Check again nearer the day"
    unmet = [each for each in briefing.conditions if not each.met]
    on_open = [each for each in unmet if each.kind == "open"]
    if any(each.chance is None for each in on_open) or (on_open and briefing.data.fixed is None):
        return "The data has no dates of fixes"
    if on_open and (briefing.verdict.expects_growth or len(on_open) == len(unmet)):
        return "At the present pace of fixing"
    return "Defects must slow further" if unmet and briefing.verdict.expects_growth else None


def _share_of(pace: float) -> str:
    return "" if pace == 1 else f"{wording.percent(pace)} of "


def _row(briefing: Briefing, condition: ConditionResult) -> ChecklistRow:
    name = wording.capitalised(condition.description.removesuffix(" at the release"))
    if condition.kind == "open" and (condition.is_fact or condition.chance is None):
        state = "Met" if condition.met else "Not met"
        return ChecklistRow(name, f"{condition.value_now:,.0f} open", state, condition.met)
    now = f"{condition.value_now:,.0f} open" if condition.kind == "open" else wording.UNKNOWN
    if briefing.expected is None or condition.chance is None:
        return ChecklistRow(name, now, wording.UNKNOWN, None)
    if condition.kind != "open":
        now = f"About {wording.number(condition.value_now, 2)}"
    return ChecklistRow(name, now, wording.chance(condition.chance), condition.met)
