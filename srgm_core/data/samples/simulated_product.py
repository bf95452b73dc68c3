"""The sample "simulated_product": three shipped releases and one in development."""

from datetime import date, timedelta

import numpy as np

from srgm_core.data.arrays import Ints
from srgm_core.data.failure_data import FailureData

# All of these are made up, to resemble the release cycles in public issue trackers.
_PEAK_DEFECTS_A_WEEK = {"2.0": 24, "2.1": 19, "2.2": 22, "2.3": 21}
_FIRST_DAY = date(2025, 10, 13)
_WEEKS_TO_SHIP = 16
_PEAK_WEEK = 10
_WEEKS_OF_LAST_RELEASE = 13
_MOST_WEEKS = 32
_DECAY_PER_WEEK = 0.17
_JUMP_AT_SHIPPING = 1.15
_BURST_SHAPE = 30
_SEVERITY_SHARES = {"Blocker": 0.03, "Major": 0.42, "Minor": 0.55}
_MEAN_WEEKS_TO_FIX = {"Blocker": 0.3, "Major": 1.6, "Minor": 3.0}


def simulated_releases(seed: int = 0) -> dict[str, FailureData]:
    """Return each version's weekly defects, oldest first. All but the last have shipped."""
    # NumPy keeps this generator's stream the same in every version.
    random = np.random.RandomState(seed)
    releases = {}
    for number, (version, peak) in enumerate(_PEAK_DEFECTS_A_WEEK.items()):
        later_releases = len(_PEAK_DEFECTS_A_WEEK) - 1 - number
        weeks = min(_WEEKS_OF_LAST_RELEASE + later_releases * _WEEKS_TO_SHIP, _MOST_WEEKS)
        start = _FIRST_DAY + timedelta(weeks=number * _WEEKS_TO_SHIP)
        releases[version] = _release(random, peak, weeks, start)
    return releases


def _release(random: np.random.RandomState, peak: float, weeks: int, start: date) -> FailureData:
    week = np.arange(1, weeks + 1)
    rate = peak * np.minimum(week / _PEAK_WEEK, np.exp(-_DECAY_PER_WEEK * (week - _PEAK_WEEK)))
    rate *= np.where(week > _WEEKS_TO_SHIP, _JUMP_AT_SHIPPING, 1)
    counts = random.poisson(rate * random.gamma(_BURST_SHAPE, 1 / _BURST_SHAPE, weeks))
    found_in = np.repeat(np.arange(weeks), counts)
    severity = random.choice(len(_SEVERITY_SHARES), counts.sum(), p=[*_SEVERITY_SHARES.values()])
    delay = random.exponential(np.array([*_MEAN_WEEKS_TO_FIX.values()])[severity])
    fixed_in = found_in + (random.uniform(size=counts.sum()) + delay).astype(int)

    def by_severity(rows: Ints) -> dict[str, dict[str, Ints]]:
        columns = (rows[severity == level] for level in range(len(_SEVERITY_SHARES)))
        weekly = (np.bincount(column, minlength=weeks)[:weeks] for column in columns)
        return {"severity": dict(zip(_SEVERITY_SHARES, weekly, strict=True))}

    return FailureData.from_counts(
        counts,
        fixed=np.bincount(fixed_in, minlength=weeks)[:weeks],
        groups=by_severity(found_in),
        fixed_groups=by_severity(fixed_in),
        unit="week",
        start=start,
        # It ships on the Friday.
        released=_WEEKS_TO_SHIP - 2 / 7 if weeks > _WEEKS_TO_SHIP else None,
    )
