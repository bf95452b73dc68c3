"""Find a Chromium and its driver on this machine, and start them with no use of the network."""

import os
import shutil

from selenium.webdriver.chrome.options import Options

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
BINARY = os.environ.get("SRGM_CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)
DRIVER = shutil.which("chromedriver")
MISSING = (
    None
    if BINARY and DRIVER
    else "the browser tests need Chromium and chromedriver on PATH "
    "(Debian: apt-get install chromium chromium-driver)"
)

LAPTOP, PHONE = (1366, 800), (390, 800)


def options():
    os.environ["SE_OFFLINE"] = "true"
    chosen = Options()
    chosen.binary_location = BINARY or ""
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    for flag in f"{flags} disable-component-update disable-sync disable-dev-shm-usage".split():
        chosen.add_argument(f"--{flag}")
    chosen.add_argument(
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"
    )
    chosen.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        chosen.add_argument("--no-sandbox")  # Chromium will not start as root without it.
    return chosen
