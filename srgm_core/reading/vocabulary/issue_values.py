"""What an issue's type, labels, status and resolution say about it."""

import re
from typing import Literal

from srgm_core.data import SEVERITY_LEVEL, Words, fold
from srgm_core.reading.vocabulary import mentions, words

_SEVERITY = re.compile(r"(?i)(?:severity|sev|priority|prio)\W+(\w.*)|([SP]\d)\b.*")
_COMPONENT = re.compile(r"(?i)(?:component|area|module|subsystem)\s*[:/-]+\s*(\w.*)")
_PULL_ADDRESS = re.compile(r"/(?:pulls?|merge_requests|pull-requests)/\d+/?$|^PR_\w{8,}")
_LONGEST_PHRASE = 5  # Words, as in "Lässt sich gar nicht reproduzieren".


def is_defect(name: str) -> bool:
    """Tell whether a type or label, such as "Bug" or "kind/bug", marks a defect."""
    named = words.DEFECT.within(name) and not words.DENIAL.within(name)
    return (named or _unscoped(name) in words.DEFECT_ALONE) and not _COMPONENT.fullmatch(name)


def is_plain_defect(name: str) -> bool:
    """Tell whether `name` is only a word for defect, and so not "UI bug" or "Regression"."""
    return name in words.DEFECT or (name in words.DEFECT_ALONE and not is_symptom(name))


def is_symptom(label: str) -> bool:
    """Tell whether `label` is one, such as "crash", that teams put on only some defects."""
    return _unscoped(label) in words.SYMPTOM


def is_other_work(name: str) -> bool:
    """Tell whether a type or label marks work that is not a defect, such as a story."""
    return mentions(name, words.REQUEST, words.OTHER_TYPES) and not is_defect(name)


def is_request(name: str) -> bool:
    """Tell whether all of `name` means a wish or task: "Change request", but not "Task list"."""
    parts = map(SEVERITY_LEVEL.removed_from, re.split(r"[/,]", name))
    return mentions(name, words.REQUEST) and not any(_other_words(p, words.REQUEST) for p in parts)


def is_pull_request(value: str) -> bool:
    """Tell whether a type, an address or a GitHub node ID is that of a pull request."""
    return bool(_PULL_ADDRESS.search(value)) or (len(value) < 20 and value in words.PULL_REQUEST)


def rejects(outcome: str, *, strictly: bool = False) -> bool:
    """Tell whether a status, resolution or label marks a duplicate or an invalid report.

    The phrase must be the point of the text: "Duplicate of 12" rejects, and "Stopped duplicate
    rows" does not. One unknown word may stand beside it, unless `strictly`.
    """
    if words.NOT_REJECTED.within(outcome):
        return False
    short = len(outcome.split()) <= _LONGEST_PHRASE
    if short and words.REPRODUCE.within(outcome) and words.UNABLE.within(outcome):
        return not strictly or words.REJECTION.within(outcome)
    first_clause = re.split(r"[:;,.(]| [-–] ", outcome)[0]
    return any(
        words.REJECTION.within(text) and _other_words(text, words.REJECTION) <= (not strictly)
        for text in (outcome, first_clause)
    )


def label_rejects(label: str) -> bool:
    """Like `rejects`, for a label. "status: duplicate" rejects, and "duplicate-rows" is a topic."""
    return not _COMPONENT.fullmatch(label) and rejects(_unscoped(label), strictly=True)


def may_reject(label: str) -> bool:
    """Tell whether `label` mentions a duplicate, as "possible duplicate" does."""
    return words.DUPLICATE.within(label) and not words.NOT_REJECTED.within(label)


def state_of(outcome: str) -> Literal["open", "closed", "either", "unknown"]:
    """Return what a status or resolution says about whether its issue is still open."""
    if fold(outcome).startswith("closed") or words.NOT_PLANNED.within(outcome) or rejects(outcome):
        return "closed"
    if words.CLOSED.within(outcome) and not words.PENDING.within(outcome):
        return "closed"
    if mentions(outcome, words.OPEN, words.PENDING):
        return "open"
    return "either" if words.EITHER.within(outcome) else "unknown"


def scoped_value(labels: tuple[str, ...], grouping: str) -> tuple[str, ...]:
    """Return the values for `grouping` in labels such as "severity::2" or "area/network"."""
    matches = map((_SEVERITY if grouping == "severity" else _COMPONENT).fullmatch, labels)
    return tuple(match[match.lastindex or 0] for match in matches if match)


def _unscoped(label: str) -> str:
    return re.split(r"[:/]|^\w-", label.strip(":/"))[-1]


def _other_words(text: str, phrases: Words) -> int:
    """Count the words of `text` that are not among `phrases`, fillers or issue numbers."""
    rest = words.VALUE_FILLER.removed_from(phrases.removed_from(re.sub(r"\b[A-Z]+-\d+", "", text)))
    # Chinese and Japanese have no spaces, and about two characters to a word.
    return sum(1 + len(word) // 3 * (word > "\u3040") for word in rest.split() if word.isalpha())
