"""`qlib grade`: from a download to the grades, the feedback and the files to upload.

Each result is stored as soon as it is known, under a fingerprint of all that went into it. A second
run therefore runs only the notebooks that are new or changed, and writes everything else afresh.
"""

import contextlib
import json
import os
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import asdict, dataclass, field
from pathlib import Path

import psutil
from tqdm import tqdm

from qlib.grading import pages
from qlib.grading import submissions as sent
from qlib.grading.assignment import Assignment
from qlib.grading.downloads import open_download
from qlib.grading.files import digest, some, write
from qlib.grading.gradebook import Grade, add_up, write_grades
from qlib.grading.kernel import Cancelled
from qlib.grading.marks import MarkSheet
from qlib.grading.notebooks import Cell, read_cells, written_answers
from qlib.grading.platforms import senders
from qlib.grading.roster import Roster
from qlib.grading.sandbox import MB, Limits, Sandbox, open_sandbox
from qlib.grading.scoring import Result, score
from qlib.grading.uploads import write_uploads
from qlib.grading.whose_numbers import decide_numbers, give_numbers
from qlib.problems.variants import Variant

FORMAT = 1
STATE = ".qlib"


@dataclass(frozen=True)
class Options:
    """How to grade. ``own_files`` are the instructor's: no submissions, and not for students."""

    limits: Limits = field(default_factory=Limits)
    isolation: str = "auto"
    jobs: int | None = None
    regrade: bool = False
    column: str = ""
    worksheet: str = ""
    own_files: tuple[Path, ...] = ()


def grade(
    download: Path, assignment: Assignment, roster: Roster | None, out: Path, options: Options
) -> list[Grade]:
    """Grade a class, print what was decided and what needs attention, and return the grades."""
    roster = roster or assignment.roster
    earlier_pages = _earlier_pages(out, download, assignment)
    MarkSheet(out / "marks.csv", out / STATE)  # Refuse a broken sheet before the long wait.
    with open_download(download, [out, *options.own_files]) as files:
        if not files:
            raise ValueError(f"There are no files in {download}.")
        submissions = sent.collect(senders(files, roster, options.worksheet), assignment, roster)
        own, decision = decide_numbers(submissions, assignment.numbers)
        give_numbers(submissions, assignment, roster, own)
        print(decision)
        grades = [Grade(submission) for submission in submissions]
        hidden = [download, out, *options.own_files]
        with open_sandbox(options.limits, hidden, options.isolation) as sandbox:
            print(sandbox.describe(), flush=True)
            _run_all(grades, assignment, sandbox, out / STATE / "results", options)

    # Read again, in case marks were typed in while the notebooks ran.
    sheet = MarkSheet(out / "marks.csv", out / STATE)
    answers = {grade.submission.student: grade.written for grade in grades}
    add_up(grades, assignment, sheet.merge(answers, assignment.parts))
    sheet.save()
    write_grades(out / "grades.csv", grades, assignment)
    said = [*sheet.warnings, *_write_feedback(out, grades, assignment, earlier_pages)]
    said += write_uploads(out, grades, roster, options.column or assignment.title)
    if assignment.written:
        write(out / "written.html", pages.written_page(grades, assignment))
    facts = [decision, sandbox.describe(), *said]
    write(out / "report.html", pages.report_page(grades, assignment, facts))
    print(*_summary(grades, out), *said, sep="\n")
    return grades


def run_one(grade: Grade, assignment: Assignment, sandbox: Sandbox) -> None:
    """Grade one submission, with nothing stored."""
    cells, posed = _prepare(grade, assignment)
    _accept(grade, score(cells, posed, sandbox, threading.Event()))


def _run_all(
    grades: list[Grade], assignment: Assignment, sandbox: Sandbox, store: Path, options: Options
) -> None:
    cancel = threading.Event()

    def run(grade: Grade) -> bool:
        """Grade one submission, and say whether an earlier run had done so already."""
        try:
            cells, posed = _prepare(grade, assignment)
            path = store / f"{_inputs(grade, cells, posed, sandbox)}.json"
            stored = None if options.regrade else _stored(path)
            result = stored or score(cells, posed, sandbox, cancel)
            write(path, json.dumps(result.as_data()))
            _accept(grade, result)
            return stored is not None
        except Cancelled:
            return False
        except Exception as error:  # Whatever went wrong, the rest of the class is still graded.
            grade.submission.flag(
                sent.GRADER_ERROR,
                f"{type(error).__name__}: {error} The next run tries again.",
                "The grader failed on this notebook, so the score is not final.",
            )
            return False

    waiting = [grade for grade in grades if grade.submission.runnable]
    with ThreadPoolExecutor(options.jobs or _default_jobs(options.limits)) as pool:
        try:
            done = as_completed([pool.submit(run, grade) for grade in waiting])
            bar = tqdm(done, "Grading", len(waiting), unit="notebook", disable=not waiting)
            reused = sum(future.result() for future in bar)
        finally:
            cancel.set()
            pool.shutdown(cancel_futures=True)
    if reused:
        print(f"{reused} of {len(waiting)} notebooks are unchanged, and were not run again.")


