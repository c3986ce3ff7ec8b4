"""Print the built site as one PDF: ``python -m tools.pdf``.

Chromium prints each page, numbering its sheets on from the last. They are then bound behind a title
page and contents, with bookmarks, and links between pages become links within the file.
"""

import argparse
import io
import json
import sys
from dataclasses import dataclass
from html import escape
from pathlib import Path
from urllib.parse import unquote, urldefrag

import yaml
from playwright.sync_api import Page
from pypdf import PdfReader, PdfWriter
from pypdf.annotations import Link
from pypdf.constants import PageLabelStyle
from pypdf.generic import ArrayObject, Destination, Fit, NameObject

from tools import book, browser

STYLE = Path(__file__).with_name("print.css")
SCRIPT = Path(__file__).with_name("print.js")
TEXT_WIDTH = 627  # pixels between the margins in print.css
PREFACE = "chapters/preface"
SUBTITLE = "An open textbook, with exercises and worked solutions"


@dataclass
class Printed:
    """One page of the site on paper. ``start`` counts the sheets before it, front matter aside."""

    name: str
    url: str
    part: str  # the part of the book that this page opens, if any
    headings: list[tuple[str, str]]  # text and anchor, with the title first
    pdf: PdfReader
    start: int

    def anchors(self) -> dict[str, tuple[int, float | None]]:
        """The sheet and the height at which each anchor fell. The page itself is anchor ""."""
        places: dict[str, tuple[int, float | None]] = {"": (self.start, None)}
        for name, place in self.pdf.named_destinations.items():
            sheet = self.pdf.get_destination_page_number(place) or 0
            places[unquote(name.lstrip("/"))] = (self.start + sheet, place.top)
        return places


def running_order(root: Path) -> dict[str, str]:
    """Each page, with the part that it opens. On paper the solutions go at the back."""
    toc = yaml.safe_load((root / "_toc.yml").read_text(encoding="utf-8"))
    opens = {part["chapters"][0]["file"]: part["caption"] for part in toc.get("parts", [])}
    pages = book.pages(root)
    solutions = [page for page in pages if "/solutions/" in page]
    opens.update(dict.fromkeys(solutions[:1], "Solutions"))
    return {page: opens.get(page, "") for page in sorted(pages, key=solutions.__contains__)}


def _paper(page: Page) -> PdfReader:
    return PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True, print_background=True)))


def print_page(page: Page, site: Path, name: str, part: str, start: int) -> Printed:
    """Print one page, numbering its sheets from ``start + 1``."""
    url = (site / f"{name}.html").as_uri()
    page.goto(url)
    page.add_style_tag(path=STYLE)
    browser.settle(page)
    if faults := browser.check(page, "maths"):
        raise ValueError(f"{name}: {faults[0]}")
    headings = page.evaluate(SCRIPT.read_text(encoding="utf-8"), part)
    if name == PREFACE:  # on the site it bears the book's name
        headings[0] = ("Preface", headings[0][1])
        page.locator("h1").evaluate("(heading) => (heading.textContent = 'Preface')")
    title = json.dumps(headings[0][0], ensure_ascii=False)
    page.add_style_tag(
        content=f"""
        @page {{ @top-left {{ content: {title} }} @bottom-center {{ content: counter(page) }} }}
        @page :first {{ counter-set: page {start + 1}; @top-left {{ content: none }} }}"""
    )
    browser.settle(page)
    return Printed(name, url, part, headings, _paper(page), start)


def print_front(page: Page, title: str, printed: list[Printed]) -> PdfReader:
    """Print the title page and the contents, which list the sections of numbered chapters."""
    lines = []
    for item in printed:
        lines += [f"<h3>{escape(item.part)}</h3>"] if item.part else []
        anchors = item.anchors()
        is_chapter = item.headings[0][0][0].isdigit()
        for index, (text, anchor) in enumerate(item.headings if is_chapter else item.headings[:1]):
            level = int(index > 0 or item.name.startswith("exercises/"))
            lines.append(
                f'<a class="level-{level}" href="{item.url}#{anchor}">{escape(text)}'
                f'<span class="dots"></span>{anchors[anchor][0] + 1}</a>'
            )
    page.goto(STYLE.as_uri())  # Chromium keeps a link to a file only on a page that is one
    page.set_content(
        f'<!DOCTYPE html><html lang="en"><body class="front"><div class="title-page">'
        f"<h1>{escape(title)}</h1><p>{SUBTITLE}</p></div><h2>Contents</h2>{''.join(lines)}"
    )
    page.add_style_tag(path=STYLE)
    return _paper(page)


