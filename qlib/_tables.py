"""Numbers and small tables, as a notebook or a terminal shows them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from numbers import Integral, Real


def format_value(value: object, digits: int = 4) -> str:
    """Write a number to a few significant figures, never rounding away whole units.

    >>> [format_value(v) for v in (2 / 3, 1564, 12345.678, 2.0, 1e-9, "FIFO")]
    ['0.6667', '1564', '12346', '2', '1e-09', 'FIFO']
    """
    if isinstance(value, Integral) or not isinstance(value, Real):
        return str(value)
    number = float(value) + 0.0  # adding zero turns -0.0 into 0.0
    if math.isinf(number):
        return "∞" if number > 0 else "-∞"
    if 10**digits - 0.5 <= abs(number) < 1e12:
        return f"{number:.0f}"
    return f"{number:.{digits}g}"


@dataclass(frozen=True)
class Table:
    """A titled table whose first column names the rows. Every cell is shown as text."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    note: str = ""

    def _cells(self) -> list[list[str]]:
        return [[format_value(cell) for cell in row] for row in self.rows]

    def __repr__(self) -> str:
        grid = [list(self.header), *self._cells()]
        widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in grid]
        return "\n".join(filter(None, [self.title, *lines, self.note]))

    def _repr_html_(self) -> str:
        head = "".join(f'<th scope="col">{escape(name)}</th>' for name in self.header)
        body = "".join(
            f'<tr><th scope="row">{escape(first)}</th>'
            + "".join(f"<td>{escape(cell)}</td>" for cell in rest)
            + "</tr>"
            for first, *rest in self._cells()
        )
        title = f"<p><strong>{escape(self.title)}</strong></p>" if self.title else ""
        note = f"<p><em>{escape(self.note)}</em></p>" if self.note else ""
        return (
            f'<div class="qlib-table tex2jax_ignore mathjax_ignore">{title}'
            f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{note}</div>"
        )
