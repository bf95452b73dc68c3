"""Checks that turn a caller's lists into arrays of numbers, or raise `InputError`."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from srgm_core.data.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
_Array = TypeVar("_Array", bound=NDArray[Any])

# Far above any real count, and low enough that totals stay exact.
_LARGEST_COUNT = 10**9
# The largest time or effort. It is beyond any real unit, and its powers do not overflow.
_LARGEST_SCALE = 1e50


def frozen(array: _Array) -> _Array:
    """Make `array` read-only, and return it."""
    array.flags.writeable = False
    return array


def floats(values: ArrayLike, name: str) -> Floats:
    """Return `values` as floats of any shape, or raise InputError naming `name`.

    NaN and infinity are allowed. Dates are refused, since they have no clear unit.
    """
    if values is None or isinstance(values, bool):
        raise InputError(f"`{name}` is {values}. Give a number, or a list of numbers.")
    try:
        array = np.asanyarray(values)
        if array.dtype.kind not in "mMc":
            return np.asarray(_unmasked(array.astype(float, copy=False)))
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"`{name}` must hold numbers only ({error}). Correct it.") from None
    raise InputError(f"`{name}` holds {array.dtype} values. Give plain numbers, such as days.")


def checked_levels(levels: ArrayLike) -> Floats:
    """Return the levels of quantiles, in any shape, or raise InputError."""
    wanted = floats(levels, "levels")
    if not ((wanted > 0) & (wanted < 1)).all():
        raise InputError("`levels` must lie between 0 and 1. Give 0.9 for 90%.")
    return wanted


def amounts(values: ArrayLike, name: str, rows: int | None = None) -> Floats:
    """Return a read-only copy of a flat list of finite numbers of 0 or more, `rows` long."""
    array = floats(values, name).copy()
    if array.ndim != 1 or not array.size:
        raise InputError(f"`{name}` must be a flat list of numbers. Give at least one.")
    if rows is not None and array.size != rows:
        raise InputError(
            f"`{name}` has {array.size} values for {rows} rows. Give one for each row."
        )
    refuse_where(~np.isfinite(array) | (array < 0), array, name, "Give a number of 0 or more.")
    return frozen(array)


def times_or_efforts(values: ArrayLike, name: str, rows: int | None = None) -> Floats:
    """Like `amounts`, but also refuse a scale of time or effort at which curves overflow."""
    array = amounts(values, name, rows)
    if array.any() and not 1 / _LARGEST_SCALE < array.max() < _LARGEST_SCALE:
        raise InputError(f"`{name}` reaches {array.max():g}. Give it in a more usual unit.")
    return array


def counts(values: ArrayLike, name: str, rows: int | None = None) -> Ints:
    """Like `amounts`, for whole numbers."""
    array = amounts(values, name, rows)
    refuse_where(array != np.round(array), array, name, "Give a whole number.")
    refuse_where(array > _LARGEST_COUNT, array, name, f"Give a count up to {_LARGEST_COUNT:,}.")
    return frozen(array.astype(np.int64))


def _unmasked(array: Any) -> Any:
    """Return a masked array with NaN in its masked places, and any other array as it is."""
    return array.filled(np.nan) if hasattr(array, "filled") else array


def refuse_where(bad: NDArray[np.bool_], array: Floats, name: str, cure: str) -> None:
    """Raise InputError for the first value of `array` that `bad` marks, if there is one."""
    if bad.any():
        row = int(bad.argmax())
        raise InputError(f"Value {row + 1} of `{name}` is {array[row]:g}. {cure}")
