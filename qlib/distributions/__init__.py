"""Distributions of a length of time: a service, a gap between arrivals, a customer's patience.

A haircut that takes 20 minutes on average, give or take 5:

>>> haircut = Gamma(mean=20, variance=5**2)
>>> haircut.scv
0.0625

Parameters go by keyword, so that a rate is never taken for a mean.
"""

from qlib.distributions.base import Distribution as Distribution
from qlib.distributions.continuous import Lognormal, TruncatedNormal, Uniform, Weibull
from qlib.distributions.discrete import Deterministic, Discrete, Empirical
from qlib.distributions.exponential import Erlang, Exponential, Gamma, Hyperexponential
from qlib.distributions.from_scipy import as_distribution as as_distribution
from qlib.distributions.moments import Moments

__all__ = [
    "Deterministic",
    "Discrete",
    "Empirical",
    "Erlang",
    "Exponential",
    "Gamma",
    "Hyperexponential",
    "Lognormal",
    "Moments",
    "TruncatedNormal",
    "Uniform",
    "Weibull",
]
