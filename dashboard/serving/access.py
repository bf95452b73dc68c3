"""Access control. A request must be local, have the password, or come from a signing-in proxy."""

import re

import flask
from flask import abort, request

from dashboard import config
from dashboard.serving import ip_addresses, password
from dashboard.serving.health import HEALTH_ENDPOINT
from dashboard.store import sign_in

_LOOPBACK_HOST = re.compile(r"(localhost|127\.0\.0\.1|\[::1\])(:\d+)?", re.IGNORECASE)


def restrict(server: flask.Flask, *, local: bool) -> None:
    """Put every route of `server` behind sign-in, or limit it to this machine if `local`."""
    if not local:
        _check_setup()
    server.secret_key = sign_in.shared_secret()
    if local:
        server.before_request(_only_this_machine)
    elif chosen := config.password():
        password.require(server, chosen, open_endpoint=HEALTH_ENDPOINT)
    else:
        server.before_request(_only_through_the_proxy)


def _check_setup() -> None:
    """Raise unless exactly one way of signing in has been chosen."""
    proxies, header = config.trusted_proxies(), config.proxy_user_header()
    if config.password() and header:
        raise config.SetupError("SRGM_PASSWORD and SRGM_PROXY_USER_HEADER are both set. Unset one.")
    if header and not proxies:
        raise config.SetupError(
            "Anyone can send the header that SRGM_PROXY_USER_HEADER names. "
            "Set SRGM_TRUSTED_PROXIES to the address of the proxy."
        )
    if not header and not config.password():
        raise config.SetupError(
            "This server would be open to anyone. Set SRGM_PASSWORD, or set SRGM_PROXY_USER_HEADER "
            "and SRGM_TRUSTED_PROXIES if a proxy signs people in. "
            "To use the dashboard on your own machine, run srgm-dashboard."
        )


def _only_this_machine() -> None:
    # A web page can point its own name at 127.0.0.1, but cannot choose the Host header.
    peer = ip_addresses.parse(request.remote_addr)
    if not (
        peer and peer.is_loopback and _LOOPBACK_HOST.fullmatch(request.headers.get("Host", ""))
    ):
        abort(403, "This dashboard answers only on its own machine, at the address 127.0.0.1.")


def _only_through_the_proxy() -> None:
    if request.endpoint == HEALTH_ENDPOINT:
        return
    user = request.headers.get(config.proxy_user_header() or "", "").strip()
    if not (user and ip_addresses.is_trusted(ip_addresses.parse(request.remote_addr))):
        abort(403, "You are not signed in. Open the dashboard through your team's sign-in page.")
