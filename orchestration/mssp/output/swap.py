"""Replacing many files of a folder as one act.

No system call renames many files at once. Where there are links, every published file is for an instant a link
through one pointer, and moving that pointer is the commit. A kill at any point then leaves wholly the old output
or wholly the new. Where there are none, a journal lists the files before the first is replaced, and deleting it is
the commit. Either way, `recover` finishes or undoes a swap that was cut short.

Only files are ever replaced, since only Linux can put a link in the place of a folder in one call.
"""

import json
import os
import shutil
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from filelock import FileLock

from mssp.errors import MsspError

# Held during a swap, so that Ctrl-C can let it end first.
UNDER_WAY = threading.Lock()
_JOURNAL, _POINTER = "journal.json", "current"
# On Windows, a virus scanner or an indexer holds a new file for a moment.
_TRIES, _PAUSE = 5, 0.1


def swap_in(new: Path, out: Path, old_names: Iterable[str], scratch: Path) -> None:
    """Publish the entries of `new` in `out`, and withdraw `old_names`. All three are on one file system."""
    with _lock(scratch), UNDER_WAY:
        _recover(out, scratch)
        (scratch / "old").mkdir(parents=True)
        new = new.rename(scratch / "new")
        names = {*old_names, *(entry.name for entry in new.iterdir())}
        before, after = _files(out, names), _files(new, names)
        try:
            has_links = _can_link(scratch)
            if not has_links:
                _refuse_held(out / file for file in sorted(before) if "/" not in file)
            _mirror(out, before, scratch / "old")
            if has_links:
                _by_links(out, scratch, sorted(before | after))
            else:
                _by_journal(out, scratch, before, after)
        except (OSError, MsspError):
            with suppress(OSError):
                _recover(out, scratch)
            raise
        # The new output is in place. What cannot be tidied now is tidied by the next command.
        with suppress(OSError, MsspError):
            _recover(out, scratch)


def recover(out: Path, scratch: Path) -> None:
    """Leave plain files, wholly old or wholly new. A swap that is under way is waited for."""
    if scratch.exists():
        try:
            with _lock(scratch):
                _recover(out, scratch)
        except OSError:
            # Through its links, even a folder that cannot be written reads as a whole.
            if (scratch / _JOURNAL).exists():
                raise


def _lock(scratch: Path) -> FileLock:
    return FileLock(scratch.with_suffix(".lock"), mode=0o600)


def _can_link(scratch: Path) -> bool:
    """Some shares have no links. Windows cannot replace a link to a folder, even for an account that may make one."""
    if sys.platform != "win32":
        with suppress(OSError):
            (scratch / _POINTER).symlink_to("old", target_is_directory=True)
    return (scratch / _POINTER).is_symlink()


def _by_links(out: Path, scratch: Path, files: list[str]) -> None:
    pointer, link = (scratch / _POINTER).relative_to(out), scratch / "link"
    _make_folders(out, files)
    for file in files:
        link.symlink_to("../" * file.count("/") + f"{pointer}/{file}")
        _replace(link, out / file)
    link.symlink_to("new", target_is_directory=True)
    link.replace(scratch / _POINTER)


def _by_journal(out: Path, scratch: Path, before: set[str], after: set[str]) -> None:
    with (scratch / "draft").open("w", encoding="utf-8") as journal:
        json.dump({"before": sorted(before), "after": sorted(after)}, journal)
        journal.flush()
        os.fsync(journal.fileno())
    (scratch / "draft").replace(scratch / _JOURNAL)
    _make_folders(out, after)
    for file in sorted(after):
        _replace(scratch / "new" / file, out / file)
    for file in sorted(before - after):
        _replace(None, out / file)
    (scratch / _JOURNAL).unlink()


def _recover(out: Path, scratch: Path) -> None:
    if not scratch.exists():
        return
    names = {entry.name for side in ("old", "new") for entry in (scratch / side).glob("*")}
    if (scratch / _JOURNAL).exists():
        _undo(out, scratch, **json.loads((scratch / _JOURNAL).read_bytes()))
    elif (scratch / _POINTER).is_symlink():
        _settle(out, scratch, names | {entry.name for entry in out.iterdir() if entry.is_symlink()})
    for name in names:
        for folder, _, _ in os.walk(out / name, topdown=False):
            with suppress(OSError):
                Path(folder).rmdir()
    shutil.rmtree(scratch)


def _undo(out: Path, scratch: Path, before: list[str], after: list[str]) -> None:
    """Each step can be told from the disk, so an undoing that is itself cut short can be taken up again."""
    replaced = {file for file in after if not (scratch / "new" / file).exists()}
    for file in before:
        if (scratch / "old" / file).exists() and (file in replaced or not (out / file).exists()):
            _replace(scratch / "old" / file, out / file)
    for file in replaced.difference(before):
        _replace(None, out / file)
    (scratch / _JOURNAL).unlink()


def _settle(out: Path, scratch: Path, names: set[str]) -> None:
    """Put each file in the place of the link to it."""
    pointer, side = (scratch / _POINTER).relative_to(out), scratch / (scratch / _POINTER).readlink()
    for file in _files(out, names):
        link, plain = out / file, side / file
        if link.is_symlink() and str(link.readlink()).endswith(f"{pointer}/{file}"):
            if plain.is_dir():
                # Earlier releases linked whole folders.
                link.unlink()
            _replace(plain if plain.exists() else None, link)


def _files(root: Path, names: Iterable[str]) -> set[str]:
    """Each file or link among these entries and under them, relative to `root`."""

    def under(name: str, is_folder: bool) -> Iterator[str]:
        if is_folder:
            for entry in list(os.scandir(root / name)):
                yield from under(f"{name}/{entry.name}", entry.is_dir(follow_symlinks=False))
        else:
            yield name

    entries = [(name, root / name) for name in names if os.path.lexists(root / name)]
    return {file for name, path in entries for file in under(name, path.is_dir() and not path.is_symlink())}


def _make_folders(root: Path, files: Iterable[str]) -> None:
    for folder in {file.rpartition("/")[0] for file in files}:
        (root / folder).mkdir(parents=True, exist_ok=True)


def _mirror(root: Path, files: set[str], target: Path) -> None:
    _make_folders(target, files)
    for file in files:
        try:
            os.link(root / file, target / file)
        except OSError:
            try:
                shutil.copy2(root / file, target / file)
            except PermissionError:
                raise MsspError(_held(root / file)) from None
            except FileNotFoundError:
                continue


def _replace(source: Path | None, target: Path) -> None:
    """Move `source` over `target`. With no source, remove it."""
    for tries_left in reversed(range(_TRIES)):
        try:
            if source:
                source.replace(target)
            else:
                target.unlink(missing_ok=True)
            return
        except IsADirectoryError:
            raise MsspError(
                f"{target}: a folder is in the place of this file. Move it, and try again."
            ) from None
        except PermissionError:
            if not tries_left:
                raise MsspError(_held(target)) from None
            time.sleep(_PAUSE)


def _refuse_held(paths: Iterable[Path]) -> None:
    """Name every open file at once, before anything has changed."""
    problems = []
    for path in paths:
        try:
            path.open("rb+").close()
        except OSError as error:
            problems += [_held(path)] if isinstance(error, PermissionError) else []
    if problems:
        raise MsspError(problems)


def _held(path: Path) -> str:
    return f"{path}: open in another program, such as Excel, or read-only. Close it, and try again."
