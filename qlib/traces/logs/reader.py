"""Reading a log into a trace.

A receptionist types when each patient came in, was called and left, and saves the sheet as CSV.
`read_trace` turns that file into the same kind of `Trace` that a simulation gives.
"""

import os
import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from qlib._checks import server_count
from qlib._sheets import read_sheet
from qlib._tables import Table, format_value
from qlib.traces.logs.columns import find_columns
from qlib.traces.logs.headers import SECONDS, UNITS
from qlib.traces.logs.instants import DATE_ORDERS
from qlib.traces.logs.timeline import Options, Timeline
from qlib.traces.logs.visits import complete
from qlib.traces.trace import Trace

MAX_BYTES = 200_000_000
MAX_ROWS = 2_000_000


class LogTrace(Trace):
    """A trace that came from a log. ``notes`` says how the log was read, a sentence at a time."""

    notes: tuple[str, ...] = ()

    def _table(self) -> Table:
        table = super()._table()
        return replace(table, note="\n".join(filter(None, [table.note, *self.notes])))


def read_trace(
    path: str | os.PathLike[str],
    arrival: str | None = None,
    start: str | None = None,
    departure: str | None = None,
    service: str | None = None,
    servers: float | None = None,
    unit: str = "min",
    *,
    date_order: str | None = None,
    decimal: str | None = None,
    durations: str | None = None,
    day_starts: str | None = None,
    encoding: str | None = None,
) -> LogTrace:
    """Read a log, saved as CSV with a row for each customer, into a :class:`Trace`.

    The delimiter, the encoding, the header and the columns are found for you, and the times may be
    numbers, clock times or dates. A log with arrivals and departures gives ``L`` and ``W``; with
    starts as well it gives the waits. One with arrivals and service times is replayed first come,
    first served. Arrivals alone give arrival statistics. An empty departure means "not left yet".

    A cell that can be read in two ways raises a ``ValueError`` that names its row and the option
    that decides. The limits are 2,000,000 rows and 200 MB.

    Parameters
    ----------
    path : str or path-like
        The file.
    arrival, start, departure, service : str, optional
        The headings of those columns, in any letter case, if they are not recognised.
    servers : int or math.inf, optional
        The number of servers. A replay uses it, and assumes 1 without it. Recorded services are
        checked against it, and ``utilization`` needs it.
    unit : {"ns", "us", "ms", "s", "min", "h", "day"}
        The unit of the trace. Plain numbers are taken to be in it, unless their heading gives
        another, as ``service (s)`` does. Everything else is converted to it.
    date_order : {"dmy", "mdy", "ymd"}, optional
        How to read ``03/04/24``, when no day above 12 shows it.
    decimal : {".", ","}, optional
        The decimal mark, when ``1,234`` could be a thousand or about one.
    durations : {"h:mm", "mm:ss"}, optional
        How to read a service time of ``4:30``.
    day_starts : str, optional
        For clock times with no dates: the log covers the 24 hours from this time, such as "18:00".
    encoding : str, optional
        A code page such as ``"cp1251"``, for headings that are not Unicode or Western European.

    Returns
    -------
    Trace
        With clock times, dates or Unix timestamps, time 0 is the first arrival. The trace has one
        more attribute, ``notes``: a tuple of sentences that say what the reader assumed.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     log = pathlib.Path(folder, "night.csv")
    ...     _ = log.write_text("Arrived;Called;Left\\n23:50;23:50;0:05\\n23:58;0:05;0:10\\n")
    ...     trace = read_trace(log, servers=1)
    >>> trace.arrival.tolist(), trace.departure.tolist(), trace.Wq
    ([0.0, 8.0], [15.0, 20.0], 3.5)
    """
    given = {"arrival": arrival, "start": start, "departure": departure, "service": service}
    named = {role: name for role, name in given.items() if name is not None}
    for role, name in named.items():
        if not isinstance(name, str):
            raise TypeError(f"{role} is {name!r}; give the heading of a column, as text.")
    servers = None if servers is None else server_count("servers", servers)
    options = Options(
        unit=_one_of("unit", UNITS.get(str(unit).lower(), str(unit)), SECONDS) or "min",
        decimal=_one_of("decimal", decimal, (".", ",")),
        date_order=_one_of("date_order", date_order, DATE_ORDERS),
        durations=_one_of("durations", durations, ("h:mm", "mm:ss")),
        day_starts=None if day_starts is None else _seconds_after_midnight(day_starts),
    )

    sheet = read_sheet(path, encoding=encoding, max_bytes=MAX_BYTES)
    if sheet.line_breaks > MAX_ROWS + 1:  # the header is free
        raise ValueError(f"{sheet.name} has more than the limit of {MAX_ROWS:,} rows; split it up.")
    log = find_columns(sheet, named)
    usual_decimal = {",": ".", ";": "," if log.width > 1 else None}.get(sheet.delimiter)
    del sheet
    timeline = Timeline(log.columns, options, usual_decimal)
    timeline.read()
    times, servers, steps = complete(timeline.times, log.columns, servers)

    trace = LogTrace(
        times["arrival"],
        times.get("start"),
        times.get("departure"),
        servers=servers,
        unit=options.unit,
    )
    trace.notes = (*log.notes, *timeline.notes, *steps, *_late_opening(trace))
    return trace


def _one_of(name: str, value: str | None, choices: Collection[str]) -> str | None:
    if value is not None and value not in choices:
        raise ValueError(f"{name} is {value!r}; give one of {', '.join(map(repr, choices))}.")
    return value


def _seconds_after_midnight(clock: str) -> float:
    match = re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)", str(clock))
    if not match:
        raise ValueError(
            f"day_starts is {clock!r}; give a time on the 24-hour clock, like '18:00'."
        )
    return 3600.0 * int(match[1]) + 60 * int(match[2])


def _late_opening(trace: Trace) -> list[str]:
    """Point out a long empty stretch between time 0 and the first arrival."""
    first, gaps = trace.arrival[0], np.diff(trace.arrival)
    if not len(gaps) or first <= max(5 * gaps.mean(), 0.01 * trace.duration):
        return []
    return [
        f"The trace runs from 0 but the first arrival is at {format_value(first)}, and the time "
        "averages include that empty stretch. Take a window to leave it out."
    ]
