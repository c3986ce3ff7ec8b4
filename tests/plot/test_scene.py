"""Where marks land, and which ticks, colours and legends they get."""

from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose

from qlib.plot import Area, Bars, Boxes, HLine, Line, Panels, Plot, Points, Steps, Text, palette
from qlib.plot.scene import compose

UNIT = {"xlim": (0, 1), "ylim": (0, 1)}


def panel(*marks, **options):
    return compose(Plot(*marks, **options)).panels[0]


def texts(ticks):
    return [text for _, text in ticks[0]]


def test_the_filled_region_of_a_staircase_has_its_area():
    steps = Steps([0, 5, 6, 8, 10], [1, 0, 2, 1], fill=True)
    x, y = panel(steps, xlim=(0, 10), ylim=(0, 2)).shapes[0].columns
    shoelace = abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
    assert shoelace * 10 * 2 == pytest.approx(5 + 0 + 4 + 2)


def test_counts_get_whole_ticks_and_other_data_do_not():
    assert texts(panel(Steps([0, 0.5, 2], [1, 2])).yticks) == ["0", "1", "2"]
    assert texts(panel(Steps([0, 0.5, 2], [0, 1])).yticks) == ["0", "1"]
    assert texts(panel(Bars([0, 1], [0.5, 0.2])).xticks) == ["0", "1"]
    assert "0.2" in texts(panel(Line([0, 1], [0.1, 1.9])).yticks)
    assert "0.2" in texts(panel(Line([0, 1], [0, 1]), **UNIT).yticks)


def test_every_tick_is_where_its_number_is():
    rng = np.random.default_rng(1)
    for _ in range(200):
        scale = 10 ** rng.uniform(-2, 6)
        low = rng.uniform(-1, 1) * scale
        high = low + rng.uniform(0.1, 1) * scale
        for ticks in panel(xlim=(low, high)).xticks:
            assert 2 <= len(ticks) <= 13
            for at, text in ticks:
                value = float(text.replace("−", "-").replace(",", ""))
                assert (value - low) / (high - low) == pytest.approx(at, abs=1e-4)


def test_a_log_axis_spaces_decades_evenly_and_leaves_out_zero():
    drawn = panel(Line([0, 1, 2, 3], [1, 10, 100, 0]), ylog=True, ylim=(1, 100))
    assert_allclose(drawn.shapes[0].columns[1], [0, 0.5, 1])
    assert texts(drawn.yticks) == ["1", "2", "5", "10", "20", "50", "100"]
    assert texts(panel(ylog=True, ylim=(1e-6, 1e-2)).yticks)[:2] == ["10⁻⁶", "10⁻⁵"]


def test_nan_and_infinity_part_a_line():
    line = Line(range(8), [0, 1, np.nan, 1, 0, np.inf, 1, 1])
    x = panel(line, xlim=(0, 1e1)).shapes[0].columns[0]
    assert_allclose(x * 10, [0, 1, np.nan, 3, 4, np.nan, 6, 7])


def test_boxes_are_cut_at_the_limits_and_keep_their_own_colour_and_text():
    boxes = Boxes([-2, 0.5], [-1, 3], -np.inf, 0.5, color=["red", "sky"], text=["a", "b"])
    (shape,) = panel(boxes, **UNIT).shapes
    assert_allclose(np.ravel(shape.columns), [0.5, 0, 1, 0.5])
    assert (shape.colors, shape.texts) == (("sky",), ("b",))


def test_points_beyond_the_limits_are_not_drawn():
    assert panel(Points([0, 1, 2], 0.5), **UNIT).shapes[0].columns[0].tolist() == [0, 1]


def test_limits_can_run_backwards():
    assert panel(Points(0.5, 1), xlim=(0, 1), ylim=(4, 0)).shapes[0].columns[1] == 0.75


def test_y_is_fitted_to_what_can_be_seen():
    assert texts(panel(Line([0, 1, 2, 3], [1, 4, 500, 900]), xlim=(0, 1)).yticks)[-1] == "4"


def test_bars_stand_side_by_side_round_their_name():
    drawn = panel(Bars(["a", "b"], 1), Bars(["b", "a"], 2))
    first, second = drawn.shapes
    assert texts(drawn.xticks) == ["a", "b"]
    assert_allclose(first.columns[2], [at for at, _ in drawn.xticks[0]])
    assert_allclose(second.columns[0], first.columns[2][::-1])


def test_a_long_line_is_thinned_without_losing_a_spike():
    y = np.full(200_000, 0.5)
    y[[777, 150_001]] = 1, 0
    kept = panel(Line(np.linspace(0, 1, len(y)), y), **UNIT).shapes[0].columns[1]
    assert len(kept) <= 4004
    assert (kept.min(), kept.max()) == (0, 1)


def test_marks_take_unused_colours_and_equal_labels_share_an_entry():
    drawn = panel(Line(0, 0, label="a"), Points(0, 0, label="a", color=0), HLine(0, label="b"))
    assert [shape.colors for shape in drawn.shapes] == [("orange",), ("blue",), ("grey",)]
    assert [(label, len(keys)) for label, keys in drawn.legend] == [("a", 2), ("b", 1)]


def test_shared_x_holds_both_plots_and_is_labelled_once():
    plots = Plot(Line([0, 5], 1), x="time"), Plot(Line([5, 10], 1))
    top, bottom = compose(Panels(*plots, share_x=True)).panels
    assert_allclose(top.shapes[0].columns[0], [0, 0.5])
    assert (top.xlabel, bottom.xlabel) == ("", "time")


@pytest.mark.parametrize("values", [[], [0], [3, 3], [np.nan], [-2, -1], [1e-300, 1e-299], [1e15]])
@pytest.mark.parametrize("log", [False, True])
def test_awkward_data_still_get_axes(values, log):
    kinds = Line, Steps, Area, Bars, Points
    marks = [kind(values, values) for kind in kinds], Text(values, values, "a"), HLine(values)
    drawn = panel(*marks, xlog=log, ylog=log)
    assert len(drawn.xticks[0]) >= 2 and len(drawn.yticks[0]) >= 2


@pytest.mark.parametrize("dark", [False, True])
def test_words_can_be_read_in_every_colour(dark):
    theme = palette.theme(dark)
    assert palette.contrast(theme["muted"], theme["paper"]) >= 4.5
    for name in palette.COLORS:
        assert palette.contrast(theme[f"text-{name}"], theme["paper"]) >= 4.5
        assert palette.contrast(theme[f"on-{name}"], theme[name]) >= 4.5


# Machado, Oliveira and Fernandes (2009): what is seen without red cones, and without green ones.
PROTAN = [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]]
DEUTAN = [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]]


@pytest.mark.parametrize("dark", [False, True])
@pytest.mark.parametrize("eye", [np.eye(3), PROTAN, DEUTAN])
def test_the_eight_fills_differ_for_colour_blind_readers(dark, eye):
    def cielab(name):
        rgb = (np.array(list(bytes.fromhex(palette.theme(dark)[name][1:]))) / 255) ** 2.2
        to_xyz = [[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]]
        x, y, z = np.cbrt(to_xyz @ np.clip(eye @ rgb, 0.001, 1))
        return np.array([116 * y, 500 * (x - y), 200 * (y - z)])

    for one, other in combinations(palette.CYCLE, 2):
        assert np.linalg.norm(cielab(one) - cielab(other)) > 14, (one, other)
