import math
from itertools import combinations, pairwise
from xml.etree import ElementTree

import numpy as np
import pytest

from qlib import MM1, ClosedNetwork, Exponential, OpenNetwork, Station, Uniform, diagram
from qlib.plot import network as module
from qlib.plot.network_layout import LABEL_SIZE, text_width


def station(name, rate, servers=1):
    return Station(name, Exponential(rate=rate), servers)


def computer(**options):
    stations = [station("cpu", 20), station("fast disk", 12), station("slow disk", 6)]
    return ClosedNetwork(stations, 20, **options)


SIX = ["triage", "doctor", "x-ray", "lab", "pharmacy", "billing"]
CENTRAL = {
    "cpu": {"cpu": 0.1, "fast disk": 0.6, "slow disk": 0.3},
    "fast disk": {"cpu": 1},
    "slow disk": {"cpu": 1},
}
NETWORKS = {
    "office": OpenNetwork(
        [station("check-in", 15), station("test", 2, 6), station("photo", 7.5, 2)],
        {"check-in": 13},
        {"check-in": {"test": 0.9}, "test": {"photo": 0.8}},
    ),
    "store": OpenNetwork(
        [station("self-service", 6, math.inf), station("clerks", 20, 3), station("cashier", 90)],
        {"self-service": 32, "clerks": 48},
        {"self-service": {"cashier": 1}, "clerks": {"cashier": 1}},
    ),
    "repair": OpenNetwork(
        [station("repair", 3, 2), station("inspection", 8)],
        {"repair": 5},
        {"repair": {"inspection": 1}, "inspection": {"repair": 0.1}},
    ),
    "self loop": OpenNetwork([station("desk", 4)], {"desk": 1}, {"desk": {"desk": 0.25}}),
    "central": computer(routing=CENTRAL),
    "thinking": computer(routing=CENTRAL, think_time=10),
    "visits": computer(visits={"cpu": 10, "fast disk": 6, "slow disk": 3}, think_time=10),
    "six": OpenNetwork(
        [station(name, 9) for name in SIX],
        {"triage": 2},
        {a: {b: 1 / 7 for b in SIX if b != a} for a in SIX},
    ),
}


def random_network(seed):
    rng = np.random.default_rng(seed)
    names = [f"s{k}" + "x" * rng.integers(12) for k in range(rng.integers(1, 9))]
    density = rng.uniform(0.05, 1)
    routing = {a: {b: rng.uniform(0, 0.1) for b in names if rng.random() < density} for a in names}
    arrivals = {name: 1 for name in names if name == names[0] or rng.random() < 0.3}
    return OpenNetwork([station(name, 100) for name in names], arrivals, routing)


def picture(network):
    return ElementTree.fromstring(diagram(network)._repr_html_())[0]


def words(network):
    return [element.text for element in picture(network) if element.tag.endswith("text")]


def overlap(one, other):
    """Tell whether two rectangles (left, top, right, bottom) have more than an edge in common."""
    return all(one[k] < other[k + 2] - 1e-6 and other[k] < one[k + 2] - 1e-6 for k in (0, 1))


@pytest.mark.parametrize("case", [*NETWORKS, *range(40)])
def test_nothing_runs_through_a_box_or_a_label(case, monkeypatch):
    drawn = []
    monkeypatch.setattr(module, "svg", lambda *parts: drawn.extend(parts))
    module.diagram(NETWORKS[case] if case in NETWORKS else random_network(case))
    boxes, arrows, _ = drawn

    solid = [(box.x, box.y, box.x + box.width, box.y + box.height) for box in boxes]
    lines = []
    for arrow in arrows:
        (x, y), (end_x, end_y), target = arrow.points[0], arrow.points[-1], arrow.target
        assert arrow.source.x < x < arrow.source.x + arrow.source.width
        assert target.x < end_x < target.x + target.width and end_y == target.y
        if arrow.label:
            solid.append((x + 4, y + 4, x + 4 + text_width(arrow.label, LABEL_SIZE), y + 18))
        for (x0, y0), (x1, y1) in pairwise(arrow.points):
            lines.append((target, (min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))))
    assert not any(overlap(a, b) for a, b in combinations(solid, 2))
    assert not any(overlap(line, thing) for _, line in lines for thing in solid)

    # Lines to different boxes may cross, but must never run along one another.
    for (one, a), (other, b) in combinations(lines, 2):
        if one is not other and (a[0] == a[2]) == (b[0] == b[2]):
            assert not overlap((a[0] - 2, a[1] - 2, a[2] + 2, a[3] + 2), b)


@pytest.mark.parametrize("name", NETWORKS)
def test_it_fits_a_phone(name):
    assert int(picture(NETWORKS[name]).get("width")) <= 400


def test_the_numbers_are_the_models():
    shown = words(NETWORKS["office"])
    assert {"rate 13", "0.9", "0.1", "0.8", "0.2", "6 servers"} <= set(shown)
    assert [word for word in shown if "ρ" in word] == ["ρ = 0.867", "ρ = 0.975", "ρ = 0.624"]
    assert {"think", "mean time 10", "6 visits"} <= set(words(NETWORKS["visits"]))


def test_the_description_is_the_text_and_the_label():
    shown = diagram(NETWORKS["repair"])
    assert "inspection: 1 server, utilisation 0.694; then to repair (0.1) or the exit" in repr(
        shown
    )
    image = picture(NETWORKS["repair"])
    assert (image.get("role"), image.get("aria-label")) == ("img", shown.alt.replace("\n", " "))


def test_names_stay_text():
    name = '<b>"R&D"</b>'
    assert name in words(OpenNetwork([station(name, 2)], {name: 1}))


def test_a_network_without_formulas_is_drawn_without_utilisations():
    loop = ClosedNetwork([Station("a", Uniform(1, 2))], 3, routing={"a": {"a": 1}})
    assert words(loop) == ["a", "1 server"]


def test_only_networks_are_drawn():
    with pytest.raises(TypeError, match="OpenNetwork or a ClosedNetwork"):
        diagram(MM1(1, 2))
