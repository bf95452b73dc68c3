"""Keeping other sites from acting through a user's browser."""

import base64
import hashlib
import re

from dash import Dash
from flask import Response, abort, request

from dashboard.serving import addresses

_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}


def protect(app: Dash) -> None:
    headers = _HEADERS | {"Content-Security-Policy": _content_policy(app)}
    app.server.before_request(_refuse_unsafe_changes)

    @app.server.after_request
    def add_headers(response: Response) -> Response:
        for name, value in headers.items():
            response.headers.setdefault(name, value)
        if not request.path.startswith(("/assets/", "/_dash-component-suites/")):
            response.cache_control.no_store = True
        if addresses.is_https():
            response.headers.setdefault("Strict-Transport-Security", "max-age=15552000")
        return response


def _refuse_unsafe_changes() -> None:
    if request.method in ("GET", "HEAD", "OPTIONS"):
        return
    if _is_cross_site():
        abort(403, "That request came from another site, so nothing was changed.")
    if "Content-Encoding" in request.headers:  # Unpacked, it could be any size.
        abort(415, "Compressed requests are not accepted. Send it as it is.")


def _is_cross_site() -> bool:
    """Browsers set these two headers themselves, and pages cannot alter them."""
    if site := request.headers.get("Sec-Fetch-Site"):
        return site not in ("same-origin", "none")
    origin = request.headers.get("Origin")
    return origin is not None and origin.partition("://")[2].lower() != request.host.lower()


def _content_policy(app: Dash) -> str:
    inline = re.findall(r"<script>(.*?)</script>", app.index_string, re.DOTALL)
    digests = (base64.b64encode(hashlib.sha256(script.encode()).digest()) for script in inline)
    scripts = [*app.csp_hashes(), *(f"'sha256-{digest.decode()}'" for digest in digests)]
    return (
        f"default-src 'self'; script-src 'self' {' '.join(scripts)}; "
        "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; font-src 'self' data:; "
        "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    )
