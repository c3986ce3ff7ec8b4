"""Where customers go next, and the traffic that this makes.

If a tenth of repairs fail inspection and go back, the bench sees each item 1 / 0.9 times:

>>> routing = {"bench": {"inspection": 1}, "inspection": {"bench": 0.1}}
>>> traffic(["bench", "inspection"], {"bench": 9}, routing)
{'bench': 10.0, 'inspection': 10.0}
"""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from qlib._checks import non_negative
from qlib.formulas.arguments import FrozenDict, by_station

Routing = Mapping[str, Mapping[str, float]]
ROUNDING = 1e-9  # a row this near to 1 adds up to 1


def as_routing(routing: object, names: Sequence[str]) -> FrozenDict:
    """Check ``{source: {target: probability}}``."""

    def as_row(label: str, row: object) -> FrozenDict:
        chances = by_station(non_negative, label, row, names)
        total = math.fsum(chances.values())
        if total > 1 + ROUNDING:
            raise ValueError(f"{label} adds up to {total:.10g}; give chances that total 1 at most.")
        return chances

    return by_station(as_row, "routing", routing, names)


def leftover(routing: Routing, name: str) -> float:
    """The chance that a customer leaving this station goes to no other."""
    rest = 1 - math.fsum(routing.get(name, {}).values())
    return rest if rest > ROUNDING else 0.0


def reachable(routing: Routing, starts: Iterable[str], *, backwards: bool = False) -> set[str]:
    """The stations that can be reached from ``starts``, or, backwards, that can reach them."""
    links: dict[str, list[str]] = {}
    for source, row in routing.items():
        for target in (name for name, chance in row.items() if chance > 0):
            here, there = (target, source) if backwards else (source, target)
            links.setdefault(here, []).append(there)
    found, frontier = set(), list(starts)
    while frontier:
        name = frontier.pop()
        if name not in found:
            found.add(name)
            frontier += links.get(name, [])
    return found


def traffic(
    names: Sequence[str], arrivals: Mapping[str, float], routing: Routing
) -> dict[str, float]:
    """Solve the traffic equations: a station's rate is that from outside plus that routed to it."""
    used = reachable(routing, (name for name, rate in arrivals.items() if rate > 0))
    order = [name for name in names if name in used]
    inflow = np.array([[routing.get(i, {}).get(j, 0.0) for i in order] for j in order])
    rates = np.linalg.solve(np.eye(len(order)) - inflow, [arrivals.get(j, 0.0) for j in order])
    return dict.fromkeys(names, 0.0) | dict(zip(order, rates.tolist(), strict=True))
