import random

import numpy as np
import pytest

import qlib
from tools import measure_pool


def test_the_log_is_a_trace_of_the_timetable(tmp_path, monkeypatch):
    monkeypatch.setattr(measure_pool, "source_files", lambda: [b"a" * 100, b"b" * 200])
    monkeypatch.setattr(measure_pool, "capacity", lambda pool, files: 200)
    path = tmp_path / "pool.csv"
    measure_pool.main([str(path), "--seconds", "0.3", "--utilization", "0.5", "--seed", "1"])

    log = np.genfromtxt(path, delimiter=",", names=True, skip_header=2)
    assert log["due"][0] == pytest.approx(random.Random(1).expovariate(100), abs=1e-5)
    assert log["due"][-1] <= 0.3
    assert set(log["bytes"]) == {100, 200}
    trace = qlib.read_trace(path, servers=2, unit="s")  # refuses times that are out of order
    assert trace.arrival == pytest.approx(log["arrival"])
    assert trace.served.all()
    assert "load average" in path.read_text(encoding="utf-8")


def test_a_job_reports_its_times_and_size():
    data = measure_pool.source_files()[0]
    start, finish, used, size = measure_pool.work(data)
    assert start < finish and used >= 0 and size == len(data)


def test_a_measurement_is_never_overwritten(tmp_path, capsys):
    path = tmp_path / "pool.csv"
    path.write_text("kept")
    with pytest.raises(SystemExit):
        measure_pool.main([str(path)])
    assert path.read_text() == "kept"
    assert "give a new name" in capsys.readouterr().err


@pytest.mark.parametrize("option", ["--seconds", "--workers", "--utilization"])
def test_settings_must_be_positive(tmp_path, capsys, option):
    with pytest.raises(SystemExit):
        measure_pool.main([str(tmp_path / "pool.csv"), option, "0"])
    assert "must be positive" in capsys.readouterr().err


def test_a_missing_folder_is_reported_before_measuring(tmp_path, capsys):
    with pytest.raises(SystemExit):
        measure_pool.main([str(tmp_path / "nowhere" / "pool.csv")])
    assert "no folder" in capsys.readouterr().err
