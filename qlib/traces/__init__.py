"""Traces: what happened to each customer, whether in a simulation or in a real log."""

from qlib.traces.logs import read_trace
from qlib.traces.trace import Trace

__all__ = ["Trace", "read_trace"]
