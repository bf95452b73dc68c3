"""The release dates worth considering, and the first of them at which something holds."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from srgm_core.data import FailureData, Floats
from srgm_core.forecasting import Forecast

# No date is given beyond this many times the test so far: twice as far as the backtest looks.
_LONGEST_WAIT = 3
# A short test may still look this many rows ahead: half a year of weeks.
_FEWEST_STEPS_AHEAD = 26
# Failure times have no rows, so dates are a round step apart that splits the test about this often.
_STEPS_IN_FAILURE_TIMES = 25


def typical_row_length(data: FailureData) -> float:
    """Return the length of a typical row. Every date given is a whole number of rows ahead."""
    if data.kind == "counts":
        whole_rows = data.widths[: max(len(data) - 1, 1)]
        return float(np.sort(whole_rows)[len(whole_rows) // 2])
    rough = data.end / _STEPS_IN_FAILURE_TIMES
    power = 10 ** np.floor(np.log10(rough))
    return float(power * max(n for n in (1, 2, 5) if n * power <= rough * (1 + 1e-9)))


def horizon(data: FailureData) -> float:
    """Return the latest time that may be given as a release date."""
    return data.end + max(_LONGEST_WAIT * data.end, _FEWEST_STEPS_AHEAD * typical_row_length(data))


def release_dates(data: FailureData, last: float, most: int = 4000) -> Floats:
    """Return now, and the end of each coming row until `last`, thinned to at most `most`."""
    step, origin = typical_row_length(data), 0.0
    if data.kind == "counts":
        last_row = data.widths[-1]
        origin = data.end - last_row if last_row < step * (1 - 1e-6) else data.end
    first = np.floor((data.end - origin) / step + 1e-6) + 1
    final = max(first, np.ceil((last - origin) / step - 1e-6))
    stride = np.ceil((final - first + 1) / most)
    return np.r_[data.end, origin + step * np.arange(first + stride - 1, final + stride, stride)]


def working_dates(forecast: Forecast, last: float, most: int = 4000) -> Floats:
    """Return `release_dates`, with each that falls on a day off moved back to a working day."""
    row_ends = release_dates(forecast.data, last, most).tolist()
    return np.unique([forecast._calendar.last_working_time(t) for t in row_ends])


def working_weekdays(forecast: Forecast) -> tuple[int, ...]:
    """Return the days of the week that the forecast takes as worked, from 0 for Monday."""
    return forecast._calendar.working.weekdays


def working_days_per_unit(forecast: Forecast) -> float | None:
    """Return the working days in an ordinary unit of time, or None if it has no length in days."""
    return forecast._calendar.working.days_per_unit


def working_days_between(forecast: Forecast, start: float, end: float) -> float | None:
    """Return the working days from `start` to `end`, or None if the unit has no length in days."""
    working = forecast._calendar.working
    if working.days_per_unit is None:
        return None
    return float(working.reading(end) - working.reading(start)) * working.days_per_unit


def first_reaching(
    values: Floats, measure: Callable[[Floats], Floats], levels: Sequence[float]
) -> list[float | None]:
    """Return, for each level, the first of `values` whose `measure` reaches it, or None.

    It measures every few values first, and then those just before the first that reached.
    """
    stride = int(np.sqrt(len(values)))
    coarse = np.append(np.arange(0, len(values) - 1, stride), len(values) - 1)
    measured = measure(values[coarse])

    @cache
    def first(level: float) -> float | None:
        if not (measured >= level).any():
            return None
        reached = coarse[np.argmax(measured >= level)]
        near = values[max(reached - stride + 1, 0) : reached + 1]
        return float(near[np.argmax(measure(near) >= level) if reached else 0])

    return [first(level) for level in levels]
