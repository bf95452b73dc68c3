"""One Chromium and one server for all the browser tests that a process runs.

Each test has its own app and store. The address stays the same, so the browser downloads and
compiles Dash's scripts only once.
"""

import logging
import os

import pytest
from dash.testing.browser import Browser
from selenium.webdriver import ActionChains

from dashboard.app import create_app
from tests.browser import chromium
from tests.browser.app_server import AppServer
from tests.browser.visitor import Visitor


@pytest.fixture(scope="session", autouse=True)
def _browser_is_installed():
    if chromium.MISSING:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(chromium.MISSING)


@pytest.fixture(scope="session")
def _shared_driver(tmp_path_factory):
    options = chromium.options()
    options.add_argument("--force-prefers-reduced-motion")  # Animation is slow with no GPU.
    folder = str(tmp_path_factory.mktemp("downloads"))
    with Browser("chrome", options=[options], download_path=folder, percy_run=False) as browser:
        browser.driver.implicitly_wait(0)
        yield browser.driver


@pytest.fixture(scope="session")
def _app_server():
    logging.getLogger("werkzeug").setLevel(logging.WARNING)  # Or it logs every request.
    with AppServer() as server:
        yield server


@pytest.fixture
def downloads(tmp_path):
    """The folder in which the browser saves files."""
    (folder := tmp_path / "downloads").mkdir()
    return folder


@pytest.fixture
def driver(_shared_driver, _app_server, downloads):
    """Chromium on a blank page, with nothing left of an earlier test but cached scripts."""
    driver, send = _shared_driver, _shared_driver.execute_cdp_cmd
    send("Page.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(downloads)})
    driver.get_log("browser")  # Reading the log empties it.
    yield driver
    ActionChains(driver).reset_actions()
    send("Network.setBlockedURLs", {"urls": []})
    driver.get(_app_server.blank_page)
    driver.execute_script("sessionStorage.clear(); localStorage.clear()")
    send("Network.clearBrowserCookies", {})
    send("Browser.resetPermissions", {})
    send("Page.resetNavigationHistory", {})


@pytest.fixture
def app(shared_results):
    return create_app(local=True)


@pytest.fixture
def visitor(app, _app_server, driver, caplog):
    """The app, open in Chromium. An error in the console or the server's log fails the test."""
    with _app_server.serving(app.server):
        visitor = Visitor(driver, _app_server.origin)
        yield visitor
        console_errors = visitor.console_errors()
    assert console_errors == []
    errors = [record for record in caplog.get_records("call") if record.levelno >= logging.ERROR]
    assert [record.exc_text or record.msg for record in errors] == []
