"""What every chapter must be, whatever its subject."""

import json
import re

import pytest

import qlib
from qlib.explorers.book import all_explorers
from qlib.problems import book
from qlib.problems.variants import variant
from tests.book.lessons import ROOT, cells

STEMS = sorted(path.stem for path in (ROOT / "chapters").glob("*.ipynb"))
each_chapter = pytest.mark.parametrize("stem", STEMS)


def prose(stem):
    return "\n\n".join(cells(f"chapters/{stem}.ipynb", "markdown"))


def test_the_book_is_whole():
    assert [int(stem[:2]) for stem in STEMS] == list(range(1, 17))
    assert book.stems() == STEMS
    assert len(all_explorers()) >= 30
    problems = [problem for stem in STEMS for problem in book.chapter(stem).problems]
    assert sum(bool(variant(problem).keys) for problem in problems) >= 80


@each_chapter
def test_a_chapter_is_a_lesson(stem):
    text = prose(stem)
    words = re.findall(
        r"[A-Za-z][A-Za-z']*", re.sub(r"\$\$.*?\$\$|\$.*?\$|\]\(.*?\)|<.*?>", " ", text, flags=re.S)
    )
    assert 1800 <= len(words) <= 3600
    assert text.startswith(f"# {int(stem[:2])}. ")
    assert text.count("**Quick check") >= 3
    assert "## Summary" in text
    assert f"(../exercises/{stem}.ipynb)" in text


@each_chapter
def test_a_chapter_stores_no_outputs(stem):
    notebook = json.loads((ROOT / "chapters" / f"{stem}.ipynb").read_text(encoding="utf-8"))
    assert not any(cell.get("outputs") for cell in notebook["cells"])


@each_chapter
def test_markdown_reads_in_plain_jupyterlab(stem):
    for folder in ("chapters", "exercises", "exercises/solutions"):
        for text in cells(f"{folder}/{stem}.ipynb", "markdown"):
            assert not re.search(r"```\{|^:::|\{\w+\}`|^\(.*\)=$", text, re.M), text


@each_chapter
def test_numbered_things_are_in_order_and_references_find_them(stem):
    text, number = prose(stem), int(stem[:2])
    results = "Theorem|Lemma|Corollary|Proposition"
    for defined, cited in [
        (rf"\\tag\{{{number}\.(\d+)\}}", None),
        (rf"> \*\*(?:{results}) {number}\.(\d+)", rf"(?:{results}) {number}\.(\d+)"),
        (rf"> \*\*Example {number}\.(\d+)", rf"Example {number}\.(\d+)"),
    ]:
        found = [int(n) for n in re.findall(defined, text)]
        assert found == list(range(1, len(found) + 1))
        assert {int(n) for n in re.findall(cited or defined, text)} <= set(found)


def test_the_guide_to_models_names_real_ones():
    guide = (ROOT / "chapters" / "which-model.md").read_text(encoding="utf-8")
    assert set(re.findall(r"`(?:qlib\.)?(\w+)`", guide)) <= set(qlib.__all__)
