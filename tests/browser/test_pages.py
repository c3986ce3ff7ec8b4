"""Every page of the site, loaded once and then looked at in several ways."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from tools import book
from tools import browser as chromium

PAGES = book.pages()
DESKTOP, PHONE = {"width": 1280, "height": 900}, {"width": 360, "height": 740}
DEPEND_ON_LOOKS = ["color-contrast", "link-in-text-block", "scrollable-region-focusable"]


def axe_faults(page, rules=None):
    """What axe-core finds serious or critical in the article. MathJax's insides are its own."""
    context = {"include": ["article.bd-article"], "exclude": ["mjx-container"]}
    options = {"resultTypes": ["violations"], "preload": False}
    results = Axe().run(
        page, context=context, options=options | ({"runOnly": rules} if rules else {})
    )
    return [
        f"{violation['id']}: {node['html'][:150]} {node['failureSummary']}"
        for violation in results.response["violations"]
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]


def show(page, size, theme):
    page.set_viewport_size(size)
    page.emulate_media(color_scheme=theme)
    page.wait_for_selector(f"html[data-theme={theme}]")
    chromium.settle(page)


@pytest.fixture(scope="module", params=PAGES)
def visit(request, browser, site_url):
    """A page with every answer open, and the list of its script errors and outside requests."""
    page = browser.new_page(viewport=DESKTOP)
    faults = chromium.watch(page)
    page.goto(f"{site_url}{request.param}.html")
    page.add_style_tag(content="* {transition: none !important}")
    chromium.settle(page)
    chromium.open_details(page)
    yield page, faults
    page.close()


def test_maths_is_typeset(visit):
    assert chromium.check(visit[0], "maths") == []


def test_pictures_have_alternative_text(visit):
    assert chromium.check(visit[0], "pictures") == []


def test_on_a_desktop_in_the_light(visit):
    page, _ = visit
    show(page, DESKTOP, "light")
    assert chromium.check(page, "overflow") + axe_faults(page) == []


def test_on_a_phone_in_the_dark(visit):
    page, _ = visit
    show(page, PHONE, "dark")
    assert chromium.check(page, "overflow") + axe_faults(page, DEPEND_ON_LOOKS) == []


def test_no_script_error_or_outside_request(visit):
    assert visit[1] == []
