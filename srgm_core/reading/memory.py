"""Read this week's file in the way that last week's was read."""

from collections.abc import Mapping
from typing import Any

from srgm_core.data import InputError
from srgm_core.reading.options import Options
from srgm_core.reading.pipeline import Attempt, attempt
from srgm_core.reading.questions import Question

# These say where one file stopped, which the next has passed.
_FOR_ONE_FILE = ("as_of", "end")


def attempt_as_before(content: bytes, before: Mapping[str, Any]) -> Attempt:
    """`before` is an earlier `Reading.to_dict()`. A file with other columns is read afresh."""
    columns, given, settled = (_part(before, key) for key in ("columns", "options", "settled"))
    options = {name: value for name, value in given.items() if name not in _FOR_ONE_FILE}
    # A series that was too short to rise has not shown that it is kept per period.
    known = [{name: value} for name, value in settled.items() if value != "per-period"]
    try:
        tried = attempt(content, Options.of(options))
        while isinstance(tried.outcome, Question):
            answer = next((c.options for c in tried.outcome.choices if c.options in known), None)
            if answer is None:
                break
            known.remove(dict(answer))
            options |= answer
            tried = attempt(content, Options.of(options))
    except InputError:
        return attempt(content, Options())
    alike = bool(columns) and columns.keys() <= tried.account.columns.keys()
    return tried if alike or not options else attempt(content, Options())


def _part(record: Mapping[str, Any], key: str) -> Mapping[str, Any]:
    return record[key] if isinstance(record.get(key), Mapping) else {}
