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
    """Return the contents of one of the TOML files, such as "words"."""
    return tomllib.loads(files(__package__).joinpath(f"{name}.toml").read_text(encoding="utf-8"))


def _word_lists(section: str, *, plurals: bool = False) -> dict[str, Words]:
    lists, others = load("words")[section], load("words")["headers"] | load("words")["nouns"]
    return {name: Words(text.format_map(others), plurals=plurals) for name, text in lists.items()}


_LISTS = _word_lists("headers") | _word_lists("nouns", plurals=True) | _word_lists("values")
_LISTS["SEVERITY_LEVEL"] = SEVERITY_LEVEL
words = SimpleNamespace(**_LISTS)
UNITS = _word_lists("units")
_PATTERNS = {name: re.compile(text.replace("\n", "")) for name, text in load("patterns").items()}
patterns = SimpleNamespace(**_PATTERNS)
_ROLES = load("words")["roles"]
_NEUTRAL = [*(_LISTS[name] for name in _ROLES["neutral"]), *UNITS.values()]


def mentions(text: str, *lists: Words) -> bool:
    """Tell whether `text` contains a phrase from any of `lists`."""
    return any(phrases.within(text) for phrases in lists)


@lru_cache(maxsize=4096)
def role_named(header: str) -> str | None:
    """Return the role that `header` suggests in a table of numbers: maybe "ignore", or None."""
    header = patterns.PROVISO.sub("", header)
    if role := _ROLES["codes"].get(fold(header)):
        return role
    if fields_named(fold(header).partition("count of ")[2]) & {"id", "title", "type"}:
        return "found"  # A pivot table's "Count of Issue key".
    if words.COVERAGE.within(header):
        return "coverage"
    unobserved = words.NOT_OBSERVED.within(header) or words.STATISTIC.within(header.split("(")[0])
    other_work = words.OTHER_WORK.within(header) and not words.DEFECTS.within(header)
    if unobserved or other_work or header in words.ROW_NUMBER:
        return "ignore"
    header = re.sub(r"(?i)\bto date\b", "cumulative", header)
    for name, role in _ROLES["first"].items():
        if _LISTS[name].within(header):
            return "ignore" if _is_cancelled(role, header) else role
    if mentions(header, *UNITS.values(), words.PERIOD, words.TIME):
        return "found" if header.lower().endswith("ly count") else "period"
    return "found" if mentions(header, words.COUNT, words.TOTAL, words.RUNNING) else None


def _is_cancelled(role: str, header: str) -> bool:
    """Tell whether another word rules out `role`, as in "Fix hours" or "Bugs per tester"."""
    if role in ("effort", "length"):
        return words.NOT_TESTING.within(header) if role == "effort" else not says_only(role, header)
    rate = role == "found" and patterns.RATE.search(fold(header))
    narrowed = role == "fixed" and mentions(header, words.TIME, SEVERITY_LEVEL)
    hours = role in ("found", "fixed", "severity-count") and words.HOURS.within(header)
    return bool(rate or narrowed or hours)


def says_only(role: str, header: str) -> bool:
    """Tell whether no word narrows the role: "Defects found", but not "Defects retested"."""
    own = [_LISTS[name] for name in _ROLES["own"][role]]
    return all(mentions(word, *own, *_NEUTRAL) for word in fold(header).split())


@lru_cache(maxsize=4096)
def unknown_words(header: str) -> frozenset[str]:
    """Return the words of `header` that no list explains, such as the name of a component."""
    rest = patterns.PROVISO.sub("", header)
    for known in [_LISTS[name] for name in _ROLES["explained"]] + _NEUTRAL:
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
    bare = patterns.JSON_PATH.sub("", header), patterns.PADDING.sub("", fold(name))
    found = (_fields().get(squeeze(spelling)) for spelling in (header, name, *bare))
    return frozenset(next(filter(None, found), ()))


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
