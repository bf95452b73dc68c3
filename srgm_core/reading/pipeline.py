"""From bytes to grids, to a table, to a layout, to failure data."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

from srgm_core.data import FailureData, InputError
from srgm_core.reading import limits
from srgm_core.reading.account import Account, Reading
from srgm_core.reading.formats import Grid, grids_in
from srgm_core.reading.layouts import read_table
from srgm_core.reading.options import Options, plain
from srgm_core.reading.phrases import extent, listed, quoted
from srgm_core.reading.questions import Choice, Question, Unrecognised
from srgm_core.reading.table import find_table

Source = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]


@dataclass(frozen=True)
class Attempt:
    """How far reading got. The account says what could be chosen otherwise."""

    outcome: Reading | InputError
    account: Account


def read(source: Source, **options: Any) -> FailureData:
    """The failure data in a file, given as a path, as bytes or open.

    Keyword options override what is detected. Where the file can be read in more than one way,
    the `InputError` lists the options that settle it.
    """
    return examine(source, **options).data


def examine(source: Source, **options: Any) -> Reading:
    """Like `read`, with an account of what was read, left out and assumed."""
    outcome = attempt(_content(source), Options.of(options)).outcome
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A large file becomes a million lists with no cycle, which it would search again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_collector_paused()
def attempt(content: bytes, options: Options) -> Attempt:
    account = Account(options)
    try:
        limits.refuse_large_file(len(content))
        grids = grids_in(content, account)
    except InputError as error:
        return Attempt(error, account)
    if isinstance(grids, FailureData):
        account.layout, account.source = "Saved data", "from saved data"
        return Attempt(_reading(grids, account), account)
    return _best({grid.name: _attempt_grid(grid, account) for grid in grids}, account)


def _content(source: Source) -> bytes:
    if isinstance(source, bytes):
        return source
    try:
        if isinstance(source, str | os.PathLike):
            with Path(source).open("rb") as file:
                return file.read(limits.FILE_BYTES + 1)
        content = source.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot open {source}: {cause}. Check the file's name.") from None
    return content.encode(errors="replace") if isinstance(content, str) else content


def _attempt_grid(grid: Grid, so_far: Account) -> Attempt:
    account = deepcopy(replace(so_far, options=Options()))
    account.options = so_far.options
    if grid.name:
        account.settle("sheet", grid.name)
    try:
        data = read_table(find_table(grid, account), account)
    except InputError as error:
        return Attempt(error.with_traceback(None), account)
    if len(account.offered.get("sheet", ())) > 1:
        account.source += f" of sheet {quoted(grid.name)}"
    return Attempt(_reading(data, account), account)


def _best(sheets: dict[str, Attempt], account: Account) -> Attempt:
    """The one sheet that holds defect data. A fault in it is no reason to take another."""
    if len(sheets) == 1:
        return next(iter(sheets.values()))
    tables = [name for name in sheets if not isinstance(sheets[name].outcome, Unrecognised)]
    candidates = [name for name in tables if not sheets[name].account.guessed] or tables
    if not candidates:
        return Attempt(
            Unrecognised('No sheet has a table of defects. Head its columns "Week" and "Defects".'),
            account,
        )
    if len(candidates) == 1:
        return sheets[candidates[0]]
    choices = []
    for name in candidates:
        outcome = sheets[name].outcome
        holds = f" ({extent(outcome.data)})" if isinstance(outcome, Reading) else ""
        choices.append(Choice(name + holds, {"sheet": name}))
    return Attempt(
        Question("Several sheets hold defect data. Which one is to be read?", choices), account
    )


def _reading(data: FailureData, account: Account) -> Reading:
    given = account.options.to_dict()
    idle = [
        name
        for name in given
        if name not in {*account.settled, "columns", "dates", "decimal", "missing"}
    ]
    if idle:
        account.note(f"This file gives no use for the option {listed(idle)}.")
    return Reading(
        data=data,
        summary=f"Read {extent(data)}, {account.source}.",
        layout=account.layout,
        notes=tuple(account.notes),
        columns={name: role for name, role in account.columns.items() if role != "ignore"},
        options=given,
        settled={name: plain(v) for name, v in account.settled.items() if v is not None},
    )
