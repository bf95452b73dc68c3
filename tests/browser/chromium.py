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

# Width and height, in CSS pixels.
LAPTOP = (1366, 800)
PHONE = (390, 800)

_FLAGS = (
    "--headless",
    "--no-first-run",
    "--disable-gpu",
    "--disable-dev-shm-usage",
    # These five keep Chromium off the network.
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
    # Even with no window, it would spend a second building the address bar's pop-ups.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,PreloadTopChromeWebUI",
    "--disable-back-forward-cache",
)


def options():
    """Selenium's options for a headless Chromium that logs its console's errors."""
    os.environ["SE_OFFLINE"] = "true"
    chosen = Options()
    chosen.binary_location = BINARY or ""
    for flag in _FLAGS:
        chosen.add_argument(flag)
    chosen.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        chosen.add_argument("--no-sandbox")  # Chromium will not start as root without it.
    return chosen
