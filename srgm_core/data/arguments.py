"""Checks of a caller's arguments, so that a wrong kind of value raises `InputError`."""

import math
from collections.abc import Iterable
from numbers import Real
from typing import Any

from srgm_core.data.errors import InputError


def number(value: Any, name: str) -> float:
    """It may be infinite."""
    if not isinstance(value, Real) or math.isnan(value):
        raise InputError(f"`{name}` is {value!r}. Give a number.")
    return float(value)


def how_many(value: Any, name: str) -> int:
    if not (number(value, name) >= 1 and float(value).is_integer()):
        raise InputError(f"`{name}` is {value!r}. Give a whole number of 1 or more.")
    return int(value)


def check_level(level: Any) -> None:
    if not 0 < number(level, "level") < 1:
        raise InputError(f"A level of {level:g} is not possible. Give a share, such as 0.9.")


def check_kind(value: Any, kind: Any, name: str, example: str) -> None:
    if not isinstance(value, kind):
        raise InputError(
            f"`{name}` is of the wrong kind ({type(value).__name__}). Pass `{example}`."
        )


def listed(given: Any, default: Iterable[Any] = ()) -> list[Any]:
    """One item or many, as a list. Text is one item."""
    if given is None:
        return list(default)
    many = isinstance(given, Iterable) and not isinstance(given, str)
    return list(given) if many else [given]


def by_name(given: Any, name: str, example: str) -> dict[str, Any]:
    """A mapping, or anything else with `items`, such as a pandas Series. None is empty."""
    if given is not None and not hasattr(given, "items"):
        raise InputError(f"`{name}` must map names to values. Give it as {example}.")
    return {} if given is None else dict(given.items())
