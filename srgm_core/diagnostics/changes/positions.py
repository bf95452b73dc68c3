"""The positions at which a change point may go: the ends of the rows in which the clock ran."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from srgm_core.data import FailureData, Floats, Ints
from srgm_core.diagnostics.changes.segments import parameters_per_point
from srgm_core.estimation import Fit, mean_value_of
from srgm_core.models import Clock, Curve, Switch

# The test pools a longer series into this many cells, so that a burst of days counts as one.
MOST_CELLS = 60
# A judgement: a rate from fewer failure times than this is mostly noise.
_FEWEST_FAILURES_PER_SEGMENT = 5
# Failure times are tested in cells that each expect at least this many.
_FAILURES_PER_CELL = 2.5


@dataclass(frozen=True, eq=False)
class Rows:
    """Counts between rising readings of a clock. Position `i` is the end of the `i`th row.

    Attributes
    ----------
    times, readings
        The data's time and the clock's reading at each position, from position 0.
    counts
        The failures in each row.
    shortest
        The fewest rows between two change points, or between one and an end.
    timed
        Whether the failures of a row are known to have come at its end.
    """

    times: Floats
    readings: Floats
    counts: Ints
    shortest: int
    timed: bool = False

    @classmethod
    def of(cls, data: FailureData, clock: Clock, curve: Curve, switch: Switch = "rate") -> Self:
        """Return the data's own rows. Failure times make one for each gap, and one for the rest."""
        times = np.unique(np.r_[0.0, data.time, data.end])
        times = times[np.r_[True, np.diff(clock.reading(times)) > 0]]
        shortest = _fewest_cells(curve, switch) * _rows_per_cell(len(times) - 1)
        if timed := data.kind == "times":
            shortest = max(shortest, _FEWEST_FAILURES_PER_SEGMENT)
        return cls(times, clock.reading(times), _counts_between(data, times), shortest, timed)

    @classmethod
    def cells(cls, plain: Fit, switch: Switch = "rate") -> Self:
        """Return the data pooled into at most `MOST_CELLS` rows, for the test.

        Failure times are counted in cells that each expect the same number under the fit `plain`.
        """
        data, fitted = plain.data, mean_value_of(plain)
        if data.kind == "counts":
            rows = cls.of(data, plain.clock, fitted.curve)
            cells = math.ceil(len(rows) / _rows_per_cell(len(rows)))
            times = rows.times[np.linspace(0, len(rows), cells + 1).round().astype(int)]
        else:
            cells = min(MOST_CELLS, max(int(data.total / _FAILURES_PER_CELL), 1))
            inner = fitted.reading_at(np.linspace(0, 1, 1 + cells)[1:-1] * plain.mean(data.end))
            times = np.unique(np.r_[0.0, np.minimum(inner, data.end), data.end])
        shortest = _fewest_cells(fitted.curve, switch)
        return cls(times, plain.clock.reading(times), _counts_between(data, times), shortest)

    def __len__(self) -> int:
        return len(self.counts)

    @property
    def terms(self) -> int:
        """The number of terms in the log-likelihood, which sets the cost of a fit."""
        return int(self.counts.sum()) if self.timed else len(self)

    @property
    def positions(self) -> Ints:
        """Every admissible position of a single change point."""
        return np.arange(self.shortest, len(self) - self.shortest + 1)

    def free_positions(self, taken: Floats) -> Ints:
        """Return the positions that are far enough from change points at the readings `taken`."""
        places = np.interp(taken, self.readings, np.arange(len(self) + 1))
        clear = np.abs(self.positions[:, None] - places) > self.shortest - 1e-6
        return self.positions[clear.all(axis=1)]


def admissible_times(data: FailureData, clock: Clock, curve: Curve, switch: Switch) -> Floats:
    """Return the times at which a single change point may go."""
    rows = Rows.of(data, clock, curve, switch)
    return rows.times[rows.positions]


def _fewest_cells(curve: Curve, switch: Switch) -> int:
    """Return the fewest cells in a segment: one more than it has parameters of its own."""
    return parameters_per_point(curve, switch) + 1


def _rows_per_cell(rows: int) -> int:
    return max(math.ceil(rows / MOST_CELLS), 1)


def _counts_between(data: FailureData, times: Floats) -> Ints:
    return np.diff(np.r_[0, data.cumulative][np.searchsorted(data.time, times, side="right")])
