"""Publishing is all or nothing, wherever it is cut off. Other systems' rules are simulated, not run."""

import json
import os
from itertools import count

import pytest

from mssp.errors import MsspError
from mssp.output import swap
from mssp.output.workspace import Workspace

NAMES = ["a.csv", "gone.csv", "ledger.xlsx", "report", "run.json"]
OLD = {
    "a.csv": "old a",
    "gone.csv": "old",
    "ledger.xlsx": "old book",
    "run.json": json.dumps({"published": NAMES}),
}
OLD |= {"report/index.html": "old page", "report/gone/old.html": "old"}
NEW = {"a.csv": "new a", "added.csv": "new", "ledger.xlsx": "new book", "report/index.html": "new page"}
NEW |= {"report/added/new.html": "new", "run.json": json.dumps({"published": [*NAMES, "added.csv"]})}
USERS = {"notes.txt": "the user's", "mssp-format.json": '{"format_version": 1}'}


class Killed(BaseException):
    pass


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def seen(out):
    return {name: (out / name).read_text() for name in OLD | NEW if (out / name).exists()}


def assert_plainly(out, files):
    """These files and their folders, and no link or empty folder besides."""
    entries = {path for path in out.rglob("*") if ".work" not in path.parts}
    wanted = {out / name for name in files | USERS}
    assert entries == wanted | {path.parent for path in wanted} - {out}
    assert seen(out) == files and not any(path.is_symlink() for path in entries)


def publish(out):
    Workspace(out).publish(write(Workspace(out).fresh_folder("draft"), NEW))


def refuse(*args, **kwargs):
    raise OSError(22, "A required privilege is not held by the client")


@pytest.fixture(
    params=[(), ("symlink",), ("symlink", "link"), ("link",)], ids=lambda calls: "-".join(calls) or "all"
)
def has_links(request, monkeypatch):
    """Linux or macOS, an ordinary Windows account, and two kinds of share."""
    for call in request.param:
        monkeypatch.setattr(os, call, refuse)
    monkeypatch.setattr(swap, "_PAUSE", 0)
    return "symlink" not in request.param


def survives(action, fatal, monkeypatch):
    """Whether `action` ends before its change to the disk of this number. Otherwise it is killed there."""
    calls = count()

    def dying(call):
        def wrapped(*args, **kwargs):
            if next(calls) >= fatal:
                raise Killed
            return call(*args, **kwargs)

        return wrapped

    with monkeypatch.context() as patch:
        for name in ("rename", "replace", "link", "symlink", "unlink", "rmdir"):
            patch.setattr(os, name, dying(getattr(os, name)))
        try:
            action()
        except Killed:
            return False
    return True


def test_a_kill_before_any_change_to_the_disk_leaves_the_old_output_or_the_new(
    tmp_path, monkeypatch, has_links
):
    outcomes = []
    for fatal in count():
        out = write(tmp_path / str(fatal), OLD | USERS)
        if survives(lambda out=out: publish(out), fatal, monkeypatch):
            break
        before = seen(out)
        # Any command that opens the folder puts it right, even if several are killed in the attempt.
        next(tries for tries in count() if survives(Workspace(out).record, tries, monkeypatch))
        outcomes.append(seen(out))
        assert outcomes[-1] in (OLD, NEW) and (before == outcomes[-1] or not has_links)
        assert_plainly(out, outcomes[-1])
        publish(out)
        assert_plainly(out, NEW)
    assert OLD in outcomes and NEW in outcomes


def test_the_run_after_a_kill_publishes(tmp_path, monkeypatch, has_links):
    for fatal in count(0, 3):
        out = write(tmp_path / str(fatal), OLD | USERS)
        if survives(lambda out=out: publish(out), fatal, monkeypatch):
            break
        publish(out)
        assert_plainly(out, NEW)


def hold(monkeypatch, path):
    """As Windows treats a file that Excel has open."""

    def unless_held(call):
        def wrapped(*args, **kwargs):
            if str(path) in map(str, args):
                raise PermissionError(13, "Access is denied")
            return call(*args, **kwargs)

        return wrapped

    for name in ("rename", "replace", "unlink"):
        monkeypatch.setattr(os, name, unless_held(getattr(os, name)))


@pytest.mark.parametrize("name", ["a.csv", "gone.csv", "ledger.xlsx", "report/index.html", "run.json"])
def test_an_open_file_is_named_and_the_old_output_stays_whole(tmp_path, monkeypatch, has_links, name):
    out = write(tmp_path, OLD | USERS)
    with monkeypatch.context() as patch, pytest.raises(MsspError) as refusal:
        hold(patch, out / name)
        publish(out)
    assert str(refusal.value).startswith(f"{out / name}: open in another program")
    assert_plainly(out, OLD)
    publish(out)
    assert_plainly(out, NEW)


def test_windows_names_every_open_file_before_it_changes_any(tmp_path, monkeypatch):
    out, opening = write(tmp_path, OLD | USERS), type(tmp_path).open

    def open_unless_held(path, mode="r", *args, **kwargs):
        if "+" in mode and path.suffix in (".csv", ".xlsx"):
            raise PermissionError(13, "Permission denied")
        return opening(path, mode, *args, **kwargs)

    monkeypatch.setattr(swap, "_can_link", lambda scratch: False)
    monkeypatch.setattr(type(tmp_path), "open", open_unless_held)
    with pytest.raises(MsspError) as refusal:
        publish(out)
    assert [line.split(": ")[0] for line in refusal.value.problems] == [str(out / name) for name in NAMES[:3]]
    assert_plainly(out, OLD)


def test_a_swap_that_the_first_release_left_half_done_is_settled(tmp_path):
    out = write(tmp_path, USERS)
    scratch = write(out / ".work" / "swap" / "old", OLD).parent
    write(scratch / "new", NEW)
    (scratch / "aside").mkdir()
    (scratch / "current").symlink_to("old")
    for name in (*NAMES, "added.csv"):
        (out / name).symlink_to(f".work/swap/current/{name}")
    Workspace(out).record()
    assert_plainly(out, OLD)
