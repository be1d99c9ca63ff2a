"""Where the dbt project, its models and its seeds are: inside the wheel, or in a checkout."""

import hashlib
import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
ROOT = PACKAGE / "_project" if (PACKAGE / "_project").is_dir() else PACKAGE.parents[1]
DBT_PROJECT = ROOT / "dbt_project"
MODELS = ROOT / "models"
SEEDS = ROOT / "seeds"
# What Python and dbt leave behind in a checkout.
_STRAY_FOLDERS = ("__pycache__", "target", "logs", "spill")
_STRAY_FILES = (".duckdb", ".wal", "~")


def files_of(*folders: Path) -> list[Path]:
    """Every file of the product under these folders, whatever its kind, in the same order on any system."""
    found = []
    for folder in folders:
        for parent, inner, names in os.walk(folder):
            inner[:] = [name for name in inner if name not in _STRAY_FOLDERS and not name.startswith(".")]
            found += [
                Path(parent, name) for name in names if name[0] != "." and not name.endswith(_STRAY_FILES)
            ]
    return sorted(found, key=Path.as_posix)


def relative(path: Path) -> str:
    return path.as_posix().removeprefix(f"{ROOT.as_posix()}/").removeprefix(f"{PACKAGE.as_posix()}/")


def text_of(path: Path) -> bytes:
    """Git on Windows may check a file out with other line ends. It is the same file."""
    return path.read_bytes().replace(b"\r\n", b"\n")


def digest_of(*folders: Path) -> str:
    """Changes with any file of the product under these folders."""
    digest = hashlib.sha256()
    for path in files_of(*folders):
        digest.update(f"{relative(path)}\0".encode() + text_of(path) + b"\0")
    return digest.hexdigest()
