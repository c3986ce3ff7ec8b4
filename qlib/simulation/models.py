"""The queue that each formula describes.

``MM1(2, 3)`` is a claim about a queue with exponential gaps and services. To test the claim, build
that queue and simulate it.
"""

import math
from typing import Any

import numpy as np

from qlib.distributions import Exponential
from qlib.formulas import (
    GM1,
    MG1,
    MM1,
    ErlangA,
    FinitePopulation,
    GGc,
    MGInf,
    MMc,
    MMcN,
    PriorityMG1,
)
from qlib.simulation.queue import Queue


def as_queue(model: Any) -> Queue:
    """Return the Queue that a station's formulas are about."""
    if isinstance(model, Queue):
        return model

    def timer(rate: str) -> Exponential:
        return _exponential(rate, getattr(model, rate))

    if isinstance(model, MM1):
        return Queue(timer("arrival_rate"), timer("service_rate"))
    if isinstance(model, MMc):
        return Queue(
            timer("arrival_rate"), timer("service_rate"), _single("servers", model.servers)
        )
    if isinstance(model, MMcN):
        return Queue(timer("arrival_rate"), timer("service_rate"), model.servers, model.capacity)
    if isinstance(model, FinitePopulation):
        away, service = timer("arrival_rate"), timer("service_rate")
        return Queue(away, service, model.servers, population=model.population)
    if isinstance(model, ErlangA):
        patience = timer("patience_rate")
        return Queue(timer("arrival_rate"), timer("service_rate"), model.servers, patience=patience)
    if isinstance(model, MG1):
        return Queue(timer("arrival_rate"), model.service)
    if isinstance(model, MGInf):
        return Queue(timer("arrival_rate"), model.service, math.inf)
    if isinstance(model, GM1):
        return Queue(model.interarrival, timer("service_rate"))
    if isinstance(model, GGc):
        return Queue(model.interarrival, model.service, model.servers)
    if isinstance(model, PriorityMG1):
        total = sum(model.arrival_rates)
        return Queue(
            _exponential("The sum of arrival_rates", total),
            list(model.services),
            discipline="priority",
            preemptive=model.preemptive,
            class_probabilities=[rate / total for rate in model.arrival_rates],
        )
    given = f"the class {model.__name__}" if isinstance(model, type) else type(model).__name__
    raise TypeError(
        "model must be a Queue, a station such as MM1(2, 3), or an open or closed network, "
        f"not {given}."
    )


def _exponential(name: str, rate: Any) -> Exponential:
    if _single(name, rate) == 0:
        raise ValueError(f"{name} is 0, so there is nobody to simulate; give a rate above 0.")
    return Exponential(rate=float(rate))


def _single(name: str, value: Any) -> float:
    if np.ndim(value):
        raise ValueError(f"{name} is an array; simulate one model at a time, in a loop.")
    return float(value)
