"""What reading gives: the data, the record of how it was read, and any guesses to confirm."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal, Self

from srgm_core.data import FailureData, InputError
from srgm_core.reading.options import plain
from srgm_core.reading.phrases import message


@dataclass(frozen=True)
class Decision:
    """What was done with one part of a file, and why.

    Attributes
    ----------
    subject, name
        The kind of part, and which one it is. A "value" is a type, label or resolution.
    outcome
        "ignore" if it was left out. Otherwise "used", or for a column its role.
    reason
        Why, in a few words.
    rows
        How many rows it covers. Every row of the table is in exactly one decision about "rows".
    """

    subject: Literal["sheet", "table", "column", "rows", "value"]
    name: str
    outcome: str
    reason: str
    rows: int = 0


@dataclass(frozen=True)
class Alternative:
    """Another plausible reading of the same file.

    Attributes
    ----------
    label
        Its name on screen, such as "Defects found in each week".
    options
        The options of `read` to add, to read the file in this way.
    data
        The failure data that they give.
    record
        `Reading.to_dict()` of that reading, so that it can be chosen without the file.
    """

    label: str
    options: Mapping[str, Any]
    data: FailureData
    record: Mapping[str, Any] = field(default_factory=dict, repr=False)


@dataclass(frozen=True)
class Guess:
    """Something that the reader assumed, which could change the verdict and is not confirmed.

    Attributes
    ----------
    key
        Its short name. `read(..., confirm=[key])` accepts the guess, and the warning goes.
    warning
        A sentence or two for the user.
    assumed
        The name on screen of the reading that was used, such as "Running totals".
    alternatives
        The other plausible readings. There are none when the file cannot show what they are.
    incomplete
        Whether no verdict can be checked against it, because issues are missing from the file or
        the other readings are no longer at hand.
    """

    key: str
    warning: str
    assumed: str
    alternatives: tuple[Alternative, ...] = ()
    incomplete: bool = False

    def to_dict(self) -> dict[str, Any]:
        """Return the guess as plain JSON values, which `from_dict` reads back."""
        others = [vars(other) | {"data": other.data.to_dict()} for other in self.alternatives]
        return vars(self) | {"alternatives": others}

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> Self:
        """Build a guess from its stored form.

        Parameters
        ----------
        record
            The result of `to_dict`.

        Returns
        -------
        Guess

        Raises
        ------
        InputError
            If `record` is not of that form.
        """
        try:
            stored = record["alternatives"]
            others = (Alternative(**o | {"data": FailureData.from_dict(o["data"])}) for o in stored)
            return cls(**{**record, "alternatives": tuple(others)})
        except (KeyError, TypeError) as error:
            raise InputError(message("damaged-warning", error=error)) from None


@dataclass(frozen=True)
class Reading:
    """Failure data, and how it was read. It holds no issue's title and no person's name.

    Attributes
    ----------
    data, summary, layout
        The data, one sentence about it, and the kind of file, such as "Jira export".
    notes
        What was left out or assumed, a sentence or two each. They include the `warnings`.
    columns
        The role of each column that was used.
    options, settled
        The options that were given, and all as they were used, whether given or detected.
    guesses
        The guesses that could change the verdict, each with the other plausible readings.
    decisions
        What was done with every column and row, and why.
    releases
        The releases that the defects belong to, oldest first. With several, see `read_releases`.
    """

    data: FailureData
    summary: str
    layout: str
    notes: tuple[str, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)
    settled: Mapping[str, Any] = field(default_factory=dict)
    guesses: tuple[Guess, ...] = ()
    decisions: tuple[Decision, ...] = ()
    releases: tuple[str, ...] = ()

    @property
    def warnings(self) -> tuple[str, ...]:
        """What about this reading could change the verdict, a sentence or two each."""
        return tuple(guess.warning for guess in self.guesses)

    def to_dict(self) -> dict[str, Any]:
        """Return all but the data as plain JSON values. Stored projects hold this form."""
        record = {name: plain(value) for name, value in vars(self).items() if name != "data"}
        record["guesses"] = [guess.to_dict() for guess in self.guesses]
        record["decisions"] = [vars(decision).copy() for decision in self.decisions]
        return record | {"warnings": list(self.warnings)}


@dataclass(frozen=True)
class Releases:
    """The releases in one export, oldest first.

    Attributes
    ----------
    readings
        Each release's `Reading`.
    ship_dates
        The day given for each, or else a guess for the user to confirm. None if not yet shipped.
    current
        The release that is most likely under test.
    notes
        How patches, and issues with several versions or none, were counted.
    """

    readings: Mapping[str, Reading]
    ship_dates: Mapping[str, date | None]
    current: str
    notes: tuple[str, ...] = ()


def unconfirmed_guesses(record: Mapping[str, Any]) -> tuple[Guess, ...]:
    """Return the guesses in a `Reading.to_dict()` that this release or an earlier one stored."""
    stored = record.get("guesses")
    return tuple(map(Guess.from_dict, stored)) if isinstance(stored, list) else ()


def settle_guess(
    data: FailureData, record: Mapping[str, Any], key: str, alternative: int | None = None
) -> tuple[FailureData, dict[str, Any]]:
    """Accept the guess `key` in a stored reading, or take the alternative at that position.

    Return the data and the record to store instead. The record's options then hold the answer.
    """
    guess = next((guess for guess in unconfirmed_guesses(record) if guess.key == key), None)
    if guess is None or alternative not in (None, *range(len(guess.alternatives))):
        raise InputError("This warning has already been answered. Reload the page.")
    confirmed = [*record["options"].get("confirm", ()), *[key] * (alternative is None)]
    if alternative is not None:
        data, record = guess.alternatives[alternative].data, guess.alternatives[alternative].record
    left = [each for each in record["guesses"] if each["key"] not in confirmed]
    options = {**record["options"], "confirm": confirmed} if confirmed else record["options"]
    warnings = [each["warning"] for each in left]
    return data, {**record, "options": options, "guesses": left, "warnings": warnings}


def guesses_against_ready(
    guesses: Iterable[Guess], is_ready: Callable[[FailureData], bool]
) -> tuple[Guess, ...]:
    """Return the guesses that must be confirmed before a verdict of "ready" can stand.

    These are the `incomplete` ones, and those with another reading for which `is_ready` returns
    False or raises InputError.
    """

    def holds(other: Alternative) -> bool:
        try:
            return is_ready(other.data)
        except InputError:
            return False

    return tuple(g for g in guesses if g.incomplete or not all(map(holds, g.alternatives)))
