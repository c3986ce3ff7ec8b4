"""Checks on arguments. Each error names the argument and says what would do instead."""

import math
from numbers import Real


def real(name: str, value: object) -> float:
    """Return a finite number as a float."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {value!r}.")
    if not math.isfinite(value):
        raise ValueError(f"{name} is {value}; give a finite number.")
    return float(value)


def positive(name: str, value: object) -> float:
    """Return a finite number above zero as a float."""
    number = real(name, value)
    if number <= 0:
        raise ValueError(f"{name} is {value}; give a number above 0.")
    return number


def non_negative(name: str, value: object) -> float:
    """Return a finite number, zero or more, as a float."""
    number = real(name, value)
    if number < 0:
        raise ValueError(f"{name} is {value}; give a number that is 0 or more.")
    return number


def whole(name: str, value: object, least: int = 1) -> int:
    """Return a whole number, ``least`` or more, as an int."""
    number = real(name, value)
    if not number.is_integer() or number < least:
        raise ValueError(f"{name} is {value}; give a whole number, {least} or more.")
    return int(number)


def server_count(name: str, value: object) -> float:
    """Return a whole number of servers, or ``math.inf``."""
    return math.inf if isinstance(value, Real) and value == math.inf else whole(name, value)
