"""The step in the rate of defects at a release, learned from releases that have shipped."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from srgm_core.data import FailureData, Floats
from srgm_core.forecasting.earlier import before_release, has_field_rows, time_scale
from srgm_core.forecasting.process import Process
from srgm_core.forecasting.state_space.constants import Constants, ReleaseConstants
from srgm_core.forecasting.state_space.history import week_length
from srgm_core.forecasting.state_space.paths import Paths

# The weeks over which a step is measured. Among a few round values, 8 did about best on the
# public releases.
_WEEKS_AFTER_RELEASE = 8
# A release's weight, relative to the release after it. Chosen in the same way.
_WEIGHT_OF_RELEASE_BEFORE = 0.6
# A judgement: the largest gap in the log rate that this release is shrunk across.
_WIDEST_GAP = 0.8
# A release whose found and forecast defects add up to this many counts as half a release.
_HALF_WEIGHT_DEFECTS = 10


class _ObservedStep(NamedTuple):
    """One shipped release's weight, its step in the log rate, and its log rate before the step."""

    weight: float
    step: float
    log_rate: float


@dataclass(frozen=True, kw_only=True)
class ShippedReleases:
    """A summary of the user's shipped releases, in which later ones count for more."""

    count: float = 0.0
    """How many there are. One with few defects counts as a fraction."""
    step: float = 0.0
    """The mean log of the defects found after shipping, over those forecast with no release."""
    gap: float = 0.0
    """Their log rate at shipping, less this release's log rate now."""

    @classmethod
    def of(
        cls,
        data: FailureData,
        paths: Paths,
        earlier: Sequence[FailureData],
        process: Process,
        constants: Constants,
    ) -> Self:
        """Summarise those of `earlier` (oldest first) that have rows after their release."""
        shipped = [
            (*_observed_step(release, process, constants), time_scale(release, data) or 1)
            for release in earlier
            if has_field_rows(release)
        ]
        if not shipped:
            return cls()
        sizes, steps, log_rates, time_scales = np.transpose(shipped)
        weights = sizes * _WEIGHT_OF_RELEASE_BEFORE ** np.arange(len(sizes))[::-1]
        step = np.average(steps, weights=weights)
        their_log_rate = np.average(log_rates - np.log(time_scales), weights=weights)
        gap = their_log_rate - _log_rate(data, paths)
        return cls(
            count=float(sizes.sum()),
            step=float(step),
            # A release far from all the earlier ones is different, and is not shrunk all the way.
            gap=_WIDEST_GAP * math.tanh(gap / _WIDEST_GAP),
        )

    def weight(self, constants: ReleaseConstants) -> float:
        """Return the weight of these releases against the public ones, from 0 to 1."""
        return self.count / (self.count + constants.prior_releases)

    def shift_before_release(self, constants: ReleaseConstants) -> float:
        """Return the shift of the coming log rate towards these releases' level."""
        return self.weight(constants) * constants.shrinkage_before * self.gap

    def shrinkage(self, constants: ReleaseConstants) -> float:
        """Return the share of a change in this release's log rate that the shrinkage cancels."""
        return self.weight(constants) * (constants.shrinkage_before + constants.shrinkage_after)

    def step_at_release(self, constants: ReleaseConstants) -> tuple[float, float]:
        """Return the mean and the spread of the step in the log rate at this release."""
        own = self.weight(constants)
        mean = (1 - own) * constants.step + own * (self.step + constants.shrinkage_after * self.gap)
        variance = (1 - own) * constants.step_spread**2 + own * constants.own_step_spread**2
        # Where the sources of evidence disagree, any of them may be right.
        conflict = (1 - own) * (self.step - constants.step) ** 2 + self.gap**2
        variance += own * constants.disagreement * conflict
        return mean, variance**0.5


def effective_period(period: Floats | float, halving: float | None) -> Floats | float:
    """Return the time at the first day's rate that `period` after a release amounts to.

    The rate falls as 1 / (1 + t / `halving`), because users move on to later releases.
    """
    return period if halving is None else halving * np.log1p(period / halving)


def halving_time(data: FailureData, constants: Constants) -> float | None:
    """Return the time after a release at which its rate has halved, in the data's unit."""
    weeks = constants.release.halving_weeks
    return weeks and weeks * week_length(data)


# Every new forecast of a product reads its shipped releases, which seldom change.
@lru_cache(maxsize=1024)
def _observed_step(release: FailureData, process: Process, constants: Constants) -> _ObservedStep:
    """Compare the first weeks after `release` shipped with the forecast made on that day."""
    tested = before_release(release)
    paths = Paths.of(tested, process, constants)
    wanted = min(tested.end + _WEEKS_AFTER_RELEASE * week_length(release), release.end)
    field = release.until(max(wanted, release.time[len(tested) :][:1].max(initial=0)))
    use = float(effective_period(field.end - tested.end, halving_time(release, constants)))
    due = paths.median_between(0, use * paths.history.field_pace)
    found = field.total - tested.total
    return _ObservedStep(
        weight=(due + found + 1) / (due + found + 1 + _HALF_WEIGHT_DEFECTS),
        step=math.log((found + 0.5) / (due + 0.5)),
        log_rate=_log_rate(tested, paths),
    )


def _log_rate(data: FailureData, paths: Paths) -> float:
    """Return the log of the median rate over the coming weeks, for each unit of the data's time."""
    period = _WEEKS_AFTER_RELEASE * week_length(data)
    return math.log((paths.median_between(0, period) + 0.5) / period)
