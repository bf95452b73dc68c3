"""The search for the constants, by repeatedly linearising the quantiles about the best so far."""

import copy
import math
from typing import Any

import numpy as np
from scipy.optimize import minimize

from benchmarks.fit_forecast.approximation import Batch
from benchmarks.fit_forecast.objective import Objective
from srgm_core.data import Floats
from srgm_core.forecasting.state_space.constants import Constants

Record = dict[str, Any]
"""One process's entry in `constants.json`."""

# A fit would drop this regime, for a loss 1% lower. But it is the likeliest one for many real
# tests, and without it a long, clear fall is too often taken for a lull.
_SET_REGIME = "rough curve"
# A narrow prior on the halfway time would fit the grid of curves. Decay acts mostly beyond the
# backtest's reach.
_SET_CONSTANTS = {"halfway_spread", "decay"}
# These may be negative. The others are searched on the log scale.
_SIGNED = {"log_odds", "shift", "step", "exponent", "shrinkage_before", "shrinkage_after"}
_DIFFERENCE = 0.04
_FIRST_DAMPING = 0.01


def free_constants(record: Record, process: str) -> list[tuple[str, ...]]:
    """Return the path to each fitted constant in `record`.

    Real series seldom follow a smooth drift, so only the odds of such a regime are fitted.
    """
    paths: list[tuple[str, ...]] = [("dispersion_power",)]
    for name, regime in record["regimes"].items():
        if name == _SET_REGIME:
            continue
        keys = regime if name.startswith("wandering") else ["log_odds"]
        paths += [("regimes", name, key) for key in keys if key not in _SET_CONSTANTS]
    if process == "release-cycle":
        paths += [("release", key) for key in record["release"]]
    return paths


def fitted(batch: Batch, objective: Objective, start: Record, rounds: int) -> Record:
    """Improve on `start` for at most `rounds` rounds of a damped Gauss–Newton search."""
    paths, record, damping = free_constants(start, batch.process), start, _FIRST_DAMPING

    def scaled_quantiles(candidate: Record) -> Floats:
        return np.log(batch.quantiles(Constants.from_dict(candidate)) + 2)

    for _ in range(rounds):
        batch.compare_earlier_releases(Constants.from_dict(record))
        now = scaled_quantiles(record)
        nudged = (_moved(record, [path], [_DIFFERENCE]) for path in paths)
        slopes = np.stack([scaled_quantiles(each) - now for each in nudged], axis=-1) / _DIFFERENCE
        for _ in range(4):
            candidate = _moved(record, paths, _best_step(objective, now, slopes, damping))
            if objective(scaled_quantiles(candidate)) < objective(now):
                record, damping = candidate, damping / 2
                break
            damping *= 5
        else:
            break
    return record


def _best_step(objective: Objective, now: Floats, slopes: Floats, damping: float) -> Floats:
    def damped(step: Floats) -> float:
        return objective(now + slopes @ step) + damping * step @ step

    options = {"maxiter": 20, "eps": 1e-5}
    return minimize(damped, np.zeros(slopes.shape[-1]), method="L-BFGS-B", options=options).x


def _moved(record: Record, paths: list[tuple[str, ...]], steps: Any) -> Record:
    moved = copy.deepcopy(record)
    for (*parents, key), step in zip(paths, steps, strict=True):
        entry = moved
        for parent in parents:
            entry = entry[parent]
        value = entry[key] + step if key in _SIGNED else entry[key] * math.exp(step)
        entry[key] = float(f"{value:.4g}")
    return moved
