"""What `srgm check` found, as lines of text and as JSON."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from srgm_core.cli.reading_flags import describe_guess
from srgm_core.data import FailureData
from srgm_core.forecasting import Forecast
from srgm_core.planning import ConditionResult, Verdict, open_severe
from srgm_core.reading import Guess

RANGE_LEVELS = (0.05, 0.5, 0.95)

_STATES = {
    "ready": "ready",
    "not-yet": "not ready",
    "cannot-tell": "cannot tell yet: there is too little data",
}
_DATES = (
    "release",
    "sign_off",
    "sign_off_earliest",
    "sign_off_latest",
    "likely",
    "earliest",
    "latest",
    "assured",
)
_HEADING_WIDTH = 17


@dataclass(frozen=True, kw_only=True)
class CheckResult:
    """A verdict, and all that the command says beside it."""

    forecast: Forecast
    verdict: Verdict
    limit_is_suggested: bool
    expected: tuple[int, ...] | None
    """The defects after the planned release at `RANGE_LEVELS`. None with too little data."""
    pace: float | None
    """The pace of testing that a future date takes, if any is enough."""
    fix_pace: float | None
    """The same for fixing."""
    earlier: tuple[str, ...]
    """The names of the earlier releases that the forecast used."""
    to_confirm: tuple[str, ...]
    """The keys of the reader's guesses that keep a "ready" verdict from standing."""
    guesses: tuple[Guess, ...]
    """All that the reader assumed about the file."""
    warnings: tuple[str, ...]
    """Warnings about the forecast."""

    @property
    def state(self) -> str:
        """The verdict's state, or "not-yet" while a guess about the file needs confirming."""
        return "not-yet" if self.to_confirm else self.verdict.state

    def record(self) -> dict[str, Any]:
        """Return the result for `--json`."""
        data, verdict = self.forecast.data, self.verdict
        expected = self.expected and dict(
            zip(("low", "median", "high"), self.expected, strict=True)
        )
        record = asdict(verdict) | {
            "state": self.state,
            "unit": data.calendar.unit,
            "process": self.forecast.process,
            "model": self.forecast.model,
            "earlier": self.earlier,
            "limit_is_suggested": self.limit_is_suggested,
            "after_release": expected,
            "open": data.open_count(),
            "open_severe": dict(open_severe(data)),
            "pace_needed": self.pace,
            "fix_pace_needed": self.fix_pace,
            "to_confirm": self.to_confirm,
            "warnings": [*(guess.warning for guess in self.guesses), *self.warnings],
        }
        if data.calendar.start is not None:
            times = {name: getattr(verdict, name) for name in _DATES}
            record["dates"] = {name: t and data.calendar.date_at(t) for name, t in times.items()}
        return record

    def lines(self) -> list[str]:
        """Return the result for a person to read."""
        data, verdict = self.forecast.data, self.verdict
        rows = {
            "Verdict": self._verdict(),
            "Release": when(data, verdict.release),
            "Conditions": "\n".join(map(self._condition, verdict.conditions)),
            "Chance": self._chance(),
            "Open now": _open_now(data),
            "After release": self._after_release(),
            "Sign-off": self._sign_off(),
            "That date takes": self._paces(),
            "Learned from": ", ".join(self.earlier),
        }
        lines = [
            f"{'' if index else name + ':':<{_HEADING_WIDTH}}{line}"
            for name, text in rows.items()
            for index, line in enumerate(text.splitlines())
        ]
        lines += map(describe_guess, self.guesses)
        return [*lines, *(f"Warning: {warning}" for warning in self.warnings)]

    def _verdict(self) -> str:
        if self.to_confirm:
            return "not ready until you confirm how the file was read: see the warning"
        return _STATES[self.state]

    def _condition(self, result: ConditionResult) -> str:
        is_counted = result.is_fact or result.chance is None
        facts = []
        if result.kind == "open":
            facts.append(f"{result.value_now:,} open now")
        if result.chance is None:
            facts.append("no forecast without the dates of fixes")
        elif not is_counted and self.expected:
            if result.kind == "mtbf":
                facts.append(f"about {float(f'{result.value_now:.3g}'):,g} now")
            facts.append(f"{_percent(result.chance)} chance")
        mark = "?" if not (is_counted or self.expected) else "x" if result.met else " "
        is_suggested = self.limit_is_suggested and result.kind == "defects" and not result.severity
        line = f"[{mark}] {result.description}{' (suggested)' * is_suggested}"
        return f"{line}: {', '.join(facts)}" if facts else line

    def _chance(self) -> str:
        """Give odds only where a forecast decides, and not where a count already has."""
        conditions, verdict = self.verdict.conditions, self.verdict
        counted = [each for each in conditions if each.is_fact or each.chance is None]
        if not self.expected or len(counted) == len(conditions) or not all(c.met for c in counted):
            return ""
        which = "it" if len(conditions) == 1 else "them all"
        if any(each.chance is None for each in conditions):
            which = "those that have a forecast"
        needed = f"{100 * verdict.criterion.confidence:g}% is needed"
        return f"{_percent(verdict.chance)} of meeting {which}, and {needed}"

    def _after_release(self) -> str:
        if not self.expected:
            return ""
        data, (low, median, high) = self.forecast.data, self.expected
        period = self.verdict.criterion.period_for(data)
        length = f"{period:,g} {data.calendar.unit}{'' if period == 1 else 's'}"
        defects = f"{median:,} defect{'' if median == 1 else 's'}"
        return f"about {defects} in {length} (90% range: {low:,} to {high:,})"

    def _sign_off(self) -> str:
        data, verdict = self.forecast.data, self.verdict
        if not self.expected or self.to_confirm or verdict.sign_off == verdict.release == data.end:
            return ""
        if verdict.sign_off is None:
            return f"no date: {self._why_no_date()}"
        first, last = verdict.sign_off_earliest, verdict.sign_off_latest
        if first is None or first == last:
            return when(data, verdict.sign_off)
        latest = "much later" if last is None else when(data, last)
        return f"{when(data, verdict.sign_off)} (80% range: {when(data, first)} to {latest})"

    def _why_no_date(self) -> str:
        verdict = self.verdict
        unmet = [each for each in verdict.conditions if not each.met]
        if any(each.chance is None or each.is_fact for each in unmet) and not self._has_fix_dates():
            return "the file does not say how fast defects are fixed"
        if unmet and all(each.kind == "open" for each in unmet):
            return "at the present pace of fixing, too many defects stay open"
        if verdict.expects_growth:
            return "it is too far off to give"
        trend = "still rising" if verdict.trend == "rising" else "not expected to slow"
        return f"defects are {trend}, so waiting is not expected to help"

    def _has_fix_dates(self) -> bool:
        conditions = self.verdict.criterion.conditions
        return all(each.can_forecast(self.forecast.data) for each in conditions)

    def _paces(self) -> str:
        if self.verdict.state != "not-yet":
            return ""
        paces = {"testing": self.pace, "fixing": self.fix_pace}
        return ", or ".join(
            f"{pace:g} times the present pace of {work}" for work, pace in paces.items() if pace
        )


def when(data: FailureData, t: float) -> str:
    """Return a time as "now", a date such as "2026-08-04", or words such as "week 24"."""
    if t == data.end:
        return "now"
    return str(data.calendar.date_at(t)) if data.calendar.start else f"{data.calendar.unit} {t:,g}"


def _open_now(data: FailureData) -> str:
    severe = ", ".join(f"{count:,} {severity}" for severity, count in open_severe(data))
    total = data.open_count()
    if total is None:
        return severe
    return f"{severe} ({total:,} in all)" if severe else f"{total:,}"


def _percent(chance: float) -> str:
    """Round down, so that a chance short of the confidence never reads as reaching it."""
    return f"{min(math.floor(100 * chance), 99)}%" if chance >= 0.01 else "under 1%"
