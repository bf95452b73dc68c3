"""A badly changed constant must not pass, even without the public series to score it on.

`reference_forecasts.json` holds the quantiles that the backtested constants give on a few small
series. After a deliberate refit, renew it with `python -m tests.core.test_forecast_constants`.
"""

import copy
import json
from pathlib import Path

import numpy as np
import pytest

from srgm_core import FailureData
from srgm_core.data import SAMPLES
from srgm_core.forecasting import PROCESSES
from srgm_core.forecasting.build import forecast_with
from srgm_core.forecasting.state_space.constants import CONSTANTS_FILE, Constants

REFERENCE = Path(__file__).with_name("reference_forecasts.json")
RECORDS = json.loads(CONSTANTS_FILE.read_text("utf-8"))
TOLERANCE = 0.05
SHORT, FALLING = [50, 60, 45, 55], [410, 350, 310, 240, 190, 170, 120, 100, 90, 60]
LULL = [40, 55, 35, 60, 45, 50, 38, 62, 48, 44, 57, 41, 30, 18, 15]
RISING, LEVEL = [10, 22, 29, 43, 48, 63, 68, 84], [100, 94, 108, 97, 103, 91, 105, 99] * 2


def weekly(counts, **more):
    return FailureData.from_counts(counts, unit="week", **more)


def quantiles_given(record, process):
    """Log quantiles soon, later and after release, for each series in turn."""
    constants = Constants.from_dict(record)
    shipped = weekly(LEVEL + [300] * 8, released=len(LEVEL))
    probes = [(weekly(counts), []) for counts in (SHORT, FALLING, LULL, RISING, LEVEL)]
    probes += [
        (weekly(counts), []) for counts in ([3, 5, 4, 9, 8], [13, 12, 10, 9, 8, 8, 6, 6] + [5] * 4)
    ]
    probes += [(SAMPLES["xie_previous"].data.until(20), [])]
    probes += [(weekly(RISING[:5]), [weekly([*RISING, 70, 40, 20, 9, 4, 2])])]
    probes += [(weekly(LULL), [shipped]), (weekly(LEVEL), [shipped] * 6)]
    for data, earlier in probes:
        forecast = forecast_with(constants, data, earlier, process)
        means = [*forecast.expected(data.end + np.array([1, 8, 200]))]
        means += [forecast.expected_after(data.end, period) for period in (2, 26)]
        yield np.log(np.quantile(means, [0.05, 0.5, 0.95], axis=1) + 1)


def matches_reference(record, process):
    pairs = zip(
        quantiles_given(record, process), json.loads(REFERENCE.read_text())[process], strict=True
    )
    return all(np.abs(found - expected).max() < TOLERANCE for found, expected in pairs)


def paths_in(record):
    for key, value in record.items():
        yield from (
            ([key, *rest] for rest in paths_in(value)) if isinstance(value, dict) else [[key]]
        )


@pytest.mark.parametrize("process", PROCESSES)
def test_the_shipped_constants_give_the_backtested_forecasts(process):
    assert matches_reference(RECORDS[process], process)


@pytest.mark.parametrize("process", PROCESSES)
def test_every_constant_is_guarded(process):
    unnoticed = []
    for *parents, key in paths_in(RECORDS[process]):
        entry = changed = copy.deepcopy(RECORDS[process])
        for parent in parents:
            entry = entry[parent]
        entry[key] += 2 if key == "log_odds" else max(1.5 * abs(entry[key]), 0.3)
        unnoticed += [[*parents, key]] * matches_reference(changed, process)
    assert not unnoticed


if __name__ == "__main__":
    lines = [
        f'"{process}": {np.round(list(quantiles_given(RECORDS[process], process)), 2).tolist()}'
        for process in PROCESSES
    ]
    REFERENCE.write_text("{\n" + ",\n".join(lines) + "\n}\n")
