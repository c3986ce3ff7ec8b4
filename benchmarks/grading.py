"""Time `qlib grade` beside `nbgrader autograde`, and see how it scales with the class.

``python -m benchmarks.grading`` needs bubblewrap, and installs nbgrader into .venv-bench on its
first run. Both graders get the same files, each of which imports numpy, scipy.stats and matplotlib
and gives five numbers, and both must arrive at the known scores. Times are by the clock and include
starting the command. Memory is resident size, sampled five times a second.
"""

import argparse
import contextlib
import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import venv
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

import psutil

from qlib.problems.worksheet import code, notebook

ROOT = Path(__file__).resolve().parents[1]
BENCH_BIN = ROOT / ".venv-bench" / "bin"

IMPORTS = "import matplotlib.pyplot as plt\nimport numpy as np\nfrom scipy import stats"
ANSWERS = {
    "busy": ("np.divide(3, 4)", 0.75),
    "present": ("0.75 / (1 - 0.75)", 3.0),
    "stay": ("stats.expon(scale=1 / (4 - 3)).mean()", 1.0),
    "long_stay": ("stats.expon(scale=1).sf(2)", 0.1353352832),
    "quiet_hour": ("stats.poisson(3).pmf(0)", 0.0497870684),
}
PROBLEM_FILE = f"""
from qlib import Number, Problem
ANSWERS = {ANSWERS!r}
parts = [Number(name, name, answer=value) for name, (_, value) in ANSWERS.items()]
PROBLEMS = [Problem("benchmark", title="M/M/1", statement="Rates 3 and 4.", parts=parts)]
"""


@dataclass(frozen=True)
class Measurement:
    seconds: float
    grader_mb: float
    total_mb: float


def worksheet(wrong: int, *, master: bool = False) -> str:
    """One notebook serves both: nbgrader puts its master's asserts in place of the checks."""

    def marked(text: str, name: str, is_test: bool) -> dict[str, Any]:
        role = {"grade": is_test, "locked": is_test, "solution": not is_test, "task": False}
        role |= {"points": 1} if is_test else {}  # type: ignore[dict-item]
        metadata = {"nbgrader": {"grade_id": name, "schema_version": 3, **role}}
        return code(text) | {"metadata": metadata}

    cells = [code(IMPORTS)]
    for index, (name, (working, value)) in enumerate(ANSWERS.items()):
        check = f'import qlib\nqlib.check("benchmark", {name}={name})'
        test = f"assert abs({name} / {value} - 1) < 0.005" if master else check
        cells.append(marked(f"{name} = {working}{' + 1' * (index < wrong)}", name, False))
        cells.append(marked(test, f"test_{name}", True))
    return json.dumps(notebook(cells))


def write_class(course: Path, students: int) -> dict[str, float]:
    """Lay the submissions out as nbgrader wants them, and return the scores that they deserve."""
    scores = {}
    for index in range(students):
        student, wrong = f"student{index:03}", index % 3
        path = course / "submitted" / student / "quiz" / "work.ipynb"
        path.parent.mkdir(parents=True)
        path.write_text(worksheet(wrong))
        (course / "flat").mkdir(exist_ok=True)
        shutil.copy(path, course / "flat" / f"{student}.ipynb")
        scores[student] = float(len(ANSWERS) - wrong)
    (course / "problems.py").write_text(PROBLEM_FILE)
    return scores


def measure(command: list[Any], course: Path) -> Measurement:
    # nbgrader finds its kernel through PATH. Both graders' kernels get one thread each.
    path = os.pathsep.join([str(Path(command[0]).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    grader = total = 0
    with (course / "log.txt").open("w") as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=course, env=environment, stdout=log, stderr=log)
        while process.returncode is None:
            with contextlib.suppress(psutil.Error):
                top = psutil.Process(process.pid)
                sizes = [p.memory_info().rss for p in (top, *top.children(recursive=True))]
                grader, total = max(grader, sizes[0]), max(total, sum(sizes))
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(0.2)
        seconds = time.perf_counter() - start
    if process.returncode:
        sys.exit(f"{command} failed:\n{(course / 'log.txt').read_text()}")
    return Measurement(seconds, grader / 1e6, total / 1e6)


def confirm(path: Path, student_column: str, expected: dict[str, float]) -> None:
    with path.open(newline="") as stream:
        scores = {row[student_column]: float(row["score"]) for row in csv.DictReader(stream)}
    if scores != expected:
        sys.exit(f"{path.name} has the scores {scores}, and should have {expected}.")


def with_qlib(students: int, *options: str) -> Measurement:
    with tempfile.TemporaryDirectory() as folder:
        course = Path(folder)
        expected = write_class(course, students)
        command = [sys.executable, "-m", "qlib", "grade", "flat", "--assignment", "problems.py"]
        result = measure([*command, "--out", "out", "--isolation", "required", *options], course)
        confirm(course / "out" / "grades.csv", "student", expected)
    return result


def with_nbgrader(students: int) -> Measurement:
    nbgrader = BENCH_BIN / "nbgrader"
    with tempfile.TemporaryDirectory() as folder:
        course = Path(folder)
        expected = write_class(course, students)
        (course / "source" / "quiz").mkdir(parents=True)
        (course / "source" / "quiz" / "work.ipynb").write_text(worksheet(0, master=True))
        measure([nbgrader, "generate_assignment", "quiz"], course)
        result = measure([nbgrader, "autograde", "quiz"], course)
        measure([nbgrader, "export"], course)
        confirm(course / "grades.csv", "student_id", expected)
    return result


def install_nbgrader() -> None:
    if not (BENCH_BIN / "nbgrader").exists():
        venv.create(BENCH_BIN.parent, with_pip=True)
        requirements = Path(__file__).with_name("requirements.txt")
        subprocess.run([BENCH_BIN / "pip", "install", "-q", "-r", requirements], check=True)
    # Neither grader should pay for matplotlib's first look at the fonts.
    subprocess.run([BENCH_BIN / "python", "-c", "import matplotlib.pyplot"], check=True)


def show(label: str, students: int, runs: list[Measurement]) -> float:
    seconds = median(run.seconds for run in runs)
    grader, total = max(r.grader_mb for r in runs), max(r.total_mb for r in runs)
    each = seconds / students
    print(f"| {label} | {students} | {seconds:.1f} | {each:.2f} | {grader:.0f} | {total:.0f} |")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="runs of ten; the median is shown")
    parser.add_argument("--large", type=int, default=200, help="the large class; 0 leaves it out")
    arguments = parser.parse_args()
    install_nbgrader()

    # Taking turns spreads any other load on the machine over all three.
    rounds = [
        (with_nbgrader(10), with_qlib(10), with_qlib(10, "--jobs", "1"))
        for _ in range(arguments.repeats)
    ]
    theirs, ours, one_job = map(list, zip(*rounds, strict=True))
    print(f"{os.cpu_count()} cores; qlib with isolation on\n")
    print("| Grader | Submissions | Seconds | Seconds each | Grader, MB | With kernels, MB |")
    print("|---|--:|--:|--:|--:|--:|")
    baseline = show("nbgrader autograde", 10, theirs)
    parallel = show("qlib grade", 10, ours)
    serial = show("qlib grade --jobs 1", 10, one_job)
    if arguments.large:
        show("qlib grade", arguments.large, [with_qlib(arguments.large)])
    print(
        f"\nqlib grade is {baseline / parallel:.1f} times as fast as nbgrader, "
        f"and {baseline / serial:.1f} times with one job."
    )


if __name__ == "__main__":
    main()
