"""The release dates worth considering, and the first of them at which something holds."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from srgm_core.data import FailureData, Floats

_FEWEST_STEPS_AHEAD = 26
_LONGEST_WAIT = 3
"""No date is given beyond this many times the length of the test so far."""


def usual_step(data: FailureData) -> float:
    """The length of a typical row, which is the grain of every date given."""
    if data.kind == "counts":
        whole_rows = data.widths[:-1] if len(data) > 1 else data.widths
        return float(np.sort(whole_rows)[len(whole_rows) // 2])
    rough = data.end / 25
    power = 10 ** np.floor(np.log10(rough))
    return float(power * max(n for n in (1, 2, 5) if n * power <= rough * (1 + 1e-9)))


def horizon(data: FailureData) -> float:
    return data.end + max(_LONGEST_WAIT * data.end, _FEWEST_STEPS_AHEAD * usual_step(data))


def release_dates(data: FailureData, last: float, most: int = 4000) -> Floats:
    """Now, then the end of each coming row until `last`; only every few if there are many."""
    step, origin = usual_step(data), 0.0
    if data.kind == "counts":
        unfinished = data.widths[-1] < step * (1 - 1e-6)
        origin = data.end - data.widths[-1] if unfinished else data.end
    first = np.floor((data.end - origin) / step + 1e-6) + 1
    final = max(first, np.ceil((last - origin) / step - 1e-6))
    stride = np.ceil((final - first + 1) / most)
    return np.r_[data.end, origin + step * np.arange(first + stride - 1, final + stride, stride)]


def first_where(values: Floats, holds: Callable[[Floats], NDArray[np.bool_]]) -> float | None:
    """The first of `values` at which `holds`, looked for coarsely and then finely."""
    stride = int(np.sqrt(len(values)))
    coarse = np.r_[np.arange(0, len(values) - 1, stride), len(values) - 1]
    found = holds(values[coarse])
    if not found.any():
        return None
    reached = coarse[found.argmax()]
    near = values[max(reached - stride + 1, 0) : reached + 1]
    return float(near[holds(near).argmax()])
