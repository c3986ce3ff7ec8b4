"""A mean and a variance, with no shape.

"About half an hour, give or take a quarter" is often all that is known of a repair. It is enough
for a mean wait, though not for a simulation.
"""

from dataclasses import dataclass
from typing import NoReturn

from qlib._checks import non_negative, positive
from qlib.distributions.base import Distribution, by_name


@by_name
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

    @property
    def _stand_in(self) -> str:
        """A whole distribution with these moments, as a message suggests it."""
        if self.variance:
            return f"Gamma(mean={self.mean:g}, variance={self.variance:g})"
        return f"Deterministic({self.mean:g})"

    def _no_shape(self, *_: object, **__: object) -> NoReturn:
        raise ValueError(
            f"{self!r} fixes only a mean and a variance. It cannot be sampled, and gives no "
            f"probabilities. Choose a whole distribution, such as {self._stand_in}."
        )

    _sample = _cdf = _pdf = _quantile = _no_shape
