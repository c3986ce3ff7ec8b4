"""Measure the book's explorers: export time, size, and redraw on the site and in JupyterLab.

    python -m benchmarks.explorers [ID ...] [--lab]

A redraw on the site runs from a control's event to the end of layout. A redraw in a notebook is the
function, with cold caches, and matplotlib. With --lab it is also timed in a real JupyterLab, from a
key press until the new picture has loaded.
"""

import argparse
import random
import time
from statistics import median

from playwright.sync_api import Page

from qlib._tables import Table
from qlib.explorers.book import all_explorers, find
from qlib.explorers.model import Explorer
from qlib.explorers.page import explorer_html, gzipped_size
from qlib.explorers.widgets import ExplorerWidget
from tools import browser
from tools.lab import running_notebook
from tools.show_explorer import standalone

SITE_REDRAWS = """(root, moves) => moves.map(([control, position]) => {
    const input = root.querySelectorAll(".qlib-controls :is(input, select)")[control];
    const began = performance.now();
    input.value = position;
    input.dispatchEvent(new Event("input"));
    root.getBoundingClientRect();
    return performance.now() - began;
})"""

LAB_REDRAW = """(root, key) => new Promise((done) => {
    const began = performance.now();
    root.querySelector("img").onload = () => done(performance.now() - began);
    setTimeout(() => done(null), 5000); // the picture did not change
    root.querySelector(".noUi-handle").dispatchEvent(new KeyboardEvent("keydown", {key}));
})"""


def moves(explorer: Explorer, count: int) -> list[tuple[int, int]]:
    """Return a repeatable walk in which every step changes one control."""
    rng, setting, walk = random.Random(0), list(explorer.start), []
    sizes = [len(control.values) for control in explorer.controls.values()]
    for _ in range(count):
        i = rng.randrange(len(sizes))
        setting[i] = (setting[i] + rng.randrange(1, sizes[i])) % sizes[i]
        walk.append((i, setting[i]))
    return walk


def spread(times: list[float]) -> str:
    return f"{median(times):.1f} / {max(times):.1f}"


def measure(page: Page, explorer: Explorer) -> list[object]:
    widget, notebook = ExplorerWidget(explorer), []
    for control, position in moves(explorer, 10):
        began = time.process_time()
        widget.inputs[control].index = position
        notebook.append(1000 * (time.process_time() - began))

    began = time.process_time()
    html = explorer_html(explorer)
    seconds = time.process_time() - began
    page.set_content(standalone(html))
    site = page.locator(".qlib-explorer").evaluate(SITE_REDRAWS, moves(explorer, 100))
    size = round(gzipped_size(html) / 1000)
    count = len(explorer.settings())
    return [explorer.id, count, f"{seconds:.1f}", size, spread(site), spread(notebook)]


def in_jupyterlab(page: Page, explorer: Explorer) -> str:
    with running_notebook(page, [f"import qlib; qlib.explore({explorer.id!r})"]):
        root = page.locator(".qlib-widget")
        root.locator("img").wait_for()
        page.wait_for_timeout(2000)  # until JupyterLab has finished starting
        if not root.locator(".noUi-handle").count():
            return "no slider"
        times = [root.evaluate(LAB_REDRAW, key) for key in ["ArrowRight", "ArrowLeft"] * 10]
    return spread([t for t in times if t is not None])


def main() -> None:
    parser = argparse.ArgumentParser(description=(__doc__ or "").splitlines()[0])
    parser.add_argument("ids", nargs="*", metavar="ID", help="by default, all of them")
    parser.add_argument("--lab", action="store_true", help="also time each in JupyterLab")
    arguments = parser.parse_args()
    explorers = [find(id) for id in arguments.ids or all_explorers()]
    header = ["explorer", "settings", "export, CPU s", "kB gzipped", "site, ms", "notebook, CPU ms"]
    with browser.launch() as chromium:
        page = chromium.new_page(viewport={"width": 1000, "height": 900})
        rows = [measure(page, explorer) for explorer in explorers]
        if arguments.lab:
            header.append("JupyterLab, ms")
            for row, explorer in zip(rows, explorers, strict=True):
                row.append(in_jupyterlab(page, explorer))
    print(Table("", header, rows, "Redraws are given as median / slowest."))


if __name__ == "__main__":
    main()
