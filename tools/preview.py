"""Build a few pages alone, photograph them, and list what is wrong with them.

python -m tools.preview chapters/05-mg1.ipynb --out _build/preview --phone --dark
"""

import argparse
import gzip
import io
import json
import posixpath
import shutil
import sys
from pathlib import Path

from docutils import nodes
from PIL import Image
from playwright.sync_api import Page
from sphinx import addnodes
from sphinx.application import Sphinx

from tools import book, browser

DESKTOP_WIDTH, PHONE_WIDTH, TILE_HEIGHT = 1100, 360, 1800
PHONE_COLUMNS, GUTTER = 3, 12
_NOTHING_FLOATS = ".bd-header-article {position: static !important} #pst-back-to-top {opacity: 0}"


def build(root: Path, names: list[str], out: Path) -> bool:
    """Build only the named pages into ``out/html``. True if there was no warning."""
    left_out = set(book.pages(root)) - set(names)

    def unlink_pages_left_out(app: Sphinx, doctree: nodes.document) -> None:
        for link in list(doctree.findall(addnodes.pending_xref)):
            target = link["reftarget"].split("#")[0]
            if link.get("refdomain") is None:  # MyST found no such file, and kept the link's text
                relative = posixpath.join(posixpath.dirname(app.env.docname), target)
                target = posixpath.splitext(posixpath.normpath(relative))[0]
            if target in left_out:
                link.replace_self(nodes.reference("", "", *link.children, refuri="#"))

    shutil.rmtree(out / ".doctrees", ignore_errors=True)
    out.mkdir(parents=True, exist_ok=True)
    contents: dict[str, object] = {"format": "jb-book", "root": names[0]}
    if names[1:]:
        contents["chapters"] = [{"file": name} for name in names[1:]]
    toc = out / "preview-toc.yml"
    toc.write_text(json.dumps(contents), encoding="utf-8")
    with book.open_book(root, out, quiet=True, external_toc_path=toc.as_posix()) as app:
        app.connect("doctree-read", unlink_pages_left_out)
        app.build()
        return app.statuscode == 0


def photograph(page: Page, stem: Path, columns: int) -> list[Path]:
    """Save the whole page as tiles, each of ``columns`` consecutive strips side by side."""
    for old in stem.parent.glob(f"{stem.name}-[0-9][0-9].png"):
        old.unlink()
    page.add_style_tag(content=_NOTHING_FLOATS)
    width, height = page.evaluate("[innerWidth, document.documentElement.scrollHeight]")
    strips = []
    for start in range(0, height, TILE_HEIGHT):
        top = page.evaluate("(y) => (scrollTo({top: y, behavior: 'instant'}), scrollY)", start)
        screen = Image.open(io.BytesIO(page.screenshot()))
        strips.append(screen.crop((0, start - top, width, TILE_HEIGHT)))
    tiles: list[Path] = []
    for first in range(0, len(strips), columns):
        row = strips[first : first + columns]
        tile = Image.new("RGB", (len(row) * (width + GUTTER) - GUTTER, row[0].height), "grey")
        for column, strip in enumerate(row):
            tile.paste(strip, (column * (width + GUTTER), 0))
        tiles.append(stem.with_name(f"{stem.name}-{len(tiles) + 1:02}.png"))
        tile.save(tiles[-1], compress_level=1)
    return tiles


def review(page: Page, name: str, options: argparse.Namespace) -> bool:
    """Photograph one built page and print its faults. True if it has none."""
    file = options.out / "html" / f"{name}.html"
    faults = browser.watch(page)
    page.goto(file.as_uri())
    browser.settle(page)
    if options.open_details:
        browser.open_details(page)
    label = name.replace("/", "-") + "-phone" * options.phone + "-dark" * options.dark
    tiles = photograph(page, options.out / label, PHONE_COLUMNS if options.phone else 1)
    browser.open_details(page)
    wide = browser.check(page, "wideFormulas")
    page.set_viewport_size({"width": PHONE_WIDTH, "height": 800})
    browser.settle(page)
    for kind in ("maths", "pictures", "overflow"):
        faults += browser.check(page, kind)
    print(f"{name}: {len(gzip.compress(file.read_bytes())) / 1000:.0f} kB gzipped")
    for line in [*tiles, *(f"scrolls in its box: {formula}" for formula in wide)]:
        print(f"  {line}")
    for fault in faults:
        print(f"  FAULT {fault}")
    return not faults


def main() -> int:
    parser = argparse.ArgumentParser(description="Build some pages alone, and photograph them.")
    parser.add_argument("pages", nargs="+", type=Path, help=".ipynb or .md files of the book")
    parser.add_argument("--out", type=Path, default=book.ROOT / "_build" / "preview")
    parser.add_argument("--phone", action="store_true", help="360 px wide, three strips a tile")
    parser.add_argument("--dark", action="store_true", help="in the dark theme")
    parser.add_argument("--open-details", action="store_true", help="unfold answers and code")
    parser.add_argument("--no-build", action="store_true", help="photograph the last build again")
    options = parser.parse_args()
    options.out = options.out.resolve()
    files = [path.resolve() for path in options.pages]
    root = next((p for p in files[0].parents if (p / "_config.yml").exists()), book.ROOT)
    for file in files:
        if not file.is_file() or root not in file.parents or file.suffix not in (".ipynb", ".md"):
            parser.error(f"{file} is not a notebook or Markdown file under {root}")
    names = list(dict.fromkeys(file.relative_to(root).with_suffix("").as_posix() for file in files))

    width = PHONE_WIDTH if options.phone else DESKTOP_WIDTH
    sound = options.no_build or build(root, names, options.out)
    try:
        with browser.launch() as chromium:
            for name in names:
                page = chromium.new_page(
                    viewport={"width": width, "height": TILE_HEIGHT},
                    reduced_motion="reduce",
                    color_scheme="dark" if options.dark else "light",
                )
                sound &= review(page, name, options)
                page.close()
    except browser.NoBrowser as error:
        print(f"The pages are in {options.out / 'html'}, but were not photographed. {error}")
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
