"""Forecasts of the defects still to be found, and of those that will be open."""

from srgm_core.forecasting.build import forecast
from srgm_core.forecasting.calendar.schedule import Schedule
from srgm_core.forecasting.earlier import before_release, defects_after_shipping
from srgm_core.forecasting.early_total import HeldRate, held_rate
from srgm_core.forecasting.fix_quality import change_debugging
from srgm_core.forecasting.labels.parts import data_by, forecast_by, forecast_of_label
from srgm_core.forecasting.labels.shares import UNLABELLED, labelled_counts
from srgm_core.forecasting.monitoring import (
    BacklogOutlook,
    LatestPeriod,
    backlog_outlook,
    current_level,
    defects_in_last_periods,
    latest_period,
)
from srgm_core.forecasting.negative_binomial import chances_by_draw
from srgm_core.forecasting.open_defects.backlog import Backlog, backlog
from srgm_core.forecasting.past_forecasts import TrackRecord, track_record
from srgm_core.forecasting.process import PROCESSES, Process
from srgm_core.forecasting.random_numbers import DRAWS, representative_draws
from srgm_core.forecasting.result import Forecast
from srgm_core.forecasting.state_space.history import has_calendar_time, week_length
from srgm_core.forecasting.state_space.sampling import ENDLESS
from srgm_core.forecasting.total import ProjectTotal, project_total
from srgm_core.forecasting.uncovered import Uncovered, uncovered_failures

__all__ = [
    "DRAWS",
    "ENDLESS",
    "PROCESSES",
    "UNLABELLED",
    "Backlog",
    "BacklogOutlook",
    "Forecast",
    "HeldRate",
    "LatestPeriod",
    "Process",
    "ProjectTotal",
    "Schedule",
    "TrackRecord",
    "Uncovered",
    "backlog",
    "backlog_outlook",
    "before_release",
    "chances_by_draw",
    "change_debugging",
    "current_level",
    "data_by",
    "defects_after_shipping",
    "defects_in_last_periods",
    "forecast",
    "forecast_by",
    "forecast_of_label",
    "has_calendar_time",
    "held_rate",
    "labelled_counts",
    "latest_period",
    "project_total",
    "representative_draws",
    "track_record",
    "uncovered_failures",
    "week_length",
]
