import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.chromium import HOW_TO_GET_IT, find_chromium, launch, sign_in
from tests.support.people import PASSWORD
from tests.support.reference import missing

expect.set_options(timeout=20_000)


@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        missing(HOW_TO_GET_IT)
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def console():
    """The errors that pages log. A test that expects one takes it out."""
    errors = []
    yield errors
    assert errors == []


@pytest.fixture
def new_page(console, browser):
    def make(url, **options):
        size = {"viewport": {"width": 1440, "height": 900}}
        page = browser.new_context(base_url=url, **size | options).new_page()
        page.on("console", lambda line: line.type == "error" and console.append(line.text))
        page.on("pageerror", lambda error: console.append(error.stack))
        return page

    yield make
    for context in browser.contexts:
        context.close()


@pytest.fixture
def visit(live_server, network, new_page):
    """Follow a link as this person, signing in on the way."""

    def follow(path, user, **options):
        page = new_page(live_server.url, **options)
        page.goto(path)
        sign_in(page, user.email, PASSWORD)
        page.wait_for_load_state()  # Or a click could come before the script that hears it.
        return page

    return follow
