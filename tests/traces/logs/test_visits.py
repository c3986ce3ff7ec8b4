"""What follows from a log's times, and which times contradict each other."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose


def test_replay_says_what_it_assumed(read):
    log = "arrival,service / 0,4 / 1,4 / 2,1"
    assert read(log).start.tolist() == [0, 4, 8]
    assert "first come, first served, on 1 server (assumed" in repr(read(log))
    assert read(log, servers=2).start.tolist() == [0, 1, 4]
    assert read(log, servers=math.inf).Wq == 0


@pytest.mark.parametrize("servers", [1, 3])
def test_replay_agrees_with_exact_arithmetic(read, servers):
    rng = np.random.default_rng(2)
    arrivals, services = np.cumsum(rng.integers(0, 9, 500)), rng.integers(1, 7 * servers, 500)
    free, starts = [0] * servers, []
    for arrival, service in zip(arrivals, services, strict=True):
        free.sort()
        starts.append(max(arrival, free[0]))
        free[0] = starts[-1] + service
    rows = " / ".join(f"{a},{s}" for a, s in zip(arrivals, services, strict=True))
    trace = read(f"arrival (s),service (s) / {rows}", servers=servers)
    assert_allclose(trace.start * 60, starts)
    assert trace.p_wait == np.mean(starts > arrivals)


def test_rounding_makes_nobody_wait(read):
    assert read("arrival,service / 0.1,0.2 / 0.3,1").p_wait == 0


@pytest.mark.parametrize("blank", ["", "NA", "-", "null"])
def test_customers_who_have_not_left_are_kept(read, blank):
    trace = read(f"arrival,start,departure / 0,0,4 / 1,4,{blank} / 2,{blank},{blank}", servers=1)
    assert (len(trace), trace.W, trace.L) == (3, 4, (4 + 3 + 2) / 4)


def test_a_blank_service_has_not_ended(read):
    trace = read("id,arrival,service / a,0,4 / b,1, / c,2,")
    assert_allclose(trace.start, [0, 4, np.nan])
    assert_allclose(trace.departure, [4, np.nan, np.nan])


def test_a_departure_with_no_start_is_a_customer_who_gave_up(read):
    trace = read("arrival,start,departure / 0,0,4 / 1,,3")
    assert trace.p_abandon == 0.5
    assert "read as unserved" in repr(trace)


def test_arrivals_alone(read):
    trace = read("TIMESTAMP,tokens / 2023-11-16 18:00:00,5 / 2023-11-16 18:00:30,7")
    assert trace.arrival_rate == 2
    with pytest.raises(ValueError, match="no departure"):
        _ = trace.W


def test_a_late_first_arrival_is_pointed_out(read):
    assert "empty stretch" in repr(read("arrival,departure / 540,545 / 542,550"))
    assert "empty stretch" not in repr(read("arrival,departure / 2,5 / 4,9"))


def test_a_long_night_needs_the_start_of_its_day(read):
    log = "arrival,departure / 22:00,6:00"
    with pytest.raises(ValueError, match="--day-starts"):
        read(log)
    assert read(log, day_starts="18:00").W == 480


@pytest.mark.parametrize(
    ("text", "servers", "message"),
    [
        ("Title / arrival,departure / 5,9 /  / 3,2", None, "row 5: departure is '2'.*arrival, '3'"),
        ("arrival,departure / 9:30,9:10", None, "row 2.*before its arrival"),
        ("arrival,departure / 23:50,23:55 / 0:05,23:58", None, "row 3.*before the arrival"),
        ("arrival,start,departure / 1,0,2", None, "row 2: start is '0'.*before its arrival"),
        ("arrival,start,departure / 0,3,2", None, "row 2.*before its start"),
        ("arrival,service,departure / 1,5,3", None, "row 2.*longer than"),
        ("arrival,service / 0, / 1,2", None, "row 2: service is empty.*never frees"),
        ("arrival,departure / 9:00,12", None, "row 2.*different kind"),
        ("arrival,departure / 2024-03-14 9:00,2024-03-15", None, "row 2.*no time of day"),
        ("arrival,start,end / 2,2,5 / 0,0,4 / 1,1,3", 2, "row 2.*3 customers in service"),
    ],
)
def test_contradictions_name_the_row(read, text, servers, message):
    with pytest.raises(ValueError, match=message):
        read(text, servers=servers)


def test_services_back_to_back_fit_one_server(read):
    trace = read("arrival,start,end / 0,0,2 / 0,2,2 / 1,2,3", servers=1)
    assert trace.utilization == 1
