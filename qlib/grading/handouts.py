"""`qlib assign`: a worksheet for each student, and a notebook that records what was handed out."""

import os
from dataclasses import replace
from pathlib import Path

from qlib.grading.assignment import Assignment, fingerprint
from qlib.grading.files import safe_name, some, write
from qlib.grading.roster import Roster
from qlib.problems.variants import variant
from qlib.problems.worksheet import dumps, markdown, notebook, statement_cell, worksheet

RECORD = Path("instructor", "assignment.ipynb")


def assign(assignment: Assignment, roster: Roster | None, out: Path, *, force: bool) -> list[str]:
    """Write the handouts, or with no roster one worksheet for all. Return what to tell the user."""
    sheets, issued = {}, {}
    if roster is None:
        sheets[out / "worksheet.ipynb"] = _worksheet(assignment, "", None)
    for student in roster.students if roster else []:
        name = assignment.variant_name(student.id)
        who = _as_text(f"{student.name} ({student.id})" if student.name else student.id)
        owner = (
            f"\n\n<!-- numbers: {name} -->\n\nFor **{who}**. The numbers here are yours alone, "
            "and your answers are marked against them. Hand this file in under its present name."
        )
        sheets[out / f"{safe_name(student.id)}.ipynb"] = _worksheet(assignment, owner, name)
        issued[student.id] = fingerprint(assignment.posed(name))

    changed = [p.name for p, text in sheets.items() if p.exists() and p.read_bytes() != text]
    if changed and not force:
        raise FileExistsError(
            f"{out} already holds different notebooks: {some(changed)}. Nothing was written. "
            "Choose another folder, or add --force to replace them."
        )
    settled = replace(assignment, numbers="own" if roster else "book", roster=roster, issued=issued)
    record = instructors_notebook(settled, _path_from(out / RECORD.parent, assignment.private_file))
    for path, text in sheets.items():
        write(path, text)
    write(out / RECORD, record)

    said = [
        f"Wrote {len(sheets)} handout{'s' if len(sheets) > 1 else ''} to {out}, "
        + ("each with its student's own numbers." if roster else "the same for everyone."),
        f"Keep {out / RECORD} to yourself, and give it to `qlib grade` as --assignment.",
    ]
    fixed = [p.id for p in assignment.problems if not p.vary and variant(p).keys]
    if roster and fixed:
        said.append(f"These problems are the same for everyone: {', '.join(fixed)}.")
    if len(assignment.private_ids) < len(assignment.problems):
        said.append("The answers to the book's problems are public, whatever the numbers.")
    return said


def instructors_notebook(assignment: Assignment, private_path: str | None) -> str:
    """Return the instructor's copy: the statements, the record, and no answers."""
    heading = (
        f"# {_as_text(assignment.title)}\n\nThe instructor's copy, which records what was handed "
        "out and to whom. Give it to `qlib grade` as `--assignment`; do not hand it out."
    )
    statements = [
        statement_cell(variant(problem), str(number), hints=True)
        for number, problem in enumerate(assignment.problems, 1)
    ]
    cells = [markdown(heading), *statements, markdown(assignment.record(private_path))]
    return dumps(notebook(cells))


def _worksheet(assignment: Assignment, owner: str, name: str | None) -> bytes:
    heading = f"# {_as_text(assignment.title)}{owner}"
    private = assignment.private_ids
    return dumps(
        worksheet(heading, assignment.problems, variant_name=name, private=private)
    ).encode()


def _as_text(text: str) -> str:
    """Keep a name from being read as Markdown, HTML or TeX."""
    one_line = " ".join(text.split())
    return "".join(f"&#{ord(c)};" if c in "\\`*_[]<>&$" else c for c in one_line)


def _path_from(folder: Path, file: Path | None) -> str | None:
    """A relative path still holds when the course's whole folder is moved."""
    if file is None:
        return None
    try:
        return Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return str(file.resolve())
