"""The files that a project can be downloaded as."""

import io
import re

import flask

from dashboard.store import NotFound, Project, open_store
from dashboard.store.archive import export_project

routes = flask.Blueprint("downloads", __name__, url_prefix="/projects/<id>")


@routes.get("/export")
def export(id: str) -> flask.Response:
    store = open_store()
    return _attachment(export_project(store, id), file_name(store.get(id), ".srgm.json"))


@routes.errorhandler(NotFound)
def _missing(error: NotFound) -> tuple[str, int]:
    return flask.render_template("message.html", title="Not found", message=str(error)), 404


def file_name(project: Project, ending: str) -> str:
    """The project's name as letters and digits alone, which any file system takes as they are."""
    words = re.findall(r"[^\W_]+", project.name.lower())
    return ("-".join(words)[:50].rstrip("-") or "project") + ending


def _attachment(content: bytes, name: str) -> flask.Response:
    return flask.send_file(io.BytesIO(content), as_attachment=True, download_name=name)
