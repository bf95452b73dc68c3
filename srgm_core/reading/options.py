"""The choices that override what is detected. The command's flags are made from these fields."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import date, datetime
from types import MappingProxyType
from typing import Any, Self

from srgm_core.data import InputError
from srgm_core.reading.vocabulary import load

ROLES: dict[str, str] = load("choices")["roles"]
EVERY_TYPE = "*"
UNKNOWN_TYPES = "?"  # The issues whose type or labels say neither defect nor other work.
ALL_SHEETS = "*"
_YEARS = range(1900, 2201)  # A judgement: any other year is a typing error.


def _option(about: str, kind: str = "text") -> Any:
    return field(default=None, metadata={"about": about, "kind": kind})


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of `read`. None leaves one to be detected. `choices_of` lists fixed values."""

    sheet: str | None = _option("the workbook's sheet, by name; * joins those headed alike")
    table: str | None = _option("which of the tables side by side, counted from the left")
    encoding: str | None = _option("the text's encoding, such as utf-8 or cp1251")
    separator: str | None = _option("what separates the columns")
    decimal: str | None = _option("the decimal mark")
    dates: str | None = _option("the order within a date")
    dated_by: str | None = _option("which day of its period a row's date is")
    columns: Mapping[str, str] | None = _option("what a column holds", "mapping")
    values: str | None = _option("how the defects are counted")
    effort_values: str | None = _option("how the effort is counted")
    missing: str | None = _option("what a blank or missing period means")
    untested: tuple[str, ...] | None = _option("a period in which nobody tested", "list")
    outliers: str | None = _option("what to do with a value far above all others")
    undated: str | None = _option("what to do with defects that have no date")
    unversioned: str | None = _option("with a release chosen, what to do with unversioned issues")
    period: str | None = _option("the period that issues are counted in, or that a row stands for")
    type: tuple[str, ...] | None = _option("a type to count; * for all, ? for the unknown", "list")
    leave_out: tuple[str, ...] | None = _option("a status or resolution to leave out", "list")
    closed: tuple[str, ...] | None = _option("a further status that means closed", "list")
    severity: tuple[str, ...] | None = _option("a severity to count", "list")
    component: tuple[str, ...] | None = _option("a component to count", "list")
    version: tuple[str, ...] | None = _option("a version to count", "list")
    release: str | None = _option("the release to count, with its betas and patches")
    project: tuple[str, ...] | None = _option("a project to count", "list")
    released: date | None = _option("the day on which the release shipped", "date")  # noqa: RUF009
    start: date | None = _option("the first day of testing", "date")  # noqa: RUF009
    as_of: date | None = _option("the last day that the data covers", "date")  # noqa: RUF009
    end: float | None = _option("for failure times, the time at which the test ended", "number")
    confirm: tuple[str, ...] | None = _option("a guess to accept, by its key", "list")

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        """Check the options `given` as keywords, flags or JSON, or raise InputError."""
        kinds = {option.name: option.metadata["kind"] for option in fields(cls)}
        for name in (name for name in given if name not in kinds):
            raise InputError(f'There is no option "{name}". Use: {", ".join(kinds)}.')
        return cls(**{k: _checked(k, v, kinds[k]) for k, v in given.items() if v is not None})

    def plus(self, more: Mapping[str, Any]) -> Self:
        """Return these options with `more` in place of, or beside, them."""
        return self.of({**self.to_dict(), **more})

    def to_dict(self) -> dict[str, Any]:
        """Return the options that are set, as plain JSON values."""
        return {name: plain(value) for name, value in vars(self).items() if value is not None}


def choices_of(option: str) -> Mapping[str, str]:
    """Return the fixed values of `option` with their wording, or none if it takes any."""
    return load("choices").get(option, {})


def plain(value: Any) -> Any:
    """Return an option's value as plain JSON."""
    if isinstance(value, Mapping | tuple):
        return dict(value) if isinstance(value, Mapping) else list(value)
    return value.isoformat() if isinstance(value, date) else value


def _checked(name: str, value: Any, kind: str) -> Any:
    convert, wanted = _KINDS[kind]
    try:
        value = convert(value)
        if name == "encoding":
            wanted = "a known encoding, such as utf-8 or cp1252"
            "".encode(value)  # This refuses the codecs that are not for text.
            return codecs.lookup(value).name
    except (AttributeError, LookupError, TypeError, ValueError):
        raise InputError(f"The option {name} cannot be {value!r}. Give {wanted}.") from None
    if name == "separator":
        value = {"\t": "tab", " ": "space"}.get(value, value)
    allowed, given = (ROLES, value.values()) if name == "columns" else (choices_of(name), [value])
    for each in (each for each in given if allowed and each not in allowed):
        listed = ", ".join(f'"{choice}"' for choice in allowed)
        raise InputError(f'The option {name} cannot be "{each}". Use one of: {listed}.')
    return value


def _day(value: Any) -> date:
    day = value if isinstance(value, date) else date.fromisoformat(value)
    if day.year not in _YEARS:
        raise ValueError(day)
    return day.date() if isinstance(day, datetime) else day


_KINDS: dict[str, tuple[Any, str]] = {
    "text": (str, "text"),
    "number": (float, "a number"),
    "date": (_day, "a date such as 2026-03-27"),
    "list": (lambda v: (v,) if isinstance(v, str) else tuple(map(str, v)), "a list of names"),
    "mapping": (
        lambda v: MappingProxyType({str(name): str(role) for name, role in v.items()}),
        "each column's name with its role",
    ),
}
