"""Estimate the failure after which a gap model's parameters change (Kapur et al. 2011, 5.2)."""

import math
from collections.abc import Callable

import numpy as np

from srgm_core.data import FailureData, Ints
from srgm_core.models import CONSTANT_BASELINE, GapModel

FEWEST_EACH_SIDE = 3
"""The failures needed on each side of a change, for each parameter that switches."""

# Up to this many places are each fitted. More are searched on ever finer grids of this size.
_PLACES_AT_ONCE = 30
# The scan of Jelinski–Moranda tries this many totals. This and the next two are judgements.
_SCANNED_TOTALS = 80
# At most this many of its best places are then fitted exactly.
_SHORTLIST = 3
# Their log-likelihood must be within this of the best.
_SHORTLIST_MARGIN = 0.2


def best_change(
    data: FailureData, model: GapModel, switching: int, cost_at: Callable[[float], float]
) -> float | None:
    """Return the failure time at which a change fits best, or None if there is no room for one.

    `switching` is how many parameters change. `cost_at` gives the least cost for a change point.
    """
    fewest = FEWEST_EACH_SIDE * switching
    before = np.arange(fewest, data.total - fewest + 1)
    before = before[data.time[before - 1] < data.time[before]]
    if not len(before):
        return None
    if model.baseline is CONSTANT_BASELINE:
        before = _shortlist_for_jelinski_moranda(data, before)
    places = data.time[before - 1].tolist()
    while True:
        stride = math.ceil(len(places) / _PLACES_AT_ONCE)
        best = min(range(0, len(places), stride), key=lambda index: cost_at(places[index]))
        if stride == 1:
            return float(places[best])
        places = places[max(best - stride, 0) : best + stride + 1]


def _shortlist_for_jelinski_moranda(data: FailureData, before: Ints) -> Ints:
    """Return the most promising of the counts `before` a change.

    For a given N the two rates have closed forms, so every place can be scored in one pass.
    """
    faults = data.total / np.sin(np.linspace(1e-3, np.pi / 2, _SCANNED_TOTALS))[:, None] ** 2
    left = faults - np.arange(data.total + 1)
    exposure = np.cumsum(left * np.diff(data.time, prepend=0, append=data.end), axis=1)
    early, after = exposure[:, before - 1], data.total - before
    fits = before * np.log(before / early) + after * np.log(after / (exposure[:, -1:] - early))
    best = (fits + np.log(left[:, :-1]).sum(1, keepdims=True)).max(0)
    close = np.argsort(-best)[:_SHORTLIST]
    return before[close[best[close] > best.max() - _SHORTLIST_MARGIN]]
