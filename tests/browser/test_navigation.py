"""Getting about the site: from its root, by search, on a phone, from disk and without scripts."""

import re

import pytest
from playwright.sync_api import expect

from tools import book
from tools import browser as chromium

CHAPTERS = [name for name in book.pages() if re.match(r"chapters/\d", name)]


@pytest.fixture(params=["http", "file"])
def address(request, site, site_url):
    return site_url if request.param == "http" else f"{site.as_uri()}/"


def test_the_root_leads_to_the_preface_and_on_to_a_chapter_and_its_exercises(page, address):
    page.goto(f"{address}index.html")
    page.wait_for_url(f"{address}chapters/preface.html")
    expect(page.locator("article h1")).to_contain_text("Queueing Theory")
    menu = page.locator(".bd-sidebar-primary")
    menu.get_by_role("link", name=re.compile(r"^5\. ")).click()
    for label, name in [("Exercises 5", "exercises"), ("Solutions 5", "exercises/solutions")]:
        page.wait_for_load_state()
        chromium.settle(page)
        assert page.locator("article mjx-container").count() > 0
        assert chromium.check(page, "maths") == []
        menu.get_by_role("link", name=label, exact=True).click()
        page.wait_for_url(f"{address}{name}/05-mg1.html")


def test_search_finds_a_chapter(page, site_url):
    page.goto(f"{site_url}chapters/preface.html")
    page.locator(".search-button__button:visible").click()  # fails if there are two
    page.locator("input[type=search]:visible").fill("Pollaczek")
    page.keyboard.press("Enter")
    page.wait_for_url(re.compile(r"search\.html"))
    page.locator("ul.search a[href^='chapters/05-mg1.html']").first.click()
    page.wait_for_url(re.compile(re.escape(f"{site_url}chapters/05-mg1.html")))
    expect(page.locator("article h1")).to_contain_text("5.")


def test_the_phone_menu_opens_and_leads_to_a_chapter(new_page, site_url):
    page = new_page(viewport={"width": 360, "height": 740}, has_touch=True, is_mobile=True)
    page.goto(f"{site_url}chapters/preface.html")
    link = page.locator(".bd-sidebar-primary a[href='03-littles-law.html']")
    expect(link).not_to_be_in_viewport()
    page.locator(".primary-toggle:visible").tap()
    expect(link).to_be_in_viewport()
    link.tap()
    page.wait_for_url(f"{site_url}chapters/03-littles-law.html")


def test_the_button_downloads_the_worksheet(page, site_url):
    page.goto(f"{site_url}exercises/05-mg1.html")
    with page.expect_download() as event:
        page.get_by_role("link", name="Download notebook").click()
    assert event.value.suggested_filename == "05-mg1.ipynb"
    assert event.value.path().read_bytes() == (book.ROOT / "exercises/05-mg1.ipynb").read_bytes()


def test_without_javascript_every_explorer_and_figure_is_a_picture(new_page, site_url):
    page = new_page(java_script_enabled=False)
    seen = 0
    for name in CHAPTERS:
        page.goto(f"{site_url}{name}.html")
        for picture in page.locator(".qlib-explorer, .qlib-figure").all():
            assert picture.locator("img:visible").evaluate("(img) => img.naturalWidth") > 0, name
            assert picture.locator("input:visible, select:visible").count() == 0, name
            seen += 1
    assert seen >= len(CHAPTERS)
