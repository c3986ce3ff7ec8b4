"""A problem: its statement, its numbers and its parts."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from types import SimpleNamespace
from typing import Any

from qlib.problems.parts import Part

ID_PATTERN = r"[a-z0-9]+(?:-[a-z0-9]+)*"
LEVELS = ("routine", "moderate", "hard")


@dataclass(frozen=True)
class Problem:
    """An exercise, from which the worksheet, the checks and the grading are all made.

    Parameters
    ----------
    id : str
        Lower-case words joined by hyphens. Worksheets and marks refer to the problem by it.
    title : str
    statement : str
        Markdown, in which ``{{mean}}`` stands for the parameter ``mean``. A format may follow a
        colon, as in ``{{share:.0%}}``.
    parts : list of Number, Numbers, Choice, Function or Written
    parameters : dict, optional
        The problem's numbers. Answers receive them as attributes, ``p.mean``. A value may be a
        function of the parameters before it.
    vary : dict, optional
        For a student's own numbers: from a parameter to the values that it may take. For a list,
        give a function of ``pick``, which chooses one of the values handed to it:
        ``lambda pick: [pick(range(1, 9)) for _ in range(5)]``.
    require : callable, optional
        A condition on a student's numbers. Numbers that make a queue unstable, or that bring a
        named mistake close to the right answer, are passed over in any case.
    hints : list of str, optional
    level : {"routine", "moderate", "hard"}, optional

    Examples
    --------
    >>> from qlib import Number
    >>> problem = Problem(
    ...     "car-park",
    ...     title="The car park",
    ...     statement="Cars arrive at {{rate}} a minute and stay {{stay}} minutes.",
    ...     parameters={"rate": 10, "stay": 20},
    ...     vary={"rate": range(5, 15), "stay": range(15, 45)},
    ...     parts=[Number("cars", "How many are parked?", answer=lambda p: p.rate * p.stay)],
    ... )
    >>> problem.title
    'The car park'
    """

    id: str
    _: KW_ONLY
    title: str
    statement: str = field(repr=False)
    parts: Sequence[Part] = field(repr=False)
    parameters: Mapping[str, Any] = field(default_factory=dict, repr=False)
    vary: Mapping[str, Any] = field(default_factory=dict, repr=False)
    require: Callable[[SimpleNamespace], bool] | None = field(default=None, repr=False)
    hints: Sequence[str] = field(default=(), repr=False)
    level: str = ""

    def __post_init__(self) -> None:
        if not re.fullmatch(ID_PATTERN, self.id):
            raise ValueError(
                f"A problem's id is lower-case words joined by hyphens, such as 'car-park', "
                f"not {self.id!r}."
            )
        if not self.parts or not all(isinstance(part, Part) for part in self.parts):
            self._refuse("parts must be a list of Number, Numbers, Choice, Function or Written")
        if len({part.name for part in self.parts}) < len(self.parts):
            self._refuse("two parts have the same name")
        for name, values in self.vary.items():
            if name not in self.parameters:
                self._refuse(f"vary names {name!r}, which is not among its parameters")
            if not callable(values) and not (hasattr(values, "__getitem__") and len(values)):
                self._refuse(f"vary[{name!r}] must be a list or range of values to choose from")
        if isinstance(self.hints, str):
            self._refuse("hints must be a list, even of one hint")
        if self.level and self.level not in LEVELS:
            self._refuse(f"level is {self.level!r}; give one of {', '.join(LEVELS)}")

    def _refuse(self, reason: str) -> None:
        raise ValueError(f"Problem {self.id!r}: {reason}.")
