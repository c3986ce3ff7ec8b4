"""Boxes and arrows that have been laid out, as SVG in the colour of the page's own text."""

import math
from html import escape

from qlib.plot.network_layout import LABEL_SIZE, Arrow, Box, Point
from qlib.plot.palette import COLORS

NAME_SIZE = 13
LINE_HEIGHT = 16
SYMBOL_WIDTH = 46  # the room at the left of a box for its waiting line and servers

_SERVER, _FEEDBACK = COLORS["blue"][1], COLORS["red"][1]  # these show on white and on black
_MARGIN = 5
_BEND = 7


def svg(boxes: list[Box], arrows: list[Arrow], description: str) -> str:
    """Return an ``<svg>`` element that shrinks to fit its column."""
    points = [point for arrow in arrows for point in arrow.points]
    points += [(b.x + k * b.width, b.y + k * b.height) for b in boxes for k in (0, 1)]
    xs, ys = zip(*points, strict=True)
    half = math.ceil(max(map(abs, xs))) + _MARGIN
    top, height = math.floor(min(ys)) - _MARGIN, math.ceil(max(ys) - min(ys)) + 2 * _MARGIN + 1
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{escape(description)}" '
        f'viewBox="{-half} {top} {2 * half} {height}" width="{2 * half}" height="{height}" '
        f'font-family="Helvetica, Arial, sans-serif" font-size="{LABEL_SIZE}" fill="currentColor" '
        'style="display:block;margin:0 auto;max-width:100%;height:auto">'
        + "".join([*map(_arrow, arrows), *map(_box, boxes)])
        + "</svg>"
    )


def _at(x: float, y: float) -> str:
    return f"{x:.1f} {y:.1f}"


def _text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}"{style}>{escape(words)}</text>'


def _arrow(arrow: Arrow) -> str:
    """Corners are round, so lines that merge look different from lines that only cross."""

    def towards(corner: Point, other: Point) -> str:
        share = min(_BEND / (math.dist(corner, other) or 1), 0.5)
        return _at(*(a + share * (b - a) for a, b in zip(corner, other, strict=True)))

    points, color = arrow.points, _FEEDBACK if arrow.goes_back else "currentColor"
    (x0, y0), (x, y) = points[0], points[-1]
    bends = "".join(
        f"L{towards(corner, before)}Q{_at(*corner)} {towards(corner, after)}"
        for before, corner, after in zip(points, points[1:], points[2:], strict=False)
    )
    return (
        f'<path class="route" d="M{_at(x0, y0)}{bends}L{_at(x, y - 7)}" fill="none" '
        f'stroke="{color}" stroke-width="1.4"/><path d="M{_at(x, y)}l-4 -9h8z" fill="{color}"/>'
        + (_text(x0 + 4, y0 + 15, arrow.label) if arrow.label else "")
    )


def _box(box: Box) -> str:
    plain = not box.servers
    parts = [
        f'<rect x="{box.x:.1f}" y="{box.y:.1f}" width="{box.width:.1f}" height="{box.height:.1f}" '
        f'rx="{12 if plain else 6}" fill-opacity="{0 if plain else 0.05}" stroke="currentColor" '
        'stroke-opacity="0.5"/>'
    ]
    x, anchor = box.middle, ' text-anchor="middle"'
    if not plain:
        x, anchor = box.x + SYMBOL_WIDTH, ""
        parts.append(_symbol(box.x + SYMBOL_WIDTH / 2, box.y + box.height / 2, box.servers))
    lines = [(line, f' font-size="{NAME_SIZE}" font-weight="bold"') for line in box.name]
    lines += [(line, "") for line in box.details]
    y = box.y + (box.height - LINE_HEIGHT * len(lines)) / 2 + 12
    parts += [
        _text(x, y + k * LINE_HEIGHT, s, anchor + style) for k, (s, style) in enumerate(lines)
    ]
    return "".join(parts)


def _symbol(x: float, y: float, servers: float) -> str:
    """Draw a waiting line above its servers. Dots stand for more servers than fit."""
    shown = int(min(servers, 3))
    radius = {1: 7.5, 2: 6.5, 3: 5}[shown]
    line = ""
    if servers < math.inf:
        line = (
            f'<path d="M{_at(x - 9, y - 21)}v23h18v-23m0 7h-18m0 5.3h18m0 5.3h-18" fill="none" '
            'stroke="currentColor" stroke-width="1.2"/>'
        )
        y += 13
    places = [x + (k - (shown - 1) / 2) * (2 * radius + 2) for k in range(shown)]
    circles = [(place, radius) for place in places]
    if servers > 3:
        circles = [(x - 13, radius), (x + 13, radius), *((x + k, 1) for k in (-4, 0, 4))]
    return line + "".join(
        f'<circle cx="{cx:.1f}" cy="{y:.1f}" r="{r}" fill="{_SERVER}"/>' for cx, r in circles
    )
