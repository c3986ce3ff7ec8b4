"""What holds for every station."""

import math
import pickle

import numpy as np
import pytest
from pytest import approx
from scipy import integrate

import qlib
from qlib import GM1, MG1, MM1, ErlangA, Exponential, FinitePopulation, GGc, MMc, MMcN, Uniform

STOPS = [qlib.Station("a", Exponential(mean=1), 2), qlib.Station("b", Exponential(mean=0.4))]
OPEN = qlib.OpenNetwork(STOPS, {"a": 1}, {"a": {"b": 1}, "b": {"a": 0.25}})
CLOSED = qlib.ClosedNetwork(STOPS, population=6, visits={"a": 1, "b": 1}, think_time=1)
WITH_WAITS = [
    MM1(2, 3),
    MMc(7, 1, 9),
    MMcN(3, 2, 2, 5),
    MMcN(30, 2, 2, 15),
    FinitePopulation(0.05, 0.2, 2, 10),
    ErlangA(10, 1, 9, 0.5),
    GM1(Uniform(0, 2.5), 1),
    MG1(0.1, Uniform(5, 9)),
    MG1(0.5, qlib.Gamma(mean=1, variance=2)),
    OPEN["a"],
    CLOSED["a"],
]
WITH_STATES = [*WITH_WAITS, qlib.MGInf(3, Uniform(1, 2)), qlib.BirthDeath([3, 2, 1], [1, 2, 2])]
STATIONS = [*WITH_STATES, GGc(Uniform(1, 2), Uniform(1, 3), 2)]
OTHERS = [OPEN, CLOSED, CLOSED.bounds, STOPS[0], qlib.kendall("M/M/1"), MMc([1, 2], 3, [[1], [2]])]


@pytest.mark.parametrize("model", WITH_STATES, ids=repr)
def test_state_chances_give_the_means(model):
    n = np.arange(200)
    chances = model.pmf(n)
    assert (chances.sum(), chances[0], n @ chances) == approx((1, model.p0, model.L))
    assert np.maximum(n - model.servers, 0) @ chances == approx(model.Lq)
    assert np.minimum(n, model.servers) @ chances / model.servers == approx(model.utilization)


@pytest.mark.parametrize("model", WITH_WAITS, ids=repr)
def test_wait_distribution_gives_the_mean(model):
    t = np.linspace(0, model.wait_quantile(1 - 1e-8), 1001)
    cdf = model.wait_cdf(t)
    assert integrate.simpson(1 - cdf, x=t) == approx(model.Wq, rel=1e-4)
    assert (np.diff(cdf) >= 0).all()
    assert model.wait_cdf([-1, 0, np.inf]) == approx([0, 1 - model.p_wait, 1])
    shares = 1 - model.p_wait * np.array([0.9, 0.5, 0.01])
    assert model.wait_cdf(model.wait_quantile(shares)) == approx(shares)
    assert list(model.wait_quantile([0, (1 - model.p_wait) / 2, 1])) == [0, 0, math.inf]
    assert type(model.wait_cdf(1)) is type(model.wait_quantile(0.9)) is type(model.pmf(1)) is float


@pytest.mark.parametrize("model", STATIONS, ids=repr)
def test_measures_are_plain_floats(model):
    for name in ("L", "Lq", "W", "Wq", "utilization", "throughput"):
        assert type(getattr(model, name)) is float
        assert name in str(model)


@pytest.mark.parametrize("model", STATIONS + OTHERS, ids=lambda model: type(model).__name__)
def test_is_a_value(model):
    copy = pickle.loads(pickle.dumps(model))
    assert copy == model and hash(copy) == hash(model) and str(copy) == str(model)
    assert model != MM1(1, 7)
    assert "<table>" in model._repr_html_()
    with pytest.raises(AttributeError):
        model.servers = 3


def test_display():
    assert repr(MMc(2, 1.5, 2)) == "MMc(arrival_rate=2, service_rate=1.5, servers=2)"
    assert "approximation" in STATIONS[-1]._repr_html_()
    assert "first 12 of 50" in str(MM1(np.linspace(0, 0.9, 50), 1))