def bind(title: str, front: PdfReader, printed: list[Printed]) -> PdfWriter:
    """Join the sheets, and add the links and bookmarks."""
    writer = PdfWriter()
    skip = len(front.pages)
    links = []
    for url, pdf in [("", front), *((item.url, item.pdf) for item in printed)]:
        for sheet in pdf.pages:
            for link in (annotation.get_object() for annotation in sheet.annotations or []):
                target = link["/A"]["/URI"] if "/A" in link else f"{url}#{link['/Dest'][1:]}"
                links.append((len(writer.pages), link["/Rect"], target))
            writer.add_page(sheet, excluded_keys=["/Annots"])

    places = {item.url: item.anchors() for item in printed}

    def place(url: str, anchor: str) -> tuple[int, Fit]:
        sheet, top = places[url].get(unquote(anchor), places[url][""])
        return skip + sheet, Fit.xyz(top=top)

    for number, rectangle, target in links:
        url, anchor = urldefrag(target)
        if url in places:
            index, fit = place(url, anchor)
            # pypdf would write the sheet's number, where readers expect a reference to it.
            added = writer.add_annotation(number, Link(rect=rectangle, target_page_index=index))
            reference = writer.pages[index].indirect_reference
            assert reference is not None
            added[NameObject("/Dest")] = ArrayObject(Destination("", reference, fit).dest_array)
        elif not url.startswith("file:"):
            writer.add_annotation(number, Link(rect=rectangle, url=target))

    writer.add_outline_item(title="Contents", page_number=1)
    part = None
    for item in printed:
        first = skip + item.start
        part = writer.add_outline_item(title=item.part, page_number=first) if item.part else part
        parent = writer.add_outline_item(
            title=item.headings[0][0], page_number=first, parent=part, is_open=False
        )
        for text, anchor in item.headings[1:]:
            index, fit = place(item.url, anchor)
            writer.add_outline_item(title=text, page_number=index, parent=parent, fit=fit)

    writer.set_page_label(0, skip - 1, PageLabelStyle.LOWERCASE_ROMAN)
    writer.set_page_label(skip, len(writer.pages) - 1, PageLabelStyle.DECIMAL)
    writer.add_metadata({"/Title": title})
    writer.page_mode = "/UseOutlines"
    return writer


def make_pdf(root: Path, site: Path, target: Path) -> int:
    """Write the book in ``root``, already built in ``site``, to ``target``. Gives its length."""
    title = yaml.safe_load((root / "_config.yml").read_text(encoding="utf-8"))["title"]
    printed: list[Printed] = []
    with browser.launch() as chromium:
        page = chromium.new_page(viewport={"width": TEXT_WIDTH, "height": 900})
        page.emulate_media(media="print", color_scheme="light")
        faults = browser.watch(page)
        for name, part in running_order(root).items():
            start = sum(len(item.pdf.pages) for item in printed)
            printed.append(print_page(page, site, name, part, start))
            if faults:
                raise ValueError(f"{name}: {faults[0]}")
        writer = bind(title, print_front(page, title, printed), printed)
    writer.write(target)
    return len(writer.pages)


def main() -> None:
    parser = argparse.ArgumentParser(description="Print the built site as one PDF.")
    parser.add_argument("root", nargs="?", type=Path, default=book.ROOT, help="the book's folder")
    root = parser.parse_args().root.resolve()
    site, target = root / "_build" / "html", root / "_build" / "queueing-theory.pdf"
    if not (site / "index.html").exists():
        sys.exit(f"There is no site in {site}. Build it with `make book`.")
    try:
        print(f"{target}: {make_pdf(root, site, target)} pages")
    except (browser.NoBrowser, ValueError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
