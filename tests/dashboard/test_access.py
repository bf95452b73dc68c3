import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest

from dashboard.app import create_app
from dashboard.config import SetupError
from dashboard.serving import LARGEST_REQUEST
from dashboard.store import Store, open_store, sign_in
from srgm_core import FailureData
from tests.servers import PASSWORD

CALLBACK = "/_dash-update-component"
PROXY = {"SRGM_PROXY_USER_HEADER": "X-Forwarded-User", "SRGM_TRUSTED_PROXIES": "10.1.0.0/16"}


@pytest.fixture
def serve(monkeypatch):
    """A client of a new worker. It calls the app directly, so addresses are only pretended."""

    def serve(**environment):
        for name, value in environment.items():
            monkeypatch.setenv(name, value)
        return create_app().server.test_client()

    return serve


@pytest.fixture
def team(serve):
    return serve(SRGM_PASSWORD=PASSWORD)


@pytest.fixture
def local():
    return create_app(local=True).server.test_client()


def coming_from(address, **headers):
    return {"environ_base": {"REMOTE_ADDR": address}, "headers": headers}


def guess(client, password, path="/sign-in", **options):
    return client.post(path, data={"password": password}, **options)


def test_the_local_server_answers_only_to_its_own_name(local):
    for host in ("localhost", "127.0.0.1:8050", "[::1]:8050"):
        assert local.get("/", headers={"Host": host}).status_code == 200
    for host in ("other.example", "localhost.other.example", "127.0.0.1.example:8050", ""):
        assert local.get("/_dash-layout", headers={"Host": host}).status_code in (400, 403)
    assert local.get("/", **coming_from("192.0.2.7")).status_code == 403


@pytest.mark.parametrize(
    ("environment", "cure"),
    [
        ({}, "Set SRGM_PASSWORD"),
        ({"SRGM_PASSWORD": " "}, "Set SRGM_PASSWORD"),
        ({"SRGM_PROXY_USER_HEADER": "X-User"}, "Set SRGM_TRUSTED_PROXIES"),
        (PROXY | {"SRGM_TRUSTED_PROXIES": "everyone"}, "List addresses"),
        (PROXY | {"SRGM_PASSWORD": PASSWORD}, "Unset one"),
        ({"SRGM_PASSWORD": PASSWORD, "DATABASE_URL": "mysql://db"}, "postgres://"),
    ],
)
def test_a_team_server_does_not_start_until_it_is_set_up(serve, environment, cure):
    with pytest.raises(SetupError, match=cure):
        serve(**environment)


def test_every_route_but_two_needs_sign_in(team):
    id = open_store().create("Atlas", FailureData.from_counts([3, 1])).id
    answered = {
        rule.rule
        for rule in team.application.url_map.iter_rules()
        for method in rule.methods
        if team.open(re.sub("<.*?>", id, rule.rule), method=method).status_code not in (302, 401)
    }
    assert answered == {"/healthz", "/sign-in"}


def test_signing_in_leads_back_to_the_page_and_signing_out_ends_it(team):
    form = team.get("/projects/abc/planning?release=24").location
    assert guess(team, "wrong", form).status_code == 401
    assert guess(team, PASSWORD, form).location == "/projects/abc/planning?release=24"
    assert "Sign out" in team.get("/_dash-layout").text
    team.post("/sign-out")
    assert team.get("/_dash-layout").status_code == 401


def test_signing_in_never_leads_to_another_site(team):
    for wanted in ("//other.example", "/\\other.example", "/\t/other.example", "https://a.example"):
        assert guess(team, PASSWORD, query_string={"next": wanted}).location == "/"


def test_a_session_holds_on_other_workers_until_the_password_changes(team, serve):
    cookie = guess(team, PASSWORD, headers={"X-Forwarded-Proto": "https"}).headers["Set-Cookie"]
    assert all(flag in cookie for flag in ("Secure", "HttpOnly", "SameSite=Lax"))
    for password, status in ((PASSWORD, 200), ("a new pass phrase", 401)):
        other = serve(SRGM_PASSWORD=password)
        other.set_cookie("srgm_session", team.get_cookie("srgm_session").value)
        assert other.get("/_dash-layout").status_code == status


