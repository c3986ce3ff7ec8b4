"""Traces small enough to measure by hand."""

import math
import pickle

import numpy as np
import pytest
from pytest import approx

from qlib import Trace

NAN = math.nan


@pytest.fixture
def five():
    return Trace([0, 3, 5, 7, 16], [0, 3, 8, 10, 16], [2, 8, 10, 14, 20], servers=1)


def test_measures_are_plain_floats(five):
    expected = {
        **{"L": 1.15, "Lq": 0.3, "W": 4.6, "Wq": 1.2, "utilization": 0.85, "throughput": 0.25},
        **{"p0": 0.15, "p_wait": 0.4, "p_block": 0, "p_balk": 0, "p_abandon": 0},
        **{"arrival_rate": 0.25, "mean_gap": 4, "gap_scv": (34 / 3) / 16, "busy_servers": 0.85},
    }
    for name, value in expected.items():
        assert type(getattr(five, name) + 0) is float, name  # and not numpy's
        assert getattr(five, name) == approx(value), name


def test_distributions(five):
    assert five.pmf(range(-1, 5)) == approx(np.array([0, 3, 12, 4, 1, 0]) / 20)
    assert five.wait_cdf([-1, 0, 2.9, 3, math.inf]) == approx([0, 0.6, 0.6, 1, 1])
    assert five.wait_quantile([0, 0.6, 0.61, 1]).tolist() == [0, 0, 3, 3]
    assert {type(f(1)) for f in (five.pmf, five.wait_cdf, five.wait_quantile)} == {float}


def test_arrays(five):
    assert five.sojourn.tolist() == [2, 5, 5, 7, 4]
    assert five.service.tolist() == [2, 5, 2, 4, 4]
    with pytest.raises(ValueError, match="read-only"):
        five.departure[0] = 1


def test_step_functions(five):
    assert five.in_system.times.tolist() == [0, 2, 3, 5, 7, 8, 10, 14, 16, 20]
    assert five.in_system.values.tolist() == [1, 0, 1, 2, 3, 2, 1, 0, 1, 0]
    assert five.in_system([-1, 0, 1.99, 2, 99]).tolist() == [0, 1, 1, 0, 0]
    assert five.in_line([4, 5, 7, 8, 10]).tolist() == [0, 1, 2, 1, 0]


def test_a_handover_never_shows_two_in_the_system():
    assert Trace([0, 1, 2], departure=[1, 2, 3]).in_system.values.tolist() == [1, 1, 1, 0]


def test_rows_are_sorted_and_the_callers_arrays_are_left_alone():
    arrival = np.array([5.0, 0.0])
    trace = Trace(arrival, departure=[6, 3], classes=["b", "a"])
    assert (trace.departure.tolist(), trace.classes.tolist()) == ([3, 6], ["a", "b"])
    arrival[0] = 1
    assert trace.arrival.tolist() == [0, 5]


def test_five_fates_are_kept_apart():
    # served, reneged, blocked, balked, still in service, still waiting
    trace = Trace(
        [0, 1, 2, 3, 4, 5],
        [0, NAN, NAN, NAN, 6, NAN],
        [6, 3, NAN, NAN, NAN, NAN],
        blocked=[0, 0, 1, 0, 0, 0],
        balked=[0, 0, 0, 1, 0, 0],
        servers=1,
        end=10,
    )
    fates = [trace.served, trace.reneged, trace.blocked, trace.balked, trace.unfinished]
    assert [np.flatnonzero(fate).tolist() for fate in fates] == [[0], [1], [2], [3], [4, 5]]
    assert (trace.L, trace.Lq) == approx(((6 + 2 + 6 + 5) / 10, (2 + 2 + 5) / 10))
    assert (trace.W, trace.Wq) == approx((4, 4 / 3))
    assert (trace.throughput, trace.utilization) == approx((0.1, 1))
    assert (trace.p_block, trace.p_balk, trace.p_abandon) == approx((1 / 6,) * 3)
    assert "Not left yet: 2" in repr(trace)
    seen = trace.window(2, 8)
    np.testing.assert_equal(seen.sojourn, [4, 1, NAN, NAN, 4, 3])
    np.testing.assert_equal(seen.wait, [0, 1, NAN, NAN, 2, 3])
    assert (seen.p_block, seen.unfinished.sum()) == (0.25, 2)


def test_a_window_clips_stays(five):
    assert Trace([0], [0], [10]).window(5, 10).L == 1
    seen = five.window(6, 9)
    assert (seen.arrival.tolist(), seen.departure.tolist()) == ([6, 6, 7], [8, 9, 9])
    np.testing.assert_equal(seen.start, [6, 8, NAN])
    assert (seen.L, seen.W, seen.Lq, seen.Wq) == approx((7 / 3, 7 / 3, 4 / 3, 4 / 3))
    assert (seen.throughput, seen.arrival_rate, seen.utilization) == approx((1 / 3, 1 / 3, 1))
    assert not seen.reneged.any()
    assert seen.in_system.times.tolist() == [6, 7, 8, 9]


