"""A queue of fixed times gives the same result in any unit of time."""

import numpy as np
import pytest
from pytest import approx

from qlib import Deterministic, Discrete, Queue, simulate


@pytest.mark.parametrize(("gap", "service"), [(0.1, 0.3), (1 / 3, 1), (0.7, 2.1), (1 / 60, 0.05)])
@pytest.mark.parametrize("options", [{}, {"capacity": 3}, {"capacity": 3, "lines": "shortest"}])
def test_three_servers_just_keep_up(gap, service, options):
    queue = Queue(Deterministic(gap), Deterministic(service), 3, **options)
    trace = simulate(queue, customers=2000, seed=1)
    assert (trace.p_block, trace.p_wait) == (0, 0)
    assert trace.departure == approx(gap * np.arange(1, 2001) + service)


def test_tenths_give_a_tenth_of_the_times():
    def run(per):
        queue = Queue(
            [Deterministic(7 / per), Discrete([1 / per, 3 / per], [0.5, 0.5])],
            Discrete([1 / per, 2 / per], [0.5, 0.5]),
            capacity=4,
            discipline="priority",
            preemptive=True,
            patience=Deterministic(3 / per),
        )
        return simulate(queue, customers=1000, seed=1, warmup=10)

    whole, tenths = run(1), run(10)
    assert whole.reneged.any()
    assert tenths.departure == approx(whole.departure / 10, nan_ok=True)
    assert (tenths.Wq, tenths.Lq) == approx((whole.Wq / 10, whole.Lq))
