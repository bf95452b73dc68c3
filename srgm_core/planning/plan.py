"""The plan for a release: its date, the pace until then, and the use after it."""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np

from srgm_core.data import (
    FailureData,
    Floats,
    InputError,
    check_kind,
    non_negative,
    number,
    positive,
)
from srgm_core.forecasting import Forecast
from srgm_core.models import Usage
from srgm_core.planning.dates import horizon, working_dates

# No answer asks for more than this multiple of the present pace: no team could supply it.
MOST_PACE = 10.0


@dataclass(frozen=True, kw_only=True)
class Plan:
    """When the release is, how fast the work goes until then, and how the product is then used.

    Parameters
    ----------
    release
        The planned release, in the data's time. None, or a time that has passed, means now.
    pace
        The testing until then, as a multiple of the present pace. 0 or more.
    fix_pace
        The fixing until then, as a multiple of its present pace. 0 or more. At 2, every open
        defect is twice as likely to be fixed on any day. It affects only open-defect conditions.
    field_use
        A week in the field exercises the product like this many weeks of testing. Above 0.
    usage
        How use grows towards `field_use`. None means full use from the first day.
    deferred
        The share of field faults left unfixed, from 0 to 1. Their repeats count only in
        `field_forecast`.

    Raises
    ------
    InputError
        If a value is of the wrong kind or out of range.
    """

    release: float | None = None
    pace: float = 1.0
    fix_pace: float = 1.0
    field_use: float = 1.0
    usage: Usage | None = None
    deferred: float = 0.0

    def __post_init__(self) -> None:
        if isinstance(self.release, date):
            raise InputError("`release` is a date. Pass `data.calendar.time_at(day)`.")
        if self.release is not None and not math.isfinite(number(self.release, "release")):
            raise InputError(f"The release time is {self.release:g}. Give a finite number.")
        non_negative(self.pace, "pace")
        non_negative(self.fix_pace, "fix_pace")
        positive(self.field_use, "field_use")
        check_kind(self.usage, Usage | None, "usage", "Usage.project(8)")
        if not 0 <= number(self.deferred, "deferred") <= 1:
            raise InputError(f"The deferred share is {self.deferred:g}. Give one from 0 to 1.")


def release_time(data: FailureData, plan: Plan) -> float:
    """Return the time of the planned release, or now if none is planned or it has passed."""
    return max(data.end, plan.release or 0.0)


def candidate_dates(forecast: Forecast, plan: Plan) -> Floats:
    """Return now, the planned date, and each coming row's last working day up to the horizon."""
    data = forecast.data
    return np.union1d(working_dates(forecast, horizon(data)), release_time(data, plan))


def use_within(plan: Plan, period: float) -> float:
    """Return the time at full use that the first `period` after release amounts to."""
    return period if plan.usage is None else float(plan.usage.reading(period))
