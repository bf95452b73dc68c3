"""The public functions that read a file."""

import os
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import IO, Any

from srgm_core.data import FailureData, InputError, by_name
from srgm_core.reading import limits
from srgm_core.reading.decisions import NoDefects
from srgm_core.reading.issues.releases import feature_line, is_patch
from srgm_core.reading.options import Options
from srgm_core.reading.pipeline import ParsedFile
from srgm_core.reading.result import Reading, Releases

Source = str | os.PathLike[str] | IO[bytes] | IO[str] | bytes | Any  # Any: a DataFrame or records.


def read(source: Source, **options: Any) -> FailureData:
    r"""Read the failure data in a file, a DataFrame or a list of tracker records.

    Use `examine` to see also what was left out, and what was guessed.

    Parameters
    ----------
    source
        A path, the file's bytes, an open file, a pandas DataFrame or Series, or a list of issues
        as a tracker's API returns them. It holds counts by period, issues, or failure times.
    **options
        Overrides of what is detected, such as `severity=["Blocker"]`, `period="day"` or
        `columns={"Escapes": "found"}`. `srgm read --help` and docs/inputs.md list them all.

    Returns
    -------
    FailureData

    Raises
    ------
    InputError
        If the source or an option cannot be used. If the source can be read in several ways and
        none is clearly the likeliest, the message lists the options that select each.

    Examples
    --------
    >>> read(b"Week,Defects\n1,12\n2,9\n3,4")
    <FailureData: 25 failures in 3 intervals, to week 3>
    """
    given = Options.of(options)
    return ParsedFile(_content(source), given).attempt(given, alternatives=False).reading().data


def examine(source: Source, **options: Any) -> Reading:
    r"""Like `read`, and also report what was used, left out and guessed.

    Parameters
    ----------
    source, **options
        As for `read`.

    Returns
    -------
    Reading
        Its `warnings` say what about the reading could change the verdict.

    Raises
    ------
    InputError
        As for `read`.

    Examples
    --------
    >>> examine(b"Week,Defects,Open\n1,12,10\n2,9,11\n3,4,6").columns
    {'Week': 'period', 'Defects': 'found'}
    """
    given = Options.of(options)
    return ParsedFile(_content(source), given).attempt(given).reading()


def read_releases(
    source: Source, released: Mapping[str, date] | None = None, **options: Any
) -> dict[str, FailureData]:
    r"""Read an export of several versions as one data set for each release.

    Betas and patches belong to their release: 4.1.2 to "4.1". An issue that affects several
    releases counts in each. One with no version counts in the release that was being worked on
    when it was created, unless `unversioned="leave-out"`.

    Parameters
    ----------
    source, **options
        As for `read`.
    released
        The day on which each shipped release did so, such as `{"4.0": date(2026, 6, 1)}`. It
        becomes that data set's `released`. No guessed date is ever put there.

    Returns
    -------
    dict
        The FailureData of each release that has a defect, oldest first.

    Raises
    ------
    InputError
        As for `read`, or if no row has a version.

    Examples
    --------
    >>> export = b"Created,Version\n2026-01-05,1.0\n2026-02-02,1.0.1\n2026-02-03,2.0-beta"
    >>> {version: data.total for version, data in read_releases(export).items()}
    {'1.0': 2, '2.0': 1}
    """
    releases = _releases(source, released, options, alternatives=False)
    return {version: reading.data for version, reading in releases.readings.items()}


def examine_releases(
    source: Source, released: Mapping[str, date] | None = None, **options: Any
) -> Releases:
    """Like `read_releases`, with each release's `Reading` and a guess at its ship date.

    Parameters
    ----------
    source, released, **options
        As for `read_releases`.

    Returns
    -------
    Releases

    Raises
    ------
    InputError
        As for `read_releases`.
    """
    return _releases(source, released, options, alternatives=True)


def _releases(source: Source, released: Any, options: Any, *, alternatives: bool) -> Releases:
    days = by_name(released, "released", '{"4.0": date(2026, 6, 1)}')
    days = {v: Options.of({"released": day}).released for v, day in days.items() if day}
    # A tracker also lists the dates of betas and patches. The shortest name is the release's own.
    names = sorted((name for name in days if not is_patch(name)), key=len, reverse=True)
    shipped = {feature_line(name) or name: days[name] for name in names}
    given = replace(Options.of(options), release=None)
    file = ParsedFile(_content(source), given)
    whole = file.attempt(given, alternatives=False)
    if not whole.log.ship_dates:
        whole.reading()
        raise InputError('No row has a version. Export again with the column "Affects version".')
    readings, notes = {}, []
    for version in whole.log.ship_dates:
        own = replace(given, release=version, released=shipped.get(version))
        tried = file.attempt(own, alternatives=alternatives)
        if isinstance(tried.outcome, NoDefects) and isinstance(whole.outcome, Reading):
            notes.append(f"Left out {version}, which has no defects.")
        else:
            readings[version] = tried.reading()
            notes += tried.log.release_notes
    if not readings:
        raise InputError("No defect has a version. Read the file as one test instead.")
    # Only a later release with defects of its own suggests that one has shipped.
    guessed = whole.log.ship_dates | {list(readings)[-1]: None}
    dates = {version: shipped.get(version) or guessed[version] for version in readings}
    current = next((version for version in dates if dates[version] is None), list(dates)[-1])
    return Releases(readings, dates, current, tuple(notes))


def _content(source: Any) -> Any:
    try:
        if isinstance(source, str | os.PathLike):
            with Path(source).open("rb") as file:
                return file.read(limits.FILE_BYTES + 1)
        if hasattr(source, "iloc") or not hasattr(source, "read"):
            return source
        content = source.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot open {source}: {cause}. Check the file's name.") from None
    return content.encode(errors="replace") if isinstance(content, str) else content
