"""Measure the site's build and weight: ``python -m benchmarks.site``.

Prints the time, by the clock, of a clean build and of rebuilding one chapter, and each chapter
page's gzipped size.
"""

import gzip
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tools import book

REBUILT = "chapters/05-mg1"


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


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "build")
        report_builds(out)
        for page in sorted(out.glob("html/chapters/[0-9]*.html")):
            print(f"{page.stem:26}{len(gzip.compress(page.read_bytes())) / 1000:5.0f} kB gzipped")


if __name__ == "__main__":
    main()
