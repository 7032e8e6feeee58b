"""One server and one Chromium for all browser tests. Any error or outside request fails a test."""

import os
from urllib.parse import urlsplit

import pytest

from support.dashboard import Dashboard, find_chromium, launch_chromium
from support.server import Server

ADVICE = "Browser tests need Chromium on PATH: `apt install chromium`, or your system's package of it."


@pytest.fixture(scope="session")
def chromium():
    path = find_chromium()
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(ADVICE)
    return path


@pytest.fixture(scope="session")
def server(chromium, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server") / "log") as running:
        yield running


@pytest.fixture(scope="package")
def browser(chromium):
    # Playwright holds an event loop while it lives, which would stop later tests from running their own.
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture(scope="package")
def context(browser):
    """Shared, so that the page's scripts are compiled once."""
    return browser.new_context(viewport={"width": 1280, "height": 720})


@pytest.fixture
def page(context, server):
    faults = []

    def note_request(request):
        address = urlsplit(request.url)
        if address.scheme not in ("data", "blob") and address.hostname != "127.0.0.1":
            faults.append(f"Outside request: {request.url}")

    listeners = {
        "request": note_request,
        "console": lambda message: message.type == "error" and faults.append(message.text),
        "weberror": lambda failure: faults.append(f"{failure.error}\n{failure.error.stack}"),
    }
    for event, listener in listeners.items():
        context.on(event, listener)
    yield context.new_page()
    for event, listener in listeners.items():
        context.remove_listener(event, listener)
    for opened in context.pages:
        opened.close()
    assert not faults
    assert not (trouble := server.new_trouble()), trouble


@pytest.fixture
def dashboard(page, server):
    return Dashboard(page, server.url)
