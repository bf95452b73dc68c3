"""The forecast's constants, read from `constants.json`.

`python -m benchmarks.fit_forecast` fits them to the public series and rewrites that file. Spreads
are standard deviations of the log rate. Durations are multiples of the testing so far for a test
phase, and weeks for the other processes.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any, Self

from srgm_core.forecasting.process import Process


@dataclass(frozen=True, kw_only=True)
class Regime:
    """One way in which the rate of defects may behave: a drift, and random movement about it."""

    name: str
    log_odds: float = 0.0
    """The log of its prior weight, relative to the other regimes."""
    halfway: float | None = None
    """If given, the drift is a growth curve, and this is the usual time by which half of all
    faults are found, as a multiple of the testing so far."""
    halfway_spread: float = 1.0
    """The scale of the prior on the log of that time."""
    exponent: float = 0.0
    """Without `halfway`, the drift is a rate proportional to this power of time."""
    walk: float = 0.0
    """The spread that the level's random walk gains in a duration of 1."""
    walk_ahead: float | None = None
    """The same for the future, where the backtest shows it to differ."""
    transient: float = 0.0
    """The spread of temporary departures from the level."""
    memory: float = 1.0
    """The duration in which a temporary departure fades to 1/e of its size."""
    shift: float = 0.0
    """The mean of a lasting shift that begins where the data ends, to cover model error."""
    model_error: float = 0.0
    """The spread of that shift."""
    decay: float = 0.0
    """Once defects are slowing, the further fall in the log rate that sets in as faults run out,
    for each length of the testing so far."""


@dataclass(frozen=True, kw_only=True)
class ReleaseConstants:
    """How the log rate steps at a release, and how much the user's own releases count."""

    step: float = 0.0
    """The mean step among the public releases."""
    step_spread: float = 0.0
    """The spread of the step with no shipped release of the user's own."""
    own_step_spread: float = 0.0
    """The spread of the step about the mean of many of the user's own."""
    prior_releases: float = 1.0
    """The number of the user's own releases that count as much as the public ones."""
    shrinkage_before: float = 0.0
    """The share of the gap to the earlier releases' level that closes before the release."""
    shrinkage_after: float = 0.0
    """The further share of that gap that closes at the release."""
    disagreement: float = 0.0
    """The share of a squared conflict between sources that is added to the step's variance."""
    halving_weeks: float | None = None
    """The weeks after a release at which the rate has halved, relative to no release."""


@dataclass(frozen=True, kw_only=True)
class Constants:
    """The constants of one process."""

    regimes: tuple[Regime, ...]
    dispersion_power: float
    """Counts vary about a moving rate by the data's dispersion to this power."""
    horizon: float
    """How far ahead the backtest looks. The random walk stops there."""
    release: ReleaseConstants

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> Self:
        """Build them from one process's entry in `constants.json`."""
        return cls(
            regimes=tuple(Regime(name=name, **each) for name, each in record["regimes"].items()),
            dispersion_power=record["dispersion_power"],
            horizon=record["horizon"],
            release=ReleaseConstants(**record.get("release", {})),
        )


CONSTANTS_FILE = files("srgm_core.forecasting.state_space") / "constants.json"


@cache
def constants_for(process: Process) -> Constants:
    """Return the fitted constants of `process`."""
    return Constants.from_dict(json.loads(CONSTANTS_FILE.read_text("utf-8"))[process])
