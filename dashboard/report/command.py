"""`srgm-dashboard report`, for a saved project or for a file."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import srgm_core as srgm
from dashboard import report
from dashboard.cache import disk
from dashboard.store import Project, database, open_store
from dashboard.store.archive import import_project, is_export
from srgm_core.reading import examine


def write(wanted: str | None, output: Path | None) -> Path:
    """Write the report on `wanted`, a project's name or id or a file, and return its path."""
    with _project(wanted) as project:
        content = report.render(project)
    output = output or Path(project.file_name(report.ENDING))
    if wanted and output.exists() and output.resolve() == Path(wanted).resolve():
        raise srgm.InputError(f"The report would replace {wanted}. Choose another --output.")
    output.write_bytes(content)
    return output


@contextmanager
def _project(wanted: str | None) -> Iterator[Project]:
    """Yield the saved project, or a temporary one made from the file."""
    if not wanted or not os.path.isfile(wanted):  # noqa: PTH113  Path raises on a long name.
        yield _saved(wanted)
        return
    file = Path(wanted)
    with _scratch_store():
        if is_export(file):
            yield import_project(open_store(), file.read_bytes())
        else:
            reading = examine(file)
            yield open_store().create(file.stem, reading.data, reading.to_dict())


def _saved(wanted: str | None) -> Project:
    """Return the one saved project that `wanted` can mean, or raise InputError that lists them."""
    projects = open_store().projects()
    matching = [
        project
        for project in projects
        if wanted is None or wanted.casefold() in (project.id, project.name.casefold())
    ]
    if len(matching) == 1:
        return matching[0]
    if matching:
        problem = "More than one project could be meant. Give one of these ids:"
    elif projects:
        problem = f"There is no project or file “{wanted}”. Give a file, or one of these:"
    else:
        problem = "There is no such file, and no project has been saved. Give a file's path."
    choices = [f"  {project.id}  {project.name}" for project in matching or projects]
    raise srgm.InputError("\n".join([problem, *choices]))


@contextmanager
def _scratch_store() -> Iterator[None]:
    """Use a temporary store and cache, so that a report on a file saves nothing."""
    before = dict(os.environ)
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(SRGM_HOME=folder, DATABASE_URL="")
        try:
            yield
        finally:
            database.close()
            disk.close()
            os.environ.clear()
            os.environ.update(before)
