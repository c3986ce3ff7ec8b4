"""The array form of Lindley's recursion must round exactly as the recursion does."""

import numpy as np
import pytest

from qlib.traces.fifo import fifo_starts


def by_the_book(arrival, service, servers):
    free, starts = [0.0] * servers, []
    for time, work in zip(arrival.tolist(), service.tolist(), strict=True):
        server = free.index(min(free))
        starts.append(max(time, free[server]))
        free[server] = starts[-1] + work
    return starts


@pytest.mark.parametrize("servers", [1, 3])
@pytest.mark.parametrize("load", [0.1, 0.95, 1.0, 3.0])
@pytest.mark.parametrize("scale", [1e-9, 0.1, 1e7])
@pytest.mark.parametrize("regular", [False, True])
def test_equal_to_the_last_bit(servers, load, scale, regular):
    gaps, work = (
        np.ones((2, 20_000)) if regular else np.random.default_rng(1).exponential(size=(2, 20_000))
    )
    arrival, service = np.cumsum(gaps * scale), work * scale * load * servers
    assert fifo_starts(arrival, service, servers).tolist() == by_the_book(arrival, service, servers)
