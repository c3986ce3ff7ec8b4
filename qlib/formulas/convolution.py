"""Solve a closed network without overflow and without subtraction.

Picture each station alone, fed by its own Poisson stream. Take a snapshot of them all, and keep it
only if the customers add up to the population. The snapshots that are kept have exactly the closed
network's distribution. Two customers and two equal stations split 0–2, 1–1 and 2–0 equally often:

>>> solve(demands=[1, 1], servers=[1, 1], population=2).present[0].round(3)
array([0.333, 0.333, 0.333])

The distribution of a sum is a convolution, so this is Buzen's method with every term scaled to be
a probability. The usual mean value recursion for several servers finds the chance of an empty
station as 1 minus the rest, and its rounding error grows until the answers go negative.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from qlib.distributions.arrays import Floats
from qlib.formulas.chain import stationary


class Solution(NamedTuple):
    """The cycles per unit time; and by station, the chances of n present and of finding n there."""

    throughput: float
    present: list[Floats]
    found: list[Floats]


def solve(demands: Sequence[float], servers: Sequence[float], population: int) -> Solution:
    """Solve the network whose stations have these demands per cycle and these servers."""
    from scipy.optimize import brentq

    n = np.arange(population + 1)
    busy = [np.minimum(n[1:], float(count)) for count in servers]

    def alone(rate: float) -> list[Floats]:
        pairs = zip(demands, busy, strict=True)
        return [stationary(np.full(population, rate * demand), b) for demand, b in pairs]

    def surplus(log_rate: float) -> float:
        return float(np.sum(alone(math.exp(log_rate)) @ n)) - (population - 0.5)

    # Any feeding rate gives the same answer. Choose one that makes the population a typical
    # total, so that the terms that matter are far from underflow.
    slow = 0.25 / sum(demands)
    fast = 4 * min(b[-1] / demand for demand, b in zip(demands, busy, strict=True) if demand)
    rate = math.exp(brentq(surplus, math.log(slow), math.log(fast), xtol=0.01 / population))
    stations = alone(rate)

    nobody = (n == 0).astype(float)
    before = list(accumulate(stations[:-1], _add, initial=nobody))
    after = list(accumulate(stations[:0:-1], _add, initial=nobody))[::-1]
    present, found = [], []
    for here, left, right in zip(stations, before, after, strict=True):
        elsewhere = _add(left, right)
        with_all, with_one_fewer = here * elsewhere[::-1], here[:-1] * elsewhere[-2::-1]
        present.append(with_all / with_all.sum())
        found.append(with_one_fewer / with_one_fewer.sum())  # the arrival theorem
    return Solution(rate * float(with_one_fewer.sum() / with_all.sum()), present, found)


def _add(first: Floats, second: Floats) -> Floats:
    """The chances for the sum of two independent counts, as far as the population."""
    # Leaving out negligible ends saves most of the work, and slow products that underflow.
    (a, b), (c, d) = (np.flatnonzero(chances > 1e-150)[[0, -1]] for chances in (first, second))
    total = np.zeros(2 * first.size)
    total[a + c : b + d + 1] = np.convolve(first[a : b + 1], second[c : d + 1])
    return total[: first.size]
