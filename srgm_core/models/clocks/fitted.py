"""A fitted curve of effort or of coverage, used as a clock."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import Floats
from srgm_core.models.clocks.clock import Clock, TimeClock
from srgm_core.models.curves.mean_value import MeanValue

# A logistic curve jumps at time 0, so the clock starts from its value at this time.
_JUST_AFTER_THE_START = 1e-300


@dataclass(frozen=True)
class FittedClock(Clock):
    """A clock whose reading is a fitted curve, less any jump that the curve makes at time 0."""

    curve: MeanValue
    key: str = "fitted effort"
    runs_on: Clock = field(default_factory=TimeClock)
    """The clock that the curve is a function of."""
    most: float = math.inf
    """The reading at which the clock stops, such as full coverage."""

    def reading(self, t: ArrayLike) -> Floats:
        """Return the curve's rise from the start to the data's time `t`."""
        rise = self.curve.mean(self.runs_on.reading(t)) - self.curve.mean(_JUST_AFTER_THE_START)
        return np.clip(rise, 0, self.most)

    def pace(self, t: ArrayLike) -> Floats:
        """Return the reading's derivative at the data's time `t`."""
        pace = self.curve.intensity(self.runs_on.reading(t)) * self.runs_on.pace(t)
        return pace * (self.reading(t) < self.most)
