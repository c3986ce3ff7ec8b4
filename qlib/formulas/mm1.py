"""M/M/1: Poisson arrivals, exponential service, one server.

A one-chair salon gets two customers an hour and can serve three. It is empty a third of the time,
and yet the average visit takes an hour:

>>> salon = MM1(arrival_rate=2, service_rate=3)
>>> round(salon.p0, 3), round(salon.W, 3)
(0.333, 1.0)
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from qlib._checks import non_negative, positive
from qlib.distributions.arrays import Floats, plain
from qlib.formulas.arguments import common_shape, each
from qlib.formulas.measures import ExponentialWait
from qlib.formulas.stability import require_stable


@dataclass(frozen=True, eq=False, repr=False)
class MM1(ExponentialWait):
    r"""One server, Poisson arrivals and exponential service.

    With :math:`\rho = \lambda/\mu`,

    .. math::
        \begin{aligned}
        P_n &= (1-\rho)\rho^n, \\
        L &= \frac{\rho}{1-\rho}, \\
        P(\text{wait} > t) &= \rho\, e^{-(\mu-\lambda)t}.
        \end{aligned}

    Parameters
    ----------
    arrival_rate : float or array
        :math:`\lambda`, arrivals per unit time.
    service_rate : float or array
        :math:`\mu`, which is 1 / the mean service time.

    Raises
    ------
    UnstableQueue
        If :math:`\rho \ge 1`.

    Examples
    --------
    >>> MM1(arrival_rate=10, service_rate=[11, 12]).L
    array([10.,  5.])
    """

    arrival_rate: Any
    service_rate: Any
    servers = 1

    def __post_init__(self) -> None:
        self._set(
            arrival_rate=each(non_negative, "arrival_rate", self.arrival_rate),
            service_rate=each(positive, "service_rate", self.service_rate),
        )
        common_shape(**self._parameters())
        require_stable(self.arrival_rate / self.service_rate, 1)

    @property
    def _service_time(self) -> Any:
        return 1 / self.service_rate

    @property
    def _wait_rate(self) -> Any:
        return self.service_rate - self.arrival_rate

    @property
    def throughput(self) -> Any:
        r"""Customers served per unit time: all who arrive, :math:`\lambda`."""
        return plain(self.arrival_rate + np.zeros_like(self.service_rate))

    @property
    def p_wait(self) -> Any:
        r"""The chance of having to wait, :math:`\rho`."""
        return self.arrival_rate / self.service_rate

    def _pmf(self, n: Floats) -> Any:
        rho = self.arrival_rate / self.service_rate
        return (1 - rho) * rho**n
