"""From bytes to a grid, to a layout, to failure data."""

import csv
import os
from datetime import date
from pathlib import Path
from typing import IO, Any

from srgm_core.data import FailureData, InputError
from srgm_core.reading.account import Reading
from srgm_core.reading.options import Options

Source = str | os.PathLike[str] | bytes | IO[bytes]


def read(source: Source, **options: Any) -> FailureData:
    """The failure data in a file. Keyword options override what is detected."""
    return examine(source, **options).data


def examine(source: Source, **options: Any) -> Reading:
    """Like `read`, with an account of what was read, left out and assumed."""
    try:
        if isinstance(source, str | os.PathLike):
            source = Path(source).read_bytes()
        content = source if isinstance(source, bytes) else source.read()
        text = content.decode(Options(**options).encoding or "utf-8-sig")
        header, *rows = csv.reader(text.splitlines())
        periods, found, *rest = zip(*rows, strict=True)
        dated = "-" in periods[0]
        data = FailureData.from_counts(
            found,
            None if dated else periods,
            rest[0] if rest else None,
            unit="week" if "week" in header[0].lower() else "period",
            start=date.fromisoformat(periods[0]) if dated else None,
        )
    except (OSError, ValueError, csv.Error) as error:
        raise InputError(f"Cannot read it ({error}). Give period, defects and effort.") from None
    periods_read = f"{len(data)} {data.calendar.unit}s"
    return Reading(data, f'Read {periods_read}, {data.total} defects, from column "{header[1]}".')
