"""Exercises, each defined once.

A `Problem` holds a statement, its numbers and its parts. The worksheet, `check`, the site's answer
boxes, each student's own numbers and the grader are all made from that one definition.
"""

from qlib.problems.checking import check
from qlib.problems.parts import Choice, Function, Number, Numbers, Written
from qlib.problems.problem import Problem

__all__ = ["Choice", "Function", "Number", "Numbers", "Problem", "Written", "check"]
