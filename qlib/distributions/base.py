"""What every distribution can do.

Of a repair that takes an hour on average you may ask how much it varies, how often it is over
within two hours, or for a thousand such times to feed a simulation. Each family answers in its
own way; the questions, and the checks on them, are here.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qlib._checks import non_negative, positive, whole

Floats = NDArray[np.floating[Any]]


def as_floats(name: str, value: ArrayLike) -> Floats:
    """Return a number, or an array of them, as an array of floats without NaN."""
    array = np.asarray(value)
    if array.dtype.kind not in "iuf":
        raise TypeError(f"{name} must be a number or an array of numbers, not {value!r}.")
    if np.isnan(array).any():
        raise ValueError(f"{name} is nan; give a number.")
    return array.astype(float)


def plain(value: ArrayLike) -> Any:
    """Return a single number as a Python float, and several as an array."""
    array = np.asarray(value, dtype=float)
    return float(array) if array.ndim == 0 else array


def as_list(name: str, values: Iterable[float] | ArrayLike) -> tuple[float, ...]:
    """Return a list of finite numbers, each 0 or more, as a tuple that is not empty."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a list of numbers, not {values!r}.")
    array = np.asarray(values if isinstance(values, np.ndarray) else list(values))
    if array.ndim != 1 or array.size == 0:
        raise ValueError(f"{name} must be a flat list of one or more numbers.")
    if array.dtype.kind in "iuf":
        suspects: Iterable[int] = np.flatnonzero(~np.isfinite(array) | (array < 0)).tolist()
    else:
        suspects = range(array.size)
    for i in suspects:
        non_negative(f"{name}[{i}]", array.item(i))
    return tuple(array.astype(float).tolist())


def as_probabilities(values: ArrayLike, partner: str, count: int) -> tuple[float, ...]:
    """Return ``count`` probabilities that add up to 1."""
    chances = as_list("probabilities", values)
    if len(chances) != count:
        raise ValueError(
            f"There are {len(chances)} probabilities and {count} {partner}; give one of each."
        )
    total = math.fsum(chances)
    if abs(total - 1) > 1e-9:
        raise ValueError(f"probabilities add up to {total:.10g}; they must add up to 1.")
    return tuple(chance / total for chance in chances)


def some_variance(variance: float) -> float:
    """Return a variance above 0."""
    if non_negative("variance", variance) == 0:
        raise ValueError("variance is 0; give more, or use Deterministic for a constant time.")
    return float(variance)


