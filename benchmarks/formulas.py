"""Time the formulas on their largest cases: python benchmarks/formulas.py

Each line is the median CPU time of three runs that make the model and ask it the question. scipy
is loaded beforehand, so its import is not counted.
"""

import statistics
import time
from collections.abc import Callable
from importlib import import_module

import numpy as np

from qlib import formulas as f
from qlib.distributions import Exponential, Lognormal

BIG = 100_000


def closed_network(stations: int, population: int) -> float:
    stops = [
        f.Station(f"s{i}", Exponential(mean=(1 + 3 * i) * (1 + i / 100)), servers=1 + 3 * i)
        for i in range(stations)
    ]
    visits = {stop.name: 1 for stop in stops}
    return f.ClosedNetwork(stops, population=population, visits=visits, think_time=50).W


def mg1_quantile() -> float:
    variance = 4 + time.perf_counter() % 1e-3  # a new service time, so that no grid is reused
    return f.MG1(0.9, Lognormal(mean=1, variance=variance)).wait_quantile(0.99)


CASES: dict[str, Callable[[], object]] = {
    "Erlang C, 100,000 servers": lambda: f.erlang_c(99_500, BIG),
    "M/M/c, 1,000 arrival rates": lambda: f.MMc(np.linspace(1, 49, 1000), 1, 50).Wq,
    "M/M/c/N, 100,000 places": lambda: f.MMcN(10, 1, 10, BIG).Wq,
    "M/M/c/N, 100,000 places, wait quantile": lambda: f.MMcN(10, 1, 10, BIG).wait_quantile(0.95),
    "Finite population of 100,000": lambda: f.FinitePopulation(0.01, 1, 1000, BIG).Wq,
    "Erlang A, 100,000 servers": lambda: f.ErlangA(BIG, 1, BIG, 0.5).wait_quantile(0.95),
    "Fewest servers, load 100,000": lambda: f.fewest_servers(lambda c: f.MMc(BIG, 1, c), Wq=1e-4),
    "Highest rate, 100,000 servers": lambda: f.highest_rate(lambda a: f.MMc(a, 1, BIG), Wq=1e-4),
    "Cheapest servers, load 100,000": lambda: f.cheapest_servers(
        lambda c: f.MMc(BIG, 1, c), per_server=1, per_waiting=10
    ),
    "Cheapest servers, Erlang A, load 100,000": lambda: f.cheapest_servers(
        lambda c: f.ErlangA(BIG, 1, c, 0.5), per_server=1, per_lost=5
    ),
    "Closed, 1,000 customers, 5 stations": lambda: closed_network(5, 1000),
    "Closed, 1,000 customers, 50 stations": lambda: closed_network(50, 1000),
    "Closed, 100,000 customers, 5 stations": lambda: closed_network(5, BIG),
    "M/G/1 wait quantile, lognormal": mg1_quantile,
    "G/M/1, lognormal": lambda: f.GM1(Lognormal(mean=1.1, variance=4), 1).Wq,
    "Transient, 201 states, 200 times": lambda: f.BirthDeath([0.9] * 200, [1] * 200).transient(
        np.linspace(0, 1000, 200)
    ),
}


def cpu_seconds(case: Callable[[], object]) -> float:
    start = time.process_time()
    case()
    return time.process_time() - start


def main() -> None:
    for module in ("scipy.optimize", "scipy.special"):
        import_module(module)
    for name, case in CASES.items():
        median = statistics.median(cpu_seconds(case) for _ in range(3))
        print(f"{name:<44}{1000 * median:9.1f} ms")


if __name__ == "__main__":
    main()
