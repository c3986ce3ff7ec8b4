"""What happened in a simulated network: a trace for each station, and one for the whole.

At a licence office, the clerk at the photo booth sees visits to the booth. The guard at the street
door sees people come in and, much later, go out. Each of them could keep a trace.
"""

from collections.abc import Iterator

from qlib._tables import Table, format_value
from qlib.traces.records import MissingData
from qlib.traces.steps import Times
from qlib.traces.trace import Trace


class NetworkTrace:
    """A simulated network. ``net[name]`` is a station's :class:`Trace`, with a row for each visit.

    All the traces cover the same span of time. A for loop gives the stations' names.

    Examples
    --------
    >>> from qlib import Exponential, OpenNetwork, Station, simulate
    >>> desks = [Station(name, Exponential(mean=1)) for name in ("order", "pay")]
    >>> shop = OpenNetwork(desks, arrivals={"order": 0.5}, routing={"order": {"pay": 1}})
    >>> net = simulate(shop, customers=50_000, seed=1)
    >>> round(net.W), round(net["pay"].utilization, 1)
    (4, 0.5)
    """

    def __init__(self, stations: dict[str, Trace], overall: Trace, waits: Times) -> None:
        self._stations, self._overall, self._waits = stations, overall, waits

    @property
    def overall(self) -> Trace:
        """The network as one system: when each customer, or each cycle, entered and left."""
        return self._overall

    @property
    def L(self) -> float:
        """The mean number at all the stations, which leaves out those who are thinking."""
        return float(self._overall.L)

    @property
    def W(self) -> float:
        """The mean time from entering to leaving, or of one cycle without its think time."""
        return self._overall.W

    @property
    def Lq(self) -> float:
        """The mean number waiting, at all the stations together."""
        return sum(trace.Lq for trace in self._stations.values())

    @property
    def Wq(self) -> float:
        """The part of ``W`` that is spent waiting."""
        return float(self._waits.mean())

    @property
    def throughput(self) -> float:
        """Customers leaving, or cycles completed, per unit time."""
        return self._overall.throughput

    def __getitem__(self, name: str) -> Trace:
        if name not in self._stations:
            known = ", ".join(map(repr, self._stations))
            raise KeyError(f"There is no station {name!r}. The stations are {known}.")
        return self._stations[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._stations)

    def _table(self) -> Table:
        names = ("L", "Lq", "W", "Wq", "utilization", "throughput")
        rows = [(name, *(_cell(self[name], measure) for measure in names)) for name in self]
        whole = (_cell(self, name) if name != "utilization" else "" for name in names)
        begin, end = map(format_value, self._overall.span)
        return Table(
            f"Simulated network: {len(self._overall):,} customers, from {begin} to {end}",
            ("Station", *names),
            [*rows, ("Whole network", *whole)],
            "A station's W and Wq are per visit.",
        )

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()


def _cell(trace: Trace | NetworkTrace, measure: str) -> object:
    try:
        return getattr(trace, measure)
    except MissingData:
        return "unknown"
