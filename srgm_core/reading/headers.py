"""What a header says that its column holds, in a table of counts or failure times."""

from srgm_core.reading import vocabulary as words
from srgm_core.reading.cells.words import fold
from srgm_core.reading.trackers import fields_named

# The column names of SFRAT and C-SFRAT.
_CODES = {"fc": "found", "cfc": "found", "e": "effort", "ft": "failure-time", "if": "gap"}
MEASURES = frozenset({"found", "fixed", "effort", "coverage", "severity-count"})


def role_named(header: str) -> str | None:
    """The role that the header suggests, "ignore" for a known irrelevance, or None."""
    if fold(header) in _CODES:
        return _CODES[fold(header)]
    if header in words.ROW_NUMBER:
        return "ignore"
    if words.COVERAGE.within(header):
        return "coverage"
    if words.NOT_OBSERVED.within(header) or words.STATISTIC.within(header.partition("(")[0]):
        return "ignore"
    for role, vocabulary in (
        ("length", words.LENGTH),
        ("gap", words.GAPS),
        ("failure-time", words.FAILURE_TIMES),
        ("fixed", words.FIXED),
        ("severity-count", words.SEVERITY_LEVEL),
        ("found", words.DEFECTS),
        ("effort", words.EFFORT),
        ("period", words.DATE),
        ("found", words.FOUND),
    ):
        if vocabulary.within(header):
            # "Fix hours" and "defects per tester" are neither defects nor testing effort.
            mixed = role in ("fixed", "severity-count", "found") and words.HOURS.within(header)
            return "ignore" if mixed else role
    if unit_named(header) or words.PERIOD.within(header) or words.TIME.within(header):
        return "found" if header.lower().endswith("ly count") else "period"
    if any(vocabulary.within(header) for vocabulary in (words.COUNT, words.TOTAL, words.RUNNING)):
        return "found"
    return None


def unit_named(text: str) -> str | None:
    return next((unit for unit, names in words.UNITS.items() if names.within(text)), None)


def is_known(header: str) -> bool:
    return bool(fields_named(header)) or role_named(header) is not None
