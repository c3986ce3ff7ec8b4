"""The book's worked examples and exercises, against answers that were computed without qlib."""

import numpy as np
import pytest
from pytest import approx

import qlib
from qlib import GM1, MG1, MM1, Exponential, GGc, MMc, Moments, Station, Uniform


def agree(printed, *values):
    """Check each value to the last digit of its printed answer."""
    for text, value in zip(printed.split(), values, strict=True):
        assert value == approx(float(text), abs=0.5001 * 10 ** -len(text.partition(".")[2]))


def give_or_take(mean, deviation):
    return Moments(mean=mean, variance=deviation**2)


def test_appointments():
    visit = qlib.Discrete([9, 12], [0.9, 0.1])
    agree(
        "9.300 0.810 0.930",
        visit.mean,
        visit.variance,
        GGc(qlib.Deterministic(10), visit).utilization,
    )


def test_littles_law():
    assert qlib.littles_law(L=3, throughput=3e6 / 1800) == approx(1.8e-3)
    assert qlib.littles_law(throughput=[20, 40, 10], W=[4, 7, 20]) == approx([80, 280, 200])
    assert qlib.littles_law(throughput=40, W=qlib.Discrete([5, 7], [0.2, 0.8]).mean) == approx(264)
    assert qlib.littles_law(throughput=1, W=2 - 0.5) == 1.5


def test_officers_and_utilisation():
    assert qlib.fewest_servers(lambda c: MMc(50, 13, c)) == 4
    assert MM1(1 / 2, 1 / 1.5).utilization == approx(0.75)


def test_mg1():
    agree("0.4833 0.6433", *(MG1(1 / 60, give_or_take(*s)).Lq for s in [(35, 15), (39, 10)]))
    quick, steady = MG1(2 / 60, give_or_take(24, 20)), MG1(2 / 60, give_or_take(25, 2))
    agree("2.711 2.097", quick.Lq, steady.Lq)
    assert (quick.p0, steady.p0) == approx((1 / 5, 1 / 6))
    q = MG1(0.1, Uniform(7, 9))
    agree("1.608 16.08 24.08 2.408 0.200", q.Lq, q.Wq, q.W, q.L, q.p0)
    agree("3.546", qlib.highest_rate(lambda rate: MG1(rate / 60, give_or_take(15, 10)), Lq=5))
    runway = MG1(30, qlib.Deterministic(90 / 3600))
    agree("187.50", qlib.cost_rate(runway, per_waiting=5000) / runway.throughput)


def test_mm1():
    agree("0.8167 1.2071", *MM1(1, [12 / 7, 20 / 13]).Lq)
    assert MM1(10, [11, 12]).L.tolist() == approx([10, 5])
    q = MM1(1 / 10, 1 / 8)
    assert (q.Lq, q.Wq, q.W, q.L) == approx((3.2, 32, 40, 4))
    salon = MM1(2, 3)
    assert salon.pmf([0, 1, 2]) == approx([1 / 3, 2 / 9, 4 / 27])
    assert 1 - salon.pmf(range(4)).sum() == approx(16 / 81)
    assert (salon.L, salon.W, salon.Wq) == approx((2, 1, 2 / 3))
    growing = MM1([5, 6, 7.2, 8.64], 10)
    agree("1.000 1.500 2.571 6.353 0.200 0.250 0.357 0.735", *growing.L, *growing.W)


def test_mmc():
    assert qlib.fewest_servers(lambda c: MMc(2, 1.5, c)) == 2
    q = MMc(2, 1.5, 2)
    agree("0.6667 0.2000 2.400 1.200 0.5333 1.0667", q.utilization, q.p0, q.L, q.W, q.Wq, q.Lq)
    assert (
        qlib.fewest_servers(lambda c: MMc(1, 1 / 4, c), meets=lambda m: m.Lq <= 2 * m.servers) == 5
    )
    agree("2.216 3.200", MMc(1, 1 / 4, 5).Lq, MM1(1 / 5, 1 / 4).Lq)
    assert qlib.fewest_servers(lambda c: MM1(1 / c, 1 / 4), Lq=2) == 6
    agree("9.000 0.4909", *MMc(1 / 4, 1 / 3, [1, 2]).Wq)
    one, two = 8 * qlib.cost_rate(MMc(15, 20, [1, 2]), per_server=15, per_waiting=23)
    agree("271.42", one - two)