def _prepare(grade: Grade, assignment: Assignment) -> tuple[list[Cell], list[Variant]]:
    submission = grade.submission
    assert submission.file is not None
    cells = read_cells(submission.file.read())
    grade.written = written_answers(cells, assignment.written)
    posed = assignment.posed(submission.variant)
    if assignment.has_changed(submission.variant, posed):
        submission.flag(
            sent.NUMBERS_CHANGED,
            "The problems now give this student other numbers than their handout has, so the "
            "score is not final. Undo the change to the private file, or to qlib's version.",
            "The problems changed after they were handed out, so the score is not final.",
        )
    return cells, posed


def _accept(grade: Grade, result: Result) -> None:
    grade.result, submission = result, grade.submission
    if result.failures:
        numbers = [str(failure.cell) for failure in result.failures]
        submission.notes.append(f"Failed cell{'s' if numbers[1:] else ''}: {some(numbers)}.")
        if submission.status == sent.GRADED:
            submission.status = sent.WITH_ERRORS
    if result.reordered:
        submission.notes.append("Some answers came from running the cells in another order.")


def _inputs(grade: Grade, cells: list[Cell], posed: list[Variant], sandbox: Sandbox) -> str:
    code = [(c.number, c.section, c.run_as, c.text) for c in cells if c.is_code]
    keys = {v.problem.id: {name: asdict(key) for name, key in v.keys.items()} for v in posed}
    limits = asdict(sandbox.limits)
    return digest(FORMAT, grade.submission.student, code, keys, limits, sandbox.isolated)[:32]


def _stored(path: Path) -> Result | None:
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
        return Result.from_data(json.loads(path.read_bytes()))
    return None


def _default_jobs(limits: Limits) -> int:
    """One for each core, as long as all of them could use their memory at once."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    room = int(psutil.virtual_memory().total / (limits.memory_mb * MB))
    return max(1, min(cores or 1, room))


def _earlier_pages(out: Path, download: Path, assignment: Assignment) -> dict[str, str]:
    """Make sure that the folder is this assignment's, and return whom it has feedback for."""
    if out.exists() and not out.is_dir():
        raise NotADirectoryError(f"{out} is a file; give a folder for --out.")
    if out.resolve() == download.resolve():
        raise ValueError(
            "--out is the folder of submissions; give the results a folder of their own."
        )
    path = out / STATE / "state.json"
    if not path.exists():
        return {}
    try:
        state = json.loads(path.read_bytes())
        version, problems, earlier = state["format"], set(state["problems"]), dict(state["pages"])
    except (ValueError, KeyError, TypeError) as error:
        raise ValueError(f"{path} is damaged. Delete it; no marks are kept in it.") from error
    if version != FORMAT:
        raise ValueError(f"{out} is in format {version}; this qlib reads format {FORMAT}.")
    if not problems & {problem.id for problem in assignment.problems}:
        raise ValueError(f"{out} holds the grades of another assignment; choose another --out.")
    return earlier


def _write_feedback(
    out: Path, grades: list[Grade], assignment: Assignment, earlier: dict[str, str]
) -> list[str]:
    handed_in = [grade for grade in grades if grade.submission.file]
    current = {grade.submission.student: grade.submission.page for grade in handed_in}
    for page in set(earlier.values()) - set(current.values()):
        (out / "feedback" / Path(page).name).unlink(missing_ok=True)
    for grade in handed_in:
        write(out / "feedback" / grade.submission.page, pages.feedback_page(grade, assignment))
    state = {"format": FORMAT, "problems": [p.id for p in assignment.problems], "pages": current}
    write(out / STATE / "state.json", json.dumps(state, indent=1))
    if gone := [student for student in earlier if student not in current]:
        return [f"Graded last time, but not among these submissions: {some(gone)}."]
    return []


def _summary(grades: list[Grade], out: Path) -> list[str]:
    counts = Counter(grade.submission.status for grade in grades)
    lines = [", ".join(f"{count} {status}" for status, count in counts.most_common()) + "."]
    fine = (sent.GRADED, sent.WITH_ERRORS, sent.MISSING)
    odd = [grade.submission for grade in grades if grade.submission.status not in fine]
    for submission in odd[:10]:
        line = f"  {submission.student}: {submission.status}. {submission.notes[0]}"
        lines.append("".join(c if c.isprintable() else "?" for c in line))
    if odd[10:]:
        lines.append(f"  and {len(odd) - 10} more.")
    lines.append(f"Wrote grades.csv, report.html and feedback/ to {out}.")
    if unmarked := sum(len(grade.unmarked) for grade in grades):
        lines.append(
            f"{unmarked} written answer(s) are not counted yet. Read written.html, "
            "fill in marks.csv, and run this command again."
        )
    return lines
