"""The team server behind a real nginx with HTTPS, configured as docs/deployment.md prints."""

import re
from contextlib import contextmanager

import pytest
from selenium.webdriver import Keys

import srgm_core as srgm
from dashboard.pages import PAGES
from dashboard.store import open_store
from tests import servers
from tests.browser.visitor import Visitor

DOCS = (servers.ROOT / "docs" / "deployment.md").read_text(encoding="utf-8")
[SITE] = re.findall(r"```nginx\n(.*?)```", DOCS, re.DOTALL)
ADDRESSES_ON_THE_PAGE = """
const linked = [...document.querySelectorAll("a[href], form, img")]
  .map(e => e.href ?? e.action ?? e.src);
const loaded = performance.getEntriesByType("resource").map(entry => entry.name);
return [...linked, ...loaded].filter(address => address.startsWith("http"));
"""


@pytest.fixture(autouse=True)
def _nginx_is_installed():
    servers.require(servers.nginx_program(), "nginx (Debian: nginx)")


@contextmanager
def signed_in(driver, proxy, base_path, first_page):
    driver.execute_cdp_cmd("Security.setIgnoreCertificateErrors", {"ignore": True})
    visitor = Visitor(driver, proxy.address + base_path)
    driver.get(visitor.origin + first_page)
    visitor.find("#password").send_keys(servers.PASSWORD, Keys.ENTER)
    visitor.settle()
    assert visitor.address == first_page
    yield visitor
    visitor.find("form button").click()
    visitor.find("#password")
    assert visitor.address == "/sign-in"


def three_megabyte_export(folder):
    rows = [f"A-{n},Bug,2025-{1 + n % 6:02}-{1 + n % 28:02},{'word ' * 2000}" for n in range(300)]
    file = folder / "export.csv"
    file.write_text("\n".join(["Issue key,Issue Type,Created,Summary", *rows]))
    return file


@pytest.mark.sweep
def test_at_the_root(driver, tmp_path):
    export = three_megabyte_export(tmp_path)
    with servers.gunicorn(SRGM_TRUSTED_PROXIES="127.0.0.1") as server:
        with servers.nginx(SITE, server.address) as proxy:
            session = servers.Client(proxy.address, proxy.authority).session
            for path in ("/", "/healthz", "/sign-in", "/_dash-layout", "/assets/logo.svg"):
                reply = session.get(proxy.address + path, allow_redirects=False)
                size = sum(len(f"{name}: {value}\r\n") for name, value in reply.headers.items())
                assert (reply.status_code, size < 2000) == (200, True)
                assert "Strict-Transport-Security" in reply.headers
            assert [cookie.secure for cookie in session.cookies] == [True]
            with signed_in(driver, proxy, "", "/upload") as visitor:
                visitor.upload(export)
                visitor.sees("300 defects")
                assert visitor.console_errors() == []

        default_limit = re.sub("client_max_body_size .*", "", SITE)
        with (
            servers.nginx(default_limit, server.address) as proxy,
            signed_in(driver, proxy, "", "/upload") as visitor,
        ):
            visitor.upload(export)
            visitor.sees("A proxy in front of the dashboard refused", within="body")
            assert "50 MB" not in visitor.text("[role=alert]")


def test_under_a_sub_path(driver):
    assert "`SRGM_BASE_PATH=/readiness`" in DOCS
    assert "`location /` to `location /readiness/`" in DOCS
    project = open_store().create("Atlas", srgm.FailureData.from_counts([30, 19, 14, 6, 5, 1]))
    first_page = f"/projects/{project.id}/readiness"
    with (
        servers.gunicorn(SRGM_BASE_PATH="/readiness") as server,
        servers.nginx(SITE.replace("location /", "location /readiness/"), server.address) as proxy,
        signed_in(driver, proxy, "/readiness", first_page) as visitor,
    ):
        for page in reversed(PAGES):
            visitor.click(f"#nav-{page.slug or 'projects'}")
            assert visitor.driver.title.startswith(page.title)
            addresses = visitor.driver.execute_script(ADDRESSES_ON_THE_PAGE)
            assert [each for each in addresses if not each.startswith(f"{visitor.origin}/")] == []
        assert visitor.console_errors() == []

        client = servers.Client(visitor.origin, proxy.authority)
        assert [cookie.path for cookie in client.session.cookies] == ["/readiness"]
        assert "Atlas" in client.get(f"/projects/{project.id}/report").text
        assert client.get("/healthz").json == {"status": "ok"}
        direct = servers.Client(server.address)
        assert direct.get("/healthz").json == {"status": "ok"}
        assert direct.get("/_dash-layout").status_code == 404
