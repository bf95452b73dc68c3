"""The flags that say how to read FILE. Each is a field of `Options`."""

import argparse
import shlex
import sys
from collections.abc import Callable, Mapping
from dataclasses import fields
from datetime import date
from functools import partial
from typing import Any, TypeVar

from srgm_core.data import InputError
from srgm_core.reading import (
    ROLES,
    Guess,
    Options,
    Question,
    Reading,
    Releases,
    choices_of,
    examine,
    examine_releases,
    extent,
    limits,
)

Result = TypeVar("Result")
# `srgm check` uses --release for the planned date.
_FLAGS = {"columns": "--column", "release": "--release-name", "released": "--released-on"}
_ARGUMENTS: dict[str, dict[str, Any]] = {
    "text": {"metavar": "NAME"},
    "number": {"metavar": "TIME"},
    "date": {"metavar": "YYYY-MM-DD"},
    "list": {"metavar": "NAME", "action": "append"},
    "mapping": {"metavar": "NAME=ROLE", "action": "append"},
}


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    """Add a flag to `parser` for each option of `read`."""
    group = parser.add_argument_group("reading the file", "Each overrides what is detected.")
    for option in fields(Options):
        about, kind = option.metadata["about"], option.metadata["kind"]
        choices = choices_of(option.name)
        arguments = {"choices": list(choices)} if choices else _ARGUMENTS[kind]
        about += f": {', '.join(ROLES)}" * (kind == "mapping")
        about += " (may be repeated)" * ("action" in arguments)
        group.add_argument(_flag(option.name), dest=f"read_{option.name}", help=about, **arguments)


def read_named_file(args: argparse.Namespace) -> Reading:
    """Read FILE as the flags say."""
    return _read(examine, args)


def read_named_releases(args: argparse.Namespace, released: Mapping[str, date]) -> Releases:
    """Read each release in FILE as the flags say. `released` is as for `read_releases`."""
    return _read(partial(examine_releases, released=released), args)


def describe_guess(guess: Guess) -> str:
    """Return the guess's warning, with the flags that accept it or choose another reading."""
    lines = [f"Warning: {guess.warning}", f"  {_as_flags('confirm', guess.key)}: {guess.assumed}"]
    for other in guess.alternatives:
        flags = " ".join(_as_flags(*option) for option in other.options.items())
        lines.append(f"  {flags}: {other.label} ({extent(other.data)})")
    return "\n".join(lines)


def _read(reader: Callable[..., Result], args: argparse.Namespace) -> Result:
    given = {option.name: getattr(args, f"read_{option.name}") for option in fields(Options)}
    options = {name: value for name, value in given.items() if value is not None}
    if "columns" in options:
        options["columns"] = dict(pair.rpartition("=")[::2] for pair in options["columns"])
    if args.file == "-" and "content" not in args:
        args.content = sys.stdin.buffer.read(limits.FILE_BYTES + 1)  # It can be read only once.
    try:
        return reader(getattr(args, "content", args.file), **options)
    except Question as question:
        raise InputError(question.spelled(_as_flags)) from None


def _flag(option: str) -> str:
    return _FLAGS.get(option, f"--{option.replace('_', '-')}")


def _as_flags(option: str, value: Any) -> str:
    if isinstance(value, dict):
        value = [f"{name}={role}" for name, role in value.items()]
    values = value if isinstance(value, list) else [value]
    return " ".join(f"{_flag(option)} {shlex.quote(each)}" for each in values)
