"""An axis: its limits, its ticks, and where along it a number falls.

>>> axis = fit_axis(np.array([0.0, 1.0, 3.0]), limits=(0, 4))
>>> axis.place(np.array([1.0, 3.0])).tolist()
[0.25, 0.75]
>>> [text for _, text in axis.ticks[0]]
['0', '1', '2', '3', '4']
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from qlib.plot.figures import Limits

TickSet = tuple[tuple[float, str], ...]  # (share of the way along the axis, text)

_FAR = 50.0  # in axis lengths: anything farther out is brought in to here
_MOST_TICKS = 13
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Axis:
    """The limits of an axis, and sets of ticks from the fullest to the sparsest.

    A drawing takes the first set for which it has room.
    """

    low: float
    high: float
    log: bool
    ticks: tuple[TickSet, ...] = ()

    def place(self, values: np.ndarray) -> np.ndarray:
        """Return how far along the axis each value is: 0 at one limit and 1 at the other."""
        low, high = self.low, self.high
        if self.log:
            with np.errstate(divide="ignore"):
                values = np.log10(np.maximum(values, 0))
            low, high = math.log10(low), math.log10(high)
        return np.clip((values - low) / (high - low), -_FAR, _FAR)


def fit_axis(
    data: np.ndarray,
    *,
    limits: Limits = (None, None),
    log: bool = False,
    ticks: Sequence[tuple[float, str | None]] | None = None,
    margin: float = 0.0,
    upright: bool = False,
    counts: bool | None = None,
) -> Axis:
    """Return an axis that holds the data.

    An end that is not given lies beyond the data by ``margin``, a share of their range. An upright
    axis starts from zero unless that would squash the data. An axis of ``counts`` has its ticks at
    whole numbers; by default that is an axis whose data are all whole.
    """
    data = data[np.isfinite(data) & ((data > 0) | (not log))]
    if counts is None:
        counts = bool(np.all(data == np.round(data))) and len(np.unique(data)) > 1
    if ticks:
        data = np.append(data, [at for at, _ in ticks if at > 0 or not log])
    axis = Axis(*_ends(data, limits, log, margin, upright), log)

    def tick_set(pairs: Sequence[tuple[float, str | None]]) -> TickSet:
        places = axis.place(np.array([at for at, _ in pairs], dtype=float))
        powers = log and not all(0.99e-4 <= at < 1e6 for at, _ in pairs)
        return tuple(
            (round(float(place), 5), _tick_text(at, powers) if text is None else text)
            for place, (at, text) in sorted(zip(places, pairs, strict=True), key=lambda p: p[0])
            if -1e-9 <= place <= 1 + 1e-9
        )

    if ticks is None:
        low, high = sorted([axis.low, axis.high])
        found = _log_ticks(low, high) if log else _round_ticks(low, high, counts)
        sets = [tick_set([(at, None) for at in values]) for values in found]
        sets = [s for s in sets if 2 <= len(s) <= _MOST_TICKS] or [
            tick_set([(low, None), (high, None)])
        ]
    else:
        sets = [tick_set(ticks)]
        if not any(c.isalpha() for _, text in sets[0] for c in text):  # names are never dropped
            sets += [sets[0][::n] for n in (2, 3, 5, 10, 20) if n < len(sets[0])]
    return replace(axis, ticks=tuple(dict.fromkeys(sets)))


def _ends(
    data: np.ndarray, limits: Limits, log: bool, margin: float, upright: bool
) -> tuple[float, float]:
    first, last = limits
    if first is not None and last is not None:
        return first, last
    if first is not None:
        data = np.append(data[data >= first], first)
    if last is not None:
        data = np.append(data[data <= last], last)
    scaled = np.log10(data) if log else data
    low, high = (float(scaled.min()), float(scaled.max())) if len(data) else (0.0, 1.0)
    if upright and not log and first is None and (0 < low <= high / 2 or 0 < low == high):
        low = 0.0
    if high - low <= 1e-9 * abs(high):
        below = above = max(abs(high) / 2, 1.0)
    else:
        below = above = margin * (high - low)
    if low == 0 and not log and last != 0 and (upright or high == 0):
        below = 0.0
    low, high = low - below, high + above
    if log:
        low, high = 10**low, 10**high
    return low if first is None else first, high if last is None else last


def _round_ticks(low: float, high: float, counts: bool) -> Iterator[list[float]]:
    power = math.floor(math.log10((high - low) / _MOST_TICKS))
    for step in (m * 10.0**p for p in range(power, power + 3) for m in (1, 2, 5)):
        if step >= 1 or not counts or high - low <= 1:
            multiples = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
            yield [k * step for k in multiples]


def _log_ticks(low: float, high: float) -> Iterator[list[float]]:
    if high / low < 8:
        yield from _round_ticks(low, high, counts=False)
        return
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high) + 1e-9) + 1)
    if high / low <= 2000:
        yield [m * 10.0**p for p in powers for m in (1, 2, 5)]
        yield [m * 10.0**p for p in powers for m in (1, 3)]
    for stride in (1, 2, 3, 5, 10, 20, 50):
        yield [10.0**p for p in powers if p % stride == 0 and 10.0**p >= 0.999 * low]


def _tick_text(value: float, as_power: bool) -> str:
    size = abs(value)
    if size in (0, 1) or (0.99e-4 <= size < 1e8 and not as_power):
        text = f"{value + 0.0:,.10g}" if size >= 1e4 else f"{value + 0.0:.10g}"
    else:
        digits, power = f"{value:.6e}".split("e")
        text = f"{float(digits):g}×10{str(int(power)).translate(_SUPERSCRIPT)}".removeprefix("1×")
    return text.replace("-", "−")
