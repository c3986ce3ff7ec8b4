"""The library behind the book: a formula, a simulation and a measurement under the same names.

>>> import qlib
>>> round(qlib.MM1(arrival_rate=2, service_rate=3).W, 3)
1.0

The names in ``__all__`` are the public ones. The modules that hold them are there to be read, and
may be rearranged. Each is imported on first use, so ``import qlib`` itself costs almost nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

_HOMES = {
    "distributions": """Deterministic Discrete Empirical Erlang Exponential Gamma Hyperexponential
        Lognormal Moments TruncatedNormal Uniform Weibull""",
    "formulas": """MM1 MMc MMcN FinitePopulation MG1 MGInf GM1 GGc ErlangA PriorityMG1 BirthDeath
        erlang_b erlang_c UnstableQueue Station OpenNetwork ClosedNetwork fewest_servers
        highest_rate cheapest_servers cost_rate kendall littles_law OperationalLaws""",
    "traces": "Trace read_trace",
    "simulation": "Queue simulate replicate replay",
    "plot": "diagram",
    "explorers": "explore Slider Menu",
    "problems": "check Problem Number Numbers Choice Function Written",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}

__all__ = [*_HOME_OF, "plot"]

if TYPE_CHECKING:
    from qlib import plot as plot
    from qlib.distributions import *  # noqa: F403
    from qlib.explorers import *  # noqa: F403
    from qlib.formulas import *  # noqa: F403
    from qlib.plot import diagram as diagram
    from qlib.problems import *  # noqa: F403
    from qlib.simulation import *  # noqa: F403
    from qlib.traces import *  # noqa: F403


def __getattr__(name: str) -> Any:
    if name == "plot":
        return import_module("qlib.plot")
    if name not in _HOME_OF:
        raise AttributeError(f"module 'qlib' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"qlib.{_HOME_OF[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted(__all__)
