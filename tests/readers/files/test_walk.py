"""Expected values are the files that each test lays out, and hashlib's SHA-256 of their content."""

import json
import os
import subprocess
import sys
import time
from hashlib import sha256

import pytest

from mssp.errors import InputError
from mssp.readers.files.walk import digest_files, walk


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
    code = "import sys, mssp.readers.walk; print('polars' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
