"""Values computed elsewhere, to 60 digits."""

import json
import math
from pathlib import Path

import pytest

import qlib

CASES = json.loads(Path(__file__).with_name("formula-cases.json").read_text())["cases"]


def stations(service_rates, servers):
    pairs = enumerate(zip(service_rates, servers, strict=True))
    return [qlib.Station(str(i), qlib.Exponential(rate=mu), c or math.inf) for i, (mu, c) in pairs]


def named(values):
    return {str(i): named(v) if isinstance(v, list) else v for i, v in enumerate(values)}


def jackson(external_arrival_rates, routing, **rest):
    return qlib.OpenNetwork(stations(**rest), named(external_arrival_rates), named(routing))


def closed(population, think_time, service_rates, servers, **flow):
    flow = {key: named(value) for key, value in flow.items()}
    stops = stations(service_rates, servers)
    return qlib.ClosedNetwork(stops, population=population, think_time=think_time, **flow)


BUILD = {
    "mm1": qlib.MM1,
    "mmc": qlib.MMc,
    "mmcn": qlib.MMcN,
    "mminf": lambda arrival_rate, service_rate: qlib.MGInf(
        arrival_rate, qlib.Exponential(rate=service_rate)
    ),
    "mg1": lambda arrival_rate, service_mean, service_variance: qlib.MG1(
        arrival_rate, qlib.Moments(mean=service_mean, variance=service_variance)
    ),
    "erlang_b": qlib.erlang_b,
    "erlang_c": qlib.erlang_c,
    "finite_population": qlib.FinitePopulation,
    "jackson": jackson,
    "closed": closed,
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["model"])
def test_case(case):
    model = BUILD[case["model"]](**case["parameters"])
    for measure, expected in case["expected"].items():
        if isinstance(expected, list):
            known = {name: value for name, value in named(expected).items() if value is not None}
            pairs = [
                (
                    model.visits[name] if measure == "visits" else getattr(model[name], measure),
                    value,
                )
                for name, value in known.items()
            ]
        elif case["model"].startswith("erlang"):
            pairs = [(model, expected)]
        else:
            pairs = [(getattr(model, measure.removeprefix("system_")), expected)]
        for found, value in pairs:
            assert type(found) is float
            assert found == pytest.approx(value, rel=1e-9, abs=1e-12), measure
