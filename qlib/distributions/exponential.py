"""The exponential distribution, and those built from it.

Calls that come at random have exponential gaps. A job of several such stages in a row is Erlang,
and less variable. A mix of quick and slow jobs is hyperexponential, and more variable.

>>> Exponential(mean=4).scv, Erlang(k=4, mean=4).scv
(1.0, 0.25)
>>> Hyperexponential(probabilities=[0.75, 0.25], means=[1, 13]).scv
4.375
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from qlib._checks import positive, whole
from qlib.distributions.arrays import Floats, as_list, as_probabilities
from qlib.distributions.base import Distribution, by_name, some_variance


@dataclass(frozen=True, init=False, repr=False)
class Exponential(Distribution):
    r"""The time with no memory: :math:`P(T > t) = e^{-\lambda t}`.

    Parameters
    ----------
    mean, rate : float
        Give one of the two. The rate :math:`\lambda` is 1 / mean, and both become attributes.

    Examples
    --------
    >>> Exponential(rate=4).mean
    0.25
    """

    mean: float

    def __init__(
        self, *unnamed: object, mean: float | None = None, rate: float | None = None
    ) -> None:
        if unnamed or (mean is None) == (rate is None):
            raise TypeError(
                "Give Exponential either its mean or its rate, by name: "
                "Exponential(mean=0.25) and Exponential(rate=4) are the same."
            )
        if rate is None:
            mean = positive("mean", mean)
            rate = 1 / mean
        else:
            rate = positive("rate", rate)
            mean = 1 / rate
        self._set(mean=mean, variance=mean * mean, _rate=rate)

    @property
    def rate(self) -> float:
        """Events per unit time: 1 / mean."""
        return float(vars(self)["_rate"])

    def _sample(self, size: int, rng: np.random.Generator) -> Floats:
        return rng.exponential(self.mean, size)

    def _cdf(self, t: Floats) -> Floats:
        return -np.expm1(-self.rate * t)

    def _pdf(self, t: Floats) -> Floats:
        return self.rate * np.exp(-self.rate * t)

    def _laplace(self, s: Floats) -> Floats:
        return self.rate / (self.rate + s)

    def _quantile(self, below: Floats, above: Floats) -> Floats:
        return self.mean * np.log1p(below / above)


class _GammaFamily(Distribution):
    """What Gamma and Erlang share: both are fixed by their mean and variance."""

    @property
    def _shape(self) -> float:
        return self.mean**2 / self.variance

    @property
    def _scale(self) -> float:
        return self.variance / self.mean

    def _sample(self, size: int, rng: np.random.Generator) -> Floats:
        return rng.gamma(self._shape, self._scale, size)

    def _cdf(self, t: Floats) -> Floats:
        from scipy.special import gammainc

        return gammainc(self._shape, t / self._scale)

    def _pdf(self, t: Floats) -> Floats:
        from scipy.special import gammaln, xlogy

        x = t / self._scale
        return np.exp(xlogy(self._shape - 1, x) - x - gammaln(self._shape)) / self._scale

    def _laplace(self, s: Floats) -> Floats:
        return np.exp(-self._shape * np.log1p(s * self._scale))

    def _quantile(self, below: Floats, above: Floats) -> Floats:
        from scipy.special import gammainccinv, gammaincinv

        low, high = gammaincinv(self._shape, below), gammainccinv(self._shape, above)
        return self._scale * np.where(below < 0.5, low, high)


@by_name
@dataclass(frozen=True, kw_only=True, repr=False)
class Gamma(_GammaFamily):
    r"""A time with any mean and variance: the density is proportional to :math:`t^{k-1}e^{-t/b}`.

    The shape is :math:`k` = mean² / variance, and the scale is :math:`b` = variance / mean.

    Parameters
    ----------
    mean, variance : float
        Both above 0. For no variance use `Deterministic`.

    Examples
    --------
    >>> Gamma(mean=10, variance=20).scv
    0.2
    """

    mean: float
    variance: float

    def __post_init__(self) -> None:
        self._set(mean=positive("mean", self.mean), variance=some_variance(self.variance))


@by_name
@dataclass(frozen=True, kw_only=True, repr=False)
class Erlang(_GammaFamily):
    """The sum of ``k`` equal exponential stages, whose squared coefficient of variation is 1/k.

    Parameters
    ----------
    k : int
        The number of stages.
    mean : float
        The mean of the whole time, not of one stage.

    Examples
    --------
    >>> Erlang(k=2, mean=10).variance
    50.0
    """

    k: int
    mean: float

    def __post_init__(self) -> None:
        self._set(k=whole("k", self.k), mean=positive("mean", self.mean))
        self._set(variance=self.mean**2 / self.k)


@by_name
@dataclass(frozen=True, init=False, repr=False)
class Hyperexponential(Distribution):
    r"""A mix of exponential times: :math:`P(T > t) = \sum_i p_i e^{-t/m_i}`.

    Parameters
    ----------
    probabilities : list of float
        The share :math:`p_i` of each kind. They add up to 1.
    means : list of float
        The mean :math:`m_i` of each kind.

    Examples
    --------
    >>> Hyperexponential(probabilities=[0.8, 0.2], means=[0.5, 4.25]).mean
    1.25
    """

    probabilities: tuple[float, ...]
    means: tuple[float, ...]

    def __init__(self, *, probabilities: ArrayLike, means: ArrayLike) -> None:
        m = tuple(positive(f"means[{i}]", mean) for i, mean in enumerate(as_list("means", means)))
        p = as_probabilities(probabilities, "means", len(m))
        mean, second_moment = float(np.dot(p, m)), 2 * float(np.dot(p, np.square(m)))
        self._set(probabilities=p, means=m, mean=mean, variance=second_moment - mean**2)

    def _sample(self, size: int, rng: np.random.Generator) -> Floats:
        # One pair of numbers a draw, so that a longer sample begins with the shorter one.
        kind, length = rng.random((size, 2)).T
        which = np.searchsorted(np.cumsum(self.probabilities)[:-1], kind, side="right")
        return -np.log1p(-length) * np.array(self.means)[which]

    def _cdf(self, t: Floats) -> Floats:
        return -np.expm1(-np.divide.outer(t, self.means)) @ self.probabilities

    def _pdf(self, t: Floats) -> Floats:
        return (np.exp(-np.divide.outer(t, self.means)) / self.means) @ self.probabilities

    def _laplace(self, s: Floats) -> Floats:
        return (1 / (1 + np.multiply.outer(s, self.means))) @ self.probabilities

    @cached_property
    def _points(self) -> tuple[Floats, Floats]:
        times, weights = Exponential(mean=1)._points
        return np.outer(self.means, times).ravel(), np.outer(self.probabilities, weights).ravel()
