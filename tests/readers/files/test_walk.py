"""Expected values are the files that each test lays out, and hashlib's SHA-256 of their content."""

import json
import os
import subprocess
import sys
import time
from hashlib import sha256

import pytest

from mssp.errors import InputError
from mssp.readers.files import digests
from mssp.readers.files.discovery import discover
from mssp.readers.files.walk import digest_files, stamp_of, walk


def lay_out(root, *names):
    for name in names:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(name)


def names(root, **options):
    return [path.relative_to(root).as_posix() for path in walk(root, **options)]


def test_clutter_and_output_folders_are_passed_over(tmp_path):
    lay_out(tmp_path, "b.csv", "a/[x] *.csv", ".git/c", "__MACOSX/d", "~$e.xlsx", "a/Thumbs.db")
    lay_out(tmp_path, "out/mssp-format.json", "out/f.csv", "work/g.csv")
    os.mkfifo(tmp_path / "pipe")
    assert names(tmp_path, skip=[tmp_path / "work"]) == ["a/[x] *.csv", "b.csv"]


def test_links_are_followed_once_and_never_upwards(tmp_path):
    lay_out(tmp_path, "in/real/a.csv", "in/.store/b.csv", "elsewhere/c.csv", "neighbour.csv")
    for link, target in {"again": "real", "kept": ".store", "far": "../elsewhere", "up": ".."}.items():
        (tmp_path / "in" / link).symlink_to(target)
    (tmp_path / "in/real/loop").symlink_to("..")
    assert names(tmp_path / "in") == ["far/c.csv", "kept/b.csv", "real/a.csv"]


def test_a_broken_link_is_an_error(tmp_path):
    (tmp_path / "claims").symlink_to("gone")
    with pytest.raises(InputError, match="claims: cannot be read"):
        walk(tmp_path)


def test_a_file_that_was_just_written_is_not_cached(tmp_path):
    lay_out(tmp_path, "a")
    assert digest_files([tmp_path / "a"], tmp_path / "cache") == {tmp_path / "a": sha256(b"a").hexdigest()}
    assert not (tmp_path / "cache").exists()


def test_the_cache_serves_a_file_until_it_changes(tmp_path, monkeypatch):
    lay_out(tmp_path, "a")
    path, cache, later = tmp_path / "a", tmp_path / "cache", time.time_ns() + 10**10
    monkeypatch.setattr(time, "time_ns", lambda: later)
    digest_files([path], cache)
    cache.write_text(json.dumps(dict.fromkeys(json.loads(cache.read_text()), "cached")))
    assert digest_files([path], cache) == {path: "cached"}
    path.write_text("longer")
    assert digest_files([path], cache) == {path: sha256(b"longer").hexdigest()}


@pytest.mark.parametrize("damage", ["{", "[1]", '{"a": 1}'])
def test_a_damaged_cache_is_ignored(tmp_path, damage):
    lay_out(tmp_path, "a")
    (tmp_path / "cache").write_text(damage)
    assert digest_files([tmp_path / "a"], tmp_path / "cache") == {tmp_path / "a": sha256(b"a").hexdigest()}


def test_walking_does_not_import_polars():
    code = "import sys, mssp.readers.files.walk; print('polars' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


def test_a_large_file_is_hashed_from_what_its_reader_reads(tmp_path, monkeypatch):
    monkeypatch.setattr(digests, "_SMALL_BYTES", 0)
    path, content = tmp_path / "a", bytes(range(256)) * 400
    path.write_bytes(content)
    known = digest_files([path])
    (source,) = discover(path, digests=known).sources
    with source.open() as stream:
        stream.seek(90_000)
        stream.read(5)
        stream.seek(0)
        stream.read(60_000)
    # What was read is never read again, so a hash of the new bytes would show a second pass.
    stamp = digests.file_stamp(path)
    monkeypatch.setattr(digests, "file_stamp", lambda _: stamp)
    path.write_bytes(bytes(60_000) + content[60_000:])
    assert known[path] == sha256(content).hexdigest()


def test_a_file_that_changes_before_it_is_hashed_is_an_error(tmp_path, monkeypatch):
    monkeypatch.setattr(digests, "_SMALL_BYTES", 0)
    lay_out(tmp_path, "a")
    known = digest_files([tmp_path / "a"])
    (tmp_path / "a").write_text("still downloading")
    with pytest.raises(InputError, match="changed while it was being read"):
        known[tmp_path / "a"]


def edit_keeping_size_and_time(path):
    before = path.stat()
    time.sleep(0.02)
    path.write_text("b")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def test_the_stamp_sees_an_edit_that_keeps_size_and_modification_time(tmp_path):
    lay_out(tmp_path, "a")
    before = stamp_of(tmp_path)
    assert stamp_of(tmp_path) == before
    edit_keeping_size_and_time(tmp_path / "a")
    assert stamp_of(tmp_path) != before


def test_windows_has_no_change_time_so_a_small_file_is_hashed_again(tmp_path, monkeypatch):
    """A simulation: only the platform's name is Windows'."""
    lay_out(tmp_path, "a")
    path, cache, later = tmp_path / "a", tmp_path / "cache", time.time_ns() + 10**10
    monkeypatch.setattr(time, "time_ns", lambda: later)
    monkeypatch.setattr(sys, "platform", "win32")
    before = digests.file_stamp(path)
    digest_files([path], cache)
    edit_keeping_size_and_time(path)
    assert digests.file_stamp(path) == before
    assert digest_files([path], cache)[path] == sha256(b"b").hexdigest()
