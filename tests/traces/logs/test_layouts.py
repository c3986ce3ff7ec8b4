"""However the table is laid out and saved, it is the same three customers."""

import pytest
from numpy.testing import assert_allclose

from qlib import Trace, read_trace
from qlib.traces.logs import reader

BODY = "0,0,2.5 / 1,2.5,4 / 6,6,7"
CLEAN = f"arrival,start,departure / {BODY}"


def assert_clean(trace):
    assert_allclose(trace.arrival, [0, 1, 6])
    assert_allclose(trace.start, [0, 2.5, 6])
    assert_allclose(trace.departure, [2.5, 4, 7])
    assert (trace.W, trace.Wq, trace.L) == pytest.approx((6.5 / 3, 0.5, 6.5 / 7))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t").replace(".", ","),
        "sep=; / " + CLEAN.replace(",", ";"),
        f"Arrivals /  / Bank, Monday / Start,9:00 / End,17:00 / {CLEAN}",
        f"Arrival,Service, / {CLEAN}",
        f"```csv / {CLEAN} / ```",
        f"ARRIVAL , Service Start,departure_time / {BODY} / ,, /  / ",
        f"checkIn,Called,Time Out / {BODY}",
        f"enqueued_at,started_at,finished_at / {BODY}",
        f"Arrivée,Début,Fin / {BODY}",
        f"arrival,start,departure / (min),(min),(min) / {BODY}",
        f"arrival,start,departure / -,-,- / {BODY}",
        f"{CLEAN} / Total,8.5,13.5 / Average,2.8,4.5",
        "arrival,start,departure / 0,0,2.5 / arrival,start,departure / 1,2.5,4 / 6,6,7",
        "departure,start,arrival / 7,6,6 / 2.5,0,0 /  / 4,2.5,1",
        "who,arrival,start,end / Mean,0,0,2.5 / Total Gym,1,2.5,4 / Max,6,6,7 / Total:,7,8.5,13.5",
        'arrival,start,end,"service" / 0,0,2.5,"a, b" / 1,2.5,4,loan / 6,6,7',
        "arrival,service / 6,1 / 1,1.5 / 0,2.5",
        "interarrival time,service time / 0,2.5 / 1,1.5 / 5,1",
        "arrival,start,service / 0,0,2.5 / 1,2.5,1.5 / 6,6,1",
        "arrival,service,departure / 0,2.5,2.5 / 1,1.5,4 / 6,1,7",
        "arrival,wait,service / 0,0,2.5 / 1,1.5,1.5 / 6,0,1",
        "arrival,time in queue,time in system / 0,0,2.5 / 1,1.5,3 / 6,0,1",
        "arrival (min),service (s) / 0,150 / 1,90 / 6,60",
        "arrival_s,service in seconds / 0,150 / 60,90 / 360,60",
        "arrival,service / s,s / 0,150 / 60,90 / 360,60",
    ],
)
def test_layouts(read, text):
    assert_clean(read(text))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(read, encoding):
    assert_clean(read(f"Café Zoë / Arrivée,Début,Fin / {BODY}", encoding))


def test_named_columns(read):
    assert_clean(read(f"x,y (min),z / {BODY}", arrival="X", start="y", departure=" z"))
    names = {"arrival": "приход", "start": "б", "departure": "в", "encoding": "cp1251"}
    assert_clean(read(f"ПРИХОД,Б,В / {BODY}", "cp1251", **names))
    assert read("start,end / 0,2 / 1,4", arrival="start").W == 2.5


def test_it_is_a_trace_that_shows_its_notes_as_text(read):
    trace = read("<b>id</b>,arrival,departure / 1,0,2")
    assert isinstance(trace, Trace)
    assert "Not used: '<b>id</b>'" in repr(trace)
    assert "<b>" not in trace._repr_html_()


@pytest.mark.parametrize("extra", ["duration", "service"])
def test_a_column_that_is_not_a_service_time_gives_no_waits(read, extra):
    cells = ("2", "3") if extra == "duration" else ("loan", "cash")
    trace = read(f"arrival,departure,{extra} / 0,2,{cells[0]} / 1,4,{cells[1]}")
    assert trace.W == 2.5
    with pytest.raises(ValueError, match="no service start"):
        _ = trace.Wq


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "is empty"),
        ("arrival,service", {}, "no customers"),
        (BODY, {}, "no header"),
        (f"x,y,z / {BODY}", {}, "Its columns are 'x', 'y', 'z'.*--arrival"),
        (CLEAN, {"service": "work"}, "no column 'work'"),
        (CLEAN, {"arrival": "start", "start": "start"}, "named twice"),
        (f"arrival,end,finish / {BODY}", {}, "more than one column for departure.*--departure"),
        ("arrival,service / 0,1 / 1,5,2,5", {}, "row 3 has 4 cells"),
        ("arrival,service / 0,1 /  / ,2", {}, "row 4: arrival is empty"),
        ("time,event / 0,arrival / 2,departure", {}, "a row for each event"),
        ("arrival,service (s) / 0,150", {}, "'arrival' has no unit"),
        ("arrival,service / 1710406800,30", {}, "'arrival' is in s, but 'service' has no unit"),
        ("day,arrival / 1,5 / 1,20 / 2,7 / 2,30", {}, "row 4.*start again each day"),
        (CLEAN, {"unit": "fortnight"}, "unit is 'fortnight'"),
        (CLEAN, {"servers": 0}, "servers is 0"),
        (CLEAN, {"day_starts": "6pm"}, "day_starts is '6pm'"),
    ],
)
def test_refusals(read, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


def test_size_limits(read, tmp_path):
    huge = tmp_path / "huge.csv"
    with huge.open("wb") as file:
        file.truncate(reader.MAX_BYTES + 1)
    with pytest.raises(ValueError, match="limit of 200 MB"):
        read_trace(huge)
    with pytest.raises(ValueError, match="limit of 2,000,000 rows"):
        read("arrival\n" + "1\n" * (reader.MAX_ROWS + 1))