def test_guessing_is_limited_across_workers(either_database, serve, monkeypatch):
    workers = [serve(SRGM_PASSWORD=PASSWORD).application for _ in range(2)]

    def wrong(n):
        made_up = {"X-Forwarded-For": f"192.0.2.{n}"}
        return guess(workers[n % 2].test_client(), "wrong", headers=made_up).status_code

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(wrong, range(14))) == [401] * 10 + [429] * 4
    client = workers[0].test_client()
    assert guess(client, PASSWORD).status_code == 429
    assert guess(client, PASSWORD, **coming_from("192.0.2.7")).status_code == 303
    monkeypatch.setattr(sign_in, "WINDOW", timedelta(0))
    assert guess(client, PASSWORD).status_code == 303


def test_behind_a_proxy_guesses_count_by_client_and_in_all(serve, monkeypatch):
    monkeypatch.setattr(sign_in, "ATTEMPTS_PER_CLIENT", 1)
    monkeypatch.setattr(sign_in, "ATTEMPTS_IN_ALL", 3)
    team = serve(SRGM_PASSWORD=PASSWORD, SRGM_TRUSTED_PROXIES="127.0.0.1")
    statuses = {
        "192.0.2.1": 401,
        "192.0.2.9, 192.0.2.1": 429,
        "2001:db8::1": 401,
        "2001:db8::2": 429,
        "192.0.2.2": 401,
        "192.0.2.3": 429,
    }
    for hops, status in statuses.items():
        assert guess(team, "wrong", headers={"X-Forwarded-For": hops}).status_code == status


def test_only_the_trusted_proxy_can_vouch_for_a_user(serve):
    client, named = serve(**PROXY), {"X-Forwarded-User": "someone"}
    assert client.get("/", **coming_from("10.1.2.3", **named)).status_code == 200
    assert client.get("/", **coming_from("10.1.2.3")).status_code == 403
    assert client.get("/", **coming_from("192.0.2.7", **named)).status_code == 403
    assert client.get("/healthz", **coming_from("192.0.2.7")).json == {"status": "ok"}


def test_another_site_cannot_change_anything(team, local):
    guess(team, PASSWORD)
    for headers in (
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
        {"Origin": "http://other.example"},
        {"Origin": "http://localhost:9"},
        {"Origin": "null"},
    ):
        for client, path in ((local, CALLBACK), (team, CALLBACK), (team, "/sign-out")):
            assert client.post(path, json={}, headers=headers).status_code == 403
    assert team.post("/sign-out", headers={"Origin": "http://localhost"}).status_code == 303


def test_pages_may_load_only_our_own_scripts_and_cannot_be_framed(local):
    page = local.get("/")
    headers = page.headers
    scripts = re.search("script-src ([^;]*)", headers["Content-Security-Policy"])[1].split()
    [nonce] = set(re.findall('<script nonce="(.+?)"', page.text))
    assert scripts == ["'self'", f"'nonce-{nonce}'"]
    assert nonce not in local.get("/").text
    assert (headers["X-Frame-Options"], headers["Cache-Control"]) == ("DENY", "no-store")


def test_requests_are_capped_above_the_largest_file(local, team):
    assert LARGEST_REQUEST > 50 * 2**20 * 4 / 3
    too_long = {"CONTENT_LENGTH": str(LARGEST_REQUEST + 1)}
    assert local.post(CALLBACK, json={}, environ_overrides=too_long).status_code == 413
    assert local.post(CALLBACK, json={}, headers={"Content-Encoding": "gzip"}).status_code == 415
    assert guess(team, "x" * 5000).status_code == 413


def test_an_unexpected_error_is_logged_and_not_shown(monkeypatch, caplog):
    monkeypatch.setenv("FLASK_DEBUG", "1")
    monkeypatch.setattr(Store, "get", lambda *_: 1 / 0)
    response = create_app(local=True).server.test_client().get("/projects/abc/export")
    assert (response.status_code, "Something went wrong" in response.text) == (500, True)
    assert "ZeroDivisionError" in caplog.text
    assert "Division" not in response.text
