"""A real Chromium, and the built site served to it on loopback."""

import os
from pathlib import Path

import pytest

from tools import browser as chromium

ROOT = Path(__file__).parents[2]


def unavailable(reason):
    """Skip on a contributor's machine; in CI a missing browser or site is a failure."""
    if os.environ.get("CI"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def site():
    """The folder of the built site: _build/html, or the one named by QLIB_HTML."""
    folder = Path(os.environ.get("QLIB_HTML") or ROOT / "_build" / "html").resolve()
    if not (folder / "index.html").exists():
        unavailable(f"There is no site in {folder}. Build it with `make book`.")
    return folder


@pytest.fixture(scope="session")
def site_url(site):
    """The site's address, under a sub-path and ending in a slash."""
    with chromium.serve(site) as url:
        yield url


# Playwright keeps an event loop running in this thread, which would upset tests elsewhere that
# start kernels. So a browser lasts for one module.
@pytest.fixture(scope="module")
def browser():
    try:
        chromium.find_chromium()
    except chromium.NoBrowser as error:
        unavailable(str(error))
    with chromium.launch() as launched:
        yield launched


@pytest.fixture
def new_page(browser):
    """Opens pages like `page`, given options of a browser context such as `viewport`."""
    opened = []

    def open_page(**options):
        page = browser.new_page(**{"viewport": {"width": 1280, "height": 900}, **options})
        opened.append((page, chromium.watch(page)))
        return page

    yield open_page
    for page, _ in opened:
        page.close()
    assert [fault for _, faults in opened for fault in faults] == []


@pytest.fixture
def page(new_page):
    """A desktop page. A script error, missing file or outside request fails the test."""
    return new_page()
