"""A project's one forecast, which every page reads."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import srgm_core as srgm
from dashboard import wording
from dashboard.cache import cached
from dashboard.store import Project, open_store
from dashboard.store.settings import CalendarSetting, FixChange, PinSetting
from srgm_core import FailureData, Forecast, InputError
from srgm_core.forecasting import Process, TrackRecord, track_record
from srgm_core.models import Switch

RANGE_LEVELS = (0.05, 0.5, 0.95)
"""The quantiles by which pages quote a forecast: the median, and the ends of its 90% range."""


@dataclass(frozen=True)
class Pin:
    """One model that the user has chosen in place of the usual forecast."""

    model: str
    clock: str = "time"
    change_points: tuple[float, ...] = ()
    switch: Switch = "rate"

    def to_setting(self, data: FailureData) -> PinSetting:
        """Return the form in which it is stored."""
        return PinSetting(**vars(self), unit=data.calendar.unit, start=data.calendar.start)

    def before(self, t: float) -> Self:
        """Return it with only the change points before time `t`."""
        return replace(self, change_points=tuple(p for p in self.change_points if p < t))

    @classmethod
    def of(cls, project: Project) -> Self | None:
        """Return the project's pinned model, if it has one."""
        if (saved := project.settings.pinned_model) is None:
            return None
        return cls(saved.model, saved.clock, saved.change_points_in(project.data), saved.switch)


@dataclass(frozen=True)
class ForecastInputs:
    """Everything that a forecast depends on. It is the forecast's key in the cache."""

    data: FailureData
    earlier: tuple[FailureData, ...] = ()
    pin: Pin | None = None
    prior: srgm.EarlyEstimate | None = None
    fixes: FixChange | None = None
    process: Process = "test-phase"
    calendar: CalendarSetting | None = None

    @classmethod
    def of(cls, project: Project) -> Self:
        """Gather the project's data, earlier releases and settings."""
        earlier = tuple(release.data for release in open_store().earlier(project))
        settings = project.settings
        fixes = settings.fix_quality.change if settings.fix_quality else None
        prior = settings.prior.estimate if settings.prior else None
        return cls(
            project.data,
            earlier,
            Pin.of(project),
            prior,
            fixes,
            settings.process,
            settings.calendar,
        )


def project_forecast(project: Project) -> Forecast:
    """Return the project's forecast, from the cache if it is there."""
    return forecast_on(ForecastInputs.of(project))


def pinned_words(data: FailureData, name: str, pin: Pin) -> str:
    """Return words such as "Weibull, on testing effort, with a change after week 6"."""
    changes = wording.listing([wording.when(data, point) for point in pin.change_points])
    parts = [
        name,
        pin.clock == "effort" and "on testing effort",
        changes and f"with a change{' of shape' * (pin.switch == 'all')} after {changes}",
    ]
    return ", ".join(part for part in parts if part)


@cached
def forecast_on(inputs: ForecastInputs) -> Forecast:
    """Make the forecast. A pin that cannot fit the data is ignored, and `model` is then None."""
    if inputs.fixes is None:
        return _make_forecast(inputs)
    past, future = inputs.fixes
    return srgm.change_debugging(forecast_on(replace(inputs, fixes=None)), past=past, future=future)


@cached
def track_record_on(inputs: ForecastInputs, period: float) -> TrackRecord:
    """Replay the forecast of the next `period` from each earlier row."""
    return track_record(data_to_replay(inputs), period, partial(forecast_as_of, inputs))


def data_to_replay(inputs: ForecastInputs) -> FailureData:
    """Return the data, with no effort in the rows that the calendar marks as untested."""
    return forecast_on(inputs).data if inputs.calendar and inputs.calendar.entries else inputs.data


def forecast_as_of(inputs: ForecastInputs, known: FailureData) -> Forecast:
    """Make the forecast that the same settings would have given on the earlier data `known`."""
    pin = inputs.pin and inputs.pin.before(known.end)
    return _make_forecast(replace(inputs, data=known, pin=pin, calendar=None))


def _make_forecast(inputs: ForecastInputs) -> Forecast:
    schedule = inputs.calendar.for_data(inputs.data) if inputs.calendar else None
    if pin := inputs.pin:
        with suppress(InputError):
            fit = srgm.fit(
                inputs.data,
                pin.model,
                clock=pin.clock,
                change_points=pin.change_points,
                switch=pin.switch,
            )
            return srgm.forecast(inputs.data, model=fit, schedule=schedule)
    return srgm.forecast(
        inputs.data, inputs.earlier, prior=inputs.prior, process=inputs.process, schedule=schedule
    )
