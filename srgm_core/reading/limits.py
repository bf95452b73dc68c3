"""The largest input that is read. Each limit is a judgement, far above real use."""

from srgm_core.data import InputError

FILE_BYTES = 50_000_000
UNPACKED_BYTES = 250_000_000
ISSUES = 500_000
PERIODS = 20_000
SHEETS = 200
SHEET_CELLS = 10_000_000
TEXT_CELLS = 30_000_000
MARGIN = 100  # Further rows or columns, for titles, headers and totals.

_EXPORT_LESS = "Export one release, with only the columns that are needed."


def refuse_above(limit: int, count: float, what: str, cure: str = _EXPORT_LESS) -> None:
    """Raise InputError if `count` of `what`, such as "rows", is above `limit`."""
    if count > limit:
        raise InputError(f"This has more than {limit:,} {what}, which is the limit. {cure}")


def refuse_large_file(size: int) -> None:
    """Raise InputError if a file of `size` bytes is too large."""
    refuse_above(FILE_BYTES // 10**6, size / 10**6, "MB of data")


def refuse_many_periods(count: float) -> None:
    """Raise InputError if `count` periods are too many."""
    refuse_above(PERIODS, count, "periods", "Count in longer periods, or start later.")
