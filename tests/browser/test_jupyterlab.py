"""An explorer and a figure in a real JupyterLab, with a real kernel."""

from playwright.sync_api import expect

from tools.lab import PATIENCE, running_notebook

CELLS = [
    'import qlib; qlib.explore("mg1-variability")',
    """from qlib.plot import Bars, Plot
def bar(rho):
    return Plot(Bars(0, qlib.MM1(rho, 1).L), height=60)
qlib.explore(bar, rho=qlib.Slider("ρ", [0.5, 0.8, 1.2], play=1))""",
    "Plot(Bars(0, 1), height=60, alt='One bar.')",
]
SOON = {"timeout": PATIENCE * 1000}


def test_explorers_move_in_jupyterlab(new_page):
    page = new_page(viewport={"width": 1280, "height": 1600})
    with running_notebook(page, CELLS):
        first, second = page.locator(".qlib-widget").first, page.locator(".qlib-widget").nth(1)
        expect(first).to_contain_text("Lq = 4.8", **SOON)
        picture = first.locator("img").get_attribute("src")

        first.locator(".noUi-handle").first.press("ArrowRight")
        expect(first).to_contain_text("Lq = 7.225", **SOON)  # 0.85² (1 + 2) / (2 × 0.15)
        expect(first.locator("img")).not_to_have_attribute("src", picture, **SOON)
        for label in first.locator(".widget-slider .widget-label").all():
            assert label.evaluate("(label) => label.scrollWidth <= label.clientWidth")

        second.locator(".widget-play button").first.click()
        expect(second.get_by_role("status")).to_contain_text("1.2", **SOON)  # unstable
        expect(page.get_by_alt_text("One bar.")).to_have_count(1, **SOON)
