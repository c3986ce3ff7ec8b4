"""Each option of a Queue, against a result worked out by other means."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.optimize import brentq

from qlib import Deterministic, Discrete, Exponential, Moments, Queue, simulate
from tests.simulation.intervals import assert_covers, estimate

ONE = Exponential(mean=1)
HALF = Exponential(mean=0.5)


@pytest.mark.parametrize("time", [1, 0.1, 1 / 3])
def test_dd1_loses_nobody_and_has_no_line(time):
    clockwork = Deterministic(time), Deterministic(time)
    assert simulate(Queue(*clockwork, capacity=1), customers=2000, seed=1).p_block == 0
    assert simulate(Queue(*clockwork), customers=20_000, seed=1).p_wait == 0


def test_appointments_in_the_long_run():
    doctor = Queue(Deterministic(10), Discrete([9, 12], [0.9, 0.1]))
    assert_covers(estimate(doctor, 50_000), Wq=3 / 7, utilization=0.93)


def test_an_overloaded_queue_runs():
    assert simulate(Queue(HALF, ONE), customers=20_000, seed=1).throughput == approx(1, abs=0.03)


def test_scipy_distributions():
    assert_covers(estimate(Queue(stats.expon(scale=2), stats.uniform(0, 2))), Wq=2 / 3)


def test_order_changes_the_spread_of_the_wait_but_not_its_mean():
    # Second moments at utilisation 1/2: FIFO's, times 1 / (1 - ρ/2) and 1 / (1 - ρ).
    for discipline, square in ("FIFO", 1), ("SIRO", 4 / 3), ("LIFO", 2):
        queue = Queue(ONE, HALF, discipline=discipline)
        result = estimate(queue, 15_000, measures={"square": lambda t: np.mean(t.wait**2)})
        assert_covers(result, Wq=0.5, square=square)


def test_spt_with_two_sizes_is_a_priority_queue():
    queue = Queue(Exponential(rate=0.3), Discrete([1, 3], [0.5, 0.5]), discipline="SPT")
    assert_covers(estimate(queue), Wq=(0.75 / 0.85 + 0.75 / (0.85 * 0.4)) / 2)


def test_preemptive_lifo_ignores_the_shape_of_service():
    queue = Queue(ONE, Deterministic(0.5), discipline="LIFO", preemptive=True)
    assert_covers(estimate(queue, 1500), L=1, Lq=0.5, W=1, Wq=0.5, utilization=0.5)


def test_preemption_by_hand():
    # A job of 4 starts at 5, and is interrupted from 7 to 8.
    gaps, services = [Deterministic(7), Deterministic(5)], [Deterministic(1), Deterministic(4)]
    trace = simulate(Queue(gaps, services, discipline="priority", preemptive=True), customers=2)
    assert (trace.start.tolist(), trace.departure.tolist()) == ([5, 7], [10, 8])
    assert (trace.wait.tolist(), trace.service.tolist()) == ([1, 0], [4, 1])
    assert (trace.Lq, trace.utilization) == approx((0.1, 0.5))
    assert trace.window(7.5, 9).wait.tolist() == [0.5, 0]


@pytest.mark.parametrize(("short", "departures"), [(1, [10, 8]), (3, [9, 12])])
def test_preemptive_spt_goes_by_the_time_that_remains(short, departures):
    gaps, services = [Deterministic(7), Deterministic(5)], [Deterministic(short), Deterministic(4)]
    trace = simulate(Queue(gaps, services, discipline="SPT", preemptive=True), customers=2)
    assert trace.departure.tolist() == departures


def test_discouraged_arrivals_leave_a_poisson_number():
    result = estimate(Queue(ONE, ONE, balking=lambda n: n / (n + 1)), 1500)
    assert_covers(result, L=1, p0=math.exp(-1), p_balk=math.exp(-1), p_block=0)


def test_certain_balking_is_a_capacity():
    shy = simulate(Queue(ONE, ONE, balking=[0, 0, 1]), customers=500, seed=1)
    full = simulate(Queue(ONE, ONE, capacity=2), customers=500, seed=1)
    assert shy.balked.tolist() == full.blocked.tolist()


def test_patience_runs_out_only_in_line():
    queue = Queue(Deterministic(1), Deterministic(3), patience=Deterministic(1))
    trace = simulate(queue, customers=3)
    assert trace.departure.tolist() == [4, 3, 7]
    assert trace.reneged.tolist() == [False, True, False]
    assert (trace.Wq, trace.throughput) == approx((2 / 3, 2 / 7))


def test_lines_from_worst_to_best():
    def two_tills(**options):
        return estimate(Queue(Exponential(rate=1.2), ONE, 2, **options), 2500)

    random, shortest = two_tills(lines="random"), two_tills(lines="shortest")
    jockeying = two_tills(lines="shortest", jockeying=True)
    assert_covers(random, L=3)  # two of M/M/1
    assert_covers(jockeying, L=1.875)  # as M/M/2, since no server idles while anybody waits
    assert (random.L - shortest.L).low > 0
    assert (shortest.L - jockeying.L).low > 0


def test_batch_service():
    # The line of M/M/1 with batches of up to b is geometric while the server is busy.
    rate, batch = 1.5, 3
    r = brentq(lambda r: r ** (batch + 1) - (rate + 1) * r + rate, 0, 0.99)
    idle = 1 / (1 + rate / (1 - r))
    result = estimate(Queue(Exponential(rate=rate), ONE, batch=batch))
    lq = (1 - idle) * r / (1 - r)
    assert_covers(result, p0=idle, utilization=1 - idle, Lq=lq, W=lq / rate + 1, throughput=rate)


def test_a_server_waits_for_a_full_batch():
    trace = simulate(Queue(Deterministic(1), Deterministic(2), batch=3, min_batch=3), customers=7)
    np.testing.assert_equal(trace.start, [3, 3, 3, 6, 6, 6, math.nan])
    assert (trace.utilization, trace.Wq, trace.unfinished.sum()) == approx((0.5, 1, 1))


def step_rate(t):
    return 0 if t >= 3 else 8 if t >= 1 else 2


@pytest.mark.parametrize(
    ("options", "by_hour"),
    [
        ({"arrival_rate": {0: 2, 1: 8, 3: 0}}, [2, 8, 8, 0]),
        ({"arrival_rate": {0: 0, 1: 5, 2: 0, 3: 1}}, [0, 5, 0, 1]),
        ({"arrival_rate": step_rate, "max_rate": 10}, [2, 8, 8, 0]),
        ({"arrival_rate": lambda t: 2 * t, "max_rate": 8}, [1, 3, 5, 7]),
        ({"arrival_rate": 3}, [3, 3, 3, 3]),
    ],
)
def test_a_rate_that_changes(options, by_hour):
    queue = Queue(service=ONE, servers=math.inf, period=4, **options)
    arrival = simulate(queue, customers=40_000, seed=1).arrival
    counts = np.bincount((arrival % 4).astype(int), minlength=4)
    assert counts / (arrival[-1] / 4) == approx(by_hour, rel=0.05)
    assert (np.diff(arrival) >= 0).all()


def test_a_last_rate_of_zero_closes_the_doors():
    queue = Queue(service=HALF, arrival_rate={0: 100, 4: 0})
    trace = simulate(queue, customers=10_000, seed=1)
    assert len(trace) == approx(400, abs=60) and trace.arrival[-1] < 4
    with pytest.raises(ValueError, match="shorter warm-up"):
        simulate(queue, customers=10, warmup=1000, seed=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"service": None}, "needs a service"),
        ({"service": 3}, "service"),
        ({"service": Moments(mean=1, variance=2)}, r"service is Moments.*Gamma\(mean=1"),
        ({"interarrival": None}, "either interarrival or arrival_rate"),
        ({"arrival_rate": 2}, "not both"),
        ({"servers": 2.5}, "servers is 2.5"),
        ({"servers": 3, "capacity": 2}, "capacity is 2"),
        ({"discipline": "priority"}, "class_probabilities"),
        ({"service": [ONE, ONE]}, "how the classes arrive"),
        ({"service": [ONE] * 3, "class_probabilities": [0.5, 0.5]}, "service has 3"),
        ({"class_probabilities": [0.5, 0.6]}, "add up to 1.1"),
        ({"preemptive": True}, "preemptive needs"),
        ({"preemptive": "no"}, "True or False"),
        ({"jockeying": True}, "a line for each server"),
        ({"lines": "longest"}, "shared, random, shortest"),
        ({"lines": "random", "servers": math.inf}, "finite number"),
        ({"lines": "random", "batch": 2}, "one shared line"),
        ({"batch": 3, "min_batch": 3, "capacity": 2}, "never start"),
        ({"balking": 0.5}, "list of probabilities"),
        ({"balking": [0, 2]}, r"balking\[1\] is 2"),
        ({"balking": lambda n: -1}, r"balking\(0\) is -1"),
        ({"population": 3, "interarrival": [ONE, ONE]}, "one distribution"),
        ({"period": 24}, "arrival_rate, which is not given"),
        ({"interarrival": None, "arrival_rate": {1: 2}}, "from time 0"),
        ({"interarrival": None, "arrival_rate": {0: 0}}, "always 0"),
        ({"interarrival": None, "arrival_rate": {0: 1, 5: 2}, "period": 5}, "longer"),
        ({"interarrival": None, "arrival_rate": step_rate}, "give max_rate"),
        ({"interarrival": None, "arrival_rate": step_rate, "max_rate": 5}, "is 8; it must lie"),
        ({"interarrival": None, "arrival_rate": lambda t: t < 1, "max_rate": 1}, "died away"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        simulate(Queue(**{"interarrival": ONE, "service": ONE} | options), customers=50, seed=1)


@pytest.mark.parametrize("options", [{"customers": 0}, {"seed": -1}, {"seed": 0.5}, {"warmup": -1}])
def test_bad_runs_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        simulate(Queue(ONE, HALF), **{"customers": 10} | options)
