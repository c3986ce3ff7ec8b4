"""The raw facts behind a trace: one row for each customer, as in a visitors' book.

Five things can become of a customer, and the row tells them apart:

================  =====  =========  ================================
Fate              start  departure  In the system
================  =====  =========  ================================
served            time   time       from arrival to departure
reneged           NaN    time       from arrival to departure
has not left yet  any    NaN        from arrival on
blocked, balked   NaN    NaN        never (a flag says which it was)
================  =====  =========  ================================
"""

from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qlib.traces.steps import Times

Flags = NDArray[np.bool_]


class MissingData(ValueError):
    """A measure was asked of a trace whose data cannot support it."""


class Interruptions(NamedTuple):
    """Spells back in line, for customers who were thrown out of service."""

    customer: NDArray[np.intp]
    begin: Times
    end: Times


@dataclass(frozen=True, eq=False)
class Records:
    """Columns in order of arrival. ``None`` is a column that is unknown or does not apply."""

    arrival: Times
    start: Times | None = None
    departure: Times | None = None
    service: Times | None = None  # the time asked for, whether or not it was given
    blocked: Flags | None = None
    balked: Flags | None = None
    classes: NDArray[Any] | None = None
    share: Times | None = None  # of a server: 1/4 for each of a batch of four
    interruptions: Interruptions | None = None

    def flags(self, name: str) -> Flags:
        """Return the column ``blocked`` or ``balked``, all false if there is none."""
        column = getattr(self, name)
        return np.zeros(len(self.arrival), dtype=bool) if column is None else column

    def require_services(self) -> None:
        """Refuse records that do not show both when services began and when they ended."""
        if self.start is None or self.departure is None:
            missing = "service start" if self.start is None else "departure"
            raise MissingData(f"This trace has no {missing} times.")

    def admitted(self) -> Flags:
        """Say who entered the system."""
        return ~(self.flags("blocked") | self.flags("balked"))

    def reneged(self) -> Flags:
        """Say who left without starting service."""
        if self.start is None or self.departure is None:
            return np.zeros(len(self.arrival), dtype=bool)
        return np.isnan(self.start) & ~np.isnan(self.departure)

    def leaves_system(self) -> Times:
        """Return when each stay ends: at once if turned away, at infinity if it has not ended."""
        if self.departure is None:
            raise MissingData("This trace has no departure times.")
        return self._filled(self.departure)

    def leaves_line(self) -> Times:
        """Return when each customer's first wait ends, by starting service or by giving up."""
        if self.start is None:
            raise MissingData("This trace has no service start times.")
        if self.departure is None or not np.isnan(self.start).any():
            return self._filled(self.start)
        return self._filled(np.fmin(self.start, self.departure))

    def _filled(self, times: Times) -> Times:
        missing = np.isnan(times)
        if not missing.any():
            return times
        return np.where(self.admitted(), np.where(missing, np.inf, times), self.arrival)

    def last_event(self) -> float:
        """Return the latest time on record."""
        columns = (self.arrival, self.start, self.departure)
        return max(float(np.fmax.reduce(c, initial=0.0)) for c in columns if c is not None)

    def only(self, keep: Flags) -> "Records":
        """Return the records of some of the customers."""
        columns = {field.name: getattr(self, field.name) for field in fields(self)}
        spells = columns.pop("interruptions")
        columns = {name: None if c is None else c[keep] for name, c in columns.items()}
        if spells is not None:
            kept = keep[spells.customer]
            row = np.cumsum(keep) - 1
            spells = Interruptions(row[spells.customer[kept]], spells.begin[kept], spells.end[kept])
        return Records(**columns, interruptions=spells)


def time_column(name: str, values: ArrayLike, gaps: bool = False) -> Times:
    """Return a copy of a list of times as floats. NaN is allowed only if ``gaps`` is true."""
    try:
        if np.asarray(values).dtype.kind in "mM":  # these would become counts of nanoseconds
            raise TypeError
        column = np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise TypeError(
            f"{name} must be a list of numbers. For dates and clock times, use read_trace."
        ) from None
    if column.ndim != 1:
        raise ValueError(f"{name} must be a flat list, with one number for each customer.")
    bad = np.isinf(column) | (column < 0) | (np.isnan(column) & (not gaps))
    if bad.any():
        i = int(bad.argmax())
        raise ValueError(f"{name}[{i}] is {column[i]:g}; give a finite number that is 0 or more.")
    return column


def checked_records(**given: ArrayLike | None) -> Records:
    """Check a caller's columns against one another, and put them in order of arrival."""
    columns: dict[str, Any] = {"arrival": time_column("arrival", np.asarray(given.pop("arrival")))}
    count = len(columns["arrival"])
    for name, values in given.items():
        if values is None:
            continue
        if name in ("start", "departure", "service"):
            columns[name] = time_column(name, values, gaps=True)
        else:
            columns[name] = np.array(values, dtype=None if name == "classes" else bool)
        if columns[name].shape != (count,):
            raise ValueError(
                f"{name} has {columns[name].size} values and arrival has {count}; "
                "give one for each customer."
            )
    for early, late in ("arrival", "start"), ("arrival", "departure"), ("start", "departure"):
        if early in columns and late in columns and (bad := columns[late] < columns[early]).any():
            i = int(bad.argmax())
            raise ValueError(
                f"{late}[{i}] is {columns[late][i]:g}, before {early}[{i}], "
                f"which is {columns[early][i]:g}."
            )
    for flag in "blocked", "balked":
        for name in "start", "departure":
            if flag in columns and name in columns:
                bad = columns[flag] & ~np.isnan(columns[name])
                if bad.any():
                    raise ValueError(
                        f"Customer {bad.argmax()} is marked as {flag} but has a {name} time; "
                        "give NaN for what did not happen."
                    )
    if np.any(columns.get("blocked", False) & columns.get("balked", False)):
        raise ValueError("A customer is marked as both blocked and balked; choose one.")
    if (np.diff(columns["arrival"]) < 0).any():
        order = np.argsort(columns["arrival"], kind="stable")
        columns = {name: column[order] for name, column in columns.items()}
    return Records(**columns)
