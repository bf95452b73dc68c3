"""From a file to its tables, to the one that holds the defects, to a `Reading`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from srgm_core.data import FailureData, InputError
from srgm_core.reading.decisions import Choice, DecisionLog, Question, Unrecognised
from srgm_core.reading.formats import grids_in
from srgm_core.reading.issues.periods import SHORTEST_TEST_IN_WEEKS
from srgm_core.reading.layouts import read_table
from srgm_core.reading.options import ALL_SHEETS, Options
from srgm_core.reading.phrases import all_quoted, extent, listed, message, quoted
from srgm_core.reading.result import Alternative, Decision, Reading
from srgm_core.reading.rules import Table
from srgm_core.reading.tables import find_table, joined, side_by_side

# Options that are consulted only if the file raises the matter.
_NEVER_IDLE = ("columns", "confirm", "dates", "decimal", "missing", "undated", "unversioned")
# These describe where one file stopped or fell short, which says nothing of the next.
_FOR_ONE_FILE = ("as_of", "end", "cut-short", "undated", "only-open", "quiet-end", "release-end")


@dataclass(frozen=True)
class Attempt:
    """How far reading got: the data or the error, and the `log` of what could be chosen."""

    result: FailureData | InputError
    log: DecisionLog

    @cached_property
    def outcome(self) -> Reading | InputError:
        """The reading, or the InputError that stopped it."""
        result = self.result
        return result if isinstance(result, InputError) else self.log.reading_of(result)

    def reading(self) -> Reading:
        """Return the reading, or raise the InputError that stopped it."""
        if isinstance(self.outcome, InputError):
            raise self.outcome
        return self.outcome

    def named(self, name: str) -> str:
        """Return the `name` of a sheet or table, with how much it holds."""
        return f"{name} ({extent(self.result)})" if isinstance(self.result, FailureData) else name


class ParsedFile:
    """A file's tables, found once so that they can be read with several sets of options."""

    def __init__(self, content: Any, options: Options) -> None:
        log = DecisionLog(options)
        grids = _result_of(grids_in, content, log)
        # Each sheet has tables, or else the error or saved data that stands in their place.
        self._sheets: dict[str, list[tuple[Any, DecisionLog]]] = {}
        if isinstance(grids, list):
            for grid in grids:
                for part in side_by_side(grid):
                    own = log.copy(options)
                    found = _result_of(find_table, part, own)
                    self._sheets.setdefault(grid.name, []).append((found, own))
        else:
            self._sheets[""] = [(grids, log)]
        firsts = (tables[0][0] for tables in self._sheets.values())
        self._joined = joined([table for table in firsts if isinstance(table, Table)])

    def attempt(self, options: Options, *, alternatives: bool = True) -> Attempt:
        """Read the file. With `alternatives`, also read it in every other way that is plausible."""
        best = self._best_sheet(options)
        if isinstance(best.result, InputError):
            return best
        log = best.log
        if idle := [name for name in options.to_dict() if name not in (*log.settled, *_NEVER_IDLE)]:
            log.note(f"This file gives no use for the option {listed(idle)}.")
        if alternatives:
            self._try_alternatives(best, options)
        return best

    def _try_alternatives(self, best: Attempt, options: Options) -> None:
        """Give each guess the other readings that differ from `best`."""
        log = best.log
        for guess, choices in list(log.guesses.values()):
            tried = [self.attempt(options.plus(c.options), alternatives=False) for c in choices]
            others = tuple(
                Alternative(*choice, other.result, other.reading().to_dict())
                for choice, other in zip(choices, tried, strict=True)
                if isinstance(other.result, FailureData) and other.result != best.result
            )
            log.guesses[guess.key] = replace(guess, alternatives=others), ()
            if choices and all(other.result == best.result for other in tried):
                del log.guesses[guess.key]  # Every other reading gives the same data.

    def _best_sheet(self, options: Options) -> Attempt:
        """Read the one sheet that holds defect data. A fault in it is no reason to take another."""
        names = [options.sheet] if options.sheet in self._sheets else list(self._sheets)
        sheets = {name: self._best_table(name, options) for name in names}
        if len(sheets) == 1:
            return sheets[names[0]]
        if not (candidates := _likeliest(sheets)):
            return Attempt(Unrecognised(message("no-sheet")), sheets[names[0]].log)
        members = self._joined[1] if self._joined else []
        parts = [name for name in candidates if name in members]
        if len(parts) > 1 and (whole := self._read_joined(sheets, options)):
            sheets[ALL_SHEETS] = whole
            has_no_rival = options.sheet or parts == candidates
            candidates = [ALL_SHEETS] if has_no_rival else [*candidates, ALL_SHEETS]
        if len(candidates) > 1:
            labels = {n: sheets[n].named(n) for n in candidates} | {ALL_SHEETS: "All alike, joined"}
            choices = (Choice(labels[name], {"sheet": name}) for name in candidates)
            log = self._sheets[names[0]][0][1].copy(options)
            return Attempt(Question(message("which-sheet"), choices), log)
        best, used = sheets[candidates[0]], members if candidates == [ALL_SHEETS] else candidates
        if unused := [name for name in names if name not in used]:
            reason = "no table of defects was recognised there"
            best.log.decisions += [Decision("sheet", name, "ignore", reason) for name in unused]
            best.log.note(f"Left out sheet {all_quoted(unused)}: {reason}.")
        return best

    def _read_joined(self, sheets: Mapping[str, Attempt], options: Options) -> Attempt | None:
        """Read the sheets that are headed alike as one table, if they are parts of one log."""
        assert self._joined
        table, names = self._joined
        whole = _read(table, table.log.copy(options), ALL_SHEETS)
        result, roles = whole.result, whole.log.columns.values()
        # Counts are one series only if their periods follow on from sheet to sheet.
        if "created" not in roles and not (isinstance(result, FailureData) and "period" in roles):
            return None
        for name in names:  # Say which sheet has the faulty cell.
            if type(result) is InputError and str(sheets[name].result) == str(result):
                return Attempt(InputError(f"Sheet {quoted(name)}. {result}"), whole.log)
        each = (Choice(f"Only {name}", {"sheet": name}) for name in names[-3:])
        whole.log.guess("sheets", *each, confirmed=bool(options.sheet), sheets=names)
        return whole

    def _best_table(self, sheet: str, options: Options) -> Attempt:
        """Of tables that stand side by side, read the first that holds defect data."""
        tables = enumerate(self._sheets[sheet], 1)
        tried = {str(n): _read(table, log.copy(options), sheet) for n, (table, log) in tables}
        candidates = _likeliest(tried) or ["1"]
        number = options.table if options.table in tried else candidates[0]
        best, log = tried[number], tried[number].log
        if others := [n for n in tried if n != number]:
            log.option("table", number)
            log.offered["table"] = {n: tried[n].named(f"Table {n} from the left") for n in tried}
            reason = f"it stands beside table {number}, which was read"
            log.decisions += [Decision("table", n, "ignore", reason) for n in others]
            log.note(f"Left out table {listed(others)} from the left: {reason}.")
        total = getattr(best.result, "total", None)
        rivals = [n for n in candidates if getattr(tried[n].result, "total", total) != total]
        if rivals and not options.table:
            choices = (Choice(f"Table {n}", {"table": n}) for n in rivals[:3])
            log.guess("tables", *choices, others=rivals, number=number)
        return best


