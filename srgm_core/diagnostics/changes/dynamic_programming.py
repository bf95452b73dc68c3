"""Score every placement of the change points at once, by dynamic programming.

Given a curve's shared parameters and the number of faults still unseen, the log-likelihood is a
sum over rows, each of which depends on its own segment's rate alone. So the best placement through
every position takes time in step with the rows, not with their square or cube.
"""

import numpy as np

from srgm_core.data import Floats, Ints
from srgm_core.diagnostics.changes.positions import Rows
from srgm_core.models import Curve, MeanValue, rate_index, with_change_points

# The logs of the multiples of a fitted rate that a segment may take: finest near 1.
_LOG_MULTIPLES = np.r_[-18.0, 0.7 * np.sinh(np.linspace(-2.9, 2.9, 81))]
# A judgement: the rates tried are centred this far below the log of the largest fitted rate.
_LOG_CENTRE_BELOW = 0.4
# The score of a row that a rate cannot produce. It is finite so that running totals stay usable.
_IMPOSSIBLE = -1e9
# A judgement: the best placement through each of this many stretches of the test is proposed.
_STRETCHES = 20
# The placements through this many of the best positions anywhere are proposed too.
_BEST_FEW = 3


def propose(
    rows: Rows, curve: Curve, fits: list[MeanValue], points: int
) -> tuple[Floats, set[tuple[int, ...]]]:
    """Return each point's best score at each position, and the placements that are worth fitting.

    `fits` are fits of `curve` with change points. Each gives the shared parameters of one pass.
    """
    best = np.full((points, len(rows) + 1), -np.inf)
    through = np.zeros((*best.shape, points), dtype=int)
    for fitted in fits:
        scores, placements = _best_through_each_position(rows, curve, fitted, points)
        through = np.where((scores > best)[..., None], placements, through)
        best = np.maximum(best, scores)
    stretches = np.array_split(rows.positions, min(_STRETCHES, len(rows.positions)))
    proposed = set()
    for scores, placements in zip(best, through, strict=True):
        peaks = [stretch[scores[stretch].argmax()] for stretch in stretches]
        chosen = (*peaks, *np.argsort(-scores)[:_BEST_FEW])
        proposed |= {tuple(placements[at]) for at in chosen if scores[at] > -np.inf}
    return best, proposed


def _best_through_each_position(
    rows: Rows, curve: Curve, fitted: MeanValue, points: int
) -> tuple[Floats, Ints]:
    """Return, for each point and position, the best log-likelihood and the placement that gives it.

    The shared parameters are those of `fitted`, a fit of `curve` with any change points. The shapes
    are (points, positions) and (points, positions, points). Scores leave out a constant.
    """
    first, later, constant = _row_scores(rows, curve, fitted)
    segments = [first, *[later] * points]
    before, before_at = _best_runs(segments[:-1], rows.shortest)
    after, after_at = _best_runs([scores[::-1] for scores in segments[:0:-1]], rows.shortest)
    size = len(rows)
    scores = np.array([before[i] + after[points - 1 - i][::-1] for i in range(points)])
    placements = [
        np.hstack([before_at[i], size - after_at[points - 1 - i][::-1, -2::-1]])
        for i in range(points)
    ]
    return scores + constant, np.array(placements)


def _best_runs(segments: list[Floats], shortest: int) -> tuple[list[Floats], list[Ints]]:
    """Return the best score of the first 1, 2… segments up to each position, and their ends."""
    positions = np.arange(len(segments[0]) + 1)
    best, ends = np.where(positions == 0, 0.0, -np.inf), np.empty((len(positions), 0), dtype=int)
    all_best, all_ends = [], []
    for scores in segments:
        running = np.vstack([np.zeros(scores.shape[1]), np.cumsum(scores, axis=0)])
        opening = np.full_like(running, -np.inf)
        opening[shortest:] = (best[:, None] - running)[:-shortest]
        best_opening = np.maximum.accumulate(opening, axis=0)
        opened = np.maximum.accumulate(np.where(opening == best_opening, positions[:, None], 0))
        rate = (running + best_opening).argmax(axis=1)
        best = (running + best_opening)[positions, rate]
        ends = np.column_stack([ends[opened[positions, rate] - shortest], positions])
        all_best.append(best)
        all_ends.append(ends)
    return all_best, all_ends


def _row_scores(rows: Rows, curve: Curve, fitted: MeanValue) -> tuple[Floats, Floats, float]:
    """Return each row's score at each rate, in the first and in a later segment, and a constant."""
    shared, rate = fitted.values[: len(curve.parameters)], rate_index(curve)
    own = _rates_to_try(curve, fitted)
    # With a change point at time 0, the whole curve runs on a later segment's rate.
    later = with_change_points(curve, [0.0])
    readings, counts, total = rows.readings[:, None], rows.counts[:, None], rows.counts.sum()
    if curve.growth is not None:
        expected = np.exp(fitted.log_a) * np.diff(later.shape(readings, *shared, own), axis=0)
        scores = _floored(counts * np.log(np.maximum(expected, 1e-300)) - expected)
        return scores, scores, 0.0
    unseen = max(
        np.exp(fitted.log_a + fitted.curve.log_remaining(readings[-1, 0], *fitted.values)), 1e-200
    )
    missed = total - np.cumsum(counts, axis=0) + unseen

    def scored(log_remaining: Floats) -> Floats:
        hazard = np.maximum(-np.diff(log_remaining, axis=0), 1e-300)
        return _floored(counts * np.log(-np.expm1(-hazard)) - missed * hazard)

    scores = scored(later.log_remaining(readings, *shared, own))
    first = scored(curve.log_remaining(readings, *shared)) if rate is None else scores
    return first, scores, total * np.log(total + unseen) + unseen * np.log1p(total / unseen)


def _rates_to_try(curve: Curve, fitted: MeanValue) -> Floats:
    """Return the rates or factors to try, spread about the largest among the fit's segments."""
    rate = rate_index(curve)
    first = 1.0 if rate is None else fitted.values[rate]
    largest = max((first, *fitted.values[len(curve.parameters) :]))
    if rate is not None and curve.parameters[rate].logged:
        return largest + _LOG_MULTIPLES - _LOG_CENTRE_BELOW
    return largest * np.exp(_LOG_MULTIPLES - _LOG_CENTRE_BELOW)


def _floored(scores: Floats) -> Floats:
    return np.fmax(scores, _IMPOSSIBLE)
