"""Serving the app: sign-in, security headers, error pages, the health check and a sub-path."""

import flask
from dash import Dash

from dashboard.serving import access, browser_security, errors, health, sub_path
from dashboard.serving.browser_security import DashWithNonce

__all__ = ["LARGEST_REQUEST", "DashWithNonce", "prepare"]

LARGEST_REQUEST = 80 * 2**20
"""In bytes: room for a 50 MB file, which grows by a third when it is encoded for upload."""


def prepare(app: Dash, *, local: bool, job_manager: object) -> None:
    """Guard `app`. Unless it is `local`, this raises `SetupError` until sign-in is set up."""
    server: flask.Flask = app.server
    server.config["MAX_CONTENT_LENGTH"] = LARGEST_REQUEST
    server.register_blueprint(errors.pages)
    browser_security.protect(server)
    access.restrict(server, local=local)
    health.add_route(server, getattr(job_manager, "check_redis", None))
    sub_path.mount(server)
