"""The stations whose gaps or service times need not be exponential."""

import math
from decimal import Decimal, localcontext

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, linalg, stats

import qlib
from qlib import GM1, MG1, MM1, Deterministic, Erlang, Exponential, GGc, PriorityMG1, Uniform


def md1_wait_cdf(rate, t):
    """Erlang's alternating sum for a service time of 1, with digits to spare."""
    with localcontext(prec=400):
        x = [Decimal(rate) * (k - Decimal(t)) for k in range(int(t) + 1)]
        total = sum(
            (v**k if k else 1) / Decimal(math.factorial(k)) * (-v).exp() for k, v in enumerate(x)
        )
    return (1 - rate) * float(total)


@pytest.mark.parametrize("rate", [0.1, 0.5, 0.9, 0.99])
def test_md1_wait(rate):
    times = [0.001, 0.5, 1, 1.001, 2, 4.01, 17, 70]
    expected = [md1_wait_cdf(rate, t) for t in times]
    assert MG1(rate, Deterministic(1)).wait_cdf(times) == approx(expected, abs=1e-6)


def test_md1_states():
    e = math.exp(0.8)
    assert MG1(0.8, Deterministic(1)).pmf([1, 2]) == approx(
        [0.2 * (e - 1), 0.2 * (e * e - 1.8 * e)]
    )


PHASES = [
    (Erlang(k=2, mean=1), [1, 0], [[-2, 2], [0, -2]]),
    (
        qlib.Hyperexponential(probabilities=[0.99, 0.01], means=[0.5, 50.5]),
        [0.99, 0.01],
        [[-2, 0], [0, -1 / 50.5]],
    ),
]


@pytest.mark.parametrize("rate", [0.05, 0.5, 0.95, 0.9999])
@pytest.mark.parametrize(("service", "start", "moves"), PHASES)
def test_mg1_against_matrix_formulas_for_phases(rate, service, start, moves):
    q, moves = MG1(rate, service), np.array(moves)
    ladder = -rate * (start @ linalg.inv(moves))
    generator = moves - np.outer(moves.sum(axis=1), ladder)
    times = np.geomspace(1e-3, 1e7, 41)
    tails = [ladder @ linalg.expm(t * generator).sum(axis=1) for t in times]
    assert 1 - q.wait_cdf(times) == approx(tails, abs=1e-5)
    ratio = rate * linalg.inv(rate * np.eye(2) - rate * np.outer([1, 1], start) - moves)
    n = [1, 2, 10, 60]
    chances = [(1 - rate) * (start @ np.linalg.matrix_power(ratio, k)).sum() for k in n]
    assert q.pmf(n) == approx(chances, rel=1e-8, abs=1e-30)


def test_mg1_and_gm1_reduce_to_mm1():
    mm1 = MM1(2, 3)
    for q in (MG1(2, Exponential(rate=3)), GM1(Exponential(rate=2), 3)):
        assert (q.L, q.pmf(4), q.wait_quantile(0.9)) == approx(
            (2, mm1.pmf(4), mm1.wait_quantile(0.9))
        )
        assert q.busy_period == approx(1)
    assert (q.idle_period, q.cycle, q.arrival_pmf(4)) == approx((0.5, 1.5, mm1.pmf(4)))


def test_infinite_variance_gives_an_infinite_mean_wait_but_a_finite_median():
    q = MG1(0.25, stats.pareto(1.5))
    assert q.Wq == math.inf
    assert q.wait_cdf(q.wait_quantile(0.5)) == approx(0.5)
    assert q.wait_cdf(0.8) == approx(0.25 * math.exp(0.25 * 0.8), abs=1e-5)  # no service is under 1


@pytest.mark.parametrize("rho", [1e-9, 0.5, 1 - 1e-4, 1 - 1e-8])
def test_gm1_root_in_light_and_heavy_traffic(rho):
    q = GM1(Exponential(rate=rho), 1)
    assert (q.beta, q.L) == approx((rho, rho / (1 - rho)), rel=1e-6, abs=0)


@pytest.mark.parametrize(
    "gap",
    [qlib.Lognormal(mean=2, variance=30), qlib.Weibull(shape=3, scale=2), stats.triang(0.2, 1, 2)],
)
def test_gm1_root_solves_its_equation(gap):
    beta = GM1(gap, 1).beta
    transform = integrate.quad(
        lambda t: gap.pdf(t) * math.exp(-t * (1 - beta)), 0, 200, points=[1, 1.4, 3]
    )
    assert 0 < beta < 0.99 and beta == approx(transform[0], rel=1e-6)


def test_gm1_busy_share_is_the_utilisation():
    q = GM1(Deterministic(1.25), 1)
    assert (q.busy_period / q.cycle, q.p0) == approx((0.8, 0.2))
    assert q.arrival_pmf(0) == approx(1 - 0.628630, abs=1e-6)
    assert GM1(Deterministic(100), 1).beta == approx(math.exp(-100), rel=1e-9, abs=0)


@pytest.mark.parametrize("method", ["allen-cunneen", "marchal", "klb"])
def test_approximations_are_exact_where_they_should_be(method):
    gaps = Exponential(rate=0.1)
    assert GGc(gaps, Uniform(7, 9), method=method).Wq == approx(MG1(0.1, Uniform(7, 9)).Wq)
    assert GGc(gaps, Exponential(mean=25), 3, method).Wq == approx(qlib.MMc(0.1, 0.04, 3).Wq)
    assert GGc(Deterministic(1), Deterministic(1), method=method).L == 1


def test_klb_for_bursty_arrivals():
    q = GGc(qlib.Moments(mean=2, variance=12), Exponential(mean=1), method="klb")
    assert (q.Lq, q.p0) == approx((math.exp(-1 / 7), 0.5))
    assert not hasattr(GGc(Uniform(1, 2), Uniform(1, 2), 2), "p0")


RATES, SERVICES = [0.2, 0.1, 0.3], [Uniform(0, 2), Deterministic(3), Exponential(mean=1)]


def test_priority_obeys_the_conservation_law():
    q = PriorityMG1(RATES, SERVICES)
    fifo_wait = (0.2 * 4 / 3 + 0.1 * 9 + 0.3 * 2) / 2 / (1 - 0.8)
    assert q.utilization @ q.Wq == approx(0.8 * fifo_wait)
    assert (np.diff(q.Wq) > 0).all() and q.p0 == approx(0.2)
    assert q.p_wait == approx([0.8] * 3) and "Class" in str(q)


def test_preemption_hides_the_lower_classes():
    assert PriorityMG1(RATES, SERVICES, preemptive=True).W[0] == approx(MG1(0.2, SERVICES[0]).W)
    alike = PriorityMG1(RATES, [Exponential(mean=1)] * 3, preemptive=True)
    assert alike.L.cumsum() == approx(MM1(np.cumsum(RATES), 1).L)