class Distribution:
    """The distribution of a length of time, which is never negative.

    Attributes
    ----------
    mean, variance : float
        The first two moments.
    """

    mean: float
    variance: float

    @property
    def scv(self) -> float:
        """The squared coefficient of variation, variance / mean²: 0 if constant, 1 if exponential.

        >>> Moments(mean=10, variance=25).scv
        0.25
        """
        return self.variance / self.mean**2

    def sample(self, size: int, rng: np.random.Generator | int) -> Floats:
        """Draw ``size`` independent times, using a numpy Generator or a seed for a new one.

        >>> from qlib.distributions import Exponential
        >>> Exponential(mean=2).sample(1000, np.random.default_rng(1)).shape
        (1000,)
        """
        return self._sample(whole("size", size, least=0), np.random.default_rng(rng))

    def cdf(self, t: ArrayLike) -> Any:
        """The chance that the time is at most ``t``, for a number or an array.

        >>> from qlib.distributions import Uniform
        >>> Uniform(7, 9).cdf(8.5)
        0.75
        """
        times = as_floats("t", t)
        with np.errstate(divide="ignore", over="ignore"):
            return plain(np.where(times < 0, 0.0, self._cdf(np.maximum(times, 0))))

    def pdf(self, t: ArrayLike) -> Any:
        """The density at ``t``, for a distribution that has one.

        >>> from qlib.distributions import Uniform
        >>> Uniform(7, 9).pdf(8.5)
        0.5
        """
        times = as_floats("t", t)
        inside = (times >= 0) & np.isfinite(times)
        with np.errstate(divide="ignore", over="ignore"):
            return plain(np.where(inside, self._pdf(np.where(inside, times, 0.0)), 0.0))

    def laplace(self, s: ArrayLike) -> Any:
        r"""The Laplace transform :math:`E[e^{-sT}]`, for ``s`` of 0 or more.

        It is the chance that a Poisson process of rate ``s`` has no event during the time.

        >>> from qlib.distributions import Exponential
        >>> Exponential(rate=3).laplace(1)
        0.75
        """
        rates = as_floats("s", s)
        if ((rates < 0) | np.isinf(rates)).any():
            raise ValueError(f"s is {s!r}; give a finite number that is 0 or more.")
        return plain(self._laplace(rates))

    def _sample(self, size: int, rng: np.random.Generator) -> Floats:
        raise NotImplementedError

    def _cdf(self, t: Floats) -> Floats:
        raise NotImplementedError

    def _pdf(self, t: Floats) -> Floats:
        raise TypeError(f"{self!r} takes separate values, so it has no density; use cdf.")

    def _laplace(self, s: Floats) -> Floats:
        times, weights = self._points
        return np.exp(-np.multiply.outer(s, times)) @ weights

    def _quantile(self, below: Floats, above: Floats) -> Floats:
        """The times with these chances below and above. Having both keeps the tails precise."""
        raise NotImplementedError

    @cached_property
    def _points(self) -> tuple[Floats, Floats]:
        """Times and weights such that ``f(times) @ weights`` is E[f(T)], for a smooth f.

        This is the tanh-sinh rule applied to the quantiles, so it suits any scale and any tail.
        """
        steps = np.linspace(-4, 4, 2049)
        odds = np.exp(np.pi * np.sinh(steps))
        below, above = odds / (1 + odds), 1 / (1 + odds)
        weights = np.cosh(steps) * below * above
        with np.errstate(all="ignore"):
            times = self._quantile(below, above)
        usable = np.isfinite(times)
        return np.maximum(times[usable], 0), weights[usable] / weights[usable].sum()

    def _set(self, **values: object) -> None:
        """Store checked values on a frozen instance while it is being made."""
        vars(self).update(values)

    def __repr__(self) -> str:
        parameters = fields(self)  # type: ignore[arg-type]
        shown = (f"{p.name}={_show(getattr(self, p.name))}" for p in parameters)
        return f"{type(self).__name__}({', '.join(shown)})"


def _show(value: float | tuple[float, ...]) -> str:
    if not isinstance(value, tuple):
        return f"{value:.6g}"
    return f"[{', '.join(map(_show, value))}]" if len(value) <= 8 else f"<{len(value)} values>"


@dataclass(frozen=True, kw_only=True, repr=False)
class Moments(Distribution):
    """A time of which only the mean and the variance are known.

    That is enough for a two-moment formula such as `MG1` or `GGc`. It cannot be sampled.

    Parameters
    ----------
    mean : float
    variance : float
        The square of the standard deviation.

    Examples
    --------
    >>> Moments(mean=30, variance=15**2).scv
    0.25
    """

    mean: float
    variance: float

    def __post_init__(self) -> None:
        self._set(mean=positive("mean", self.mean))
        self._set(variance=non_negative("variance", self.variance))

    def _no_shape(self, *_: object, **__: object) -> NoReturn:
        example = f"Gamma(mean={self.mean:g}, variance={self.variance:g})"
        raise ValueError(
            f"{self!r} fixes only a mean and a variance. It cannot be sampled, and gives no "
            "probabilities. Choose a whole distribution, such as "
            f"{example if self.variance else f'Deterministic({self.mean:g})'}."
        )

    _sample = _cdf = _pdf = _quantile = _no_shape
