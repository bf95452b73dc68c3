"""Checks of a caller's arguments, so that a wrong kind of value raises `InputError`."""

import math
import sys
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np

from srgm_core.data.errors import InputError

_Value = TypeVar("_Value")


def is_number(value: Any) -> bool:
    """Tell whether `value` is a number that a float can hold. Infinity is; NaN and True are not."""
    if isinstance(value, bool) or not isinstance(value, Real):
        return False
    return abs(value) <= sys.float_info.max if isinstance(value, int) else not math.isnan(value)


def number(value: Any, name: str) -> float:
    """Return `value` as a float, or raise InputError naming `name`. Infinity is allowed."""
    if not is_number(value):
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


def positive_integer(value: Any, name: str, most: float = math.inf) -> int:
    """Return `value` as a whole number from 1 to `most`, or raise InputError naming `name`."""
    if not (is_number(value) and 1 <= value <= most and float(value).is_integer()):
        allowed = "of 1 or more" if most == math.inf else f"from 1 to {most:,}"
        raise InputError(f"`{name}` is {value!r}. Give a whole number {allowed}.")
    return int(value)


def check_flag(value: Any, name: str) -> None:
    """Raise InputError naming `name` unless `value` is True or 1, or False, 0 or None."""
    if value is not None and not (isinstance(value, Integral | np.bool_) and value in (0, 1)):
        raise InputError(f"`{name}` is {value!r}. Give True or False.")


def check_choice(key: Any, choices: Iterable[str], what: str) -> None:
    """Raise InputError unless `key` is one of `choices`. `what` names the kind of thing chosen."""
    choices = list(choices)
    if not isinstance(key, str) or key not in choices:
        raise InputError(f'There is no {what} "{key}". Choose from: {", ".join(choices)}.')


def look_up(key: Any, choices: Mapping[str, _Value], what: str) -> _Value:
    """Return `choices[key]`, or raise InputError as `check_choice` does."""
    check_choice(key, choices, what)
    return choices[key]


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
    if not 0.1 <= abs(t) < 1e15:  # Two decimals would show too few digits, or too many.
        return f"{t:.3g}"
    return f"{math.ceil(t * 100 - 1e-6) / 100 if at_least else round(t, 2):,.15g}"
