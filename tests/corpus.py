"""The public failure series kept beside the checkout. They may not be shipped with it."""

import csv
from pathlib import Path

import numpy as np
import pytest

from srgm_core import FailureData

SHARED = Path(__file__).resolve().parents[2] / "shared"
_DATA = SHARED / "data"

needs_corpus = pytest.mark.skipif(
    not _DATA.is_dir(), reason="the public failure series (../shared/data) are not here"
)


def _index():
    with (_DATA / "index.csv").open(newline="", encoding="utf-8") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def series_names():
    return list(_index()) if _DATA.is_dir() else []


def series(name):
    """One public series with its effort and units. Skips the test where it is absent."""
    if not _DATA.is_dir():
        pytest.skip(needs_corpus.kwargs["reason"])
    about = _index()[name]
    unit = next((u for u in ("second", "day", "week", "month") if u in about["unit"]), "period")
    table = np.genfromtxt(_DATA / f"{name}.csv", delimiter=",", names=True)
    if about["kind"] == "times":
        times = table["failure_time"]
        return FailureData.from_failure_times(times, max(float(about["end"]), times[-1]), unit=unit)
    return FailureData.from_counts(
        table["failures"],
        table["time"],
        table["effort"] if "effort" in table.dtype.names else None,
        unit=unit,
        effort_unit=about["effort_unit"] or None,
    )
