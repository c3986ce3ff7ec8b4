"""Every formula against the simulator, which shares none of its mathematics."""

import math

import numpy as np
import pytest
from pytest import approx

from qlib import (
    GM1,
    MG1,
    MM1,
    BirthDeath,
    Deterministic,
    Erlang,
    ErlangA,
    Exponential,
    FinitePopulation,
    Gamma,
    GGc,
    Hyperexponential,
    Lognormal,
    MGInf,
    MMc,
    MMcN,
    Moments,
    PriorityMG1,
    Uniform,
    erlang_b,
    erlang_c,
    simulate,
)
from tests.simulation.intervals import assert_covers, estimate

MEANS = ("L", "Lq", "W", "Wq", "utilization", "throughput")
BURSTY = Hyperexponential(probabilities=[0.8, 0.2], means=[0.5, 4.25])


@pytest.mark.parametrize(
    ("model", "customers"),
    [
        (MM1(2, 3), 30_000),
        (MMc(2, 1.5, 2), 15_000),
        (MMcN(3, 2, 2, 5), 5000),
        (MMcN(4, 2, 2, 6), 5000),
        (MMcN(6, 2, 2, 4), 5000),
        (FinitePopulation(1 / 20, 1 / 5, 2, 10), 2500),
        (ErlangA(3, 1, 3, 0.5), 2500),
        (MG1(0.1, Uniform(7, 9)), 30_000),
        (MG1(0.6, Deterministic(1)), 30_000),
        (MG1(0.5, Lognormal(mean=1, variance=2)), 30_000),
        (MGInf(2, Lognormal(mean=1, variance=2)), 30_000),
        (GM1(Deterministic(1.25), 1), 30_000),
        (GM1(Erlang(k=2, mean=1.25), 1), 30_000),
        (GM1(BURSTY, 1.5), 30_000),
        (BirthDeath([6, 4, 2, 1], [2, 4, 5, 7], servers=2), 5000),
    ],
    ids=repr,
)
def test_exact_stations(model, customers):
    names = [*MEANS, "p0", "p_wait", "p_block", "p_abandon"]
    exact = {name: getattr(model, name) for name in names if hasattr(model, name)}
    measures = {"p1": lambda m: m.pmf(1), "p3": lambda m: m.pmf(3)}
    if hasattr(model, "wait_cdf"):
        measures["cdf"] = lambda m: m.wait_cdf(model.Wq * 1.5)
        measures["quantile"] = lambda m: m.wait_quantile(0.9)
    exact |= {name: measure(model) for name, measure in measures.items()}
    assert_covers(estimate(model, customers, measures=measures), **exact)


@pytest.mark.parametrize("preemptive", [False, True])
def test_priority(preemptive):
    services = [Uniform(0, 2), Deterministic(0.5), Exponential(mean=1)]
    model = PriorityMG1([0.2, 0.4, 0.2], services, preemptive)
    result = estimate(model, 4000)
    assert_covers(result, p0=model.p0)
    for k in range(3):
        assert_covers(result[k], **{name: getattr(model, name)[k] for name in (*MEANS, "p_wait")})


def test_erlangs_formulas():
    assert_covers(estimate(MMcN(8, 1, 10, 10), 5000), p_block=erlang_b(8, 10))
    assert_covers(estimate(MMc(8, 1, 10), 10_000), p_wait=erlang_c(8, 10))


def test_many_servers_are_not_biased_by_the_ends_of_the_run():
    result = estimate(MGInf(500, Exponential(mean=3)), 150_000)
    assert_covers(result, L=1500, W=3)
    assert result.L.half_width < 15


@pytest.mark.parametrize("method", ["allen-cunneen", "marchal", "klb"])
def test_approximations_are_exact_for_poisson_arrivals_at_one_server(method):
    model = GGc(Exponential(mean=10), Uniform(4, 9), method=method)
    assert_covers(estimate(model, 30_000), **{name: getattr(model, name) for name in MEANS})


@pytest.mark.parametrize(
    ("model", "wait"),
    [
        (GGc(Gamma(mean=10, variance=20), Gamma(mean=8, variance=25)), 7.90),
        (GGc(Gamma(mean=10, variance=20), Uniform(6, 7)), 0.624),
        (GGc(Exponential(mean=10), Uniform(10, 20), 2), 10.21),
        (GGc(Exponential(mean=5), Gamma(mean=16.67, variance=1), 5), 1.78),
    ],
)
def test_the_books_simulated_waits(model, wait):
    assert_covers(estimate(model, 30_000), Wq=wait, utilization=model.utilization)


def test_transient_probabilities():
    chain, runs = BirthDeath([6, 4, 2], [4, 4, 4]), 1000
    states = [simulate(chain, customers=12, seed=seed).in_system(0.25) for seed in range(runs)]
    assert np.bincount(states) / runs == approx(chain.transient(0.25), abs=2 / math.sqrt(runs))


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (MG1(1, Moments(mean=0.5, variance=1)), "service is Moments.*cannot be sampled"),
        (GGc(Moments(mean=2, variance=0), Uniform(0, 1)), r"interarrival.*Deterministic\(2\)"),
        (MM1([1, 2], 3), "arrival_rate is an array"),
        (MMc(1, 3, [1, 2]), "servers is an array"),
        (MM1(0, 3), "nobody to simulate"),
        ("M/M/1", "model must be"),
    ],
)
def test_what_cannot_be_simulated_says_why(model, message):
    with pytest.raises((ValueError, TypeError), match=message):
        simulate(model, customers=10, seed=1)
