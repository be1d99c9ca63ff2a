"""What was read from a file is kept, for that content and that user only."""

import pytest

from mssp.pipeline.readings import Readings
from mssp.readers.files.discovery import discover


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Reads a file with this text. The result is `reading`, unless an earlier one was kept."""
    monkeypatch.setenv("MSSP_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "kept").mkdir()

    def read(text, reading):
        (tmp_path / "a.csv").write_text(text)
        readings = Readings(tmp_path / "kept")
        result = readings(discover(tmp_path / "a.csv").sources[0], lambda: reading)
        readings.forget_others()
        return result

    return read


def test_a_file_is_read_again_only_when_it_changes(read, tmp_path):
    assert [read("95", "first"), read("95", "second"), read("94", "third")] == ["first", "first", "third"]
    assert len(list((tmp_path / "kept").iterdir())) == 1


def test_a_reading_that_is_damaged_or_another_users_is_not_used(read, tmp_path, monkeypatch):
    read("95", "first")
    (kept,) = (tmp_path / "kept").iterdir()
    kept.write_bytes(kept.read_bytes().replace(b"first", b"worst"))
    assert read("95", "second") == "second"
    monkeypatch.setenv("MSSP_CACHE_DIR", str(tmp_path / "another"))
    assert read("95", "third") == "third"
