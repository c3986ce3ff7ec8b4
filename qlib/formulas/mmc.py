"""M/M/c: Poisson arrivals, exponential service, and several servers who share one line.

Two customers a minute come to two tellers, who take 40 seconds each:

>>> bank = MMc(arrival_rate=2, service_rate=1.5, servers=2)
>>> round(bank.p_wait, 4), round(bank.Wq, 4)
(0.5333, 0.5333)
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qlib._checks import non_negative, positive, whole
from qlib.distributions.arrays import Floats, plain
from qlib.formulas.arguments import common_shape, each
from qlib.formulas.erlang import erlang_b
from qlib.formulas.measures import ExponentialWait
from qlib.formulas.mginf import poisson_pmf
from qlib.formulas.stability import require_stable


@dataclass(frozen=True, eq=False, repr=False)
class MMc(ExponentialWait):
    r"""Several servers with one line, Poisson arrivals and exponential service.

    With :math:`C` the chance of waiting, from `erlang_c`,

    .. math::
        \begin{aligned}
        W_q &= \frac{C}{c\mu - \lambda}, \\
        P(\text{wait} > t) &= C e^{-(c\mu-\lambda)t}.
        \end{aligned}

    Parameters
    ----------
    arrival_rate : float or array
        :math:`\lambda`, arrivals per unit time.
    service_rate : float or array
        :math:`\mu`, the rate of one server: 1 / the mean service time.
    servers : int or array
        :math:`c`.

    Raises
    ------
    UnstableQueue
        If :math:`\lambda \ge c\mu`.

    Examples
    --------
    >>> MMc(arrival_rate=1, service_rate=0.25, servers=[5, 6, 7]).Lq.round(3)
    array([2.216, 0.57 , 0.18 ])
    """

    arrival_rate: Any
    service_rate: Any
    servers: Any

    def __post_init__(self) -> None:
        self._set(
            arrival_rate=each(non_negative, "arrival_rate", self.arrival_rate),
            service_rate=each(positive, "service_rate", self.service_rate),
            servers=each(whole, "servers", self.servers),
        )
        common_shape(**self._parameters())
        require_stable(self._load, self.servers)

    @property
    def _load(self) -> Any:
        return self.arrival_rate / self.service_rate

    @property
    def _service_time(self) -> Any:
        return 1 / self.service_rate

    @property
    def _wait_rate(self) -> Any:
        return self.servers * self.service_rate - self.arrival_rate

    @cached_property
    def _blocking(self) -> Any:
        return erlang_b(self._load, self.servers)

    @property
    def throughput(self) -> Any:
        r"""Customers served per unit time: all who arrive, :math:`\lambda`."""
        return plain(self.arrival_rate + np.zeros_like(self._wait_rate))

    @property
    def p_wait(self) -> Any:
        """The chance of having to wait: Erlang C."""
        a, c, b = self._load, self.servers, self._blocking
        return c * b / (c - a + a * b)

    def _pmf(self, n: Floats) -> Any:
        from scipy.special import pdtr  # the Poisson distribution function

        a, c, b = self._load, self.servers, self._blocking
        # While a server is free the chances have the Poisson shape; after that they are geometric.
        no_wait = (c - a) * (1 - b) / (c - a + a * b)
        some_free = no_wait * poisson_pmf(n, a) / pdtr(c - 1, a)
        all_busy = self.p_wait * (1 - a / c) * (a / c) ** np.maximum(n - c, 0)
        return np.where(n < c, some_free, all_busy)
