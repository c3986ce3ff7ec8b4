"""Replays that the book works by hand."""

import math

import numpy as np
import pytest
from pytest import approx

from qlib import replay

ARRIVALS = [12, 31, 63, 95, 99, 154, 198, 221, 304, 346, 411, 455, 537]
SERVICES = [40, 32, 55, 48, 18, 50, 47, 18, 28, 54, 40, 72, 12]


def test_appointments():
    assert replay([0, 10, 20, 30, 40], [9, 12, 9, 9, 9]).wait.tolist() == [0, 0, 2, 1, 0]


def test_cash_machine():
    trace = replay([0, 6, 7, 10, 12], [5, 2, 2, 3, 2])
    assert trace.departure.tolist() == [5, 8, 10, 13, 15]
    assert (trace.L, trace.arrival_rate * trace.W) == approx((16 / 15, 16 / 15))


def test_twenty_minutes():
    trace = replay([0, 3, 5, 7, 16], [2, 5, 2, 4, 4]).window(0, 20)
    assert (trace.L, trace.Lq, trace.W, trace.Wq) == approx((1.15, 0.3, 4.6, 1.2))


@pytest.mark.parametrize(
    ("options", "departures", "area"),
    [
        ({}, [52, 84, 139, 187, 205, 255, 302, 320, 348, 402, 451, 527, 549], 895),
        (
            {"discipline": "LIFO"},
            [52, 84, 139, 320, 157, 207, 254, 272, 348, 402, 451, 527, 549],
            836,
        ),
        ({"servers": 2}, [52, 63, 118, 143, 136, 204, 245, 239, 332, 400, 451, 527, 549], 533),
    ],
)
def test_thirteen_customers(options, departures, area):
    trace = replay(ARRIVALS, SERVICES, **options)
    assert trace.departure.tolist() == departures
    assert (trace.L, trace.throughput * trace.W) == approx((area / 549, area / 549))


def test_spt_and_priority():
    arrivals, services = [0, 1, 2, 3], [10, 3, 1, 2]
    assert replay(arrivals, services, discipline="spt").start.tolist() == [0, 13, 10, 11]
    urgent = replay(arrivals, services, discipline="priority", classes=[7, 2.5, 7, 2.5])
    assert urgent.start.tolist() == [0, 10, 15, 13]
    assert urgent[2.5].Wq == 9.5


def test_siro_gives_each_waiting_customer_the_same_chance():
    def second_served(seed):
        return replay([0, 1, 2, 3], [9] * 4, discipline="SIRO", seed=seed).start.tolist().index(9)

    chosen = [second_served(seed) for seed in range(600)]
    assert np.bincount(chosen) / 600 == approx([0, 1 / 3, 1 / 3, 1 / 3], abs=0.06)
    assert chosen[:20] == [second_served(seed) for seed in range(20)]


def test_departures_go_first():
    assert replay([0, 1, 2], [1, 1, 1], capacity=1).p_block == 0
    assert replay([0.1, 0.3], [0.2, 0.2], capacity=1).departure.tolist() == [0.3, 0.5]
    assert replay([0, 1, 2], [2, 2, 2], discipline="LIFO").start.tolist() == [0, 2, 4]


def test_capacity_counts_those_in_service():
    trace = replay([0, 1, 2, 3, 5], [5] * 5, servers=2, capacity=3)
    np.testing.assert_equal(trace.departure, [5, 6, 10, math.nan, 11])
    assert (trace.p_block, trace.Wq) == (0.2, 1)


def test_unsorted_arrivals_keep_their_services():
    assert replay([5, 0], [1, 7]).departure.tolist() == [7, 8]


def test_infinitely_many_servers():
    trace = replay(ARRIVALS, SERVICES, servers=math.inf, discipline="LIFO")
    assert (trace.Wq, trace.utilization) == (0, 0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0, 1], [1]), "2 arrivals and 1 services"),
        (([0], [-1]), r"services\[0\] is -1"),
        (([0], [1], 0), "servers"),
        (([0], [1], 1, "best"), "FIFO, LIFO"),
        (([0], [1], 1, "priority"), "classes="),
        (([0], [1], 3, "FIFO", 2), "capacity is 2"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        replay(*arguments)
