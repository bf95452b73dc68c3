"""The flags that say how to read FILE. Each is a field of `Options`."""

import argparse
import shlex
import sys
from dataclasses import fields
from typing import Any

from srgm_core.data import InputError
from srgm_core.reading import ROLES, Options, Question, Reading, examine

_ARGUMENTS: dict[str, dict[str, Any]] = {
    "text": {"metavar": "NAME"},
    "number": {"metavar": "TIME"},
    "date": {"metavar": "YYYY-MM-DD"},
    "list": {"metavar": "NAME", "action": "append"},
    "mapping": {"metavar": "NAME=ROLE", "action": "append"},
}


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file", "Each overrides what is detected.")
    for option in fields(Options):
        about, kind, choices = (option.metadata[key] for key in ("about", "kind", "choices"))
        arguments = {"choices": list(choices)} if choices else _ARGUMENTS[kind]
        about += f": {', '.join(ROLES)}" * (kind == "mapping")
        about += " (may be repeated)" * ("action" in arguments)
        group.add_argument(_flag(option.name), dest=f"read_{option.name}", help=about, **arguments)


def read_named_file(args: argparse.Namespace) -> Reading:
    options = {option.name: getattr(args, f"read_{option.name}") for option in fields(Options)}
    if options["columns"]:
        options["columns"] = dict(pair.rpartition("=")[::2] for pair in options["columns"])
    try:
        return examine(sys.stdin.buffer if args.file == "-" else args.file, **options)
    except Question as question:
        raise InputError(question.spelled(_as_flags)) from None


def _flag(option: str) -> str:
    return "--column" if option == "columns" else f"--{option.replace('_', '-')}"


def _as_flags(option: str, value: Any) -> str:
    if isinstance(value, dict):
        value = [f"{name}={role}" for name, role in value.items()]
    values = value if isinstance(value, list) else [value]
    return " ".join(f"{_flag(option)} {shlex.quote(each)}" for each in values)
