"""A verdict and its conditions in a manager's words."""

from dashboard import wording
from dashboard.wording import Tone
from srgm_core import Criterion, FailureData, Verdict
from srgm_core.data import is_severe
from srgm_core.forecasting import Process
from srgm_core.planning import ConditionResult, open_severe

NO_DATE = "No date yet"
# Severities whose names are nouns: "4 Blockers", but "4 Critical defects".
_NOUNS = ("blocker", "showstopper")


def on_or_now(data: FailureData, t: float) -> str:
    """Return words such as "now", "on 4 Aug 2026" or "after week 24"."""
    return "now" if t <= data.end else wording.on(data, t)


def date_or_now(data: FailureData, t: float | None, otherwise: str = NO_DATE) -> str:
    """Return "Now", "4 Aug 2026" or "Week 24", and `otherwise` for no time."""
    if t is None:
        return otherwise
    return wording.capitalised("now" if t <= data.end else wording.when(data, t))


def sign_off_time(data: FailureData, verdict: Verdict) -> float | None:
    """Return the sign-off time to show. A verdict that is not "ready" never shows "now"."""
    if verdict.sign_off is None or verdict.state == "cannot-tell":
        return None
    return verdict.sign_off if verdict.state == "ready" or verdict.sign_off > data.end else None


def sign_off_range(data: FailureData, verdict: Verdict) -> str | None:
    """Return the sign-off date's 80% range, or None if there is no date or it is certain."""
    date = sign_off_time(data, verdict)
    first, last = verdict.sign_off_earliest, verdict.sign_off_latest
    if date is None or date <= data.end or first is None or first == last:
        return None
    earliest = wording.when(data, first) if first > data.end else "any day"
    return f"Range: {earliest} to {'much later' if last is None else wording.when(data, last)}"


def defects(count: float, severity: str | None = None) -> str:
    """Return words such as "4 Blockers", "1 Critical defect" or "12 defects"."""
    if severity and severity.casefold() in _NOUNS:
        return wording.count(count, severity)
    return wording.count(count, f"{severity} defect" if severity else "defect")


def defects_named(severity: str | None) -> str:
    """Return words such as "Blockers", "Critical defects" or "defects"."""
    return defects(2, severity).removeprefix("2 ")


def are_open(condition: ConditionResult) -> str:
    """Return words such as "4 Blockers are open", with the limit unless it is none."""
    count = condition.value_now
    limit = f" (limit {wording.number(condition.limit)})" if condition.limit else ""
    return f"{defects(count, condition.severity)} {'is' if count == 1 else 'are'} open{limit}"


def after_release(data: FailureData, period: float) -> str:
    """Return words such as "in the 4 weeks after release"."""
    return f"in the {wording.stretch(data, period)} after release"


def badge(data: FailureData, verdict: Verdict) -> tuple[str, Tone]:
    """Return the verdict in two or three words, and its tone."""
    if verdict.state == "ready":
        return "Ready" if verdict.release <= data.end else "On track", "good"
    if verdict.state == "cannot-tell":
        return "Cannot tell yet", "neutral"
    if signs_off_in_time(data, verdict):
        return "Not ready yet", "caution"
    is_in_reach = sign_off_time(data, verdict) is not None or is_met_only_today(verdict)
    return "Not ready", "caution" if is_in_reach else "bad"


def headline(data: FailureData, verdict: Verdict) -> str:
    """Return the verdict in one sentence, with what is in the way."""
    label, _ = badge(data, verdict)
    if verdict.state == "cannot-tell":
        return too_little_data(data)
    is_later = verdict.release > data.end and not signs_off_in_time(data, verdict)
    planned = f" for {wording.when(data, verdict.release)}" if is_later else ""
    if verdict.state == "not-yet":
        return f"{label}{planned}: {_obstacles(verdict)}."
    conditions = "the condition" if len(verdict.conditions) == 1 else "every condition"
    odds = f"{wording.chance(verdict.chance)} chance of meeting {conditions}"
    return f"{label}{planned or ' now'}: {odds}."


def too_little_data(data: FailureData) -> str:
    """Return the headline for data that cannot be judged."""
    if not data.total:
        return "Cannot tell yet: no defect has been found."
    found = f"{defects(data.total)} in {wording.span(data, data.end)}"
    return f"Cannot tell yet: {found} is too little to judge by."


