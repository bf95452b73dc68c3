"""Checks of a caller's arguments, so that a wrong kind of value raises `InputError`."""

import math
from collections.abc import Iterable
from numbers import Real
from typing import Any

from srgm_core.data.errors import InputError


def number(value: Any, name: str) -> float:
    """Return `value` as a float, or raise InputError naming `name`. Infinity is allowed."""
    if not isinstance(value, Real) or math.isnan(value):
        raise InputError(f"`{name}` is {value!r}. Give a number.")
    return float(value)


def non_negative(value: Any, name: str) -> float:
    """Return `value` as a finite float of 0 or more, or raise InputError naming `name`."""
    if not 0 <= number(value, name) < math.inf:
        raise InputError(f"`{name}` is {value:g}. Give a number of 0 or more.")
    return float(value)


def positive(value: Any, name: str) -> float:
    """Return `value` as a finite float above 0, or raise InputError naming `name`."""
    if not 0 < number(value, name) < math.inf:
        raise InputError(f"`{name}` is {value:g}. Give a number above 0.")
    return float(value)


def how_many(value: Any, name: str) -> int:
    """Return `value` as a whole number of 1 or more, or raise InputError naming `name`."""
    if not (number(value, name) >= 1 and float(value).is_integer()):
        raise InputError(f"`{name}` is {value!r}. Give a whole number of 1 or more.")
    return int(value)


def check_level(level: Any) -> None:
    """Raise InputError unless `level` is a share between 0 and 1."""
    if not 0 < number(level, "level") < 1:
        raise InputError(f"A level of {level:g} is not possible. Give a share, such as 0.9.")


def check_kind(value: Any, kind: Any, name: str, example: str) -> None:
    """Raise InputError unless `value` is of `kind`. `example` shows what to pass."""
    if not isinstance(value, kind):
        raise InputError(
            f"`{name}` is of the wrong kind ({type(value).__name__}). Pass `{example}`."
        )


def listed(given: Any, default: Iterable[Any] = ()) -> list[Any]:
    """Return one item or many as a list. Text is one item, and None gives `default`."""
    if given is None:
        return list(default)
    many = isinstance(given, Iterable) and not isinstance(given, str)
    return list(given) if many else [given]


def by_name(given: Any, name: str, example: str) -> dict[str, Any]:
    """Return a mapping, or a pandas Series, as a dict. None gives an empty one."""
    if given is not None and not hasattr(given, "items"):
        raise InputError(f"`{name}` must map names to values. Give it as {example}.")
    return {} if given is None else dict(given.items())


def time_text(t: float, *, at_least: bool = False) -> str:
    """Write a time for a message, as "2.29" or "2,000,000". `at_least` never rounds it down."""
    if not 0.1 <= abs(t) < 1e15:
        return f"{t:.3g}"
    return f"{math.ceil(t * 100 - 1e-6) / 100 if at_least else round(t, 2):,.15g}"
