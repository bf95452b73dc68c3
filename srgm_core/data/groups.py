"""Counts by label, such as `{"severity": {"Critical": ...}}`, and their checks."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any

import numpy as np

from srgm_core.data.arguments import by_name, number
from srgm_core.data.arrays import Ints, counts, refuse_where
from srgm_core.data.errors import InputError

Groups = Mapping[str, Mapping[str, Ints]]
"""For each grouping and each of its labels, a count for every row."""
GroupTotals = Mapping[str, Mapping[str, int]]
"""For each grouping and each of its labels, one count."""


def map_groups(groups: Mapping[str, Mapping[str, Any]], change: Callable[[Any], Any]) -> Any:
    """Return a read-only copy of `groups`, with `change` applied to the value of each label."""
    return MappingProxyType(
        {
            str(grouping): MappingProxyType({str(k): change(v) for k, v in by_label.items()})
            for grouping, by_label in groups.items()
        }
    )


def plain_groups(groups: Mapping[str, Mapping[str, Any]]) -> dict[str, dict[str, Any]]:
    """Return `groups` as plain JSON values."""
    return {
        grouping: {label: np.asarray(value).tolist() for label, value in by_label.items()}
        for grouping, by_label in groups.items()
    }


def checked_groups(groups: Any, totals: Ints | None, name: str, total_name: str) -> Groups:
    """Check the argument `name`: in each row, a grouping's labels add up to at most `totals`."""
    given = _as_mappings(groups, name, '{"severity": {"Critical": [1, 0, 2]}}')
    if totals is None:
        return _empty(given, name, total_name)
    checked: Groups = map_groups(given, lambda column: counts(column, name, len(totals)))
    for grouping, by_label in checked.items():
        labelled = np.sum([np.zeros(len(totals)), *by_label.values()], axis=0)
        cure = f"That is more than the row's {total_name}. Count each failure under one label."
        refuse_where(labelled > totals, labelled, f"{grouping} (summed)", cure)
    return checked


def checked_open_counts(open_now: Any, open_groups: Any) -> tuple[int | None, GroupTotals]:
    """Check the arguments `open_now` and `open_groups`."""
    given = _as_mappings(open_groups, "open_groups", '{"severity": {"Critical": 2}}')
    if open_now is None:
        return None, _empty(given, "open_groups", "open_now")
    total = _one_count(open_now, "open_now")
    checked: GroupTotals = map_groups(given, lambda value: _one_count(value, "open_groups"))
    for grouping, by_label in checked.items():
        if sum(by_label.values()) > total:
            raise InputError(
                f"The open defects by {grouping} add up to more than `open_now`, which is "
                f"{total}. Count each defect under one label."
            )
    return total, checked


def _one_count(value: Any, name: str) -> int:
    return int(counts([number(value, name)], name)[0])


def _as_mappings(groups: Any, name: str, example: str) -> dict[str, dict[str, Any]]:
    return {
        grouping: by_name(by_label, name, example)
        for grouping, by_label in by_name(groups, name, example).items()
    }


def _empty(given: Mapping[str, Any], name: str, total_name: str) -> Any:
    """Return no groups, or raise InputError if some were `given` without their total."""
    if given:
        raise InputError(f"`{name}` divides `{total_name}` by label. Give `{total_name}` too.")
    return MappingProxyType({})
