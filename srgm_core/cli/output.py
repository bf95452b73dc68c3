"""The result of a subcommand, and functions that print it as text or as JSON."""

import json
import math
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Output:
    """A subcommand's result, for a person and for a program."""

    text: str
    record: Mapping[str, Any]
    """The same result for `--json`. It may hold arrays, dates, nan and inf."""
    exit_code: int = 0


def print_text(text: str, end: str = "\n") -> None:
    """Print to standard output at once, and go on quietly if its reader has closed the pipe.

    A character that the console's encoding lacks is printed as a question mark.
    """
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    try:
        print(text.encode(encoding, "replace").decode(encoding), end=end, flush=True)
    except OSError as error:
        # Python flushes again as it exits, and would report the same error there.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise


def strict_json(record: Mapping[str, Any]) -> str:
    """Return JSON that any parser accepts: a number that is not finite becomes null."""
    return json.dumps(_plain(record), allow_nan=False)


def text_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return aligned columns: the first to the left, the others to the right."""
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]).rstrip()
        for first, *rest in lines
    )


def _plain(value: Any) -> Any:
    """Return `value` in the types that JSON has."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, date):
        return value.isoformat()
    return None if isinstance(value, float) and not math.isfinite(value) else value
