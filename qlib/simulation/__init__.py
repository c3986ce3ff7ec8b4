"""Simulation: let customers arrive, wait and leave, and measure what happens."""

from qlib.simulation.queue import Queue
from qlib.simulation.replaying import replay
from qlib.simulation.replicating import replicate
from qlib.simulation.running import simulate

__all__ = ["Queue", "replay", "replicate", "simulate"]
