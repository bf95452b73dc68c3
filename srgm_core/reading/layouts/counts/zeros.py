"""A formula shows 0 for the weeks still to come, which would pass for reliability growth."""

import numpy as np

from srgm_core.data import Floats
from srgm_core.reading.account import Account
from srgm_core.reading.cells.numbers import Numbers
from srgm_core.reading.layouts.candidates import Roles
from srgm_core.reading.layouts.counts.axis import Axis
from srgm_core.reading.layouts.counts.series import Series
from srgm_core.reading.phrases import counted
from srgm_core.reading.questions import Choice, Question

# The defects that the zeros would have held at the lowest of the last three counts. Of the public
# series that end in zeros, none is above 6.
_ABRUPT = 12
_WORTH_A_NOTE = 3


def blanked_where_unfilled(
    found: Floats, extras: dict[str, Floats], roles: Roles, axis: Axis, numbers: Numbers
) -> Floats:
    """Last rows with no defects are blank if the cells that people type have nothing either."""
    parts = roles["severity-count"] + roles["component-count"]
    unfilled = [np.isnan(axis.summed(numbers.loosely(column))) for column in parts]
    if "effort" in extras:
        unfilled.append(~(extras["effort"] > 0))
    if "fixed" in extras and not unfilled:
        # Some people leave a week with no fixes blank throughout.
        blank = np.isnan(extras["fixed"])
        unfilled = [] if (blank & (found > 0)).any() else [blank]
    if not unfilled:
        return found
    to_come = _last_run(np.all(unfilled, axis=0) & ~(found > 0))
    return found if to_come.all() else np.where(to_come, np.nan, found)


def without_future(series: Series, account: Account) -> Series:
    """Ask about last zeros that come abruptly, with no effort or last day to vouch for them."""
    run = int(_last_run(series.found == 0).sum())
    before = series.found[: len(series.found) - run]
    if run < 2 or not before.size or "effort" in series.extras or account.settled.get("as_of"):
        return series
    rows = f"{counted(run, 'row')}, from {series.names()[-run]},"
    if len(before) > 2 and run * np.nanmin([*before[-3:], np.inf]) >= _ABRUPT:
        meaning = account.settle("missing", None)
        if meaning is None:
            raise Question(
                f"The last {rows} drop suddenly to no defects. Have they been tested?",
                [
                    Choice("No: they are still to come", {"missing": "untested"}),
                    Choice("Yes, and nothing was found", {"missing": "zero"}),
                ],
            )
        if meaning != "zero":
            account.note(f"Left out the last {rows} as not yet tested.")
            return series.keep(slice(len(before)))
    if run >= _WORTH_A_NOTE:
        account.note(
            f"The last {rows} count as testing that found nothing. If they are still to come, "
            "clear their cells."
        )
    return series


def _last_run(mask: np.ndarray) -> np.ndarray:
    """Only the unbroken run of true values at the end."""
    return np.logical_and.accumulate(mask[::-1])[::-1]
