"""Run a chapter's code, so that a test can tie the reference answers and the prose to it."""

import io
import json
import re
from contextlib import redirect_stdout
from decimal import Decimal
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

from qlib.problems import book
from qlib.problems.variants import variant

ROOT = Path(__file__).parents[2]


def cells(path, kind):
    notebook = json.loads((ROOT / path).read_text(encoding="utf-8"))
    return ["".join(cell["source"]) for cell in notebook["cells"] if cell["cell_type"] == kind]


def rounds_to(value, text):
    """Whether a value agrees with a written number, to the digits that are written."""
    written = Decimal(text.replace("{,}", "").replace(",", ""))
    return abs(float(value) - float(written)) <= 0.5000001 * 10.0 ** written.as_tuple().exponent


def answer(problem, part):
    """The answer that `qlib.check` accepts. The solutions are held to it in strict mode."""
    return variant(book.find(problem)).keys[part].answer


class Lesson:
    """A chapter that has been run: ``names`` holds its variables, ``printed`` its output."""

    def __init__(self, stem):
        path = f"chapters/{stem}.ipynb"
        self.prose = "\n\n".join(cells(path, "markdown"))
        namespace, output = {"__name__": "__main__"}, io.StringIO()
        with redirect_stdout(output), mock.patch("qlib.explore"):
            for source in cells(path, "code"):
                exec(compile(source, path, "exec"), namespace)
        self.names, self.printed = SimpleNamespace(**namespace), output.getvalue()

    def states(self, text, value):
        """Assert that the prose has this number, and that the computed value rounds to it."""
        assert re.search(rf"(?<![\d.]){re.escape(text)}(?!\.?\d)", self.prose), f"no {text}"
        assert rounds_to(value, text), f"the prose says {text}, and the code gives {value}"


lesson = cache(Lesson)
