"""Put the app together."""

from pathlib import Path

from dash import Dash

from dashboard import router, shell  # noqa: F401  Importing the router registers the callbacks.
from dashboard.components.feedback import notify_of_error

_PACKAGE = Path(__file__).parent
# A wheel carries the assets inside the package; a checkout keeps them beside it.
ASSETS = _PACKAGE / "_assets" if (_PACKAGE / "_assets").is_dir() else _PACKAGE.parent / "assets"


def create_app() -> Dash:
    app = Dash(
        __name__,
        title=shell.NAME,
        update_title=None,
        assets_folder=str(ASSETS),
        index_string=(_PACKAGE / "index.html").read_text(encoding="utf-8"),
        suppress_callback_exceptions=True,
        on_error=notify_of_error,
        enable_mcp=False,
    )
    app.layout = shell.layout()
    return app
