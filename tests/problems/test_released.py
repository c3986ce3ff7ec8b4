"""What students already hold must not change: ids, parts, and each variant's numbers.

``python -m tests.problems.test_released`` records problems and explorers that are new.
"""

import hashlib
import json
from pathlib import Path

import pytest

from qlib.explorers.book import all_explorers
from qlib.problems import book
from qlib.problems.variants import variant

RECORD = Path(__file__).with_name("released.json")
RELEASED = json.loads(RECORD.read_text(encoding="utf-8"))
PROBLEMS = {p.id: p for stem in book.stems() for p in book.chapter(stem).problems}


def fingerprint(problem):
    """The parts' names, and a digest of the numbers that the book and forty students get."""
    names = [None, *(f"student-{n}" for n in range(40))]
    given = "|".join(f"{{{{{k}}}}}" for k, v in problem.parameters.items() if not callable(v))
    numbers = "\n".join(variant(problem, name).fill(given) for name in names)
    digest = hashlib.sha256(numbers.encode()).hexdigest()[:12]
    return " ".join([digest, *(part.name for part in problem.parts)])


@pytest.mark.parametrize("problem_id", RELEASED["problems"])
def test_a_released_problem_is_unchanged(problem_id):
    assert fingerprint(PROBLEMS[problem_id]) == RELEASED["problems"][problem_id]


def test_every_id_is_recorded_and_none_has_gone():
    assert sorted(RELEASED["problems"]) == sorted(PROBLEMS)
    assert sorted(RELEASED["explorers"]) == sorted(all_explorers())


if __name__ == "__main__":
    record = {
        "problems": {name: fingerprint(p) for name, p in PROBLEMS.items()} | RELEASED["problems"],
        "explorers": sorted({*RELEASED["explorers"], *all_explorers()}),
    }
    RECORD.write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")
