"""The ways to meet the conditions, in people and days. Release planning and the report quote it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import srgm_core as srgm
from dashboard import wording
from dashboard.analysis.forecast import ForecastInputs, forecast_on
from dashboard.analysis.planning.team import Team
from dashboard.analysis.planning.what_if import WhatIf
from dashboard.analysis.readiness.verdict_words import defects, on_or_now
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

# Beyond about three months, a number of working days is harder to picture than one of weeks.
_MOST_DAYS_NAMED = 65
_NAMES = {
    "date": "Move the date",
    "testers": "Add testers",
    "fixing": "Add fixing",
    "accept": "Accept more defects",
}


@dataclass(frozen=True)
class Offer:
    """One choice in words."""

    kind: str
    title: str
    """Such as "Add 2 testers". For one that cannot work, its general name: "Add testers"."""
    detail: str
    """A sentence or two on what it amounts to, or on why it cannot work."""
    what_if: WhatIf | None
    """The conditions and plan with the choice made, or None if it cannot work."""


@dataclass(frozen=True)
class Choices:
    """What could be done about one plan. There is nothing if it is ready, or cannot be judged."""

    headline: str | None = None
    """Such as "To ship on 30 Jun 2026: add 2 testers, or accept 9 more defects."""
    offers: tuple[Offer, ...] = ()
    """Those that work come first."""

    @property
    def working(self) -> list[Offer]:
        """The offers that would meet the conditions."""
        return [offer for offer in self.offers if offer.what_if]


def project_choices(project: Project, what_if: WhatIf | None = None) -> Choices:
    """Return the choices for the saved plan, or for `what_if`.

    Nothing is advised from a limit that was only suggested.
    """
    what_if = what_if or WhatIf.saved(project)
    if not is_users_own(project, what_if):
        return Choices()
    return _choices(ForecastInputs.of(project), what_if, Team.of(project))


def is_users_own(project: Project, what_if: WhatIf) -> bool:
    """Tell whether the conditions were saved or tried by the user, and not merely suggested."""
    saved = project.settings.criterion
    if saved is not None and saved.for_data(project.data) is not None:
        return True
    return main_limit(what_if.criterion) != main_limit(WhatIf.saved(project).criterion)


def time_words(forecast: Forecast, start: float, end: float) -> str:
    """Return the time between two dates, such as "15 working days" or "3 sprints"."""
    days = working_days_between(forecast, start, end)
    if days is None:
        return wording.span(forecast.data, round(end - start, 1) or end - start)
    if days > _MOST_DAYS_NAMED:
        weeks = (end - start) * (forecast.data.calendar.days_per_unit or 0) / 7
        return wording.count(round(weeks), "week")
    return wording.count(round(days), "working day")


@cached
def _choices(inputs: ForecastInputs, what_if: WhatIf, team: Team) -> Choices:
    words = _Words(forecast_on(inputs), what_if, team)
    offers = words.offers()
    return Choices(words.headline(offers), offers) if offers else Choices()


