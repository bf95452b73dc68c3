"""Observed failures, and the calendar that they were observed on."""

from srgm_core.data.arguments import (
    by_name,
    check_kind,
    check_level,
    how_many,
    listed,
    non_negative,
    number,
    positive,
    time_text,
)
from srgm_core.data.arrays import (
    Floats,
    Ints,
    amounts,
    checked_levels,
    counts,
    floats,
    frozen,
    refuse_where,
)
from srgm_core.data.calendar import Calendar
from srgm_core.data.errors import InputError
from srgm_core.data.failure_data import FailureData, check_data
from srgm_core.data.groups import map_groups
from srgm_core.data.samples import SAMPLES, Sample, sample
from srgm_core.data.severities import SEVERITY_LEVEL, is_severe, is_severity, worst_first
from srgm_core.data.words import Words, fold, squeeze

__all__ = [
    "SAMPLES",
    "SEVERITY_LEVEL",
    "Calendar",
    "FailureData",
    "Floats",
    "InputError",
    "Ints",
    "Sample",
    "Words",
    "amounts",
    "by_name",
    "check_data",
    "check_kind",
    "check_level",
    "checked_levels",
    "counts",
    "floats",
    "fold",
    "frozen",
    "how_many",
    "is_severe",
    "is_severity",
    "listed",
    "map_groups",
    "non_negative",
    "number",
    "positive",
    "refuse_where",
    "sample",
    "squeeze",
    "time_text",
    "worst_first",
]
