"""Other smooth shapes for a length of time.

A wash that takes anywhere from 7 to 9 minutes is uniform. Phone calls, mostly short with a few
very long, are often near lognormal. The life of a part that wears out is often Weibull.

>>> Uniform(7, 9).mean
8.0
"""

import math
from dataclasses import dataclass

import numpy as np

from qlib._checks import non_negative, positive, real
from qlib.distributions.arrays import Floats
from qlib.distributions.base import Distribution, by_name, some_variance

_ROOT_TWO_PI = math.sqrt(2 * math.pi)


@dataclass(frozen=True, repr=False)
class Uniform(Distribution):
    """A time equally likely to lie anywhere in a range, with variance (high − low)² / 12.

    Parameters
    ----------
    low, high : float
        The ends of the range, with 0 ≤ low < high.

    Examples
    --------
    >>> Uniform(0, 6).variance
    3.0
    """

    low: float
    high: float

    def __post_init__(self) -> None:
        low, high = non_negative("low", self.low), real("high", self.high)
        if high <= low:
            raise ValueError(
                f"high is {high:g} and low is {low:g}; give a high above low, "
                "or use Deterministic for a time that never varies."
            )
        self._set(low=low, high=high, mean=(low + high) / 2, variance=(high - low) ** 2 / 12)

    def _sample(self, size: int, rng: np.random.Generator) -> Floats:
        return rng.uniform(self.low, self.high, size)

    def _cdf(self, t: Floats) -> Floats:
        return np.clip((t - self.low) / (self.high - self.low), 0, 1)

    def _pdf(self, t: Floats) -> Floats:
        return ((self.low <= t) & (t <= self.high)) / (self.high - self.low)

    def _laplace(self, s: Floats) -> Floats:
        from scipy.special import exprel  # exprel(x) is (e^x - 1) / x

        return np.exp(-s * self.low) * exprel(-s * (self.high - self.low))

    def _quantile(self, below: Floats, above: Floats) -> Floats:
        return self.low * above + self.high * below


@by_name
@dataclass(frozen=True, kw_only=True, repr=False)
class Lognormal(Distribution):
    r"""A time whose logarithm is normal, with variance :math:`\sigma^2 = \ln(1 + C^2)`.

    Parameters
    ----------
    mean, variance : float
        Those of the time itself, not of its logarithm.

    Examples
    --------
    >>> round(Lognormal(mean=5, variance=100).cdf(5), 3)  # most are shorter than the mean
    0.737
    """

    mean: float
    variance: float

    def __post_init__(self) -> None:
        self._set(mean=positive("mean", self.mean), variance=some_variance(self.variance))

    @property
    def _sigma(self) -> float:
        return math.sqrt(math.log1p(self.scv))

    @property
    def _mu(self) -> float:
        return math.log(self.mean) - self._sigma**2 / 2

    def _sample(self, size: int, rng: np.random.Generator) -> Floats:
        return rng.lognormal(self._mu, self._sigma, size)

    def _cdf(self, t: Floats) -> Floats:
        from scipy.special import ndtr

        return ndtr((np.log(t) - self._mu) / self._sigma)

    def _pdf(self, t: Floats) -> Floats:
        z = (np.log(t) - self._mu) / self._sigma
        return np.exp(-z * (z / 2 + self._sigma) - self._mu) / (self._sigma * _ROOT_TWO_PI)

    def _quantile(self, below: Floats, above: Floats) -> Floats:
        from scipy.special import ndtri

        return np.exp(self._mu + self._sigma * np.where(below < 0.5, ndtri(below), -ndtri(above)))


@by_name
@dataclass(frozen=True, kw_only=True, repr=False)
class Weibull(Distribution):
    r"""A time with :math:`P(T > t) = e^{-(t/b)^k}`.

    Parameters
    ----------
    shape : float
        :math:`k`. At 1 the time is exponential; below 1 it is more variable, and above 1 less.
    scale : float
        :math:`b`. The mean is :math:`b\,\Gamma(1 + 1/k)`.

    Examples
    --------
    >>> Weibull(shape=0.5, scale=3).mean
    6.0
    """

    shape: float
    scale: float

    def __post_init__(self) -> None:
        shape, scale = positive("shape", self.shape), positive("scale", self.scale)
        if shape < 0.02:
            raise ValueError(f"shape is {shape:g}, too small for a float to hold the variance.")
        mean = scale * math.gamma(1 + 1 / shape)
        scv = math.expm1(math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape))
        self._set(shape=shape, scale=scale, mean=mean, variance=max(scv, 0.0) * mean**2)

    def _sample(self, size: int, rng: np.random.Generator) -> Floats:
        return self.scale * rng.weibull(self.shape, size)

    def _cdf(self, t: Floats) -> Floats:
        return -np.expm1(-((t / self.scale) ** self.shape))

    def _pdf(self, t: Floats) -> Floats:
        from scipy.special import xlogy

        x = t / self.scale
        return self.shape / self.scale * np.exp(xlogy(self.shape - 1, x) - x**self.shape)

    def _quantile(self, below: Floats, above: Floats) -> Floats:
        return self.scale * np.log1p(below / above) ** (1 / self.shape)


@by_name
@dataclass(frozen=True, kw_only=True, repr=False)
class TruncatedNormal(Distribution):
    r"""A normal time with the negative values drawn again.

    The cut raises the mean to :math:`m + s\,\varphi(m/s) / \Phi(m/s)`, and that is ``.mean``.

    Parameters
    ----------
    loc, scale : float
        The mean :math:`m` and the standard deviation :math:`s` before the cut at 0.

    Examples
    --------
    >>> round(TruncatedNormal(loc=8, scale=5).mean, 3)
    8.587
    """

    loc: float
    scale: float

    def __post_init__(self) -> None:
        self._set(loc=real("loc", self.loc), scale=positive("scale", self.scale))
        z = self.loc / self.scale
        if z < -20:
            raise ValueError(
                f"loc is {self.loc:g}, so far below 0 that nothing is left after the cut; "
                "give a larger loc or scale."
            )
        lift = math.exp(-z * z / 2) / _ROOT_TWO_PI / self._kept
        self._set(mean=self.scale * (z + lift), variance=self.scale**2 * (1 - lift * (z + lift)))

    @property
    def _kept(self) -> float:
        """The share of the normal distribution that lies above 0."""
        return math.erfc(-self.loc / self.scale / math.sqrt(2)) / 2

    def _sample(self, size: int, rng: np.random.Generator) -> Floats:
        below = rng.random(size)
        return self._quantile(below, 1 - below)

    def _cdf(self, t: Floats) -> Floats:
        from scipy.special import ndtr

        return 1 - ndtr((self.loc - t) / self.scale) / ndtr(self.loc / self.scale)

    def _pdf(self, t: Floats) -> Floats:
        z = (t - self.loc) / self.scale
        return np.exp(-z * z / 2) / (self.scale * _ROOT_TWO_PI * self._kept)

    def _quantile(self, below: Floats, above: Floats) -> Floats:
        from scipy.special import ndtri

        return np.maximum(self.loc - self.scale * ndtri(above * self._kept), 0)
