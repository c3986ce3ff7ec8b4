"""Measure the site: ``python -m benchmarks.site [--built]``.

Prints the time of a clean build and of rebuilding one chapter, each chapter's gzipped size, and how
long explorers take to redraw, on the site and in JupyterLab. Times are by the clock.
"""

import argparse
import gzip
import os
import re
import secrets
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import nbformat
from playwright.sync_api import Browser, Page

from qlib.explorers.book import all_explorers
from tools import book, browser

CHAPTERS = [name for name in book.pages() if re.match(r"chapters/\d", name)]
REBUILT = "chapters/05-mg1"

# Moves every control of every explorer through its values, and times the script, styles and layout.
MOVE_ON_SITE = """() => [...document.querySelectorAll(".qlib-explorer")].map((explorer) => {
    const times = [];
    for (const control of explorer.querySelectorAll("input, select")) {
        const start = control.value;
        const count = control.options?.length ?? Number(control.max) + 1;
        for (const value of [...Array(count).keys(), start]) {
            const began = performance.now();
            control.value = value;
            control.dispatchEvent(new Event("input", {bubbles: true}));
            explorer.getBoundingClientRect();
            times.push(performance.now() - began);
        }
    }
    return times;
})"""

# Presses an arrow key on a widget's first slider, and times the wait for the new picture. A step to
# a setting that is unstable, or that looks the same, brings no picture and is not counted.
MOVE_IN_LAB = """async (widget) => {
    const [handle, image] = [widget.querySelector(".noUi-handle"), widget.querySelector("img")];
    const times = [];
    for (const key of handle ? ["Left", "Right", "Right", "Left", "Left", "Right"] : []) {
        const began = performance.now();
        const drawn = new Promise((done) => {
            image.onload = () => done(true);
            setTimeout(done, 3000, false);
        });
        handle.dispatchEvent(new KeyboardEvent("keydown", {key: `Arrow${key}`}));
        if (await drawn) times.push(performance.now() - began);
        await new Promise((done) => setTimeout(done, 50));
    }
    return times;
}"""


def build_seconds(out: Path) -> float:
    began = time.perf_counter()
    command = [sys.executable, "-m", "tools.book", "--out", str(out)]
    result = subprocess.run(command, cwd=book.ROOT, capture_output=True, text=True)
    if result.returncode:
        sys.exit(f"The build failed:\n{result.stderr}")
    return time.perf_counter() - began


def report_builds(out: Path) -> None:
    print(f"Clean build on {os.cpu_count()} cores: {build_seconds(out):.0f} s")
    print(f"With nothing changed: {build_seconds(out):.1f} s")
    (out / ".doctrees" / f"{REBUILT}.doctree").unlink()  # as good as an edit, to Sphinx
    print(f"With {REBUILT} changed: {build_seconds(out):.1f} s")


def report_pages(chromium: Browser, site: Path) -> None:
    print("\nOn the site (aims: 500 kB, 16 ms). Times are of each chapter's slowest explorer.")
    print(f"{'':34}{'kB gzipped':>12}{'explorers':>11}{'median ms':>11}{'worst ms':>10}")
    page = chromium.new_page()
    for name in CHAPTERS:
        file = site / f"{name}.html"
        page.goto(file.as_uri())
        browser.settle(page)
        explorers = page.evaluate(MOVE_ON_SITE)
        median = max(map(statistics.median, explorers), default=0)
        worst = max(map(max, explorers), default=0)
        size = len(gzip.compress(file.read_bytes())) / 1000
        print(f"{name:34}{size:12.0f}{len(explorers):11}{median:11.1f}{worst:10.1f}")
    page.close()


@contextmanager
def jupyterlab(folder: Path) -> Iterator[str]:
    """A JupyterLab on loopback that serves a folder. Gives a notebook's address, less its name."""
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    token = secrets.token_hex()
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    command += [f"--port={port}", "--ServerApp.port_retries=0", "--expose-app-in-browser"]
    command += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    own = {f"JUPYTER_{kind}_DIR": str(folder / f".{kind}") for kind in ("CONFIG", "RUNTIME")}
    env = {**os.environ, **own, "JUPYTER_TOKEN": token}
    server = subprocess.Popen(command, cwd=folder, env=env, stderr=subprocess.DEVNULL)
    try:
        while True:
            if server.poll() is not None:
                sys.exit("JupyterLab did not start.")
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.2)
        yield f"http://127.0.0.1:{port}/lab/tree/{{}}?token={token}"
    finally:
        server.terminate()
        server.wait()


def lab_times(page: Page, name: str) -> list[float]:
    """Show one explorer in the open notebook's only cell, and move it."""
    page.evaluate(
        """async (name) => {
            const notebook = jupyterapp.shell.currentWidget;
            await notebook.sessionContext.ready;
            notebook.content.activeCell.model.sharedModel.setSource(`qlib.explore("${name}")`);
            await jupyterapp.commands.execute("notebook:run-cell");
        }""",
        name,
    )
    widget = page.locator(".qlib-widget")
    widget.locator("img").wait_for()
    page.wait_for_timeout(300)
    return widget.evaluate(MOVE_IN_LAB)


def report_lab(chromium: Browser, folder: Path) -> None:
    cells = [nbformat.v4.new_code_cell("import qlib"), nbformat.v4.new_code_cell("")]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), folder / "move.ipynb")
    print("\nIn JupyterLab, median ms from a key press to the new picture (aim: 150 ms)")
    medians = []
    with jupyterlab(folder) as address:
        page = chromium.new_page()
        browser.watch(page)
        page.goto(address.format("move.ipynb"))
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status"
            " === 'idle'",
            timeout=120_000,
        )
        page.evaluate("jupyterapp.commands.execute('notebook:run-cell-and-select-next')")
        for name in all_explorers():
            if times := lab_times(page, name):
                medians.append(statistics.median(times))
                print(f"{name:34}{medians[-1]:12.0f}")
        page.close()
    print(f"{'median of these':34}{statistics.median(medians):12.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the site's build, weight and explorers.")
    parser.add_argument("--built", action="store_true", help="use _build/html, and time no builds")
    built = parser.parse_args().built
    with tempfile.TemporaryDirectory() as scratch:
        out = book.ROOT / "_build" if built else Path(scratch, "build")
        if not built:
            report_builds(out)
        with browser.launch() as chromium:
            report_pages(chromium, out / "html")
            report_lab(chromium, Path(scratch))


if __name__ == "__main__":
    main()
