import os
import sys
from pathlib import Path

import pytest
from driving import CHROMIUM, chromium
from playwright.sync_api import expect

sys.path.append(str(Path(__file__).parents[1] / "chapters"))  # for `worked`
expect.set_options(timeout=90_000)


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        stop = pytest.fail if os.environ.get("DESIM_REQUIRE_BROWSER") else pytest.skip
        stop("no chromium or Chrome was found on PATH")
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def context(browser):
    """One reader for a whole file of tests, so that Python is started from nothing only once."""
    size = {"width": 1300, "height": 1000}
    # With motion, each scroll is a wait; and a service worker would fetch the whole book.
    made = browser.new_context(viewport=size, reduced_motion="reduce", service_workers="block")
    made.set_default_timeout(120_000)
    return made


@pytest.fixture
def page(context):
    opened = context.new_page()
    yield opened
    if opened.url.startswith("http"):
        opened.evaluate("try { localStorage.clear() } catch {}")
    for tab in context.pages:
        tab.close()


@pytest.fixture
def troubles(page, site):
    """Failed requests, outside requests and script errors, from the page and its worker."""
    found = []
    listeners = {
        "request": lambda r: r.url.startswith((site, "data:", "blob:")) or found.append(r.url),
        "requestfailed": lambda r: "ABORTED" in r.failure or found.append(r.url),
        "response": lambda reply: reply.status < 400 or found.append(reply.url),
    }
    page.on("pageerror", lambda error: found.append(str(error)))
    for event, listener in listeners.items():
        page.context.on(event, listener)
    yield found
    for event, listener in listeners.items():
        page.context.remove_listener(event, listener)
