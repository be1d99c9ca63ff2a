"""Publishing is all or nothing, wherever it is cut off."""

import os
from itertools import count

import pytest

from mssp.output import swap

OLD = {"a.csv": "old a", "gone.csv": "old", "report/index.html": "old page", "report/old.html": "old"}
NEW = {"a.csv": "new a", "added.csv": "new", "report/index.html": "new page"}
NAMES = ["a.csv", "gone.csv", "report"]


class Killed(BaseException):
    pass


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def seen(out):
    return {name: (out / name).read_text() for name in OLD | NEW if (out / name).exists()}


def publish(out):
    swap.swap_in(write(out / ".work" / "draft", NEW), out, NAMES, out / ".work" / "swap")


def test_a_kill_before_any_change_to_the_disk_leaves_the_old_output_or_the_new(tmp_path, monkeypatch):
    outcomes = []
    for fatal in count():
        out = write(tmp_path / str(fatal), OLD | {"notes.txt": "the user's"})
        calls = count()

        def dying(call, calls=calls, fatal=fatal):
            def wrapped(*args, **kwargs):
                if next(calls) == fatal:
                    raise Killed
                return call(*args, **kwargs)

            return wrapped

        with monkeypatch.context() as patch:
            for name in ("rename", "replace", "link", "symlink", "unlink", "rmdir"):
                patch.setattr(os, name, dying(getattr(os, name)))
            patch.setattr(swap, "_exchange", dying(swap._exchange))
            try:
                publish(out)
                break
            except Killed:
                outcomes.append(seen(out))
        publish(out)
        assert seen(out) == NEW
        assert not any(entry.is_symlink() for entry in out.iterdir())
        assert (out / "notes.txt").read_text() == "the user's"
    assert all(outcome in (OLD, NEW) for outcome in outcomes)
    assert OLD in outcomes and NEW in outcomes


@pytest.mark.parametrize("lacking", ["symlink", "link"])
def test_a_file_system_without_links_is_still_published(tmp_path, monkeypatch, lacking):
    def refuse(*args, **kwargs):
        raise PermissionError

    monkeypatch.setattr(os, lacking, refuse)
    monkeypatch.setattr(swap, "_exchange", lambda *paths: False)
    publish(write(tmp_path, OLD))
    assert seen(tmp_path) == NEW
