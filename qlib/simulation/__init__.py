"""Simulation: let customers arrive, wait and leave, and measure what happens."""

from qlib.simulation.replaying import replay

__all__ = ["replay"]
