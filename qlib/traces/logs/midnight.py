"""Which day a clock time belongs to, when the log gives no dates.

A night shift runs 23:50, 0:10, 0:25, and its rows may have been sorted so that 0:10 comes first.
The functions here return the number of seconds, a whole number of days, to add to each time.
"""

import numpy as np

from qlib.traces.logs.cells import Column, Floats, option
from qlib.traces.logs.instants import DAY

HOUR = 3600.0

_LONGEST_STEP = 6 * HOUR  # a step back on the clock is midnight only if it is this short forwards
_ONE_DAY = f"Add the dates or, if the log covers one day, give {option('day_starts', 'HH:MM')}"


def place_arrivals(column: Column, clock: Floats, has_am_pm: bool) -> Floats:
    """Put arrivals on their days, from their order in the file or from the gaps between them."""
    same_day = np.zeros(len(clock))
    if clock.max() > DAY or len(clock) == 1:  # 25:10 has been placed already
        return same_day
    ordered = np.sort(clock)
    gaps = np.diff(ordered)
    widest, reopens = gaps.max(), ordered[gaps.argmax() + 1]
    span = ordered[-1] - ordered[0]
    steps = np.diff(clock)

    on_a_dial = not has_am_pm and ordered[0] >= HOUR and ordered[-1] < 13 * HOUR
    if on_a_dial and widest > max(12 * HOUR - span, 3 * HOUR) and steps.min() < 0:
        raise column.error(
            int(clock.argmin()),
            "which may be in the afternoon. Add AM and PM or use the 24-hour clock; if it is "
            f"right as it stands, give {option('day_starts', '00:00')}",
        )

    # Rows in order, oldest or newest first, pass midnight wherever the clock jumps back.
    for direction in (1, -1):
        forward = direction * steps
        passes = forward <= _LONGEST_STEP - DAY
        if passes.any() and (passes | ((forward >= 0) & (forward < 12 * HOUR))).all():
            days = direction * np.concatenate([[0], np.cumsum(passes)])
            return DAY * (days - days.min())

    _refuse_several_days(column, steps)
    if widest <= DAY - span:  # the longest lull is the night
        return same_day
    in_order = (steps >= 0).all() or (steps <= 0).all()
    if widest >= 12 * HOUR and (DAY - span <= _LONGEST_STEP or not in_order):
        return DAY * (clock < reopens)
    if in_order and (widest < 4 * HOUR or DAY - span > HOUR):
        return same_day
    raise column.error(
        int(clock.argmin()),
        f"which may be before or after {column.quote(int(clock.argmax()))}: the log does not "
        f"show whether it passes midnight. {_ONE_DAY}",
    )


def _refuse_several_days(column: Column, steps: Floats) -> None:
    """Stop at long runs of rows in order that go over the same hours again."""
    for forward in (steps, -steps):
        restarts = forward < -HOUR
        clock = np.concatenate([[0], np.cumsum(forward)])
        runs = np.split(clock, np.flatnonzero(restarts) + 1) if restarts.mean() <= 0.2 else []
        if len(runs) > 1 and (forward[~restarts] >= 0).mean() >= 0.9:
            covered = sum(np.ptp(run) for run in runs if len(run) >= 4)
            if covered > 1.5 * np.ptp(clock):
                raise column.error(
                    int(restarts.argmax()) + 1,
                    f"where the clock starts again, as if on another day. {_ONE_DAY}",
                )


def place_after(arrival: Floats, later: Floats) -> Floats:
    """Put a start or a departure on the day after its arrival, if that makes for a short stay.

    From 23:50 to 0:10 is 20 minutes. From 9:30 to 9:10 is left negative, to be reported.
    """
    return np.where((later < arrival) & (later + DAY - arrival <= _LONGEST_STEP), DAY, 0.0)
