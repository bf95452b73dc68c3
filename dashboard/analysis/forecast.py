"""A project's one forecast, and the verdict that every page quotes."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Self

import srgm_core as srgm
from dashboard import wording
from dashboard.analysis import early, plan_settings, verdict_words
from dashboard.analysis.fix_quality import FixChange, FixQuality
from dashboard.cache import cached
from dashboard.store import Project, open_store
from srgm_core import Costs, Criterion, FailureData, Forecast, InputError, Plan, Verdict
from srgm_core.forecasting import TrackRecord, track_record
from srgm_core.planning import release_time

PINNED = "pinned_model"


@dataclass(frozen=True)
class Pin:
    """One model that the user has chosen in place of the blend."""

    model: str
    clock: str = "time"
    change_points: tuple[float, ...] = ()

    def to_record(self, data: FailureData) -> dict[str, Any]:
        record = {"model": self.model, "clock": self.clock, "change_points": [*self.change_points]}
        return record | plan_settings.calendar_record(data)

    def before(self, t: float) -> Self:
        return replace(self, change_points=tuple(p for p in self.change_points if p < t))

    @classmethod
    def of(cls, project: Project) -> Self | None:
        try:
            record = project.settings[PINNED]
            points = tuple(
                plan_settings.read_time(project.data, record, float(point))
                for point in record.get("change_points", ())
            )
            return cls(str(record["model"]), str(record.get("clock", "time")), points)
        except (AttributeError, KeyError, TypeError, ValueError):
            return None


@dataclass(frozen=True)
class Basis:
    """All that a forecast depends on."""

    data: FailureData
    earlier: tuple[FailureData, ...] = ()
    pin: Pin | None = None
    prior: srgm.EarlyEstimate | None = None
    fixes: FixChange | None = None

    @classmethod
    def of(cls, project: Project) -> Self:
        earlier = tuple(release.data for release in open_store().earlier(project))
        quality = FixQuality.of(project)
        fixes = quality.change if quality else None
        return cls(project.data, earlier, Pin.of(project), early.saved_prior(project), fixes)


@dataclass(frozen=True)
class Answer:
    verdict: Verdict
    headline: str
    label: str
    """The verdict in two or three words, for a badge."""
    tone: verdict_words.Tone
    pinned: str | None
    """The name of the model that it rests on, if the user pinned one."""


def project_forecast(project: Project) -> Forecast:
    return forecast_on(Basis.of(project))


def project_answer(project: Project) -> Answer:
    """The verdict under the project's saved criterion and plan. Small, and cached."""
    return _answer(Basis.of(project), project_criterion(project), project_plan(project))


def known_answer(project: Project) -> Answer | None:
    """`project_answer` if it is in the cache. Nothing is worked out."""
    return _answer.peek(Basis.of(project), project_criterion(project), project_plan(project))


def project_criterion(project: Project) -> Criterion:
    saved = project.settings.get(plan_settings.CRITERION)
    if saved is None and project.version > 1:
        return _first_suggestion(project.id, project.data)
    return plan_settings.read_criterion(project.data, saved)


@cached
def _first_suggestion(project_id: str, data: FailureData) -> Criterion:
    """From the first data that this continues, so that an update does not move the goalposts."""
    versions = (version.data for version in reversed(open_store().versions(project_id)))
    return Criterion.usual(next((past for past in versions if _continues(data, past)), data))


def _continues(data: FailureData, past: FailureData) -> bool:
    """Late reports change old counts a little. Reading a file another way changes them a lot."""
    if past.calendar != data.calendar or len(past) < 3 or not data.time[0] <= past.end <= data.end:
        return False
    return past.total > 0 and 0.5 < data.until(past.end).total / past.total < 2


def project_plan(project: Project) -> Plan:
    return plan_settings.read_plan(project.data, project.settings.get(plan_settings.PLAN))


def project_costs(project: Project) -> Costs:
    costs = plan_settings.read_costs(project.data, project.settings.get(plan_settings.COSTS))
    return replace(costs, due=release_time(project.data, project_plan(project)))


def pinned_words(data: FailureData, name: str, pin: Pin) -> str:
    """Such as "Weibull, on testing effort, with a change after week 6"."""
    changes = wording.listing([wording.when(data, point) for point in pin.change_points])
    parts = [
        name,
        pin.clock == "effort" and "on testing effort",
        changes and f"with a change after {changes}",
    ]
    return ", ".join(part for part in parts if part)


@cached
def forecast_on(basis: Basis) -> Forecast:
    """A pin that no longer suits the data gives way to the blend: see `Forecast.model`."""
    if basis.fixes is None:
        return _made(basis)
    past, future = basis.fixes
    return srgm.change_debugging(forecast_on(replace(basis, fixes=None)), past=past, future=future)


@cached
def track_record_on(basis: Basis, period: float) -> TrackRecord:
    def as_it_was(known: FailureData) -> Forecast:
        pin = basis.pin and basis.pin.before(known.end)
        return _made(replace(basis, data=known, pin=pin))

    return track_record(basis.data, period, as_it_was)


def _made(basis: Basis) -> Forecast:
    if pin := basis.pin:
        with suppress(InputError):
            fit = srgm.fit(basis.data, pin.model, clock=pin.clock, change_points=pin.change_points)
            return srgm.forecast(basis.data, model=fit)
    return srgm.forecast(basis.data, basis.earlier, prior=basis.prior)


@cached
def _answer(basis: Basis, criterion: Criterion, plan: Plan) -> Answer:
    forecast = forecast_on(basis)
    verdict = srgm.assess(forecast, criterion, plan)
    label, tone = verdict_words.badge(basis.data, verdict)
    return Answer(verdict, verdict_words.headline(basis.data, verdict), label, tone, forecast.model)
