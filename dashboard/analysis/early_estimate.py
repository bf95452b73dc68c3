"""The estimate made before testing: from what the user entered, and as a project keeps it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

from dashboard import wording
from dashboard.store import Project
from dashboard.store.settings import PriorSetting
from srgm_core import EarlyEstimate, InputError
from srgm_core.estimation import PHASES, ROME_FACTORS
from srgm_core.reading import read_past_projects

Entries = Mapping[str, str]
"""What is in each field, by its name in the address."""

PHASE_FIELDS = {phase.split()[0]: phase for phase in PHASES}
# Servers refuse an address of about 4,000 characters.
_LONGEST_TABLE = 3400
# The Rayleigh curve through the phases has two parameters, and needs one phase more.
_FEWEST_PHASES = 3


@dataclass(frozen=True)
class Method:
    """One way to make the estimate, and the fields of the form that it reads."""

    label: str
    source: str
    """What the estimate comes from, in words that follow "from"."""
    fields: tuple[str, ...]
    estimate: Callable[[Entries], EarlyEstimate | None]
    """None until enough has been entered."""


def _numbers(entries: Entries) -> dict[str, float]:
    try:
        return {name: float(text.replace(",", "")) for name, text in entries.items()}
    except ValueError:
        raise InputError("One of the entries is not a number. Correct it.") from None


def _from_phases(entries: Entries) -> EarlyEstimate | None:
    if len(found := _numbers(entries)) < _FEWEST_PHASES:
        return None
    if missing := [name for name in list(PHASE_FIELDS)[: len(found)] if name not in found]:
        raise InputError(
            f"The {PHASE_FIELDS[missing[0]]} phase is empty, but a later one is not. Enter its "
            "defects, or choose another method if they were not counted."
        )
    return EarlyEstimate.from_phases([found[name] for name in PHASE_FIELDS if name in found])


def _from_past(entries: Entries) -> EarlyEstimate | None:
    if len(quote(table := entries.get("past", ""))) > _LONGEST_TABLE:
        raise InputError(
            "The table is too long to keep in the address. Shorten names or drop rows."
        )
    return EarlyEstimate.from_past_projects(**read_past_projects(table)) if table else None


def _from_factors(entries: Entries) -> EarlyEstimate | None:
    given: dict[str, Any] = _numbers(entries)
    if not all(given.values()):
        raise InputError("One of the entries is 0. They are multiplied, so each must be above 0.")
    factors = {name: given.pop(name) for name in ROME_FACTORS if name in given}
    is_complete = {"kloc", "density"} <= given.keys()
    return EarlyEstimate.from_factors(factors=factors, **given) if is_complete else None


def _from_range(entries: Entries) -> EarlyEstimate | None:
    ends = _numbers(entries)
    return EarlyEstimate(ends["low"], ends["high"]) if len(ends) == 2 else None


METHODS = {
    "past": Method("Our past projects", "past projects", ("past",), _from_past),
    "phases": Method(
        "Defects found in reviews so far", "earlier phases", tuple(PHASE_FIELDS), _from_phases
    ),
    "factors": Method(
        "Size and Rome Laboratory factors",
        "size and factors",
        ("kloc", "density", "within", *ROME_FACTORS),
        _from_factors,
    ),
    "range": Method("A range of our own", "your own range", ("low", "high"), _from_range),
}


def method_in(entries: Entries) -> str:
    """Return the key of the chosen method, or of the first one."""
    return entries["method"] if entries.get("method") in METHODS else next(iter(METHODS))


def _used(entries: Entries) -> dict[str, str]:
    """Return the chosen method's entries that are filled in."""
    fields = METHODS[method_in(entries)].fields
    return {name: entries[name] for name in fields if entries.get(name, "").strip()}


def estimate_from(entries: Entries) -> EarlyEstimate | None:
    """Return the chosen method's estimate, or None until enough has been entered."""
    return METHODS[method_in(entries)].estimate(_used(entries))


def prior_setting(entries: Entries) -> PriorSetting:
    """Return the estimate as a project stores it. Raises InputError if there is none."""
    if (estimate := estimate_from(entries)) is None:
        raise InputError("There is no estimate to use yet. Fill in the form first.")
    entered = {"method": method_in(entries), **_used(entries)}
    return PriorSetting(low=estimate.low, high=estimate.high, entries=entered)


def saved_prior(project: Project) -> EarlyEstimate | None:
    """Return the project's estimate, if it has one."""
    return project.settings.prior.estimate if project.settings.prior else None


def saved_entries(project: Project) -> dict[str, str]:
    """Return the entries from which the project's estimate was made."""
    return project.settings.prior.entries if project.settings.prior else {}


def rough(defects: float) -> str:
    """Return a number of defects to two significant digits, and whole."""
    return wording.number(round(wording.rough(defects, 2)))


def range_words(estimate: EarlyEstimate) -> str:
    """Return words such as "120 to 480"."""
    return f"{rough(estimate.low)} to {rough(max(estimate.high, 1))}"
