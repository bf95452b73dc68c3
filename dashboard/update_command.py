"""`srgm-dashboard update`: the weekly update for a scheduler or a pipeline."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa

from dashboard import trackers
from dashboard.analysis.projects.shipping import current_release
from dashboard.analysis.projects.tracker_export import TrackerExport, fetch_export, progress_words
from dashboard.analysis.projects.unattended_update import (
    FewerDefects,
    create_unattended,
    update_unattended,
)
from dashboard.analysis.projects.weekly_update import UpdateResult
from dashboard.store import Conflict, NotFound, Project, open_store
from srgm_core import InputError
from srgm_core.cli import print_text
from srgm_core.reading import Question, limits

log = logging.getLogger(__name__)


def update_one(
    wanted: str,
    file: str | None,
    connect: tuple[str, str] | None,
    *,
    create: bool,
    allow_fewer: bool,
) -> None:
    """Update the project or product that `wanted` names, and print how its verdict moved.

    The data comes from `file` ("-" is standard input), or else from `connect` (a tracker's key and
    a query), or else from the project's own connection. Raises `InputError` if nothing was saved.
    """
    with _explained():
        project = _find(wanted, may_be_missing=create)
        source = _content_of(file) if file is not None else _fetch(project, connect)
        if project is None:
            _print(create_unattended(wanted, source))
        else:
            _print(update_unattended(project, source, allow_fewer=allow_fewer))


def update_all(*, allow_fewer: bool) -> bool:
    """Refresh each connected product once, going on after a failure. Returns whether all worked."""
    all_worked = True
    with _explained():
        projects = _connected()
    for project in projects:
        try:
            update_one(project.id, None, None, create=False, allow_fewer=allow_fewer)
        except InputError as error:
            print(f"srgm-dashboard: {project.name}: {error}", file=sys.stderr)
            all_worked = False
        except Exception:
            log.exception("%s could not be updated", project.name)
            all_worked = False
    if not projects:
        print_text("No project is connected to a tracker.")
    return all_worked


def _connected() -> list[Project]:
    """The current release of each connected product, and each connected project on its own."""
    store = open_store()
    connected = [project for project in store.projects() if project.settings.connection]
    by_product = {project.product_key: project for project in connected}
    return [
        current_release([each for each in store.releases(project) if each.settings.connection])
        for project in sorted(by_product.values(), key=lambda project: project.name)
    ]


def _find(wanted: str, *, may_be_missing: bool) -> Project | None:
    """The project with this id or name, or else the current release of the product so named."""
    store, name = open_store(), " ".join(wanted.split()).casefold()
    projects = store.projects()
    products = {
        each.product_key: each
        for each in projects
        if each.release and each.release.product_name.casefold() == name
    }
    matching = [each for each in projects if name in (each.id, each.name.casefold())]
    matching += [
        current_release(store.releases(each))
        for product_id, each in products.items()
        if product_id not in {match.product_key for match in matching}
    ]
    if len(matching) == 1 or (may_be_missing and not matching):
        return next(iter(matching), None)
    if matching:
        problem = f"More than one project is called “{wanted}”. Give one of these ids:"
    else:
        ending = ", or give one of these:" if projects else "."
        problem = f"There is no project “{wanted}”. Add --create to start it{ending}"
    choices = [f"  {project.id}  {project.name}" for project in matching or projects]
    raise InputError("\n".join([problem, *choices]))


def _content_of(file: str) -> bytes:
    """The file's content. One byte over the limit is enough for the reader to refuse it."""
    if file == "-":
        return sys.stdin.buffer.read(limits.FILE_BYTES + 1)
    try:
        with Path(file).open("rb") as opened:
            return opened.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{file} cannot be read: {error.strerror}.") from None


def _fetch(project: Project | None, connect: tuple[str, str] | None) -> TrackerExport:
    if connect is None and project and (connection := project.settings.connection):
        connect = connection.tracker, connection.query
    if connect is None:
        raise InputError(
            "This project is not connected to a tracker. Give a FILE (- for standard input), "
            "or connect it with --connect TRACKER QUERY."
        )
    if not sys.stderr.isatty():  # A scheduler would mail every line of progress.
        return fetch_export(*connect, lambda _: None)
    try:
        return fetch_export(*connect, _show_progress)
    finally:
        _rewrite_line("")


def _show_progress(progress: trackers.Progress) -> None:
    _rewrite_line(progress_words(progress))


def _rewrite_line(text: str) -> None:
    """Replace the terminal's current line with `text`."""
    print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)


def _print(result: UpdateResult) -> None:
    readings = [result.project.reading, *(each.project.reading for each in result.releases)]
    warnings = dict.fromkeys(text for each in readings for text in each.get("warnings") or [])
    print_text("\n".join([*result.lines(), *(f"Warning: {text}" for text in warnings)]))


@contextmanager
def _explained() -> Iterator[None]:
    """Turn each refusal into an `InputError` whose cure suits the command line."""
    try:
        yield
    except Question as question:
        raise InputError(
            f"Nothing was saved, because the reading needs an answer: {question.ask} "
            "Answer it once on the dashboard's Upload page, and later updates will follow it."
        ) from None
    except FewerDefects as error:
        raise InputError(
            f"{error} Nothing was saved. If that is right, add --allow-fewer."
        ) from None
    except (Conflict, NotFound) as error:
        raise InputError(str(error)) from None
    except sa.exc.OperationalError as error:
        raise InputError(f"The database failed: {error.orig}") from None
