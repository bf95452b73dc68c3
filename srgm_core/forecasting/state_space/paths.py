"""Simulated paths of future defects: filter the counts, weigh the components, and draw."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import softmax

from srgm_core.data import FailureData, Floats
from srgm_core.diagnostics import is_dead_stop, sudden_silence
from srgm_core.estimation import EarlyEstimate
from srgm_core.forecasting.process import Process
from srgm_core.forecasting.random_numbers import lattice
from srgm_core.forecasting.state_space.components import Components
from srgm_core.forecasting.state_space.constants import Constants
from srgm_core.forecasting.state_space.history import History
from srgm_core.forecasting.state_space.kalman import State
from srgm_core.forecasting.state_space.priors import log_prior_given
from srgm_core.forecasting.state_space.sampling import (
    decay_by,
    draw_components,
    draw_paths,
    times_ahead,
)

# The share of draws that take a sudden silence for a pause in testing. The public series have a
# few silences, and somewhat under half of them were pauses.
_CHANCE_SILENCE_IS_PAUSE = 0.4
# A judgement: a dead stop is nearly always a pause.
_CHANCE_DEAD_STOP_IS_PAUSE = 0.92


@dataclass(frozen=True, eq=False, kw_only=True)
class Paths:
    """Draws of the defects expected with further testing, if there is no release."""

    testing: Floats
    """Amounts of further testing from 0, in the data's time at the present pace."""
    steps: Floats
    """The defects expected between neighbouring amounts (rows), in each draw (columns)."""
    history: History
    decay: Floats
    """Each draw's `Regime.decay`, which `with_decay` applies."""
    dispersion: float
    """The variance of a count about its path, over its mean."""

    @classmethod
    def of(
        cls,
        data: FailureData,
        process: Process,
        constants: Constants,
        earlier: Sequence[FailureData] = (),
        estimate: EarlyEstimate | None = None,
    ) -> Self:
        """Draw the paths of `data`. `earlier` and `estimate` inform the prior on growth curves."""
        whole = History.of(data, process)
        dispersion = whole.dispersion**constants.dispersion_power
        horizon = constants.horizon * whole.length / whole.duration
        testing = times_ahead() * horizon

        def draws_after(history: History) -> tuple[Floats, Floats]:
            components = Components.of(constants, history.duration)
            state = State.after(history, components, dispersion)
            log_prior = log_prior_given(earlier, estimate, data, components, state)
            chosen = draw_components(softmax(log_prior + state.log_likelihood))
            ahead = testing / history.length
            steps = draw_paths(components, state, chosen, ahead, horizon / history.length)
            return steps, components.decay[chosen]

        steps, decay = draws_after(whole)
        if silent := sudden_silence(data):
            paused_steps, paused_decay = draws_after(History.of(data, process, silent))
            chance = _CHANCE_DEAD_STOP_IS_PAUSE if is_dead_stop(data) else _CHANCE_SILENCE_IS_PAUSE
            is_pause = lattice(7) < chance
            steps = np.where(is_pause, paused_steps, steps)
            decay = np.where(is_pause, paused_decay, decay)
        return cls(testing=testing, steps=steps, decay=decay, history=whole, dispersion=dispersion)

    @property
    def cumulative(self) -> Floats:
        """The defects expected by each amount of testing (rows), in each draw."""
        return np.pad(np.cumsum(self.steps, axis=0), ((1, 0), (0, 0)))

    def median_between(self, start: float, end: float) -> float:
        """Return the median of the defects expected between two amounts of testing."""
        overlap = np.diff(np.clip(self.testing, start, end)) / np.diff(self.testing)
        return float(np.median(overlap @ self.steps))

    def scaled(self, factor: Floats | float) -> Self:
        """Return the paths with their steps multiplied by `factor`."""
        return replace(self, steps=self.steps * factor)

    def with_decay(self) -> Self:
        """Return the paths with their decay applied, so that each has a finite total."""
        ahead = (self.testing[1:] + self.testing[:-1])[:, None] / 2 / self.history.length
        return self.scaled(np.exp(-decay_by(ahead) * self.decay))
