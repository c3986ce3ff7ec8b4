"""Plain numbers, with a decimal point or a decimal comma, and perhaps marks between thousands."""

import re
from collections.abc import Sequence

import numpy as np

from qlib.traces.logs.cells import BLANKS, Column, Floats, option


def _written_with(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"0+|0{{1,3}}(?:[{thousands} ']000)+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{decimal}]0*)?|[{decimal}]0+)(?:e[-+]?0+)?")


_PATTERNS = {".": _written_with(".", ","), ",": _written_with(",", ".")}
_NAMES = {".": "point", ",": "comma"}


def holds_numbers(column: Column) -> bool:
    """Tell whether most of a column is plain numbers, so that an odd cell takes the blame."""
    numeric = [any(p.fullmatch(s.text) for p in _PATTERNS.values()) for s in column.shapes]
    sizes = [len(shape.where) for shape in column.shapes]
    return 2 * sum(size for size, yes in zip(sizes, numeric, strict=True) if yes) >= sum(sizes)


def decimal_mark(columns: Sequence[Column], usual: str | None) -> str:
    """Work out the decimal mark from the cells that can be read in only one way.

    ``1,5`` and ``0,250`` and ``1.234,5`` settle it; ``1,234`` does not. ``usual`` is the mark that
    goes with the file's delimiter, which settles a doubtful cell that has that same mark.
    """
    proof: dict[str, tuple[Column, int]] = {}
    doubt: dict[str, tuple[Column, int]] = {}
    for column in columns:
        for shape, _ in column.matches(list(_PATTERNS.values()), "a number"):
            fits = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(shape.text)]
            written = [mark for mark in fits if mark in shape.text]
            if len(fits) == 1:
                proof.setdefault(fits[0], (column, shape.where[0]))
            elif written:
                doubt.setdefault(written[0], (column, shape.where[0]))
                lead = re.match(r"[-+]?(?P<digit>0)", shape.text)
                if lead and not (digit := shape.digits(lead, "digit")).all():
                    proof.setdefault(written[0], (column, shape.where[digit.argmin()]))

    if len(proof) == 2:
        (first, at), (second, place) = proof["."], proof[","]
        raise second.error(
            place,
            f"which has a decimal comma, but {first.quote(at)} in row {first.rows[at]} has a "
            "decimal point. Write all the numbers in one way",
        )
    if proof:
        return next(iter(proof))
    for mark, (column, place) in doubt.items():
        if mark != usual:
            raise column.error(
                place,
                f"in which the {_NAMES[mark]} may mark decimals or thousands. Give the file's "
                f"decimal mark with {option('decimal', '.', ',')}",
            )
    return usual or "."


def read_numbers(column: Column, decimal: str) -> Floats:
    """Return a column's numbers, with NaN for the blank cells."""
    expected = f"a number with a decimal {_NAMES[decimal]}"
    filled = sum(len(shape.where) for shape, _ in column.matches([_PATTERNS[decimal]], expected))
    thousands = "," if decimal == "." else "."
    cells = column.text.translate(str.maketrans(decimal, ".", f"{thousands} '")).split("\0")
    if filled < len(column):
        cells = ["nan" if cell in BLANKS else cell for cell in cells]
    numbers = np.fromiter(map(float, cells), dtype=float, count=len(cells))
    column.refuse(np.abs(numbers) > 1e30, "which is too large to be a time. Correct it")
    column.refuse(numbers < 0, "which is negative. Times are 0 or more")
    return numbers
