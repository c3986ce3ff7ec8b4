"""Where the boxes and arrows of a network diagram go.

Boxes stand in rows, in the order in which customers meet them. Every arrow leaves the bottom of a
box and enters the top of another. Between two rows there is first a band for the arrows' labels,
where lines run only downwards, and then a band where they run across. An arrow that skips a row
goes down a lane on the left, and one that goes back climbs a lane on the right. So no line can run
through a box or a label, however many arrows there are.
"""

import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field

LABEL_SIZE = 12

_ROW_WIDTH = 300  # a wider row is split in two, for the sake of phones
_GAP = 14  # between boxes in a row
_INSET = 10  # arrows keep this far from a box's corners
_LABEL_BAND = 24
_SPACING = 10  # between parallel lines

Point = tuple[float, float]


@dataclass(eq=False)
class Box:
    """A node, at its least size. `lay_out` may widen it, and sets its top left corner."""

    kind: str
    name: list[str]
    details: list[str]
    width: float
    height: float
    servers: float = 0
    row: int = 0
    x: float = 0
    y: float = 0

    @property
    def middle(self) -> float:
        return self.x + self.width / 2


@dataclass(eq=False)
class Arrow:
    """An edge. `lay_out` sets its corners; the label goes just right of and below the first."""

    source: Box
    target: Box
    label: str
    port: float = 0  # where it leaves the source
    points: list[Point] = field(default_factory=list)

    @property
    def goes_back(self) -> bool:
        return self.target.row <= self.source.row

    @property
    def needs_lane(self) -> bool:
        return self.target.row != self.source.row + 1

    @property
    def room(self) -> float:
        return text_width(self.label, LABEL_SIZE) + 11


@dataclass(eq=False)
class _Bundle:
    """The arrows that reach one box from one direction. They merge, and share one head."""

    target: Box
    goes_back: bool
    arrows: list[Arrow] = field(default_factory=list)
    lane: float | None = None
    entry: float = 0
    track: dict[int, float] = field(default_factory=dict)  # its level in the band above each row


def text_width(text: str, size: float) -> float:
    """Estimate the width of some text in a sans-serif font, erring on the wide side."""

    def share(letter: str) -> float:
        if letter in "mwMW@%" or unicodedata.east_asian_width(letter) in "WF":
            return 1.0
        return 0.32 if letter in "ijl.,:;' " else 0.76 if letter.isupper() else 0.59

    return size * sum(map(share, text))


def lay_out(boxes: list[Box], arrows: list[Arrow]) -> None:
    """Place the boxes and route the arrows. The first box goes on top; x = 0 is the middle."""
    for box in boxes:
        rooms = [arrow.room for arrow in arrows if arrow.source is box]
        # A lone arrow leaves from the middle, so its label has only half the width.
        box.width = max(box.width, 2 * rooms[0] if len(rooms) == 1 else sum(rooms) + _INSET)
    rows = _rows(boxes, arrows)
    for number, row in enumerate(rows):
        x = -_width(row) / 2
        for box in row:
            box.row, box.x, box.height = number, x, max(other.height for other in row)
            x += box.width + _GAP

    bundles: dict[tuple[Box, bool], _Bundle] = {}
    for arrow in arrows:
        key = arrow.target, arrow.goes_back
        bundles.setdefault(key, _Bundle(*key)).arrows.append(arrow)
    bundle_of = {arrow: bundle for bundle in bundles.values() for arrow in bundle.arrows}
    _choose_lanes(list(bundles.values()), max(map(_width, rows)) / 2 + 4)
    for box in boxes:
        _choose_ports(box, [arrow for arrow in arrows if arrow.source is box], bundle_of)

    y = 0.0
    for number, row in enumerate([*rows, []]):
        y = _fill_band(number, y, list(bundles.values()))
        for box in row:
            box.y = y
        y += row[0].height if row else 0
    for arrow, bundle in bundle_of.items():
        arrow.points = _corners(arrow, bundle)


def _width(row: list[Box]) -> float:
    return sum(box.width for box in row) + _GAP * (len(row) - 1)


def _rows(boxes: list[Box], arrows: list[Arrow]) -> list[list[Box]]:
    """Put each box below all that lead to it, leaving aside the arrows that close a loop."""
    targets = {box: [a.target for a in arrows if a.source is box] for box in boxes}
    finished: list[Box] = []
    seen: set[Box] = set()

    def visit(box: Box) -> None:
        if box not in seen:
            seen.add(box)
            for target in targets[box]:
                visit(target)
            finished.append(box)

    for box in boxes:
        visit(box)
    order = finished[::-1]  # now only an arrow that closes a loop points to an earlier box
    depth = {box: int(box is not boxes[0]) for box in boxes}
    for place, box in enumerate(order):
        for target in set(targets[box]) & set(order[place + 1 :]) - {boxes[0]}:
            depth[target] = max(depth[target], depth[box] + 1)

    layers = defaultdict(list)
    for box in boxes:
        layers[len(boxes) if box.kind == "sink" else depth[box]].append(box)
    rows: list[list[Box]] = []
    for _, layer in sorted(layers.items()):
        above = rows[-1] if rows else []
        layer.sort(key=lambda box: [k for k, b in enumerate(above) if box in targets[b]])
        rows.append([])
        for box in layer:
            if rows[-1] and _width([*rows[-1], box]) > _ROW_WIDTH:
                rows.append([])
            rows[-1].append(box)
    return rows


