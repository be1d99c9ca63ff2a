"""Replacing several files of a folder as one act.

No system call renames many files at once, so for an instant every published name is a link through one
pointer, and moving that pointer is the commit. Plain files then take the links' places. A kill at any point
leaves wholly the old output or wholly the new, and `settle_links` finishes the job.
"""

import ctypes
import os
import shutil
from collections.abc import Iterable
from pathlib import Path

_AT_FDCWD, _RENAME_EXCHANGE = -100, 2


def swap_in(new: Path, out: Path, old_names: Iterable[str], scratch: Path) -> None:
    """Publish the entries of `new` in `out`, and withdraw `old_names`. All three are on one file system."""
    settle_links(out, scratch)
    shutil.rmtree(scratch, ignore_errors=True)
    (scratch / "old").mkdir(parents=True)
    new = new.rename(scratch / "new")
    names = sorted({*old_names, *(entry.name for entry in new.iterdir())})
    try:
        (scratch / "current").symlink_to("old", target_is_directory=True)
        for name in names:
            if (out / name).exists():
                _mirror(out / name, scratch / "old" / name)
    except OSError:
        # Some shares and Windows accounts have no links. There each file is still replaced whole.
        for name in names:
            _put(new / name, out / name)
    else:
        pointer = (scratch / "current").relative_to(out)
        for name in names:
            (scratch / "link").symlink_to(pointer / name)
            _put(scratch / "link", out / name)
        (scratch / "next").symlink_to("new", target_is_directory=True)
        (scratch / "next").replace(scratch / "current")
        settle_links(out, scratch)
    shutil.rmtree(scratch)


def settle_links(out: Path, scratch: Path) -> None:
    """Put a plain file or folder in the place of each link that a swap left."""
    pointer = (scratch / "current").relative_to(out)
    for link in out.iterdir():
        if link.is_symlink() and link.readlink() == pointer / link.name:
            _remove(scratch / "plain")
            if link.exists():
                _mirror(link.resolve(), scratch / "plain")
            _put(scratch / "plain", link)


def _mirror(source: Path, target: Path) -> None:
    if source.is_dir():
        shutil.copytree(source, target, copy_function=os.link)
    else:
        os.link(source, target)


def _put(source: Path, target: Path) -> None:
    """Move `source` over `target`, or remove `target` if there is no source."""
    if not os.path.lexists(source):
        _remove(target)
    elif not os.path.lexists(target) or not (_is_folder(source) or _is_folder(target)):
        source.replace(target)
    else:
        if not _exchange(source, target):
            aside = target.rename(source.with_name("aside"))
            source.rename(target)
            source = aside
        _remove(source)


def _exchange(first: Path, second: Path) -> bool:
    """Linux can swap a folder with another entry in one call. Elsewhere it takes two renames."""
    renameat2 = getattr(ctypes.CDLL(None), "renameat2", None) if os.name == "posix" else None
    return bool(
        renameat2 and renameat2(_AT_FDCWD, bytes(first), _AT_FDCWD, bytes(second), _RENAME_EXCHANGE) == 0
    )


def _is_folder(path: Path) -> bool:
    return path.is_dir() and not path.is_symlink()


def _remove(path: Path) -> None:
    if _is_folder(path):
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
