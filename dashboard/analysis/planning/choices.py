"""The ways to meet the conditions, in people and days. Release planning and the report quote it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import srgm_core as srgm
from dashboard import wording
from dashboard.analysis.forecast import ForecastInputs, forecast_on
from dashboard.analysis.planning.team import Team
from dashboard.analysis.planning.what_if import HIGHEST_PACE_SAID_AS_PERCENTAGE, WhatIf
from dashboard.analysis.readiness.verdict_words import (
    date_or_now,
    defects,
    defects_named,
    on_or_now,
    signs_off_in_time,
)
from dashboard.analysis.settings import is_users_own
from dashboard.cache import cached
from dashboard.store import Project
from srgm_core import Forecast, ReleaseChoice, Verdict
from srgm_core.planning import (
    limits_open_defects,
    main_limit,
    release_time,
    without_open_conditions,
    working_days_between,
)

# A judgement: beyond three months, working days are harder to picture than weeks.
_MOST_DAYS_NAMED = 65
_NAMES = {
    "date": "Move the date",
    "testers": "Add testers",
    "fixing": "Add fixing",
    "accept": "Accept more defects",
}


@dataclass(frozen=True)
class Offer:
    """A choice that would meet the conditions, in words."""

    kind: str
    """As in `ReleaseChoice`, such as "testers" or "accept-and-fixing"."""
    action: str
    """The change, to go inside a sentence, such as "add 2 testers"."""
    title: str
    """The action as a heading. That of a later date also gives the wait until sign-off."""
    detail: str
    what_if: WhatIf
    """The conditions and the plan with the choice made."""

    @property
    def changes(self) -> list[str]:
        """The one or two kinds of change that it makes, such as ["accept", "fixing"]."""
        return self.kind.split("-and-")


class RuledOut(NamedTuple):
    """A kind of choice that cannot work, such as "Add testers", and a sentence that says why."""

    name: str
    reason: str


@dataclass(frozen=True)
class Choices:
    """What could be done about one plan. It is empty if the plan is ready, or cannot be judged."""

    headline: str | None = None
    """Such as "To ship on 30 Jun 2026: add 2 testers, or accept 9 more defects."""
    offers: tuple[Offer, ...] = ()
    """Those that keep the date come first."""
    ruled_out: tuple[RuledOut, ...] = ()
    """A change that works as half of a pair, or that the headline advises, is not among them."""
    signs_off_in_time: bool = False
    """Whether sign-off is likely by the release, so that the offers only serve to promise it."""


def project_choices(project: Project, what_if: WhatIf | None = None) -> Choices:
    """Return the choices for the saved plan, or for `what_if`.

    Nothing is advised from a limit that was only suggested.
    """
    what_if = what_if or WhatIf.saved(project)
    if not is_users_own(project, what_if.criterion):
        return Choices()
    return _choices(ForecastInputs.of(project), what_if, Team.of(project))


def time_words(forecast: Forecast, start: float, end: float) -> str:
    """Return the time between two dates, such as "15 working days" or "3 sprints"."""
    [amount], noun = _durations(forecast, start, [end])
    return wording.count(amount, noun)


def _durations(forecast: Forecast, start: float, ends: Sequence[float]) -> tuple[list[float], str]:
    """Return the time from `start` to each of `ends`, and the one unit that suits them all."""
    calendar, days = (
        forecast.data.calendar,
        [working_days_between(forecast, start, t) for t in ends],
    )
    if None in days:
        return [round(t - start, 1) or t - start for t in ends], calendar.unit
    if max(each or 0 for each in days) > _MOST_DAYS_NAMED:
        return [round((t - start) * (calendar.days_per_unit or 0) / 7) for t in ends], "week"
    return [round(each or 0) for each in days], "working day"


@cached
def _choices(inputs: ForecastInputs, what_if: WhatIf, team: Team) -> Choices:
    return _ChoiceWriter(forecast_on(inputs), what_if, team).choices()


