import itertools
import math
from decimal import Decimal, localcontext

import numpy as np
import pytest
from pytest import approx

import qlib
from qlib import ClosedNetwork, Exponential, OpenNetwork, OperationalLaws, Station, Uniform

A, B = Station("a", Exponential(rate=1), 8), Station("b", Exponential(rate=10))
LOOP = {"a": {"b": 1}, "b": {"a": 1}}


def closed(demands, servers, population, think_time=0):
    pairs = enumerate(zip(demands, servers, strict=True))
    stops = [Station(str(i), Exponential(mean=demand), count) for i, (demand, count) in pairs]
    visits = {stop.name: 1 for stop in stops}
    return ClosedNetwork(stops, population=population, visits=visits, think_time=think_time)


@pytest.mark.parametrize("population", [100, 1000])
def test_several_servers_where_the_usual_recursion_goes_negative(population):
    net = ClosedNetwork([A, B], population=population, routing=LOOP)
    assert (net.throughput, net["b"].L, net.L) == approx((8, 4, population), rel=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_closed_against_listing_every_state(seed):
    rng = np.random.default_rng(seed)
    demands, servers = 10 ** rng.uniform(-3, 3, 3), rng.choice([1, 2, 4, math.inf], 3)
    population = seed + 1
    first = np.zeros(population + 1)
    for state in itertools.product(range(population + 1), repeat=3):
        if sum(state) == population:
            terms = zip(demands, servers, state, strict=True)
            first[state[0]] += math.prod(d / min(k + 1, c) for d, c, n in terms for k in range(n))
    found = closed(demands, servers, population)["0"].pmf(range(population + 1))
    assert found == approx(first / first.sum(), rel=1e-10, abs=0)


def test_a_thousand_customers_against_unscaled_long_arithmetic():
    demands, servers, population = [300, 20, 0.9, 61], [320, 21, 1, 64], 1000
    with localcontext(prec=30):
        total = np.array([Decimal(1)] + [Decimal(0)] * population)
        for demand, count in zip(demands, servers, strict=True):
            steps = [Decimal(demand) / min(n, count) for n in range(1, population + 1)]
            total = np.convolve(total, np.cumprod([Decimal(1), *steps]))[: population + 1]
    net = closed(demands, servers, population)
    assert (net.throughput, net.L) == approx((float(total[-2] / total[-1]), 1000), rel=1e-12)


@pytest.mark.parametrize("seed", range(20))
def test_closed_obeys_the_operational_laws(seed):
    rng = np.random.default_rng(seed)
    size, population, think = rng.integers(1, 7), int(10 ** rng.uniform(0, 3.3)), seed % 3 * 50
    servers = rng.choice([1, 3, 200, math.inf], size)
    net = closed(10 ** rng.uniform(-6, 6, size), servers, population, think)
    assert net.throughput * (net.W + think) == approx(population, rel=1e-10)
    assert net.throughput <= net.bounds.throughput_bound(population) * (1 + 1e-10)
    assert net.bounds.response_time_bound(population) <= net.W * (1 + 1e-8)


def test_one_station_with_thinking_is_the_finite_population():
    visit, shop = closed([5], [2], 10, think_time=20)["0"], qlib.FinitePopulation(0.05, 0.2, 2, 10)
    assert (visit.L, visit.p0, visit.wait_cdf(3)) == approx((shop.L, shop.p0, shop.wait_cdf(3)))


def test_a_station_that_nobody_visits():
    for net in (
        OpenNetwork([A, B], {"a": 1}),
        ClosedNetwork([A, B], population=3, visits={"a": 1, "b": 0}),
    ):
        assert (net["b"].L, net["b"].p0, net.visits["b"]) == (0, 1, 0)


def test_delay_stations_are_insensitive():
    def both(service):
        stops = [Station("a", service, math.inf), B]
        open_net = OpenNetwork(stops, {"a": 4}, {"a": {"b": 1}})
        return open_net.W, ClosedNetwork(stops, population=9, routing=LOOP).W

    assert both(Uniform(0, 2)) == both(Exponential(mean=1))


def test_other_service_can_be_described_but_not_solved():
    stops = [Station("a", Uniform(0, 2), 8), B]
    open_net = OpenNetwork(stops, {"a": 4}, {"a": {"b": 1}})
    closed_net = ClosedNetwork(stops, population=9, routing=LOOP)
    assert (open_net["a"].utilization, closed_net.bounds.max_throughput) == (0.5, 8)
    assert "simulate" in str(open_net["a"])
    for net in (open_net, closed_net):
        assert "simulate" in net._repr_html_()
        for ask in (lambda n: n.W, lambda n: n.L, lambda n: n["b"].Wq, lambda n: n["b"].pmf(1)):
            with pytest.raises(ValueError, match="'a'.*simulate"):
                ask(net)


def test_overload_names_the_station():
    with pytest.raises(qlib.UnstableQueue, match="'b'") as caught:
        OpenNetwork([A, B], {"a": 3}, {"a": {"b": 1}, "b": {"b": 0.75}})
    assert (caught.value.station, caught.value.utilization) == ("b", approx(1.2))


def test_network_keeps_its_own_routing():
    routing = {"a": {"b": 0.5}}
    net = OpenNetwork([A, B], {"a": 1}, routing)
    routing["a"]["b"] = 1
    assert net.routing == {"a": {"b": 0.5}}
    with pytest.raises(TypeError, match="cannot be changed"):
        net.routing["a"]["b"] = 1


def test_names_are_shown_as_text():
    net = OpenNetwork([Station("<b>", Exponential(mean=1))], {"<b>": 0.5})
    assert "<b>" not in net._repr_html_() + net["<b>"]._repr_html_() + net.bounds._repr_html_()


def test_operational_laws():
    laws = OperationalLaws(
        {"web": 1, "db": 4, "wire": 2},
        {"web": 6, "db": 0.5, "wire": 10},
        servers={"web": 4, "wire": math.inf},
        think_time=12,
    )
    assert laws.demands == {"web": 6, "db": 2, "wire": 20}
    assert (laws.bottleneck, laws.max_throughput, laws.knee) == ("db", 0.5, 20)
    assert laws.utilizations(0.25) == {"web": 0.375, "db": 0.5, "wire": 0}
    assert laws.throughput_bound([1, 20, 50]) == approx([1 / 40, 0.5, 0.5])
    assert laws.response_time_bound([1, 20, 50]) == approx([28, 28, 88])
    free = OperationalLaws({"wire": 1}, {"wire": 2}, servers={"wire": math.inf})
    assert (free.bottleneck, free.throughput_bound(8), free.response_time_bound(8)) == (None, 4, 2)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: OpenNetwork([A, B], {"a": 1}, {"a": {"a": 0.5, "b": 0.6}}), r"\['a'\].*1\.1"),
        (lambda: OpenNetwork([A, B], {"a": 1}, {"a": {"b": -0.1}}), r"\['a'\]\['b'\]"),
        (lambda: OpenNetwork([A, B], {"a": 1}, {"a": {"c": 1}}), "'c', which is not a station"),
        (lambda: OpenNetwork([A, B], {"a": 1}, {"c": {"a": 1}}), "'c', which is not a station"),
        (lambda: OpenNetwork([A, B], {"a": 1}, {"a": "b"}), r"\['a'\] must be a dictionary"),
        (lambda: OpenNetwork([A, B], {"c": 1}), "arrivals names 'c'"),
        (lambda: OpenNetwork([A, B], {"a": 0}), "no rate above 0"),
        (lambda: OpenNetwork([A, B], {"a": 1}, LOOP), "no exit.*'a', 'b'"),
        (lambda: OpenNetwork([A, B], {"a": 1}, {"a": {"b": 0.5}, "b": {"b": 1}}), "exit.* at 'b'"),
        (lambda: OpenNetwork([A, A], {"a": 1}), "Two stations are named 'a'"),
        (lambda: OpenNetwork([A], {"a": 1})["z"], "no station 'z'"),
        (lambda: Station("a", Exponential(mean=1), 1.5), "servers at station 'a'"),
        (lambda: Station("a", 4), "service at station 'a'"),
        (lambda: ClosedNetwork([A, B], population=2), "either visits"),
        (lambda: ClosedNetwork([A, B], population=0, routing=LOOP), "population is 0"),
        (lambda: ClosedNetwork([A, B], population=2, visits={"a": 1}), "leaves out station 'b'"),
        (lambda: ClosedNetwork([A, B], population=2, routing={"a": {"b": 1}}), r"\['b'\] adds up"),
        (lambda: ClosedNetwork([A, B], 2, routing=LOOP | {"b": {"b": 1}}), "from station 'b'"),
        (lambda: ClosedNetwork([A, B], 2, routing=LOOP | {"a": {"a": 1}}), "to station 'b'"),
        (lambda: qlib.littles_law(L=1), "exactly two"),
        (lambda: qlib.littles_law(L=1, W=0), "W is 0"),
    ],
)
def test_bad_input_is_explained(make, message):
    with pytest.raises((ValueError, TypeError, KeyError), match=message):
        make()
