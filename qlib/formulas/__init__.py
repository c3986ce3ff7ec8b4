"""What theory says about a queue in the long run: one file for each model.

Two customers an hour come to a salon that can serve three an hour:

>>> salon = MM1(arrival_rate=2, service_rate=3)
>>> round(salon.L, 3), round(salon.Wq, 3)
(2.0, 0.667)

Every model answers to the same words: ``L``, ``Lq``, ``W``, ``Wq``, ``utilization`` and
``throughput``. Use one unit of time for all the arguments, and the answers come in that unit.
"""

from qlib.formulas.birth_death import BirthDeath
from qlib.formulas.closed_network import ClosedNetwork
from qlib.formulas.costs import cheapest_servers, cost_rate
from qlib.formulas.erlang import erlang_b, erlang_c
from qlib.formulas.erlang_a import ErlangA
from qlib.formulas.finite_population import FinitePopulation
from qlib.formulas.ggc import GGc
from qlib.formulas.gm1 import GM1
from qlib.formulas.kendall_notation import kendall
from qlib.formulas.mg1 import MG1
from qlib.formulas.mginf import MGInf
from qlib.formulas.mm1 import MM1
from qlib.formulas.mmc import MMc
from qlib.formulas.mmcn import MMcN
from qlib.formulas.network import Station
from qlib.formulas.open_network import OpenNetwork
from qlib.formulas.operational import OperationalLaws, littles_law
from qlib.formulas.priority import PriorityMG1
from qlib.formulas.stability import UnstableQueue
from qlib.formulas.staffing import fewest_servers, highest_rate

__all__ = [
    "GM1",
    "MG1",
    "MM1",
    "BirthDeath",
    "ClosedNetwork",
    "ErlangA",
    "FinitePopulation",
    "GGc",
    "MGInf",
    "MMc",
    "MMcN",
    "OpenNetwork",
    "OperationalLaws",
    "PriorityMG1",
    "Station",
    "UnstableQueue",
    "cheapest_servers",
    "cost_rate",
    "erlang_b",
    "erlang_c",
    "fewest_servers",
    "highest_rate",
    "kendall",
    "littles_law",
]
