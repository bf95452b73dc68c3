"""Stated chances of sign-off, against what the verdict then did as each row came in."""

import numpy as np

import srgm_core as srgm
from srgm_core.planning import can_be_judged, typical_row_length
from srgm_core.planning.sign_off import simulate_sign_off

BANDS = {"low": (0, 1 / 3), "middle": (1 / 3, 2 / 3), "high": (2 / 3, 1.01)}
# Limits are these shares of the lowest one that is met at the time, so none is met yet.
_LIMIT_SHARES = (0.4, 0.6, 0.8)
_ROWS_AHEAD = np.array([2, 4, 8])


def replay(whole, process="test-phase", earlier=(), first_row=5, every=3):
    """Pairs of a stated chance of sign-off by a date, and whether the verdict turned by then."""
    period, times = 4 * typical_row_length(whole), whole.time[first_row - 1 :]
    forecasts = [srgm.forecast(whole.until(t), earlier, process=process) for t in times]
    lowest_met = np.array(
        [each.after_release(0.9, period) if can_be_judged(each) else np.inf for each in forecasts]
    )
    pairs = []
    for row in range(0, len(times) - _ROWS_AHEAD[0], every):
        if not 0 < lowest_met[row] < np.inf:
            continue
        for limit in {int(share * lowest_met[row]) for share in _LIMIT_SHARES}:
            criterion = srgm.Criterion(defects=limit, period=period)
            sign_off = simulate_sign_off(forecasts[row], criterion, srgm.Plan())
            pairs += [
                (sign_off.chance_by(times[last]), lowest_met[row : last + 1].min() <= limit)
                for last in row + _ROWS_AHEAD
                if last < len(times)
            ]
    return pairs


def by_band(pairs):
    """For each band: the number of chances, their mean, and the share that came true."""
    stated, happened = np.transpose(pairs)
    chosen = {name: (low <= stated) & (stated < high) for name, (low, high) in BANDS.items()}
    return {
        name: (int(rows.sum()), float(stated[rows].mean()), float(happened[rows].mean()))
        for name, rows in chosen.items()
        if rows.any()
    }
