"""Several options of a Queue at once, against the balance equations of their chain."""

import numpy as np
import pytest
from pytest import approx

from qlib import Exponential, Queue, simulate

BALKING = np.array([0, 0, 0.2, 0.3, 0.5])
POPULATION, CAPACITY, SERVERS, AWAY, PATIENCE = 9, 5, 2, 2.5, 1.5


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"discipline": "SIRO"},
        {"discipline": "LIFO"},
        {"discipline": "priority", "class_probabilities": [0.4, 0.6]},
    ],
)
def test_population_capacity_balking_and_reneging_together(options):
    n = np.arange(CAPACITY + 1)
    offered = (POPULATION - n) / AWAY
    busy = np.minimum(n, SERVERS)
    down = busy + (n - busy) / PATIENCE
    weights = np.append(1, np.cumprod(offered[:-1] * (1 - BALKING) / down[1:]))
    chances = weights / weights.sum()
    found = offered * chances / (offered @ chances)

    queue = Queue(
        Exponential(mean=AWAY),
        Exponential(mean=1),
        SERVERS,
        CAPACITY,
        population=POPULATION,
        balking=BALKING,
        patience=Exponential(mean=PATIENCE),
        **options,
    )
    trace = simulate(queue, 30_000, 1, 100)
    assert trace.pmf(n) == approx(chances, abs=0.01)
    assert trace.p_block == approx(found[-1], abs=0.005)
    assert trace.p_balk == approx(found[:-1] @ BALKING, abs=0.01)
    assert trace.p_abandon == approx((down - busy) @ chances / (offered @ chances), abs=0.01)
    assert trace.throughput == approx(busy @ chances, rel=0.02)
