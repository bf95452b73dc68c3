"""The public series cut part-way, and the score of a forecast made at each cut."""

import csv
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from srgm_core import FailureData, Forecast
from srgm_core.forecasting.track_record import pace_that_followed
from tests.corpus import SHARED, series

LEVELS = np.array([0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95])
AHEAD = 4
ABSENT = "The public failure series (../shared/data) are not here, so the backtest is left out."
_SHARES = (0.4, 0.55, 0.7, 0.85)


@dataclass(frozen=True)
class Cut:
    system: str
    whole: FailureData
    rows: int

    @cached_property
    def known(self) -> FailureData:
        return self.whole.until(self.whole.time[self.rows - 1])

    @property
    def ends(self) -> list[int]:
        """Forecasts are scored a few rows on, and at the end of the series."""
        return sorted({min(self.rows + AHEAD, len(self.whole)), len(self.whole)})


def _table(name: str) -> list[dict[str, str]]:
    path = SHARED / "data" / name
    return list(csv.DictReader(path.read_text("utf-8").splitlines())) if path.exists() else []


def weekly_series() -> Iterator[tuple[str, FailureData]]:
    """Each series long enough to cut, with its system, as counts about as coarse as weeks."""
    for about in _table("index.csv"):
        data = series(about["name"]).as_counts()
        pooled = 1 if len(data) <= 60 else 5 if len(data) <= 300 else 20
        ends = np.arange(pooled - 1, len(data), pooled)
        data = FailureData.from_counts(np.diff(data.cumulative[ends], prepend=0), data.time[ends])
        if len(data) >= 12 and data.total >= 30:
            yield about["system"], data


def cuts_of(named: Iterable[tuple[str, FailureData]]) -> list[Cut]:
    cuts = (Cut(name, data, round(share * len(data))) for name, data in named for share in _SHARES)
    return [cut for cut in cuts if cut.known.total >= 10]


def score(quantiles: np.ndarray, seen: int) -> tuple[float, bool, bool]:
    """The pinball loss on log(1 + count), and whether the 80% and the 90% range held."""
    excess = np.log1p(quantiles) - np.log1p(seen)
    loss = 2 * np.mean(excess * ((excess > 0) - LEVELS))
    return loss, quantiles[1] <= seen <= quantiles[-2], quantiles[0] <= seen <= quantiles[-1]


def scores_by_system(cuts: list[Cut], make: Callable[[FailureData], Forecast]) -> np.ndarray:
    """A row for each system. A forecast on effort is told the effort that followed."""
    scores = defaultdict(list)
    for cut in cuts:
        forecast, whole = make(cut.known), cut.whole
        for end in cut.ends:
            until = whole.time[end - 1]
            quantiles = forecast.quantile(
                LEVELS, until, pace=pace_that_followed(forecast, whole, until)
            )
            scores[cut.system].append(score(quantiles, whole.failures[cut.rows : end].sum()))
    return np.array([np.mean(own, axis=0) for own in scores.values()])


def peer_loss() -> float:
    """pysrat 0.2.7's best curve by AIC, with Poisson limits."""
    losses = defaultdict(list)
    for row in _table("reference/peer_forecasts.csv"):
        losses[row["system"]].append(float(row["loss"]))
    return float(np.mean([np.mean(own) for own in losses.values()]))
