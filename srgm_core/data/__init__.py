"""Observed failures and their calendar, the samples, and the checks of arguments.

Code outside this package imports only the names listed here.
"""

from srgm_core.data.arguments import (
    by_name,
    check_choice,
    check_flag,
    check_kind,
    check_level,
    is_number,
    listed,
    look_up,
    non_negative,
    number,
    positive,
    positive_integer,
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
    "check_choice",
    "check_data",
    "check_flag",
    "check_kind",
    "check_level",
    "checked_levels",
    "counts",
    "floats",
    "fold",
    "frozen",
    "is_number",
    "is_severe",
    "is_severity",
    "listed",
    "look_up",
    "map_groups",
    "non_negative",
    "number",
    "positive",
    "positive_integer",
    "refuse_where",
    "sample",
    "squeeze",
    "time_text",
    "worst_first",
]