def test_a_window_may_reach_past_the_last_departure(five):
    seen = five.window(0, 40)
    assert (seen.L, seen.W, seen.throughput, seen.p0) == approx((23 / 40, 4.6, 1 / 8, 23 / 40))
    empty = five.window(30, 40)
    assert (len(empty), empty.L, empty.p0, empty.throughput) == (0, 0, 1, 0)
    with pytest.raises(ValueError, match="No customer"):
        _ = empty.W


def test_adjoining_windows_count_each_event_once(five):
    windows = [five.window(t, t + 1) for t in range(20)]
    assert sum(w.throughput for w in windows) == sum(w.arrival_rate for w in windows) == 5
    assert sum(w.L for w in windows) == 23


def test_classes_share_the_span():
    trace = Trace([0, 1, 2], [0, 4, 5], [4, 5, 10], servers=1, classes=["a", "b", "a"])
    assert (trace["b"].L, trace["b"].Wq, trace["b"].utilization) == approx((0.4, 3, 0.1))
    assert trace["a"].window(3, 6).L == trace.window(3, 6)["a"].L == approx(4 / 3)
    with pytest.raises(KeyError, match="'a', 'b'"):
        trace["c"]


@pytest.mark.parametrize(
    ("columns", "measure", "missing"),
    [
        ({}, "L", "departure"),
        ({}, "W", "departure"),
        ({}, "throughput", "departure"),
        ({"departure": [1, 3, 7]}, "Wq", "start"),
        ({"departure": [1, 3, 7]}, "Lq", "start"),
        ({"departure": [1, 3, 7]}, "p_abandon", "start"),
        ({"departure": [1, 3, 7], "servers": 1}, "utilization", "start"),
        ({"start": [0, 2, 6], "departure": [1, 3, 7]}, "utilization", "servers"),
    ],
)
def test_an_unsupported_measure_says_what_is_missing(columns, measure, missing):
    trace = Trace([0, 2, 6], **columns)
    with pytest.raises(ValueError, match=missing):
        getattr(trace, measure)
    for row in repr(trace).splitlines():
        if row.startswith(f"{measure} "):
            assert "unknown" in row and missing in row


def test_arrivals_alone_give_arrival_statistics():
    trace = Trace([0, 2, 6])
    assert (trace.arrival_rate, trace.mean_gap, trace.gap_scv) == approx((1 / 3, 3, 2 / 9))
    assert trace.window(0, 4).arrival_rate == 0.5


def test_starts_without_departures_give_the_line():
    trace = Trace([0, 1], [0, 4])
    assert (trace.Wq, trace.Lq) == (1.5, 0.75)


@pytest.mark.parametrize("trace", [Trace([]), Trace([0], [0], [0]), Trace([1, 1, 1])])
def test_degenerate_traces_can_be_shown(trace):
    assert "unknown" in repr(trace)


def test_the_unit_is_shown_as_text(five):
    assert "&lt;b&gt;" in Trace([1], unit="<b>")._repr_html_()
    assert repr(pickle.loads(pickle.dumps(five))) == repr(five)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Trace([0, NAN]), r"arrival\[1\] is nan"),
        (lambda: Trace([-1]), r"arrival\[0\] is -1"),
        (lambda: Trace([[0, 1]]), "flat list"),
        (lambda: Trace(["noon"]), "read_trace"),
        (lambda: Trace(np.array(["2020-01-01"], dtype="datetime64[s]")), "read_trace"),
        (lambda: Trace([0, 1], departure=[2]), "departure has 1 values"),
        (lambda: Trace([0, 5], departure=[2, 4]), r"departure\[1\] is 4, before arrival\[1\]"),
        (lambda: Trace([0], [3], [2]), r"before start\[0\]"),
        (lambda: Trace([0], [0], [1], blocked=[True]), "marked as blocked"),
        (lambda: Trace([0], blocked=[True], balked=[True]), "both"),
        (lambda: Trace([0], servers=1.5), "servers"),
        (lambda: Trace([5], end=4), "window"),
        (lambda: Trace([5]).window(3, 3), "after start"),
        (lambda: Trace([0], [0], [1]).pmf(0.5), "whole number"),
        (lambda: Trace([0], [0], [1]).wait_quantile(95), "probability"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()


def test_averages_are_plain_floats(five):
    assert type(five.L) is type(five.Lq) is float
