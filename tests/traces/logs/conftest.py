import pytest

from qlib import read_trace


@pytest.fixture
def read(tmp_path):
    """Read a log given as text, in which " / " ends a row."""

    def reader(text, saved_as="utf-8", **options):
        path = tmp_path / "log.csv"
        path.write_bytes(text.replace(" / ", "\n").encode(saved_as))
        return read_trace(path, **options)

    return reader
