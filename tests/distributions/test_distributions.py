import math
import pickle
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from qlib.distributions import (
    Deterministic,
    Discrete,
    Empirical,
    Erlang,
    Exponential,
    Gamma,
    Hyperexponential,
    Lognormal,
    Moments,
    TruncatedNormal,
    Uniform,
    Weibull,
    as_distribution,
)

TWINS = [
    (Exponential(mean=2), stats.expon(scale=2)),
    (Exponential(rate=4), stats.expon(scale=0.25)),
    (Uniform(7, 9), stats.uniform(7, 2)),
    (Erlang(k=3, mean=6), stats.gamma(3, scale=2)),
    (Gamma(mean=2, variance=8), stats.gamma(0.5, scale=4)),
    (Lognormal(mean=2, variance=12), stats.lognorm(math.sqrt(math.log(4)))),
    (Weibull(shape=0.7, scale=3), stats.weibull_min(0.7, scale=3)),
    (Weibull(shape=5, scale=3), stats.weibull_min(5, scale=3)),
    (TruncatedNormal(loc=8, scale=5), stats.truncnorm(-1.6, np.inf, 8, 5)),
    (TruncatedNormal(loc=-6, scale=1), stats.truncnorm(6, np.inf, -6, 1)),
    (as_distribution(stats.triang(0.3, 1, 3), "service"), stats.triang(0.3, 1, 3)),
]
EVERY = [ours for ours, _ in TWINS] + [
    Deterministic(3),
    Discrete([12, 9], [0.1, 0.9]),
    Empirical([4, 0, 2, 4]),
    Hyperexponential(probabilities=[0.8, 0.2], means=[0.5, 4.25]),
    as_distribution(stats.poisson(3), "service"),
    as_distribution(stats.rv_discrete(values=([1, 4], [0.25, 0.75]))(loc=2), "service"),
    as_distribution(stats.rv_histogram(([1, 3], [0, 1, 2]), density=False), "service"),
]


@pytest.mark.parametrize(("ours", "theirs"), TWINS, ids=lambda d: type(d).__name__)
def test_agrees_with_scipy(ours, theirs):
    t = np.append(theirs.ppf([0.01, 0.3, 0.5, 0.99]), [-1, 1e3])
    assert (ours.mean, ours.variance) == approx((theirs.mean(), theirs.var()), rel=1e-9)
    assert ours.cdf(t) == approx(theirs.cdf(t), abs=1e-12)
    assert ours.pdf(t) == approx(theirs.pdf(t), rel=1e-9, abs=1e-300)
    assert ours.laplace(0.4) == approx(theirs.expect(lambda x: math.exp(-0.4 * x)), rel=1e-6)


@pytest.mark.parametrize("time", EVERY, ids=repr)
def test_samples_follow_the_distribution(time):
    draws = time.sample(40_000, np.random.default_rng(1))
    assert draws.dtype == float and draws.min() >= 0
    assert abs(draws.mean() - time.mean) <= 4 * math.sqrt(time.variance / draws.size)
    for t in time.mean * np.array([0.5, 1, 1.5]):
        assert np.mean(draws <= t) == approx(time.cdf(t), abs=0.01)
    assert np.exp(-draws / time.mean).mean() == approx(time.laplace(1 / time.mean), abs=0.01)


@pytest.mark.parametrize("time", EVERY, ids=repr)
def test_quadrature_recovers_the_moments(time):
    times, weights = time._points
    assert times @ weights == approx(time.mean, rel=1e-6)
    assert (times - time.mean) ** 2 @ weights == approx(time.variance, rel=1e-5)


@pytest.mark.parametrize("time", EVERY, ids=repr)
def test_is_a_value(time):
    assert list(pickle.loads(pickle.dumps(time)).sample(5, 7)) == list(time.sample(5, 7))
    assert list(time.sample(50, 7)[:5]) == list(time.sample(5, 7))
    assert {type(x) for x in (time.mean, time.scv, time.cdf(1), time.laplace(1))} == {float}
    assert list(time.cdf([-np.inf, np.inf])) == approx([0, 1])
    assert time.laplace(0) == approx(1)
    with pytest.raises(AttributeError):
        time.mean = 1


def test_hyperexponential_density_integrates_to_its_cdf():
    mix = Hyperexponential(probabilities=[0.8, 0.2], means=[0.5, 4.25])
    assert integrate.quad(mix.pdf, 0, 3)[0] == approx(mix.cdf(3))


def test_scipy_exponential_is_recognised_only_when_unshifted():
    assert as_distribution(stats.expon(scale=2), "service") == Exponential(mean=2)
    assert as_distribution(stats.expon(2), "service").scv == approx(1 / 9)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Exponential(2), "by name"),
        (lambda: Exponential(mean=1, rate=1), "either"),
        (lambda: Exponential(rate=-1), "rate is -1"),
        (lambda: Exponential(mean=math.nan), "mean is nan"),
        (lambda: Erlang(k=1.5, mean=1), "k is 1.5"),
        (lambda: Gamma(mean=1, variance=0), "Deterministic"),
        (lambda: Lognormal(mean=1, variance=-1), "variance is -1"),
        (lambda: Uniform(3, 2), "high above low"),
        (lambda: Uniform(-1, 2), "low is -1"),
        (lambda: Discrete([1, 2], [0.5, 0.4]), "add up to 0.9"),
        (lambda: Discrete([1, 2], [1]), "one of each"),
        (lambda: Empirical([]), "samples"),
        (lambda: Empirical([1, math.nan]), r"samples\[1\] is nan"),
        (lambda: Empirical([1, None]), r"samples\[1\]"),
        (lambda: Empirical([0, 0]), "mean of 0"),
        (lambda: Hyperexponential(probabilities=[1], means=[0]), r"means\[0\]"),
        (lambda: Moments(mean=2, variance=1).sample(1, 0), "cannot be sampled.*Gamma"),
        (lambda: Moments(mean=2, variance=0).laplace(1), "Deterministic"),
        (lambda: Deterministic(1).pdf(1), "no density"),
        (lambda: Deterministic(1).cdf(math.nan), "t is nan"),
        (lambda: Deterministic(1).laplace(-1), "s is -1"),
        (lambda: as_distribution(3, "service"), r"service.*Deterministic\(3\)"),
        (lambda: as_distribution(stats.norm(8, 5), "service"), "service can be negative"),
        (lambda: as_distribution(stats.gamma, "service"), "parameters filled in"),
        (lambda: as_distribution(stats.pareto(0.5), "service"), "finite mean"),
        (lambda: as_distribution(stats.expon(scale=[1, 2]), "service"), "several"),
    ],
)
def test_bad_input_is_explained(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()


def test_formulas_do_not_load_scipy_stats():
    script = (
        "import sys, qlib; assert qlib.MM1 and 'scipy' not in sys.modules;"
        "qlib.GM1(qlib.Lognormal(mean=2, variance=1), 1).L; qlib.MMcN(1, 1, 1, 4).wait_cdf(1);"
        "assert 'scipy.stats' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_unnamed_parameters_are_told_their_names():
    with pytest.raises(TypeError, match=r"Gamma\(mean=\.\.\., variance=\.\.\.\)"):
        Gamma(1, 2)


def test_a_tally_is_not_taken_for_a_list_of_times():
    with pytest.raises(TypeError, match="samples must be a list"):
        Empirical({5: 100, 9: 1})
