import numpy as np
import pytest

from qlib.plot import Line, Points, Text, state_diagram


def marks(plot, kind):
    return [mark for mark in plot.marks if isinstance(mark, kind)]


def words(plot):
    """What is written above, on and below the row, by its place along the row."""
    rows = {1: {}, 0: {}, -1: {}}
    for mark in marks(plot, Text):
        for x, y, text in zip(mark.x, mark.y, mark.text, strict=True):
            rows[np.sign(y)][x] = text
    return rows[1], rows[0], rows[-1]


def test_each_rate_stands_between_its_two_states():
    plot = state_diagram(["2λ", "λ"], ["μ", "2μ"])
    assert words(plot) == ({0.5: "2λ", 1.5: "λ"}, {0: "0", 1: "1", 2: "2"}, {0.5: "μ", 1.5: "2μ"})
    assert list(marks(plot, Points)[0].x) == [0, 1, 2]


def test_arrows_above_point_right_and_arrows_below_point_left():
    arrows = set()
    for line in marks(state_diagram([1, 2], [3, 4]), Line):
        tail, tip = line.x[0], line.x[-2]  # the head is the last three points
        arrows.add((round(tail), round(tip), "above" if line.y[0] > 0 else "below"))
    assert arrows == {(0, 1, "above"), (1, 2, "above"), (1, 0, "below"), (2, 1, "below")}


def test_an_endless_chain_ends_in_dots_without_a_ring():
    plot = state_diagram(["λ"] * 2, ["μ"] * 2, endless=True)
    assert words(plot)[1] == {0: "0", 1: "1", 2: "…"}
    assert list(marks(plot, Points)[0].x) == [0, 1]


def test_numbers_are_rounded_and_may_come_from_any_sequence():
    above, _, below = words(state_diagram(np.array([1 / 3, 0.5]), (n for n in [3, 6])))
    assert [*above.values(), *below.values()] == ["0.3333", "0.5", "3", "6"]


def test_alternative_text_lists_the_rates_unless_it_is_given():
    assert state_diagram(["λ"], ["μ"]).alt == "States 0 to 1 in a row. Rates up: λ. Rates down: μ."
    assert state_diagram(["λ"], ["μ"], alt="On and off.").alt == "On and off."


def test_it_can_be_drawn(tmp_path):
    state_diagram(["λ_0"], ["μ_1"]).save(tmp_path / "chain.png")
    assert (tmp_path / "chain.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("up", "down", "error", "message"),
    [
        (["λ"] * 3, ["μ"] * 2, ValueError, "have 3 and 2 rates"),
        ([], [], ValueError, "up is empty"),
        ("2λ", ["μ", "μ"], TypeError, "up must be a list"),
        (["λ"], 3, TypeError, "down must be a list"),
        ({0: "λ"}, ["μ"], TypeError, "up must be a list"),
    ],
)
def test_bad_rates_are_refused(up, down, error, message):
    with pytest.raises(error, match=message):
        state_diagram(up, down)
