"""Headless Chromium for the tests of pages.

    from browser import chromium, visit

    def test_page(tmp_path):
        with chromium() as browser, visit(browser, url_or_path) as tab:
            assert tab.page.title() == "..."

Leaving `visit` fails the test if the page logged an error or asked for anything from elsewhere.
"""

import contextlib
import os
import re
import shutil
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

import pytest

LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 390, "height": 844}

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
_OFFLINE = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)


@dataclass
class Tab:
    """A Playwright page, and what went wrong in it. Clear a list to accept what is in it."""

    page: object
    errors: list = field(default_factory=list)
    """Console errors, uncaught exceptions and dialogs, which only injected script would open."""
    outside: list = field(default_factory=list)
    """Addresses that the page asked for beyond its own file or server. None is fetched."""


@contextlib.contextmanager
def chromium():
    """The browser named by ZONEFRAME_CHROMIUM, or else the one on PATH.

    Playwright allows one at a time, so hold it in a fixture of module scope at most.
    """
    names = [os.environ["ZONEFRAME_CHROMIUM"]] if os.environ.get("ZONEFRAME_CHROMIUM") else _NAMES
    executable = next(filter(None, map(shutil.which, names)), None)
    if executable is None:
        _unavailable("install Chromium, or set ZONEFRAME_CHROMIUM to its path")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        _unavailable("install the playwright package")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=list(_OFFLINE))
        try:
            yield browser
        finally:
            browser.close()


@contextlib.contextmanager
def visit(browser, target, viewport=LAPTOP, **options):
    """Open a file or an address in a fresh profile. `options` go to Playwright's context."""
    url = target.resolve().as_uri() if isinstance(target, Path) else target
    context = browser.new_context(viewport=viewport, **options)
    context.set_default_timeout(120_000)
    tab = Tab(context.new_page())

    def refuse(route):
        tab.outside.append(route.request.url)
        route.abort()

    def dismiss(dialog):
        if dialog.type == "beforeunload":
            dialog.accept()
        else:
            tab.errors.append(f"dialog: {dialog.message}")
            dialog.dismiss()

    context.route(_elsewhere(url), refuse)
    context.on("console", lambda line: line.type == "error" and tab.errors.append(line.text))
    context.on("weberror", lambda caught: tab.errors.append(str(caught.error)))
    context.on("dialog", dismiss)
    try:
        tab.page.goto(url)
        yield tab
    finally:
        context.close()
    assert not tab.errors, tab.errors
    assert not tab.outside, tab.outside


def _elsewhere(opened):
    """As a pattern, which spares the page's own requests a trip through Python."""
    home = urlsplit(opened)
    own = f"file://{home.path}" if home.scheme == "file" else f"{home.scheme}://{home.netloc}"
    end = "(?:[?#]|$)" if home.scheme == "file" else "(?:[/?#]|$)"
    return re.compile(f"^(?!data:|blob:|about:|{re.escape(own)}{end})")


def _unavailable(remedy):
    """A missing browser must not pass for green in CI."""
    if os.environ.get("CI", "").lower() in ("true", "1"):
        pytest.fail(f"Browser tests cannot run: {remedy}.")
    pytest.skip(remedy)
