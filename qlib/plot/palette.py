"""The book's colours. Every drawing, in a notebook or on the site, takes them from here.

The first seven follow the hues of Okabe and Ito's palette for colour-blind readers. A colour is
given by its name or by a number, and numbers wrap round, so customer ``i`` can have colour ``i``.

>>> color_name(0), color_name(9), color_name("grey")
('blue', 'orange', 'grey')
"""

from functools import cache
from numbers import Integral

# name: (on a light page, on a dark page)
COLORS = {
    "blue": ("#0072b2", "#4aa3e8"),
    "orange": ("#e69500", "#f2a93b"),
    "green": ("#009e73", "#1fb389"),
    "red": ("#c94a08", "#e5602b"),
    "pink": ("#d585b5", "#eba3c8"),
    "sky": ("#6cc3f0", "#b0e4ff"),
    "yellow": ("#ecd63f", "#f5ec70"),
    "purple": ("#46287f", "#7650c9"),
    "grey": ("#8a929c", "#8b949f"),
    "ink": ("#222832", "#dfe4ea"),
}
CYCLE = tuple(COLORS)[:8]

# Everything in a picture that is not data.
FURNITURE = {
    "paper": ("#ffffff", "#14181e"),
    "grid": ("#e6e9ed", "#2b323c"),
    "axis": ("#9aa2ac", "#66707c"),
    "muted": ("#555e6a", "#a6afba"),
}


def color_name(color: object) -> str:
    """Return the palette's name for a colour given by name or by number."""
    if isinstance(color, Integral):
        return CYCLE[int(color) % len(CYCLE)]
    if isinstance(color, str) and (name := color.replace("gray", "grey")) in COLORS:
        return str(name)
    raise ValueError(f"color is {color!r}; give a whole number or one of {', '.join(COLORS)}.")


def _channels(color: str) -> list[int]:
    return list(bytes.fromhex(color[1:]))


def contrast(one: str, other: str) -> float:
    """Return the contrast ratio of two colours, as WCAG defines it.

    >>> round(contrast("#000000", "#ffffff"))
    21
    """

    def luminance(color: str) -> float:
        shares = [channel / 255 for channel in _channels(color)]
        r, g, b = (s / 12.92 if s <= 0.04045 else ((s + 0.055) / 1.055) ** 2.4 for s in shares)
        return 0.2126 * r + 0.7152 * g + 0.0722 * b

    darker, lighter = sorted([luminance(one), luminance(other)])
    return (lighter + 0.05) / (darker + 0.05)


@cache
def theme(dark: bool = False) -> dict[str, str]:
    """Return every colour of the light or the dark theme.

    Beside ``"blue"`` it has ``"text-blue"``, a blue in which words can be read on the page, and
    ``"on-blue"``, for words on a blue box.
    """
    colors = {name: pair[dark] for name, pair in (COLORS | FURNITURE).items()}
    for name in COLORS:
        legible = colors[name]
        while contrast(legible, colors["paper"]) < 4.6:
            nearer_ink = (round(0.95 * c + 0.05 * 255 * dark) for c in _channels(legible))
            legible = "#" + bytes(nearer_ink).hex()
        colors[f"text-{name}"] = legible
        colors[f"on-{name}"] = max("#ffffff", "#0b0e12", key=lambda c: contrast(c, colors[name]))
    return colors