def _choose_lanes(bundles: list[_Bundle], edge: float) -> None:
    """Give the inner lanes to the short trips. Trips that pass no band in common share a lane."""
    trips = {}
    for bundle in bundles:
        if bands := [arrow.source.row + 1 for arrow in bundle.arrows if arrow.needs_lane]:
            bands.append(bundle.target.row)
            trips[bundle] = set(range(min(bands), max(bands) + 1))
    taken: dict[float, set[int]] = defaultdict(set)
    for bundle in sorted(trips, key=lambda bundle: len(trips[bundle])):
        side = 1 if bundle.goes_back else -1
        lane = side * (edge + _SPACING)
        while taken[lane] & trips[bundle]:
            lane += side * _SPACING
        taken[lane] |= trips[bundle]
        bundle.lane = lane


def _choose_ports(box: Box, arrows: list[Arrow], bundle_of: dict[Arrow, _Bundle]) -> None:
    """Spread arrows along the bottom of a box, in the order that makes them cross least."""

    def place(arrow: Arrow) -> tuple[int, float]:
        if not arrow.needs_lane:
            return 0, arrow.target.middle
        return (1 if arrow.goes_back else -1), -(bundle_of[arrow].lane or 0)

    if not arrows:
        return
    arrows.sort(key=place)
    spare = box.width - _INSET - sum(arrow.room for arrow in arrows)
    extra = min(spare / len(arrows), 12)
    x = 0.0
    for arrow in arrows:
        arrow.port, x = x, x + arrow.room + extra
    down = [arrow.port for arrow in arrows if not arrow.needs_lane] or [arrows[0].port]
    shift = box.middle - (down[0] + down[-1]) / 2
    shift = max(box.x + _INSET, min(shift, box.x + box.width - (x - extra)))
    for arrow in arrows:
        arrow.port += shift


def _fill_band(row: int, top: float, bundles: list[_Bundle]) -> float:
    """Give a level to each bundle that crosses the band above a row; return the band's bottom."""
    ports = {b: [a.port for a in b.arrows if a.source.row == row - 1] for b in bundles}
    entering = [bundle for bundle in bundles if bundle.target.row == row]
    in_use = [x for each in ports.values() for x in each]
    for bundle in sorted(entering, key=lambda bundle: bundle.goes_back):
        bundle.entry = _choose_entry(bundle, ports[bundle], in_use)
        in_use.append(bundle.entry)

    passing = [bundle for bundle in bundles if ports[bundle] and bundle not in entering]
    passing.sort(key=lambda bundle: abs(bundle.lane or 0))
    entering.sort(key=lambda bundle: (not ports[bundle], bundle.target.middle))
    first = top + (_LABEL_BAND if row else 0)
    lines: list[tuple[float, float, float]] = []
    for bundle in passing + entering:
        xs = ports[bundle] + [bundle.entry] * (bundle in entering)
        xs += [] if bundle.lane is None else [bundle.lane]
        left, right = min(xs), max(xs)
        beside = [y for a, b, y in lines if a < right + _SPACING and left < b + _SPACING]
        bundle.track[row] = max(beside, default=first - _SPACING) + _SPACING
        if left < right:
            lines.append((left, right, bundle.track[row]))
    return max((y + 18 for _, _, y in lines), default=first + 10)


def _choose_entry(bundle: _Bundle, ports: list[float], in_use: list[float]) -> float:
    """Enter straight below a port if possible, or else clear of every other upright line."""
    box = bundle.target
    reach = box.width / 2 - _INSET
    if straight := [x for x in ports if abs(x - box.middle) <= reach]:
        return min(straight, key=lambda x: abs(x - box.middle))
    wanted = box.middle + (reach / 2 if bundle.goes_back else 0)
    places = [box.middle + step for step in range(-int(reach), int(reach) + 1)]
    return max(
        places, key=lambda x: (min([12, *(abs(x - other) for other in in_use)]), -abs(x - wanted))
    )


def _corners(arrow: Arrow, bundle: _Bundle) -> list[Point]:
    source, target = arrow.source, arrow.target
    start, end = (arrow.port, source.y + source.height), (bundle.entry, target.y)
    below, above = bundle.track[source.row + 1], bundle.track[target.row]
    if arrow.needs_lane and bundle.lane is not None:
        lane = [(bundle.lane, below), (bundle.lane, above)]
        return [start, (arrow.port, below), *lane, (bundle.entry, above), end]
    if arrow.port == bundle.entry:
        return [start, end]
    return [start, (arrow.port, below), (bundle.entry, below), end]
