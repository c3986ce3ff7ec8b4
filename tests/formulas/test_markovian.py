"""Erlang's formulas and the birth–death stations, against exact arithmetic and limiting cases."""

import math
from decimal import Decimal

import numpy as np
import pytest
from pytest import approx
from scipy import linalg, special, stats

from qlib import BirthDeath, ErlangA, FinitePopulation, MMc, MMcN, erlang_b, erlang_c


@pytest.mark.parametrize("servers", [0, 1, 60, 171, 5000, 100_000])
@pytest.mark.parametrize("share", [0.3, 0.97, 1, 1.05, 40])
def test_erlang_b_against_the_defining_sum(servers, share):
    load, term, total = share * max(servers, 1), Decimal(1), Decimal(1)
    exact_load = Decimal(load)
    for n in range(1, servers + 1):
        term *= exact_load / n
        total += term
    assert erlang_b(load, servers) == approx(float(term / total), rel=1e-12, abs=1e-300)


def test_erlang_c_where_factorials_overflow():
    assert erlang_c(143, 144) == approx(0.901283, abs=5e-7)
    assert erlang_c([1, 0], [[2], [3]]) == approx(np.array([[1 / 3, 0], [1 / 11, 0]]))


def test_a_hundred_thousand_servers():
    big, roomy = MMc(99_500, 1, 100_000), MMcN(99_500, 1, 100_000, 120_000)
    n = [99_000, 99_999, 100_000, 100_500]
    assert big.pmf(n) == approx(roomy.pmf(n), rel=1e-8)
    assert big.Wq == approx(roomy.Wq, rel=1e-10)
    assert big.wait_quantile(0.99) == approx(roomy.wait_quantile(0.99), rel=1e-9)


def test_capacity_at_and_above_full_load():
    level = MMcN(1, 1, 1, 100_000)
    assert (level.L, level.p_block) == approx((50_000, 1 / 100_001), rel=1e-12)
    assert level.wait_quantile(0.5) == approx(50_000, rel=1e-4)
    swamped = MMcN(2, 1, 1, 100_000)
    assert (swamped.L, swamped.p_block, swamped.throughput) == approx((99_999, 0.5, 1), rel=1e-12)
    assert MMcN(1e18, 1, 2, 5).throughput == approx(2)


def test_waits_are_those_of_admitted_customers():
    assert MMcN(3, 2, 2, 5).Wq == approx(0.2309, abs=5e-5)
    # With one waiting place and equal rates, half of those admitted wait for one service.
    assert MMcN(1, 1, 1, 2).wait_cdf(1) == approx(1 - math.exp(-1) / 2)
    loss = MMcN(8, 1, 10, 10)
    assert (loss.p_block, loss.p_wait, loss.wait_cdf(0)) == approx((erlang_b(8, 10), 0, 1))


def test_a_machine_sees_the_shop_without_itself():
    shop, without = FinitePopulation(0.3, 1, 2, 7), FinitePopulation(0.3, 1, 2, 6)
    assert shop.p_wait == approx(1 - without.pmf([0, 1]).sum())


def test_large_population_nears_mmc():
    assert FinitePopulation(4e-5, 1, 5, 100_000).Wq == approx(MMc(4, 1, 5).Wq, rel=2e-3)


def test_more_servers_than_machines():
    assert FinitePopulation(1, 3, 9, 4).pmf(range(6)) == approx(stats.binom(4, 0.25).pmf(range(6)))


def test_erlang_a_limits():
    patient, mmc = ErlangA(4, 1, 5, 1e-9), MMc(4, 1, 5)
    assert (patient.Wq, patient.wait_cdf(2)) == approx((mmc.Wq, mmc.wait_cdf(2)), rel=1e-6)
    assert ErlangA(4, 1, 5, 1e9).p_abandon == approx(erlang_b(4, 5))
    # When patience is as long as service, everyone stays an exponential time, as in M/M/∞.
    n = [99_000, 101_000, 102_000]
    assert ErlangA(101_000, 1, 100_000, 1).pmf(n) == approx(stats.poisson(101_000).pmf(n), rel=1e-8)


@pytest.mark.parametrize("arrival_rate", [0.1, 9, 10, 500])
def test_erlang_a_conserves_customers(arrival_rate):
    q = ErlangA(arrival_rate, 1, 9, 0.5)
    assert q.throughput == approx(arrival_rate * (1 - q.p_abandon), rel=1e-12)
    assert (q.L, q.Lq) == approx((arrival_rate * q.W, arrival_rate * q.Wq))


def test_erlang_a_wait_against_a_tagged_customers_chain():
    q, ahead = ErlangA(10, 1, 9, 0.5), np.arange(80)
    forward = 9 + 0.5 * ahead
    generator = np.diag(forward[1:], -1) - np.diag(forward + 0.5)
    still_waiting = q.pmf(9 + ahead) @ linalg.expm(0.7 * generator).sum(axis=1)
    assert q.wait_cdf(0.7) == approx(1 - still_waiting, rel=1e-10)


@pytest.mark.parametrize("size", [1, 7, 150])
def test_transient_against_the_matrix_exponential(size):
    up, down = np.random.default_rng(size).uniform(0.5, 3, (2, size))
    generator = np.diag(up, 1) + np.diag(down, -1)
    generator -= np.diag(generator.sum(axis=1))
    times = [40, 0, 0.01, 3000, 1]
    expected = np.array([linalg.expm(t * generator)[1] for t in times])
    assert BirthDeath(up, down).transient(times, start=1) == approx(expected, abs=1e-10)


def test_transient_of_a_large_chain_is_that_of_unlimited_servers():
    n = np.arange(3001)
    chain = BirthDeath(np.full(3000, 2000), n[1:])
    mean = 2000 * (1 - math.exp(-0.5))
    assert chain.transient(0.5) == approx(stats.poisson(mean).pmf(n), abs=1e-11)


def test_transient_of_mm1_against_bessel_functions():
    k = np.arange(2, 200)
    bessel = special.iv(np.arange(200), 2 * 5 * math.sqrt(0.5))
    terms = bessel[0] + 2**0.5 * bessel[1] + 0.5 * (2 ** (k / 2) * bessel[2:]).sum()
    assert BirthDeath([0.5] * 60, [1] * 60).transient(5)[0] == approx(math.exp(-7.5) * terms)


def test_transient_settles():
    chain = BirthDeath([3, 2, 1e-6], [1, 2, 1e-6], servers=2)
    steady = chain.pmf(range(4))
    assert chain.transient([1e12, 1e300, np.inf]) == approx(np.array([steady] * 3))
    assert chain.transient(2, start=steady) == approx(steady)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: BirthDeath([1, 1], [1]), "N death_rates"),
        (lambda: BirthDeath([1, 0], [0, 1]), "first death rate is 0"),
        (lambda: BirthDeath([1, 1], [1, 0]), r"death_rates\[1\]"),
        (lambda: BirthDeath([1, -1], [1, 1]), r"birth_rates\[1\]"),
        (lambda: BirthDeath([1], [1]).transient(-1), "t is -1"),
        (lambda: BirthDeath([1], [1]).transient(1, start=2), "from 0 to 1"),
        (lambda: BirthDeath([1], [1]).transient(1, start=[0.5, 0.6]), "add up to 1"),
    ],
)
def test_bad_chain_is_explained(make, message):
    with pytest.raises(ValueError, match=message):
        make()