def explanation(data: FailureData, verdict: Verdict, process: Process) -> list[str]:
    """Return the sentences that follow the headline."""
    unmet = [each for each in verdict.conditions if not each.met]
    if verdict.state != "not-yet":
        return [f"{each}." for each in (*still_open(verdict), *_open_with_no_limit(data, verdict))]
    sentences = []
    if is_met_only_today(verdict):
        sentences.append("Every condition is met today.")
    elif unmet and (met := len(verdict.conditions) - len(unmet)):
        others = "condition is" if met == 1 else f"{met} conditions are"
        sentences.append(
            f"The other {others} {'met' if verdict.release <= data.end else 'on track'}."
        )
    if signs_off_in_time(data, verdict):
        sentences.append("Sign-off is expected by the planned date.")
    elif any(each.kind != "open" for each in unmet) and (
        waiting := waiting_words(verdict, process)
    ):
        sentences.append(waiting)
    return sentences


def is_met_only_today(verdict: Verdict) -> bool:
    """Tell whether each condition is met now, and one is in doubt for the planned date."""
    conditions = verdict.conditions
    return all(each.met_now for each in conditions) and not all(each.met for each in conditions)


def is_probably_missed(condition: ConditionResult) -> bool:
    """Tell whether a condition is more likely to be missed than met on the planned date."""
    return (condition.chance or 0) < 0.5


def still_open(verdict: Verdict) -> list[str]:
    """Return words for each limit on open defects that is broken today."""
    return [are_open(c) for c in verdict.conditions if c.kind == "open" and not c.met_now]


def waiting_words(verdict: Verdict, process: Process) -> str | None:
    """Say that waiting does not help, where defects are not expected to slow."""
    if verdict.expects_growth or verdict.trend == "unknown":
        return None
    if process == "release-cycle":
        return "Waiting will do little for defects after release."
    if verdict.trend == "slowing":
        return "Waiting is not expected to help."
    trend = "still rising" if verdict.trend == "rising" else "not slowing"
    return f"Defects are {trend}, so waiting is not expected to help."


def meaning(data: FailureData, criterion: Criterion) -> str:
    """Return the whole criterion in words."""
    listed = wording.listing([each.describe(data.calendar.unit) for each in criterion.conditions])
    needed = wording.confidence(criterion.confidence)
    return f"Ready means {listed}. The chance needed is {needed}."


def _open_with_no_limit(data: FailureData, verdict: Verdict) -> list[str]:
    """Point out open severe defects beside "ready", if no condition counts them."""
    limited = {(c.severity or "").casefold() for c in verdict.conditions if c.kind == "open"}
    return [
        f"{defects(count, level)} {'is' if count == 1 else 'are'} open, with no limit set"
        for level, count in open_severe(data)
        if count and is_severe(level) and not limited & {"", level.casefold()}
    ]


def signs_off_in_time(data: FailureData, verdict: Verdict) -> bool:
    """Tell whether a verdict that is not yet "ready" is expected to turn by the planned date."""
    date = sign_off_time(data, verdict)
    return verdict.state == "not-yet" and date is not None and date <= verdict.release


def _obstacles(verdict: Verdict) -> str:
    """Name what is in the way. Counted defects come before forecast ones, and two are enough."""
    unmet = [each for each in verdict.conditions if not each.met]
    if not unmet:
        return f"all conditions together have only a {wording.chance(verdict.chance)} chance"
    counted = [are_open(each) for each in unmet if each.kind == "open" and not each.met_now]
    by_chance = sorted(unmet, key=lambda each: each.chance or 0)
    forecast = [_risk(each) for each in by_chance if each.kind != "open" or each.met_now]
    return ", and ".join([*counted, *forecast][:2])


def _risk(condition: ConditionResult) -> str:
    """Say how a condition is forecast to be missed."""
    will = "will probably" if is_probably_missed(condition) else "may"
    counted = defects_named(condition.severity)
    if condition.kind == "open":
        return f"{'too many' if condition.limit else 'new'} {counted} {will} be open then"
    if condition.kind == "mtbf":
        return f"failures {will} come too often"
    if condition.kind == "rate":
        return f"defects {will} come too fast after release"
    if not condition.limit:
        return f"{counted} {will} be found after release"
    return f"{counted} after release {will} exceed {wording.number(condition.limit)}"
