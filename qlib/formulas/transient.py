"""Move the state probabilities of a birth–death chain forward in time.

Two methods give the same answer, and neither subtracts one probability from another. Following
the jumps one by one suits a short time; squaring a matrix suits a long time on a small chain.
"""

import math

import numpy as np

from qlib.distributions.arrays import Floats
from qlib.formulas.mginf import poisson_pmf

_LARGEST_MATRIX = 2000
_MOST_WORK = 1e10  # jumps times states


def advance(chances: Floats, up: Floats, down: Floats, time: float, limit: Floats) -> Floats:
    """Return the chances after ``time``, given each state's rates and the long-run ``limit``."""
    # Uniformisation: a Poisson clock ticks faster than any state is left, and at each tick the
    # chain moves up, moves down or stays.
    clock = 1.05 * float((up + down).max())
    ticks, size = clock * float(time), chances.size
    if math.isinf(ticks):
        return limit
    by_jumps = ticks * (size + 2000)  # rough costs, in the same unit
    by_squaring = 20 * (size**2 + 2000) + size**3 / 50 * math.log2(ticks + 2)
    if size > _LARGEST_MATRIX or by_jumps < by_squaring:
        return _follow_jumps(chances, up / clock, down / clock, ticks, limit)
    halvings = max(0, math.ceil(math.log2(ticks)))
    matrix = _follow_jumps(np.eye(size), up / clock, down / clock, ticks / 2**halvings, limit)
    for _ in range(halvings):
        if np.abs(matrix - limit).max() < 1e-14:
            break
        matrix[matrix < 1e-150] = 0  # products that underflow are very slow
        matrix = matrix @ matrix
        matrix /= matrix.sum(axis=1, keepdims=True)
    return chances @ matrix


def _follow_jumps(chances: Floats, up: Floats, down: Floats, ticks: float, limit: Floats) -> Floats:
    """Average the chances after k ticks over a Poisson k of mean ``ticks``."""
    spread = 9 * math.sqrt(ticks) + 12
    first, last = max(0, int(ticks - spread)), int(ticks + spread)
    stay, total = 1 - up - down, np.zeros_like(chances)
    for k in range(last + 1):
        if k >= first:
            total += poisson_pmf(k, ticks) * chances
        elif k % 64 == 0 and np.abs(chances - limit).sum() < 1e-11:
            return limit
        if k * chances.size > _MOST_WORK:
            raise ValueError(
                f"t is too long for a chain of {limit.size:,} states that settles so slowly; "
                "give a shorter time or fewer states, or use pmf for the long run."
            )
        moved = chances * stay
        moved[..., 1:] += (chances * up)[..., :-1]
        moved[..., :-1] += (chances * down)[..., 1:]
        chances = np.where(moved < 1e-200, 0.0, moved)
    return total / total.sum(axis=-1, keepdims=True)
