"""Simulate open and closed networks of FIFO stations, with any service times.

When you join a first-come line, your time of leaving is already settled: it depends only on those
ahead of you. So the only event is "a customer reaches the next stop", and the diary holds one
entry for each customer.
"""

import math
from array import array
from collections.abc import Sequence
from heapq import heappop, heappush, heapreplace
from typing import NamedTuple

import numpy as np

from qlib.distributions import Exponential
from qlib.formulas import ClosedNetwork, OpenNetwork, Station
from qlib.simulation.draws import merged_arrivals, sample_by_kind
from qlib.simulation.network_trace import NetworkTrace
from qlib.simulation.queue import can_be_sampled
from qlib.simulation.routes import Numbers, Routes, random_routes, routing_matrix, tours
from qlib.simulation.streams import stream
from qlib.traces.records import Records
from qlib.traces.steps import Times
from qlib.traces.trace import view


class Run(NamedTuple):
    """The visits in the order in which they began, and each customer's passage as a whole."""

    station: Numbers
    visits: Records
    passages: Records
    waits: Times  # of each passage, at all its stations together


def simulate_open(
    network: OpenNetwork, customers: int, warmup: int, seed: np.random.SeedSequence
) -> NetworkTrace:
    """Let ``warmup + customers`` enter from outside, and follow them until they leave."""
    names = list(network)
    doors = [k for k, name in enumerate(names) if network.arrivals.get(name, 0) > 0]
    gaps = tuple(Exponential(rate=network.arrivals[names[k]]) for k in doors)
    entry, door = merged_arrivals(gaps, warmup + customers, seed)
    matrix = routing_matrix(names, network.routing)
    routes = random_routes(np.array(doors)[door], matrix, stream(seed, "routing"))
    run = _run(network.stations, routes, entry, np.empty(0), seed)
    span = (entry[warmup - 1], entry[-1]) if warmup else (0.0, run.passages.last_event())
    return _traces(network.stations, run, span, slice(warmup, None))


def simulate_closed(
    network: ClosedNetwork, customers: int, warmup: int, seed: np.random.SeedSequence
) -> NetworkTrace:
    """Run until ``warmup + customers`` cycles are complete. Everybody starts by thinking."""
    names, population = list(network), network.population
    cycles, rng = population + warmup + customers, stream(seed, "routing")
    if network.routing is None:
        routes = tours([network.visits[name] for name in names], cycles, rng)
    else:
        matrix = routing_matrix(names, network.routing)
        matrix[:, 0] = 0  # going back to the first station ends the cycle
        routes = random_routes(np.zeros(cycles, dtype=np.intp), matrix, rng)
    thinking = stream(seed, "arrivals").exponential(network.think_time, cycles)
    run = _run(
        network.stations, routes, np.sort(thinking[:population]), thinking[population:], seed
    )

    # The span ends while the whole population is still going round.
    assert run.passages.departure is not None
    by_end = np.argsort(run.passages.departure, kind="stable")[: warmup + customers]
    ends = run.passages.departure[by_end]
    span = (ends[warmup - 1] if warmup else 0.0, ends[-1])
    return _traces(network.stations, run, span, np.sort(by_end[warmup:]))


def _run(
    stations: Sequence[Station],
    routes: Routes,
    entries: Times,
    thinking: Times,
    seed: np.random.SeedSequence,
) -> Run:
    """Follow the routes. The first begin at ``entries``; each other, a think after one ends."""
    # Every route gets a last stop, the exit, which is numbered after the stations.
    stop = np.insert(routes.station, routes.bounds[1:], len(stations))
    bounds = routes.bounds + np.arange(len(routes.bounds))
    services = tuple(can_be_sampled(f"The service at {s.name!r}", s.service) for s in stations)
    service = sample_by_kind(services, stop, len(stop), seed, "services")
    servers = [station.servers for station in stations]
    reached, start, order = _walk(stop, service, servers, bounds[:-1], entries, thinking)

    visits = Records(reached[order], start[order], reached[order + 1], service[order])
    entered, left = reached[bounds[:-1]], reached[bounds[1:] - 1]
    by_entry = np.argsort(entered, kind="stable")
    passages = Records(entered[by_entry], departure=left[by_entry])
    waits = np.add.reduceat(np.where(stop < len(stations), start - reached, 0), bounds[:-1])
    return Run(stop[order], visits, passages, waits[by_entry])


def _walk(
    stops: Numbers,
    service: Times,
    servers: list[float],
    first_stops: Numbers,
    entries: Times,
    thinking: Times,
) -> tuple[Times, Times, Numbers]:
    """Return when each stop was reached and when its service began, and the order of reaching."""
    reached, start = array("d", bytes(8 * len(stops))), array("d", bytes(8 * len(stops)))
    order = array("q")
    stop, work, exit_stop = stops.tolist(), service.data, len(servers)
    # For each station, a heap of the times when its servers come free; empty if there is no limit.
    free_at = [[0.0] * int(count) if count < len(stops) else [] for count in servers]
    restarts = zip(thinking.tolist(), first_stops[len(entries) :].tolist(), strict=True)
    diary: list[tuple[float, int]] = []
    for entry in zip([*entries.tolist(), math.inf], [*first_stops.tolist(), 0], strict=False):
        horizon = entry[0]
        while diary:
            now, visit = diary[0]
            if now > horizon:
                break
            reached[visit] = now
            station = stop[visit]
            if station == exit_stop:
                if restart := next(restarts, None):
                    heapreplace(diary, (now + restart[0], restart[1]))
                else:
                    heappop(diary)
                continue
            order.append(visit)
            free = free_at[station]
            if free and free[0] > now:
                now = free[0]
            start[visit] = now
            now += work[visit]
            if free:
                heapreplace(free, now)
            heapreplace(diary, (now, visit + 1))
        heappush(diary, entry)
    return np.asarray(reached), np.asarray(start), np.asarray(order, dtype=np.intp)


def _traces(
    stations: Sequence[Station], run: Run, span: tuple[float, float], counted: slice | Numbers
) -> NetworkTrace:
    begin, end = span = float(span[0]), float(span[1])
    traces = {}
    for k, station in enumerate(stations):
        records = run.visits.only(run.station == k)
        first, last = np.searchsorted(records.arrival, [begin, end], side="right")
        rows = slice(first if begin else 0, last)
        traces[station.name] = view(records, station.servers, span, rows)
    return NetworkTrace(traces, view(run.passages, None, span, counted), run.waits[counted])
