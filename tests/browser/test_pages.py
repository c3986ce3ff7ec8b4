"""Every page of the site, loaded once and then looked at in several ways."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from tools import book
from tools import browser as chromium

PAGES = book.pages()
DESKTOP, PHONE = {"width": 1280, "height": 900}, {"width": 360, "height": 740}


def axe_faults(page):
    """What axe-core finds serious or critical in the article. MathJax's insides are its own."""
    context = {"include": ["article.bd-article"], "exclude": ["mjx-container"]}
    results = Axe().run(page, context=context, options={"resultTypes": ["violations"]})
    return [
        f"{violation['id']}: {node['html'][:150]} {node['failureSummary']}"
        for violation in results.response["violations"]
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]


def set_theme(page, theme):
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


@pytest.mark.parametrize(
    ("size", "theme"), [(DESKTOP, "light"), (PHONE, "dark")], ids=["desktop-light", "phone-dark"]
)
def test_nothing_overflows_and_axe_finds_nothing_serious(visit, size, theme):
    page, _ = visit
    page.set_viewport_size(size)
    set_theme(page, theme)
    assert chromium.check(page, "overflow") + axe_faults(page) == []


def test_no_script_error_or_outside_request(visit):
    assert visit[1] == []
