"""Security headers, and the check that stops other sites acting through a user's browser."""

import re
import secrets
from typing import Any

import flask
from dash import Dash
from flask import Response, abort, request

from dashboard.serving import ip_addresses

_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}
_HTTPS_ONLY_SECONDS = 180 * 24 * 3600  # How long a browser refuses plain HTTP. A judgement.
_INLINE_SCRIPT = re.compile(r"<script(?![^>]* src=)")


class DashWithNonce(Dash):
    """A Dash app whose inline scripts carry the nonce of this response's security policy.

    Listing each script's hash in the policy instead would outgrow a proxy's header buffer.
    """

    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        flask.g.script_nonce = nonce = secrets.token_urlsafe(16)
        for name in ("scripts", "renderer"):
            parts[name] = _INLINE_SCRIPT.sub(f'<script nonce="{nonce}"', parts[name])
        return super().interpolate_index(**parts)


def protect(server: flask.Flask) -> None:
    """Add the security headers to every response, and refuse changes asked for by other sites."""
    server.before_request(_refuse_unsafe_changes)

    @server.after_request
    def add_headers(response: Response) -> Response:
        for name, value in (_HEADERS | {"Content-Security-Policy": _content_policy()}).items():
            response.headers.setdefault(name, value)
        if not request.path.startswith(("/assets/", "/_dash-component-suites/")):
            response.cache_control.no_store = True
        if ip_addresses.is_https():
            response.headers.setdefault(
                "Strict-Transport-Security", f"max-age={_HTTPS_ONLY_SECONDS}"
            )
        return response


def _refuse_unsafe_changes() -> None:
    if request.method in ("GET", "HEAD", "OPTIONS"):
        return
    if _is_cross_site():
        abort(403, "That request came from another site, so nothing was changed.")
    if "Content-Encoding" in request.headers:  # Unpacked, it could be any size.
        abort(415, "Compressed requests are not accepted. Send it as it is.")


def _is_cross_site() -> bool:
    """Whether another site sent the request, by two headers that pages cannot alter."""
    if site := request.headers.get("Sec-Fetch-Site"):
        return site not in ("same-origin", "none")
    origin = request.headers.get("Origin")
    return origin is not None and origin.partition("://")[2].lower() != request.host.lower()


def _content_policy() -> str:
    nonce = f" 'nonce-{flask.g.script_nonce}'" if "script_nonce" in flask.g else ""
    return (
        f"default-src 'self'; script-src 'self'{nonce}; "
        "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; font-src 'self' data:; "
        "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    )
