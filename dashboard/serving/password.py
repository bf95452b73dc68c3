"""Sign-in with the team's one password. Flask-Login keeps the session."""

import hashlib
import hmac
import logging
import re
from datetime import timedelta
from urllib.parse import quote

import flask
import flask_login
from flask import abort, redirect, request, url_for
from flask.sessions import SecureCookieSessionInterface
from flask.typing import ResponseReturnValue

from dashboard import config
from dashboard.serving import ip_addresses
from dashboard.store import sign_in

log = logging.getLogger(__name__)

_SHORTEST_SAFE_PASSWORD = 12
"""In characters. A shorter one is accepted with a warning."""

_LARGEST_FORM_BYTES = 4096  # Ample for a password. Strangers may send this much and no more.
_SESSION_LIFETIME = timedelta(days=30)  # A judgement.
_SCRYPT_COST = {"n": 2**14, "r": 8, "p": 1}  # The usual cost for interactive use: 16 MB.

_pages = flask.Blueprint("password", __name__)
# Browsers take "//host" and "/\host" for another site, and drop tabs and line breaks first.
_OWN_PATH = re.compile(r"/(?![/\\])[!-~]*")


class _Team(flask_login.UserMixin):
    """The one user, whom everybody with the password signs in as."""

    id = "team"


class _SecureOverHttps(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: flask.Flask) -> bool:
        return ip_addresses.is_https()


def require(server: flask.Flask, password: str, *, open_endpoint: str) -> None:
    """Require `password` for every route but the sign-in page and `open_endpoint`."""
    if len(password) < _SHORTEST_SAFE_PASSWORD:
        log.warning(
            "SRGM_PASSWORD is short enough to guess. Use %d characters or more.",
            _SHORTEST_SAFE_PASSWORD,
        )
    server.config.update(
        # A new password signs everyone out, and a copy of the database cannot forge a session.
        SECRET_KEY=hashlib.scrypt(
            _encoded(password), salt=sign_in.shared_secret().encode(), **_SCRYPT_COST
        ),
        SESSION_COOKIE_NAME="srgm_session",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=_SESSION_LIFETIME,
    )
    server.session_interface = _SecureOverHttps()
    logins = flask_login.LoginManager(server)
    logins.session_protection = None  # It would re-issue the cookie whenever an address changes.
    logins.user_loader(lambda _: _Team())
    server.register_blueprint(_pages)

    @server.before_request
    def only_signed_in() -> ResponseReturnValue | None:
        is_open = request.endpoint in (open_endpoint, "password.sign_in_page")
        if is_open or flask_login.current_user.is_authenticated:
            return None
        if request.method != "GET" or request.path.startswith("/_dash"):
            abort(401, "You have been signed out. Reload the page to sign in.")
        wanted = f"{quote(request.path)}?{request.query_string.decode('latin-1')}".rstrip("?")
        return redirect(url_for("password.sign_in_page", next=wanted))


@_pages.route("/sign-in", methods=["GET", "POST"])
def sign_in_page() -> ResponseReturnValue:
    """Show the form, or check its password and go on to the page that was asked for."""
    if request.method != "POST":
        return _form()
    request.max_content_length = _LARGEST_FORM_BYTES
    offered, client = request.form.get("password", "").strip(), ip_addresses.client()
    attempt = sign_in.record_attempt(client)
    if attempt is None:
        wait = sign_in.WINDOW.seconds
        problem = f"There have been too many wrong passwords. Try again in {wait // 60} minutes."
        return _form(problem), 429, {"Retry-After": str(wait)}
    if not hmac.compare_digest(_digest(offered), _digest(config.password() or "")) or not offered:
        log.warning("Wrong password from %s", client)
        return _form("That is not the password. Check it and try again."), 401
    sign_in.forget_attempt(attempt)
    flask.session.permanent = True
    flask_login.login_user(_Team())
    wanted = request.args.get("next", "")
    return redirect(request.script_root + (wanted if _OWN_PATH.fullmatch(wanted) else "/"), 303)


@_pages.post("/sign-out")
def sign_out() -> ResponseReturnValue:
    """Clear this browser's session."""
    flask_login.logout_user()
    return redirect(url_for("password.sign_in_page"), 303)


def _form(problem: str | None = None) -> str:
    return flask.render_template("sign_in.html", title="Sign in", problem=problem)


def _digest(password: str) -> bytes:
    return hashlib.sha256(_encoded(password)).digest()


def _encoded(password: str) -> bytes:
    return password.encode(errors="surrogateescape")