@dataclass(frozen=True)
class _Words:
    forecast: Forecast
    given: WhatIf
    team: Team

    @property
    def release(self) -> float:
        return release_time(self.forecast.data, self.given.plan)

    @cached_property
    def verdict(self) -> Verdict:
        return srgm.assess(self.forecast, self.given.criterion, self.given.plan)

    def offers(self) -> tuple[Offer, ...]:
        found = srgm.release_choices(
            self.forecast, self.given.criterion, self.given.plan, **vars(self.team)
        )
        # Those that keep the date come first, and those that cannot work last.
        ordered = sorted(found, key=lambda choice: (not choice.works, "date" in choice.kind))
        return tuple(map(self.offer, ordered))

    def headline(self, offers: tuple[Offer, ...]) -> str:
        goal = "meet the conditions" if self.forecast.process == "continuous" else "ship"
        planned = on_or_now(self.forecast.data, self.release)
        can_move = any(offer.what_if and "date" in offer.kind for offer in offers)
        sign_off = self.verdict.sign_off or 0
        actions = _keeping_the_date(offers) or self._by_closing()
        if self.forecast.data.end < sign_off <= self.release:
            likely = f"Sign-off is likely by {wording.when(self.forecast.data, self.release)}"
            if actions:
                return f"{likely}. To promise it today: {actions}."
            return f"{likely}, but it cannot be promised today."
        otherwise = (
            self._moving(offers) if can_move else "wait for sign-off" * (sign_off > self.release)
        )
        if actions:
            return f"To {goal} {planned}: {actions}.{f' Or {otherwise}.' * bool(otherwise)}"
        if otherwise:
            return f"Nothing meets the conditions {planned}: {otherwise}."
        return f"None of these choices meets the conditions {planned}."

    def _moving(self, offers: tuple[Offer, ...]) -> str:
        dates = (release_time(self.forecast.data, o.what_if.plan) for o in offers if o.what_if)
        return "ship sooner" if min(dates) < self.release else "move the date"

    def _by_closing(self) -> str | None:
        """Name the open defects to close, where no pace of fixing can be shown to close them."""
        criterion, plan = self.given.criterion, self.given.plan
        excess = [
            defects(each.value_now - each.limit, each.severity)
            for each in self.verdict.conditions
            if each.kind == "open" and not each.met_now
        ]
        if not excess:
            return None
        is_later = self.release > self.forecast.data.end
        closing = f"close {wording.listing(excess + ['any new ones'] * is_later)}"
        rest = without_open_conditions(criterion)
        offers = replace(self, given=WhatIf(rest, plan)).offers() if rest else ()
        if not offers:
            return closing
        also = _keeping_the_date(offers)
        return f"{closing}, and also {also}" if also else None

    def offer(self, choice: ReleaseChoice) -> Offer:
        if choice.reason is not None:
            return Offer(choice.kind, _NAMES[choice.kind], choice.reason, None)
        describe = {
            "date": self._date,
            "testers": self._testers,
            "fixing": self._fixing,
            "accept": self._accept,
        }
        actions, details = zip(
            *(describe[kind](choice) for kind in choice.kind.split("-and-")), strict=True
        )
        title, made = " and ".join(actions), WhatIf(choice.criterion, choice.plan)
        detail = " ".join(dict.fromkeys(details))
        return Offer(choice.kind, wording.capitalised(title), detail, made)

    def _date(self, choice: ReleaseChoice) -> tuple[str, str]:
        data, new = self.forecast.data, release_time(self.forecast.data, choice.plan)
        shift = time_words(self.forecast, *sorted([self.release, new]))
        if new < self.release:
            return (
                f"ship {shift} sooner",
                f"Release {on_or_now(data, new)}, before defects pile up.",
            )
        if choice.kind != "date":
            return f"allow {shift.replace(' ', ' more ', 1)}", f"Release {on_or_now(data, new)}."
        detail = f"Today’s data can promise {wording.when(data, new)}."
        sign_off = self.verdict.sign_off
        if sign_off is not None and sign_off < new:
            detail += " Sign-off will probably come sooner."
        return f"allow {shift.replace(' ', ' more ', 1)}", detail

    def _testers(self, choice: ReleaseChoice) -> tuple[str, str]:
        more, people = choice.plan.pace - self.given.plan.pace, self.team.testers
        if people is None:
            return _more(more, self.given.plan.pace, "testing"), self._for_the_time_left(choice)
        return f"add {wording.count(round(more * people), 'tester')}", self._for_the_time_left(
            choice
        )

    def _fixing(self, choice: ReleaseChoice) -> tuple[str, str]:
        more, people = choice.plan.fix_pace - self.given.plan.fix_pace, self.team.fixers
        if choice.criterion.open_defects is None:
            # Only some severities count, so it takes priority for them and not a larger team.
            names = [
                defects(2, name).removeprefix("2 ") for name, _ in choice.criterion.open_severities
            ]
            pace = choice.plan.fix_pace
            speed = (
                f"{wording.percent(pace - 1)} faster"
                if 1 < pace <= 2
                else f"{_times(pace)} as fast"
            )
            return f"fix {wording.listing(names)} {speed}", self._for_the_time_left(choice)
        if people is None:
            return _more(more, self.given.plan.fix_pace, "fixing"), self._for_the_time_left(choice)
        added = round(more * people)
        who = f"{added:,} more {'person' if added == 1 else 'people'}"
        return f"put {who} on fixing", self._for_the_time_left(choice)

    def _accept(self, choice: ReleaseChoice) -> tuple[str, str]:
        data, criterion = self.forecast.data, choice.criterion
        old, new = main_limit(self.given.criterion) or 0, main_limit(criterion) or 0
        instead = f"instead of {wording.number(old)}."
        if criterion.defects is not None:
            period = wording.stretch(data, criterion.period_for(data))
            detail = f"Up to {wording.number(new)} in the {period} after release, {instead}"
            if choice.kind == "accept" and limits_open_defects(criterion):
                detail += " It also covers the risk from open defects."
            return f"accept {wording.count(new - old, 'more defect')}", detail
        if criterion.rate is not None:
            rate = f"{wording.count(new, 'defect')} per {data.calendar.unit}"
            return f"accept {rate}", f"After release, {instead}"
        return f"accept {wording.span(data, new)} between failures", instead.capitalize()

    def _for_the_time_left(self, choice: ReleaseChoice) -> str:
        now, release = self.forecast.data.end, release_time(self.forecast.data, choice.plan)
        return f"For the {time_words(self.forecast, now, release)} left."


def _keeping_the_date(offers: tuple[Offer, ...]) -> str:
    """Return words such as "add 2 testers, or accept 9 more defects", or an empty string."""
    keeping = (offer.title for offer in offers if offer.what_if and "date" not in offer.kind)
    return ", or ".join(title[0].lower() + title[1:] for title in keeping)


def _times(pace: float) -> str:
    """Return words such as "3.4 times", rounded up so that the pace is still enough."""
    return f"{wording.number(math.ceil(10 * pace - 1e-6) / 10)} times"


def _more(added: float, planned: float, work: str) -> str:
    """Return words such as "add 40% more testing". Both paces are multiples of the present one."""
    if planned == 1 and added > 1:
        return f"do {_times(1 + added)} the {work}"
    return f"add {wording.percent(added)} more {work}"
