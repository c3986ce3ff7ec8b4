"""The state diagram of a birth–death chain: a row of states, with a rate on every arrow.

A salon has one chair and room for three. Customers come at 2 an hour, and are served at 3:

>>> state_diagram([2, 2, 2], [3, 3, 3])
<Plot: States 0 to 3 in a row. Rates up: 2, 2, 2. Rates down: 3, 3, 3.>
"""

from collections.abc import Iterable, Mapping, Set

import numpy as np

from qlib._tables import format_value
from qlib.plot.figures import Plot
from qlib.plot.marks import Line, Points, Text

# The arrow from state 0, at (0, 0), to state 1, at (1, 0): an arch, a gap, and then its head.
_FOOT, _TOP = 0.22, 0.36
_ALONG = np.linspace(0, 1, 20)
_ARROW_X = np.append(0.16 + 0.68 * _ALONG, [np.nan, 0.79, 0.84, 0.74])
_ARROW_Y = np.append(_FOOT + (_TOP - _FOOT) * np.sin(np.pi * _ALONG), [np.nan, 0.32, _FOOT, 0.21])


def state_diagram(
    up: Iterable[str | float], down: Iterable[str | float], *, endless: bool = False, alt: str = ""
) -> Plot:
    """Draw the states 0, 1, 2, … of a birth–death chain, with the rates between them.

    Parameters
    ----------
    up : sequence of str or float
        The rates from state 0 to 1, from 1 to 2, and so on. Up to five fit on a phone.
    down : sequence of str or float
        As many rates back: from state 1 to 0, from 2 to 1, and so on.
    endless : bool
        Draw "…" in place of the last state, for a chain that goes on for ever.
    alt : str
        What the picture shows, for a reader who cannot see it. By default it lists the rates.

    Returns
    -------
    Plot

    Examples
    --------
    The M/M/2 queue:

    >>> state_diagram(["λ"] * 3, ["μ", "2μ", "2μ"], endless=True)
    <Plot: An endless row of states, from 0. Rates up: λ, λ, λ. Rates down: μ, 2μ, 2μ.>
    """
    ups, downs = _labels("up", up), _labels("down", down)
    if len(ups) != len(downs):
        raise ValueError(
            f"up and down have {len(ups)} and {len(downs)} rates; "
            "give one of each for every pair of neighbouring states."
        )
    last = len(ups)
    cuts, states = np.arange(last), np.arange(last if endless else last + 1)
    row = "An endless row of states, from 0" if endless else f"States 0 to {last} in a row"
    return Plot(
        [Line(n + _ARROW_X, _ARROW_Y, color="blue", width=1.6) for n in cuts],
        [Line(n + 1 - _ARROW_X, -_ARROW_Y, color="orange", width=1.6) for n in cuts],
        Points(states, 0, marker="ring", size=13, color="ink"),
        Text(np.arange(last + 1), 0, [*cuts, "…" if endless else last]),
        Text(cuts + 0.5, _TOP, ups, side="above"),
        Text(cuts + 0.5, -_TOP, downs, side="below"),
        xlim=(-0.3, last + 0.3),
        ylim=(-0.8, 0.8),
        xticks=[],
        yticks=[],
        height=150,
        aspect=(last + 0.6) / 1.6,  # one scale for x and y, so that the arrows keep their shape
        alt=alt or f"{row}. Rates up: {', '.join(ups)}. Rates down: {', '.join(downs)}.",
    )


def _labels(name: str, rates: Iterable[str | float]) -> list[str]:
    if isinstance(rates, str | Mapping | Set) or not isinstance(rates, Iterable):
        raise TypeError(f'{name} must be a list of rates, such as ["λ", "λ"], not {rates!r}.')
    labels = [format_value(rate) for rate in rates]
    if not labels:
        raise ValueError(f"{name} is empty; give at least one rate.")
    return labels
