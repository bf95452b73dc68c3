"""Turn the files that people have into `FailureData`.

`formats` makes grids of text from a file, `tables` finds the table in a grid, and `layouts` tells
what its rows are. Then come three steps:

1. `evidence` gathers the facts about each column, and `issues.values` about each value.
2. `rules` decides by an ordered table of rules: `margins` and `counts.column_rules` for a table of
   numbers, and `margins`, `issues.column_rules` and `issues.row_rules` for a list of issues.
3. `decisions` records each decision with its reason.

Where several readings are plausible, a rule either raises a `Question` or records a guess.
`pipeline` then reads the file in the other ways too, and keeps the guess if they differ.
Words, patterns and messages are data in `vocabulary`. A threshold with no source is a judgement.
"""

from srgm_core.reading import limits
from srgm_core.reading.api import examine, examine_releases, read, read_releases
from srgm_core.reading.decisions import DecisionLog, Question
from srgm_core.reading.issues.releases import feature_line
from srgm_core.reading.options import ROLES, Options, choices_of, plain
from srgm_core.reading.past_projects import read_past_projects
from srgm_core.reading.phrases import extent, row_noun
from srgm_core.reading.pipeline import Attempt, attempt, attempt_as_before
from srgm_core.reading.result import (
    Alternative,
    Guess,
    Reading,
    Releases,
    guesses_against_ready,
    settle_guess,
    unconfirmed_guesses,
)
from srgm_core.reading.rows import (
    NAME,
    Row,
    RowChange,
    changes_between,
    edited,
    headers_of,
    next_row,
    rows_of,
)

__all__ = [
    "NAME",
    "ROLES",
    "Alternative",
    "Attempt",
    "DecisionLog",
    "Guess",
    "Options",
    "Question",
    "Reading",
    "Releases",
    "Row",
    "RowChange",
    "attempt",
    "attempt_as_before",
    "changes_between",
    "choices_of",
    "edited",
    "examine",
    "examine_releases",
    "extent",
    "feature_line",
    "guesses_against_ready",
    "headers_of",
    "limits",
    "next_row",
    "plain",
    "read",
    "read_past_projects",
    "read_releases",
    "row_noun",
    "rows_of",
    "settle_guess",
    "unconfirmed_guesses",
]