@pytest.mark.parametrize(
    "build",
    [MM1, lambda rate, mu: MMc(rate, mu / 2, 2), lambda rate, _: MG1(rate, Uniform(0, 2))],
)
def test_broadcasting_matches_one_at_a_time(build):
    rates = np.array([0, 0.3, 0.9])
    many, each = build(rates, 1), [build(rate, 1) for rate in rates]
    rates[0] = 0.5  # the model has its own copy
    for name in ("L", "Lq", "W", "Wq", "utilization", "throughput", "p0", "p_wait"):
        assert getattr(many, name) == approx([getattr(one, name) for one in each])
    for name, x in (("pmf", 2), ("wait_cdf", 2), ("wait_quantile", 0.8)):
        assert getattr(many, name)(x) == approx([getattr(one, name)(x) for one in each])


def test_every_measure_takes_the_common_shape():
    grid = MMc(1, [[2], [3]], [1, 2, 3])
    assert grid.throughput.shape == grid.W.shape == grid.p0.shape == (2, 3)


@pytest.mark.parametrize(
    "model", [MMc(0, 2, 3), MMcN(0, 2, 3, 4), FinitePopulation(0, 2, 1, 4), ErlangA(0, 2, 3, 1)]
)
def test_no_arrivals(model):
    assert (model.L, model.Wq, model.W, model.p0, model.wait_quantile(0.99)) == (0, 0, 0.5, 1, 0)


@pytest.mark.parametrize(
    ("make", "utilization", "needed"),
    [
        (lambda: MMc(15.9, 1, 14), 15.9 / 14, 16),
        (lambda: qlib.erlang_c(15.9, 14), 15.9 / 14, 16),
        (lambda: MMc(0.3, 0.1, 3), 1, 4),
        (lambda: MM1([0.5, 1], 1), 1, 2),
        (lambda: MG1(1.2, Uniform(0, 2)), 1.2, 2),
        (lambda: GM1(Uniform(0, 2), 1), 1, 2),
        (lambda: GGc(Uniform(0, 2), Uniform(2, 4), 2), 1.5, 4),
        (lambda: qlib.PriorityMG1([0.6, 0.6], [Uniform(0, 2)] * 2), 1.2, 2),
    ],
)
def test_overload(make, utilization, needed):
    with pytest.raises(qlib.UnstableQueue, match=f"at least {needed} servers") as caught:
        make()
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, ValueError) and f"{utilization:.4g}" in str(error)
    assert (error.utilization, error.servers_needed) == approx((utilization, needed))


@pytest.mark.parametrize("bad", [-1, math.nan, math.inf, "2", None, True])
@pytest.mark.parametrize("model", [*WITH_WAITS[:3], *WITH_WAITS[4:8], WITH_STATES[-2]], ids=repr)
def test_each_bad_argument_is_named(model, bad):
    for name in model._parameters():
        with pytest.raises((ValueError, TypeError), match=name):
            type(model)(**model._parameters() | {name: bad})


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: MMc(1, 1, 2.5), "servers is 2.5; give a whole number"),
        (lambda: MMc([1, -1], 1, 2), "arrival_rate is -1"),
        (lambda: MMc([1, 2], 1, [3, 4, 5]), "servers has shape"),
        (lambda: MMcN(1, 1, 3, 2), "capacity=5"),
        (lambda: MMcN(1, 1, 3, 10**12), "capacity.*limit"),
        (lambda: ErlangA(2, 1, 1, 0), "MMc"),
        (lambda: ErlangA(2, 1, 1, 1e-12), "patience_rate"),
        (lambda: GGc(Uniform(1, 2), Uniform(0, 1), method="guess"), "'marchal'"),
        (lambda: GM1(qlib.Moments(mean=2, variance=1), 1), "whole distribution"),
        (lambda: MG1(0.1, qlib.Moments(mean=2, variance=1)).pmf(3), "whole distribution"),
        (lambda: MG1(0.1, qlib.Moments(mean=2, variance=1)).wait_cdf(3), "whole distribution"),
        (lambda: qlib.PriorityMG1([1, 2], [Uniform(0, 0.1)]), "one of each"),
        (lambda: MM1(1, 2).pmf(1.5), "n is 1.5"),
        (lambda: MM1(1, 2).wait_quantile(95), "0.95"),
        (lambda: MM1(1, 2).wait_cdf(math.nan), "t is nan"),
    ],
)
def test_bad_input_is_explained(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()


@pytest.mark.parametrize("method", ["pmf", "wait_cdf", "wait_quantile"])
def test_an_array_that_does_not_fit_the_model_is_named(method):
    with pytest.raises(ValueError, match=r"arrival_rate has shape \(2,\), . has shape \(3,\)"):
        getattr(qlib.MM1([1, 2], 3), method)([0, 0, 1])
