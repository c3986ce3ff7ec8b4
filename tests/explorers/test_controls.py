import math

import numpy as np
import pytest

from qlib.explorers import Menu, Slider


def test_steps_land_on_the_numbers_that_one_would_type():
    slider = Slider("ρ", low=-0.3, high=1.2, step=0.1, default=0.1 + 0.2)
    assert slider.values == tuple(k / 10 for k in range(-3, 13))
    assert slider.default == 0.3
    assert Slider("ρ", np.arange(0.1, 0.45, 0.1)).values == (0.1, 0.2, 0.3, 0.4)


def test_whole_numbers_stay_ints_and_thirds_stay_exact():
    assert {type(v) for v in Slider("c", low=1, high=5, step=2).values} == {int}
    assert {type(v) for v in Slider("c", np.arange(3)).values} == {int}
    assert Slider("ρ", [1 / 3, math.inf]).values == (1 / 3, math.inf)


def test_a_default_is_a_value_or_its_text():
    options = {"none": None, "three": 3, "many": math.inf}
    assert [Menu("room", options, default=d).default for d in (None, 3, "many")] == [
        *options.values()
    ]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Slider("c"), "either values, or low and high"),
        (lambda: Slider("c", [1, 2], step=1), "either values"),
        (lambda: Slider("c", 5), "list or a dict"),
        (lambda: Slider("c", low=0, high=1, step=0.3), "do not lead from 0 to 1"),
        (lambda: Slider("c", low=2, high=1), "do not lead"),
        (lambda: Slider("c", low=0, high=1e12), "10000"),
        (lambda: Slider("c", low=0, high=1, step=0), "step"),
        (lambda: Slider("c", [1, 2], default=3), "one of 1, 2"),
        (lambda: Slider("c", [1, 2], glide=True), "play"),
        (lambda: Slider("c", [1, 2], play=-1), "play"),
        (lambda: Slider("c", [1, 1]), "twice"),
        (lambda: Menu("c", ["a"]), "at least two"),
        (lambda: Menu(" ", ["a", "b"]), "label"),
    ],
)
def test_bad_input_is_named(make, words):
    with pytest.raises((TypeError, ValueError), match=words):
        make()