@dataclass(frozen=True)
class _ChoiceWriter:
    """Puts the core's `release_choices` for the what-if `given` into words."""

    forecast: Forecast
    given: WhatIf
    team: Team

    @property
    def release(self) -> float:
        return release_time(self.forecast.data, self.given.plan)

    @cached_property
    def verdict(self) -> Verdict:
        return srgm.assess(self.forecast, self.given.criterion, self.given.plan)

    @cached_property
    def found(self) -> list[ReleaseChoice]:
        """The core's choices, with those that move the date last."""
        found = srgm.release_choices(
            self.forecast, self.given.criterion, self.given.plan, **vars(self.team)
        )
        return sorted(found, key=lambda choice: "date" in choice.kind)

    @cached_property
    def offers(self) -> tuple[Offer, ...]:
        return tuple(self._offer(choice) for choice in self.found if choice.works)

    @property
    def keeping_the_date(self) -> list[Offer]:
        return [offer for offer in self.offers if "date" not in offer.changes]

    def choices(self) -> Choices:
        if not self.found:
            return Choices()
        used = {change for offer in self.offers for change in offer.changes}
        if not self.keeping_the_date and self._by_closing():
            used |= {"fixing", *(offer.kind for offer in self._after_closing or ())}
        ruled_out = tuple(
            RuledOut(_NAMES[choice.kind], choice.reason)
            for choice in self.found
            if choice.reason and choice.kind not in used
        )
        in_time = signs_off_in_time(self.forecast.data, self.verdict)
        return Choices(self._headline(), self.offers, ruled_out, in_time)

    def _headline(self) -> str:
        data = self.forecast.data
        goal = "meet the conditions" if self.forecast.process == "continuous" else "ship"
        planned = on_or_now(data, self.release)
        actions = _either(self.keeping_the_date) or self._by_closing()
        if signs_off_in_time(data, self.verdict):
            likely = f"Sign-off is likely by {wording.when(data, self.release)}"
            if actions:
                return f"{likely}. To promise it today: {actions}."
            return f"{likely}, but it cannot be promised today."
        otherwise = self._by_another_date()
        if actions:
            return f"To {goal} {planned}: {actions}." + (f" Or {otherwise}." if otherwise else "")
        if otherwise:
            return f"Nothing meets the conditions {planned}: {otherwise}."
        return f"None of these choices meets the conditions {planned}."

    def _by_another_date(self) -> str | None:
        """Say which way the date would have to move, if another date can work."""
        dates = [release_time(self.forecast.data, offer.what_if.plan) for offer in self.offers]
        if any(date < self.release for date in dates):
            return "ship sooner"
        if any(date > self.release for date in dates):
            return "allow more time" if self.given.plan.release is None else "move the date"
        return "wait for sign-off" if (self.verdict.sign_off or 0) > self.release else None

    def _by_closing(self) -> str | None:
        """Name the open defects to close, where no pace of fixing can be shown to close them."""
        to_close = [
            defects(each.value_now - each.limit, each.severity)
            for each in self.verdict.conditions
            if each.kind == "open" and not each.met_now
        ]
        if not to_close:
            return None
        if self.release > self.forecast.data.end:
            to_close.append("any new ones")
        closing = f"close {wording.listing(to_close)}"
        if self._after_closing is None:
            return closing
        also = _either(self._after_closing)
        return f"{closing}, and also {also}" if also else None

    @cached_property
    def _after_closing(self) -> list[Offer] | None:
        """The offers that keep the date once no defect is open. None if nothing more is needed."""
        if (after_release := without_open_conditions(self.given.criterion)) is None:
            return None
        rest = replace(self, given=WhatIf(after_release, self.given.plan))
        return rest.keeping_the_date if rest.found else None

    def _offer(self, choice: ReleaseChoice) -> Offer:
        describe = {
            "date": self._date,
            "testers": self._testers,
            "fixing": self._fixing,
            "accept": self._accept,
        }
        actions, details = zip(
            *(describe[kind](choice) for kind in choice.kind.split("-and-")), strict=True
        )
        action, made = " and ".join(actions), WhatIf(choice.criterion, choice.plan)
        # Fixing is always the second of a pair, and its detail would only repeat the time left.
        offer = Offer(choice.kind, action, wording.capitalised(action), details[0], made)
        return self._with_sign_off(offer) if "date" in offer.changes else offer

    def _with_sign_off(self, offer: Offer) -> Offer:
        """Give both dates, where sign-off is expected before the date that can be promised."""
        data, sign_off = self.forecast.data, self.verdict.sign_off
        promised = release_time(data, offer.what_if.plan)
        if sign_off is None or sign_off >= promised:
            return offer
        detail = f"{date_or_now(data, sign_off)} is the likely sign-off. {offer.detail}"
        if offer.kind != "date":
            return replace(offer, detail=detail)
        ends = [max(sign_off, self.release), promised]
        (likely, safe), noun = _durations(self.forecast, self.release, ends)
        title = f"{offer.title} to be safe"
        if 0 < likely < safe:
            wait = wording.count(likely, f"more {noun}")
            title = f"Allow {wait}, or {wording.number(safe)} to be safe"
        return replace(offer, title=title, detail=detail)

    # Each of the next four returns the action and the detail for one kind of change.

    def _date(self, choice: ReleaseChoice) -> tuple[str, str]:
        data, new = self.forecast.data, release_time(self.forecast.data, choice.plan)
        if new < self.release:
            sooner = time_words(self.forecast, new, self.release)
            return (
                f"ship {sooner} sooner",
                f"Release {on_or_now(data, new)}, before defects pile up.",
            )
        [delay], noun = _durations(self.forecast, self.release, [new])
        needed = wording.confidence(choice.criterion.confidence)
        detail = f"{date_or_now(data, new)} can be promised today, at {needed}."
        if choice.kind != "date":
            detail = f"With both changes, {wording.uncapitalised(detail)}"
        return f"allow {wording.count(delay, f'more {noun}')}", detail

    def _testers(self, choice: ReleaseChoice) -> tuple[str, str]:
        added, people = choice.plan.pace - self.given.plan.pace, self.team.testers
        if people is None:
            action = _more_work(added, self.given.plan.pace, "testing")
        else:
            action = f"add {wording.count(round(added * people), 'tester')}"
        return action, self._for_the_time_left(choice)

    def _fixing(self, choice: ReleaseChoice) -> tuple[str, str]:
        pace, people = choice.plan.fix_pace, self.team.fixers
        added = pace - self.given.plan.fix_pace
        if choice.criterion.open_defects is None:
            # Only some severities count, so it takes priority for them and not a larger team.
            names = [defects_named(name) for name, _ in choice.criterion.open_severities]
            speed = f"{_times(pace)} as fast"
            if 1 < pace <= HIGHEST_PACE_SAID_AS_PERCENTAGE:
                speed = f"{wording.percent(pace - 1)} faster"
            action = f"fix {wording.listing(names)} {speed}"
        elif people is None:
            action = _more_work(added, self.given.plan.fix_pace, "fixing")
        else:
            count = round(added * people)
            action = f"put {count:,} more {'person' if count == 1 else 'people'} on fixing"
        return action, self._for_the_time_left(choice)

    def _accept(self, choice: ReleaseChoice) -> tuple[str, str]:
        data, criterion = self.forecast.data, choice.criterion
        old, new = main_limit(self.given.criterion) or 0, main_limit(criterion) or 0
        instead = f"instead of {wording.number(old)}."
        if criterion.defects is not None:
            period = wording.stretch(data, criterion.period_for(data))
            detail = f"Up to {wording.number(new)} in the {period} after release, {instead}"
            if limits_open_defects(criterion):
                detail += " That also allows for the risk from open defects."
            return f"accept {wording.count(new - old, 'more defect')}", detail
        if criterion.rate is not None:
            rate = f"{wording.count(new, 'defect')} per {data.calendar.unit}"
            return f"accept {rate}", f"After release, {instead}"
        return f"accept {wording.span(data, new)} between failures", instead.capitalize()

    def _for_the_time_left(self, choice: ReleaseChoice) -> str:
        now, release = self.forecast.data.end, release_time(self.forecast.data, choice.plan)
        return f"For the {time_words(self.forecast, now, release)} left."


def _either(offers: Sequence[Offer]) -> str:
    """Return words such as "add 2 testers, or accept 9 more defects", or an empty string."""
    if len(offers) > 1 and all(len(offer.changes) > 1 for offer in offers):
        return "make two changes at once"  # Two pairs in full would be too long for a headline.
    return ", or ".join(offer.action for offer in offers)


def _times(pace: float) -> str:
    """Return words such as "3.4 times", rounded up so that the pace is still enough."""
    return f"{wording.number(math.ceil(10 * pace - 1e-6) / 10)} times"


def _more_work(added: float, planned: float, work: str) -> str:
    """Return words such as "add 40% more testing". Both paces are multiples of the present one."""
    if planned == 1 and planned + added > HIGHEST_PACE_SAID_AS_PERCENTAGE:
        return f"do {_times(planned + added)} the {work}"
    return f"add {wording.percent(added)} more {work}"
