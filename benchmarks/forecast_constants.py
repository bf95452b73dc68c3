"""Choose the forecast's constants on the public series, and cross-validate that choice.

Each fold's constants are chosen on the other systems alone, by a walk over a coarse grid that
starts in its middle. It takes about five minutes.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from benchmarks.backtest import ABSENT, cuts_of, peer_loss, scores_by_system, weekly_series
from srgm_core.forecasting.constants import Constants
from srgm_core.forecasting.making import blend

_FOLDS = 5
_GRID = {
    "drop": (0.1, 0.2, 0.3),
    "volatility": (1.0, 1.5, 2.0),
    "half_life": (0.1, 0.2, 0.4),
    "halfway": (0.5, 0.7, 1.0),
    "surprise": (0.15, 0.25, 0.35),
    "wander": (0.2, 0.4, 0.6),
}


def _chosen(scores: Callable[[Constants], np.ndarray], systems: np.ndarray) -> Constants:
    best = Constants(**{name: values[1] for name, values in _GRID.items()})
    for name, values in _GRID.items():
        tried = (replace(best, **{name: value}) for value in values)
        best = min(tried, key=lambda constants: scores(constants)[systems, 0].mean())
    return best


def main() -> None:
    cuts = cuts_of(weekly_series())
    if not cuts:
        raise SystemExit(ABSENT)

    @cache
    def scores(constants: Constants) -> np.ndarray:
        return scores_by_system(cuts, partial(blend, earlier=[], constants=constants))

    folds = np.arange(len({cut.system for cut in cuts})) % _FOLDS
    overall = _chosen(scores, folds >= 0)
    print(overall, flush=True)
    unseen = [scores(_chosen(scores, folds != fold))[folds == fold] for fold in range(_FOLDS)]
    for name, rows in (("All systems", scores(overall)), ("Cross-validated", np.vstack(unseen))):
        loss, in80, in90 = rows.mean(axis=0)
        print(
            f"{name}: {loss / peer_loss():.3f} × pysrat's loss; ranges held {in80:.1%}, {in90:.1%}"
        )


if __name__ == "__main__":
    main()
