import re
from functools import cache

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.chromium import cannot_run
from tools.chromium import CHROMIUM, FLAGS
from tools.pdf import SITE

OUTSIDE = re.compile(r"^(?!file:|data:|blob:|http://127\.0\.0\.1:)")


@pytest.fixture(scope="session")
def playwright():
    if not CHROMIUM:
        cannot_run("no Chromium, Chrome or Edge was found")
    with sync_playwright() as session:
        yield session


@pytest.fixture
def built_site(playwright):
    if not SITE.is_dir():
        cannot_run("the site is not built; run `make book`")


@pytest.fixture(scope="session")
def window_with(playwright):
    """One window for each set of flags, since a new window costs more than most pages do."""

    @cache
    def opened(*flags):
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=[*FLAGS, *flags])
        window = browser.new_context()
        # A window closes with its last tab.
        window.new_page()
        return window

    return opened


@pytest.fixture
def open_page(window_with):
    """Opens a URL. The page's `problems` collect outside requests, failures and errors."""
    pages = []

    def open_(url, *flags, viewport=None, color_scheme="light"):
        pages.append(page := window_with(*flags).new_page())
        page.set_viewport_size(viewport or {"width": 1280, "height": 900})
        page.emulate_media(color_scheme=color_scheme)
        page.set_default_timeout(90_000)
        page.problems, page.requested = [], []

        def refuse(route):
            page.problems.append(f"outside request: {route.request.url}")
            route.abort()

        page.route(OUTSIDE, refuse)
        page.on("request", lambda request: page.requested.append(request.url))
        page.on("pageerror", lambda error: page.problems.append(f"script: {error.stack or error}"))
        page.on(
            "console", lambda m: m.type == "error" and page.problems.append(f"console: {m.text}")
        )
        page.goto(url)
        return page

    yield open_
    for page in pages:
        page.close()