def _result_of(step: Callable[..., Any], *arguments: Any) -> Any:
    """Return what `step` returns, or else the InputError that it raises."""
    try:
        return step(*arguments)
    except InputError as error:
        return error.with_traceback(None)


def _read(found: Table | FailureData | InputError, log: DecisionLog, sheet: str) -> Attempt:
    if sheet:
        log.option("sheet", sheet)
    if not isinstance(found, Table):
        log.layout, log.source = "Saved data", "from saved data"
        return Attempt(found, log)
    result = _result_of(read_table, replace(found, log=log, roles={}))
    if len(log.offered.get("sheet", ())) > 1:
        log.source += " of several sheets" if sheet == ALL_SHEETS else f" of sheet {quoted(sheet)}"
    return Attempt(result, log)


def _likeliest(tried: Mapping[str, Attempt]) -> list[str]:
    recognised = [name for name in tried if not isinstance(tried[name].result, Unrecognised)]
    return [name for name in recognised if not tried[name].log.weak_match] or recognised


def attempt(content: Any, options: Options, *, days_if_short: bool = False) -> Attempt:
    """Read `content` as far as possible, without raising InputError.

    With `days_if_short`, a list of issues that covers under three weeks is counted by day, unless
    `options` gives a period.
    """
    file = ParsedFile(content, options)
    tried = file.attempt(options)
    if not days_if_short or options.period or not isinstance(reading := tried.outcome, Reading):
        return tried
    short = "created" in reading.columns.values() and reading.data.end < SHORTEST_TEST_IN_WEEKS
    return file.attempt(options.plus({"period": "day"})) if short else tried


def attempt_as_before(content: Any, before: Mapping[str, Any]) -> Attempt:
    """Like `attempt`, with the choices in `before`, which is last week's `Reading.to_dict()`.

    A file with other columns is read afresh.
    """
    stored = {key: part for key, part in before.items() if isinstance(part, Mapping)}
    columns, given, settled = (stored.get(key, {}) for key in ("columns", "options", "settled"))
    # A series that was too short to rise has not shown that it is kept per period.
    known = [{name: value} for name, value in settled.items() if value != "per-period"]
    try:
        options = Options.of({k: v for k, v in given.items() if k not in _FOR_ONE_FILE})
    except InputError:
        return attempt(content, Options())
    confirmed = tuple(key for key in options.confirm or () if key not in _FOR_ONE_FILE)
    options = replace(options, confirm=confirmed or None)
    tried = attempt(content, options)
    while isinstance(question := tried.outcome, Question):
        if not (answer := next((c.options for c in question.choices if c.options in known), None)):
            break
        known.remove(dict(answer))
        tried = attempt(content, options := options.plus(answer))
    alike = bool(columns) and columns.keys() <= tried.log.columns.keys()
    return tried if alike or options == Options() else attempt(content, Options())
