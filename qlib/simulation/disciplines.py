"""Who is served next, and a quick loop for stations where nothing else is special.

At a bakery it is whoever came first (FIFO); from a pile of forms, the last one put down (LIFO); at
a crowded bar, anybody (SIRO); at a shared printer, perhaps the shortest job (SPT); in a hospital,
the most urgent case (priority). Each but SIRO is a *rank*: the lowest goes next, and among equals
the earliest. So a waiting line is a heap, and SIRO just takes from it at random.
"""

import math
from collections.abc import Callable, Iterator
from heapq import heappop, heappush, heapreplace
from itertools import chain, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qlib.traces.fifo import CHUNK, fifo_starts
from qlib.traces.records import Records
from qlib.traces.steps import Times

DISCIPLINES = ("FIFO", "LIFO", "SIRO", "SPT", "priority")

Take = Callable[[list[Any]], Any]


def discipline_name(discipline: str) -> str:
    """Check a discipline, given in any letter case, and return its usual spelling."""
    names = {name.lower(): name for name in DISCIPLINES} | {"fcfs": "FIFO", "lcfs": "LIFO"}
    if not isinstance(discipline, str) or discipline.lower() not in names:
        raise ValueError(f"discipline is {discipline!r}; give one of {', '.join(DISCIPLINES)}.")
    return names[discipline.lower()]


def one_at_a_time(draw: Callable[[int], NDArray[Any]]) -> Iterator[Any]:
    """Hand out random numbers singly, drawing them in blocks because that is much faster."""
    sizes = chain((64, 256, 1024), repeat(4096))
    return chain.from_iterable(draw(size).tolist() for size in sizes)


def taker(discipline: str, rng: np.random.Generator) -> Take:
    """Return the function that takes the next customer's entry out of a line."""
    if discipline != "SIRO":
        return heappop
    chances = one_at_a_time(rng.random)

    def take_any(line: list[Any]) -> Any:
        place = int(next(chances) * len(line))
        line[place], line[-1] = line[-1], line[place]
        return line.pop()

    return take_any


def serve_in_order(
    arrival: Times,
    service: Times,
    classes: NDArray[Any] | None,
    servers: float,
    capacity: int | None,
    discipline: str,
    rng: np.random.Generator,
) -> Records:
    """Serve known customers from one line, where all who get in stay and none is interrupted."""
    blocked = None
    if capacity is None and (discipline == "FIFO" or servers >= len(arrival)):
        start = fifo_starts(arrival, service, servers)
    else:
        keys = _ranks(discipline, service, classes) * len(arrival) + np.arange(len(arrival))
        room = math.inf if capacity is None else capacity - servers
        usable = int(min(servers, len(arrival)))
        start = _starts(arrival, service, keys, usable, room, taker(discipline, rng))
        blocked = None if capacity is None else np.isnan(start)
    return Records(arrival, start, start + service, service, blocked, classes=classes)


def _ranks(discipline: str, service: Times, classes: NDArray[Any] | None) -> NDArray[np.int64]:
    """Rank the customers by whole numbers, so that one integer can hold a rank and a customer."""
    if discipline == "LIFO":
        return -np.arange(len(service))
    if discipline == "SPT":
        return np.unique(service, return_inverse=True)[1]
    if discipline == "priority" and classes is not None:
        return classes.astype(np.int64)
    return np.zeros(len(service), dtype=np.int64)


def _starts(
    arrival: Times, service: Times, keys: NDArray[np.int64], servers: int, room: float, take: Take
) -> Times:
    """Step from arrival to arrival, first starting everyone whose turn has come in between."""
    count = len(arrival)
    result = np.full(count, np.nan)
    start, work = result.data, service.data  # memoryviews are quick to index singly
    free = [0.0] * servers  # a heap of the times when the servers come free
    line: list[int] = []
    for first in range(0, count, CHUNK):
        part = slice(first, first + CHUNK)
        for now, key in zip(arrival[part].tolist(), keys[part].tolist(), strict=True):
            while line and free[0] <= now:
                customer = take(line) % count
                start[customer] = time = free[0]  # type: ignore[call-overload]
                heapreplace(free, time + work[customer])
            if free[0] <= now:
                customer = key % count
                start[customer] = now
                heapreplace(free, now + work[customer])
            elif len(line) < room:
                heappush(line, key)
    while line:
        customer = take(line) % count
        start[customer] = time = free[0]  # type: ignore[call-overload]
        heapreplace(free, time + work[customer])
    return result
