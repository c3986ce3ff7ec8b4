"""Each customer's route through a network, drawn before the run begins.

Give every visitor to the licence office a slip that lists the desks to call at. Hiring another
clerk then changes how long the visitors wait, but not where they go.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.intp]

MOST_VISITS = 50_000_000  # in one run; each takes about 100 bytes


class Routes(NamedTuple):
    """All the visits, customer after customer."""

    station: Numbers  # of each visit
    bounds: Numbers  # customer i makes the visits from bounds[i] to just before bounds[i + 1]


def routing_matrix(names: Sequence[str], routing: Mapping[str, Mapping[str, float]]) -> np.ndarray:
    """Return the chance of going from each station to each."""
    return np.array([[routing.get(a, {}).get(b, 0.0) for b in names] for a in names], dtype=float)


def random_routes(first: Numbers, matrix: np.ndarray, rng: np.random.Generator) -> Routes:
    """Send customers on from their first stations. What a row of the matrix leaves over exits."""
    stations = len(matrix)
    # Row k is shifted into [2k, 2k + 1], so that one search serves customers at every station.
    edges = (np.cumsum(matrix, axis=1) + 2 * np.arange(stations)[:, None]).ravel()
    who, where = np.arange(len(first)), first
    steps, visits = [], 0
    while len(who):
        steps.append((who, where))
        _check_size(visits := visits + len(who))
        onward = np.searchsorted(edges, 2 * where + rng.random(len(who)), side="right")
        onward -= stations * where
        staying = onward < stations
        who, where = who[staying], onward[staying]
    return _by_customer(steps, len(first))


def tours(visits: Sequence[float], count: int, rng: np.random.Generator) -> Routes:
    """Make cycles with given mean numbers of visits, going round the stations in order.

    A station with 2.3 visits is called at on two rounds, and on a third in 30% of the cycles.
    """
    _check_size(count * sum(visits))
    wanted = np.floor(np.asarray(visits) + rng.random((count, len(visits)))).astype(np.intp)
    steps = [(np.arange(0), np.arange(0))]
    for lap in range(wanted.max()):
        for station in range(len(visits)):
            who = np.flatnonzero(wanted[:, station] > lap)
            steps.append((who, np.full(len(who), station)))
    return _by_customer(steps, count)


def _by_customer(steps: list[tuple[Numbers, Numbers]], count: int) -> Routes:
    who, where = map(np.concatenate, zip(*steps, strict=True))
    bounds = np.append(0, np.cumsum(np.bincount(who, minlength=count)))
    return Routes(where[np.argsort(who, kind="stable")], bounds)


def _check_size(visits: float) -> None:
    if visits > MOST_VISITS:
        raise ValueError(
            f"These customers would make more than {MOST_VISITS:,} visits, too many to keep. "
            "Ask for fewer customers, and use replicate for more runs."
        )
