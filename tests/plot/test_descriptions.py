"""Marks and plots check what they are given, and cannot be changed afterwards."""

import dataclasses

import numpy as np
import pytest

from qlib.plot import Bars, Boxes, HLine, Line, Panels, Plot, Points, Steps, Text, labels


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Line([1, 2, 3], [1, 2]), "x has 3, y has 2"),
        (lambda: Line([1], [1, 2]), "x has 1, y has 2"),
        (lambda: Steps([1, 2, 3, 4], [1, 2]), "x has 4, y has 2"),
        (lambda: Line(["a", "b"], [1, 2]), "Line's x must be numbers"),
        (lambda: Line([[1, 2]], [1, 2]), "shape"),
        (lambda: Line(1, 1, color="teal"), "one of blue, orange"),
        (lambda: Line(1, 1, dash="--"), "dashed"),
        (lambda: Line(1, 1, opacity=2), "from 0 to 1"),
        (lambda: Points(1, 1, low=0), "both low and high"),
        (lambda: Points(1, 1, marker="o"), "circle"),
        (lambda: Boxes([0, 1], 2, 0, 1, color=[1, 2, 3]), "color has 3 entries"),
        (lambda: Text(0, 0, "a", side="north"), "above"),
        (lambda: Plot([1, 2], [3, 4]), "made of marks"),
        (lambda: Plot(x=[1, 2]), "label"),
        (lambda: Plot(xlim=5), "pair"),
        (lambda: Plot(ylim=(1, 1)), "different ends"),
        (lambda: Plot(ylim=(0, 1), ylog=True), "ylim.*above 0"),
        (lambda: Plot(ylim=(0, np.inf)), "finite"),
        (lambda: Plot(height=3), "pixels"),
        (lambda: Plot(readouts=[1]), "dict"),
        (lambda: Panels(Plot()), "two or more"),
        (lambda: Panels(Plot(xlim=(0, 1)), Plot(xlim=(0, 2)), share_x=True), "different xlim"),
        (lambda: Panels(Plot(readouts={"L": 1}), Plot(readouts={"L": 2})), "same label"),
    ],
)
def test_bad_input_is_named(make, words):
    with pytest.raises((TypeError, ValueError), match=words):
        make()


def test_a_mark_keeps_its_own_copy_and_is_frozen():
    y = np.array([1.0, 2.0])
    line = Line([0, 1], y)
    y[0] = 9
    assert line.y[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        line.y[0] = 9
    with pytest.raises(dataclasses.FrozenInstanceError):
        Plot(line).title = "new"


def test_lists_of_marks_are_unpacked_and_none_is_skipped():
    assert len(Plot([HLine(1), None, [HLine(2)]], None, Bars(0, 1)).marks) == 3


def test_readouts_are_formatted_and_gathered_from_panels():
    top = Plot(readouts={"L": np.array(2 / 3), "W": np.nan}, note="One.")
    both = Panels(top, Plot(), readouts={"n": np.int64(1564)}, note="Two.")
    assert dict(both.readouts) == {"L": "0.6667", "W": "–", "n": "1564"}
    assert both.note == "One. Two."


@pytest.mark.parametrize(
    ("label", "html"),
    [
        ("L_q", "L<sub>q</sub>"),
        ("C_s²", "C<sub>s</sub>²"),
        ("P_10 + λ_e", "P<sub>10</sub> + λ<sub>e</sub>"),
        ("P_{n+1}", "P<sub>n+1</sub>"),
        ("p_wait and _x", "p_wait and _x"),
        ("<b>_{<i>}", "&lt;b&gt;<sub>&lt;i&gt;</sub>"),
    ],
)
def test_subscripts(label, html):
    assert labels.html(label) == html
