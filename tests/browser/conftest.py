import pytest
from playwright.sync_api import sync_playwright

from tests.browser.chromium import launch
from tests.browser.driver import Visitor, serve


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def server():
    with serve() as process:
        yield process


@pytest.fixture
def visit(browser):
    """Make visitors. Any exception box, console error or outside request that one meets fails the test."""
    visitors = []

    def arrive(server, **context):
        visitors.append(Visitor(browser, server.address, **context))
        return visitors[-1]

    yield arrive
    for each in visitors:
        each.page.context.close()
    assert [fault for each in visitors for fault in each.faults] == []


@pytest.fixture
def visitor(visit, server):
    return visit(server)
