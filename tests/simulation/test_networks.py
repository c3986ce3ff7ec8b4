"""Simulated networks against solved ones, and against the single-station simulator."""

import math
import pickle

import numpy as np
import pytest
from pytest import approx

from qlib import (
    ClosedNetwork,
    Deterministic,
    Exponential,
    Lognormal,
    Moments,
    OpenNetwork,
    Station,
    Uniform,
    replay,
    simulate,
)
from tests.simulation.intervals import assert_covers, estimate

STATIONS = [
    Station("desk", Exponential(mean=1)),
    Station("test", Exponential(mean=2), servers=2),
    Station("rest", Uniform(0, 4), servers=math.inf),
]
OPEN = {
    "desk": {"test": 0.7, "rest": 0.3},
    "test": {"test": 0.1, "rest": 0.5},
    "rest": {"desk": 0.2},
}
LOOP = {"desk": {"desk": 0.2, "test": 0.8}, "test": {"rest": 1}, "rest": {"test": 0.2, "desk": 0.8}}
VISITS = {"desk": 2.3, "test": 1.5, "rest": 0.4}
SOLVED = [
    OpenNetwork(STATIONS, arrivals={"desk": 0.4, "test": 0.2}, routing=OPEN),
    ClosedNetwork(STATIONS, population=5, routing=LOOP),
    ClosedNetwork(STATIONS, population=6, routing=LOOP, think_time=3),
    ClosedNetwork(STATIONS, population=6, visits=VISITS, think_time=5),
    ClosedNetwork(STATIONS, population=6, visits=dict.fromkeys(VISITS, 0.5), think_time=1),
]


@pytest.mark.parametrize("network", SOLVED, ids=range(len(SOLVED)))
def test_product_form(network):
    result = estimate(network, 4000)
    names = ("L", "Lq", "W", "Wq", "throughput")
    assert_covers(result, **{name: getattr(network, name) for name in names})
    for station in network:
        exact = {n: getattr(network[station], n) for n in (*names, "utilization", "p0", "p_wait")}
        assert_covers(result[station], **exact)
    assert "test" in repr(result)


def office(testers=2):
    stations = [
        Station("desk", Deterministic(1)),
        Station("test", Lognormal(mean=2, variance=6), servers=testers),
        STATIONS[2],
    ]
    return OpenNetwork(stations, arrivals={"desk": 0.5, "test": 0.1}, routing=OPEN)


@pytest.mark.parametrize("seed", range(5))
def test_conservation_and_littles_law_with_any_service(seed):
    net = simulate(office(), customers=1000, seed=seed)
    assert len(net.overall) == net.overall.served.sum() == 1000
    assert (net.L, net.Lq) == approx((net.throughput * net.W, net.throughput * net.Wq))
    moments = net.overall.in_system.times
    assert (
        sum(net[name].in_system(moments) for name in net) == net.overall.in_system(moments)
    ).all()
    for station in office().stations:
        visits = net[station.name]
        alone = replay(visits.arrival, visits.service, station.servers)
        np.testing.assert_array_equal(alone.departure, visits.departure)


def test_more_staff_face_the_same_customers():
    few, many = (simulate(office(testers), customers=500, seed=1) for testers in (2, 3))
    assert few.overall.arrival.tolist() == many.overall.arrival.tolist()
    assert sorted(few["test"].service) == sorted(many["test"].service)
    assert many.W < few.W == simulate(office(), customers=500, seed=1).W


def test_a_closed_network_never_empties():
    stations = [Station("dig", Deterministic(3)), Station("tip", Deterministic(1))]
    mine = ClosedNetwork(stations, population=4, visits={"dig": 1, "tip": 1})
    net = simulate(mine, customers=10, warmup=4, seed=1)
    assert (len(net.overall), net.L, net.W, net.throughput) == approx((10, 4, 12, 1 / 3))
    assert (net["dig"].utilization, net["tip"].utilization) == approx((1, 1 / 3))
    assert simulate(mine, customers=1, seed=1).L == 4


def test_a_station_that_nobody_visits():
    net = simulate(OpenNetwork(STATIONS, arrivals={"desk": 0.5}), customers=100, seed=1)
    assert (len(net["test"]), net["test"].L, net["test"].utilization) == (0, 0, 0)
    assert "unknown" in repr(pickle.loads(pickle.dumps(net)))
    assert "Whole network" in net._repr_html_()
    with pytest.raises(KeyError, match="'desk', 'test', 'rest'"):
        net["till"]


def test_moments_name_their_station():
    network = OpenNetwork([Station("till", Moments(mean=1, variance=1))], arrivals={"till": 0.5})
    with pytest.raises(ValueError, match="'till' is Moments"):
        simulate(network, customers=10, seed=1)


def test_too_many_visits_are_refused():
    network = ClosedNetwork(STATIONS[:1], population=1, visits={"desk": 1e6})
    with pytest.raises(ValueError, match="fewer customers"):
        simulate(network, customers=1000, seed=1)
