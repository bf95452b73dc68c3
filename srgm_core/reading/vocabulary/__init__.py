"""What a header says that its column holds, by the word lists in the TOML files beside this."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.resources import files
from types import SimpleNamespace
from typing import Any

from srgm_core.data import SEVERITY_LEVEL, Words, fold, squeeze


@cache
def load(name: str) -> dict[str, Any]:
    """Return the contents of "words", "trackers" or "choices"."""
    return tomllib.loads(files(__package__).joinpath(f"{name}.toml").read_text(encoding="utf-8"))


def _word_lists(section: str, *, plurals: bool = False) -> dict[str, Words]:
    lists, others = load("words")[section], load("words")["headers"] | load("words")["nouns"]
    return {name: Words(text.format_map(others), plurals=plurals) for name, text in lists.items()}


words = SimpleNamespace(
    **_word_lists("headers"), **_word_lists("nouns", plurals=True), **_word_lists("values")
)
UNITS = _word_lists("units")

# The column names of SFRAT and C-SFRAT, and the papers' m(t).
_CODES = {"e": "effort", "ft": "failure-time", "if": "gap"}
_FOUND_CODES = ("fc", "cfc", "m t")
# A header that has the words of several roles gets the first of them.
_ROLE_WORDS = (
    ("length", words.LENGTH),
    ("gap", words.GAPS),
    ("failure-time", words.FAILURE_TIMES),
    ("fixed", words.FIXED),
    ("severity-count", SEVERITY_LEVEL),
    ("found", words.DEFECTS),
    ("effort", words.EFFORT),
    ("period", words.DATE),
    ("found", words.FOUND),
)
_OWN_WORDS = {
    "found": (words.DEFECTS, words.FOUND),
    "effort": (words.EFFORT, words.TESTING),
    "length": (words.LENGTH, words.PERIOD, words.TESTING),
}
_NEUTRAL = (words.COUNT, words.TOTAL, words.RUNNING, words.FILLER, *UNITS.values())
_EXPLAINED = (
    *(words.NOT_OBSERVED, words.QUALIFIERS, words.DEFECTS, words.FOUND, words.FIXED, words.EFFORT),
    *(words.OTHER_WORK, words.STATISTIC, words.PER_PERIOD, words.PASSED, words.COVERAGE),
    *(SEVERITY_LEVEL, *_NEUTRAL),
)
_PROVISO = re.compile(r"(?i)\b(?:not )?(?:ex|in)cl(?:\.|uding|udes)?\s[^)]*")
_RATE = re.compile(r" per (?:\d|tester|person|test$|test case)")
# What flattening JSON into columns leaves around a name, as in "fields.status.name".
_JSON_PATH = re.compile(r"^(?:fields|issue|node)\.|[./]\d+(?=[./]|$)|[./](?:name|value)$")
# Words that add nothing to a folded name, as in "defect severity level".
_PADDING = re.compile(r"^(?:defect|bug|issue|ticket|incident|current|cf) | (?:name|level|#)$")


def mentions(text: str, *lists: Words) -> bool:
    """Tell whether `text` contains a phrase from any of `lists`."""
    return any(phrases.within(text) for phrases in lists)


@lru_cache(maxsize=4096)
def role_named(header: str) -> str | None:
    """Return the role that `header` suggests in a table of numbers: maybe "ignore", or None."""
    header = _PROVISO.sub("", header)
    if fold(header) in (*_CODES, *_FOUND_CODES):
        return _CODES.get(fold(header), "found")
    if fields_named(fold(header).partition("count of ")[2]) & {"id", "title", "type"}:
        return "found"  # A pivot table's "Count of Issue key".
    if words.COVERAGE.within(header):
        return "coverage"
    unobserved = words.NOT_OBSERVED.within(header) or words.STATISTIC.within(header.split("(")[0])
    other_work = words.OTHER_WORK.within(header) and not words.DEFECTS.within(header)
    if unobserved or other_work or header in words.ROW_NUMBER:
        return "ignore"
    header = re.sub(r"(?i)\bto date\b", "cumulative", header)
    for role, phrases in _ROLE_WORDS:
        if phrases.within(header):
            return "ignore" if _is_cancelled(role, header) else role
    if mentions(header, *UNITS.values(), words.PERIOD, words.TIME):
        return "found" if header.lower().endswith("ly count") else "period"
    return "found" if mentions(header, words.COUNT, words.TOTAL, words.RUNNING) else None


def _is_cancelled(role: str, header: str) -> bool:
    """Tell whether another word rules out `role`, as in "Fix hours" or "Bugs per tester"."""
    return {
        "effort": mentions(header, words.NOT_TESTING),
        "found": mentions(header, words.HOURS) or bool(_RATE.search(fold(header))),
        "fixed": mentions(header, words.HOURS, words.TIME, SEVERITY_LEVEL),
        "severity-count": mentions(header, words.HOURS),
    }.get(role, role == "length" and not says_only(role, header))


def says_only(role: str, header: str) -> bool:
    """Tell whether no word narrows the role: "Defects found", but not "Defects retested"."""
    return all(mentions(word, *_OWN_WORDS[role], *_NEUTRAL) for word in fold(header).split())


@lru_cache(maxsize=4096)
def unknown_words(header: str) -> frozenset[str]:
    """Return the words of `header` that no list explains, such as the name of a component."""
    rest = _PROVISO.sub("", header)
    for known in _EXPLAINED:
        rest = known.removed_from(rest)
    return frozenset(word for word in rest.split() if word.isalpha())


def unit_named(text: str) -> str | None:
    """Return the unit of time that `text` names, such as "week", or None."""
    return next((unit for unit, names in UNITS.items() if names.within(text)), None)


def is_known(header: str) -> bool:
    """Tell whether `header` names a tracker's field, or suggests a role."""
    return bool(fields_named(header)) or role_named(header) is not None


def is_custom(header: str) -> bool:
    """Tell whether `header` is one of Jira's custom fields, which have their name in brackets."""
    return mentions(header.replace("（", "(").partition("(")[0], words.CUSTOM_FIELD)


@lru_cache(maxsize=4096)
def fields_named(header: str) -> frozenset[str]:
    """Return the fields that `header` may stand for: "Custom field (Severity)" is a severity."""
    outside, _, inside = header.replace("（", "(").partition("(")
    name = inside if is_custom(header) else outside
    spellings = (header, name, _JSON_PATH.sub("", header), _PADDING.sub("", fold(name)))
    return frozenset(next(filter(None, (_fields().get(squeeze(s)) for s in spellings)), ()))


@cache
def _fields() -> dict[str, set[str]]:
    fields = defaultdict(set)
    for tracker in load("trackers").values():
        for field, names in tracker["headers"].items():
            for name in names.split(","):
                fields[squeeze(name)].add(field)
    return fields


def tracker_of(headers: Iterable[str]) -> tuple[str, dict[str, Any]]:
    """Return the name and entry of the tracker with most marks among `headers`, or the generic."""
    *known, generic = load("trackers").items()
    names = list(headers)
    scores = [sum(map(Words(tracker["marks"]).__contains__, names)) for _, tracker in known]
    return known[scores.index(max(scores))] if max(scores) else generic