def test_capacity():
    q = qlib.MMcN(2, 3, 1, 3)
    assert (q.p0, q.p_block, q.throughput, q.Lq, q.L) == approx(np.array([27, 8, 114, 28, 66]) / 65)
    assert (q.Wq, q.W) == approx((28 / 114, 66 / 114))
    online = qlib.MGInf(500, Exponential(mean=3))
    assert online.L == 1500
    assert np.searchsorted(online.pmf(range(2000)).cumsum(), 0.95) == 1564


def test_machines():
    shop = qlib.FinitePopulation(1 / 20, 1 / 5, 2, 10)
    agree("0.06477 3.166 6.834", shop.p0, shop.L, 10 - shop.L)


def test_gm1():
    q = GM1(qlib.Deterministic(1.25), 1)
    agree("0.628630 1.69273 2.15418", q.beta, q.Wq, q.L)
    mixed = qlib.Hyperexponential(probabilities=[0.8, 0.2], means=[0.5, 4.25])
    gaps = [qlib.Erlang(k=2, mean=1.25), Uniform(0, 2.5), mixed]
    agree("0.739853 0.715972 0.911152", *(GM1(gap, 1).beta for gap in gaps))


def test_approximations():
    gaps = qlib.Gamma(mean=10, variance=20)
    agree(
        "0.8010 0.7889", *(GGc(gaps, give_or_take(8, 5), method=m).Lq for m in ("marchal", "klb"))
    )
    agree("1.2136 0.3909", *(GGc(gaps, Uniform(6, 7), method=m).Wq for m in ("marchal", "klb")))
    mm2 = MMc(1 / 10, 1 / 15, 2)
    assert mm2.p0 == approx(1 / 7)
    agree("19.286 10.00", mm2.Wq, GGc(Exponential(mean=10), Uniform(10, 20), 2).Wq)
    agree("1.641", GGc(Exponential(mean=5), give_or_take(16.67, 1), 5).Wq)


def office(servers, per_hour=13):
    means = {"check-in": 4, "test": 30, "photo": 8}
    stops = [Station(n, Exponential(mean=means[n]), c) for n, c in zip(means, servers, strict=True)]
    routing = {"check-in": {"test": 0.9}, "test": {"photo": 0.8}}
    return qlib.OpenNetwork(stops, {"check-in": per_hour / 60}, routing)


def test_licence_office():
    builds = [lambda c: office([c, 9, 9]), lambda c: office([9, c, 9]), lambda c: office([9, 9, c])]
    assert [qlib.fewest_servers(build) for build in builds] == [1, 6, 2]
    plans = [(1, 6, 2), (2, 6, 2), (1, 7, 2), (1, 6, 3)]
    agree("234.1 209.1 79.7 231.0", *(office(plan).W for plan in plans))


@pytest.mark.parametrize(
    ("plan", "rate"), [((1, 6, 2), "10.883"), ((1, 99, 99), "11.842"), ((99, 99, 2), "16.824")]
)
def test_highest_rate_at_the_office(plan, rate):
    def quick(net):
        return all(net[name].Wq <= 15 for name in net)

    agree(rate, qlib.highest_rate(lambda per_hour: office(plan, per_hour), meets=quick))


def test_store():
    store = qlib.OpenNetwork(
        [
            Station("shelves", Exponential(rate=6), np.inf),
            Station("clerks", Exponential(rate=20), 3),
            Station("cashier", Exponential(rate=90)),
        ],
        arrivals={"shelves": 0.4 * 80, "clerks": 0.6 * 80},
        routing={"shelves": {"cashier": 1}, "clerks": {"cashier": 1}},
    )
    assert [store[name].throughput for name in store] == approx([32, 48, 80])
    agree("0.800 0.889", store["clerks"].utilization, store["cashier"].utilization)


def test_feedback():
    stops = [Station("A", Exponential(rate=3), 2), Station("B", Exponential(rate=8))]
    shop = qlib.OpenNetwork(stops, {"A": 5}, {"A": {"B": 1}, "B": {"A": 0.1}})
    assert shop["B"].throughput == approx(5 / (1 - 0.1))
    agree("3.051", shop.W)
