"""Every file of an input, with zips opened to any allowed depth."""

import hashlib
import zipfile
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mssp.errors import InputError
from mssp.readers.files import limits
from mssp.readers.files.archives import ZIP_MAGIC, Budget, Route
from mssp.readers.files.source import Source
from mssp.readers.files.walk import digest_files, is_clutter, printable, walk

# Office and OpenDocument files are zips too, but not deliveries.
_DOCUMENT_PARTS = {"[Content_Types].xml", "META-INF/manifest.xml"}


@dataclass(frozen=True)
class InputFile:
    name: str
    size: int
    sha256: str


@dataclass(frozen=True)
class Discovery:
    sources: list[Source] = field(default_factory=list)
    files: list[InputFile] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def discover(
    input: Path, *, skip: Sequence[Path] = (), digests: Mapping[Path, str] | None = None
) -> Discovery:
    """The sources under a folder, or in one file. `digests` holds the hashes already known."""
    try:
        paths = walk(input, skip)
        known = digests or {}
        known = {**known, **digest_files(path for path in paths if path not in known)}
    except InputError as error:
        return Discovery(problems=error.problems)
    found = Discovery()
    for path in paths:
        name = printable(path.name if path == input else path.relative_to(input).as_posix())
        size = path.stat().st_size
        found.files.append(InputFile(name, size, known[path]))
        try:
            route = Route(path.absolute(), known[path], (name,))
            found.sources.extend(_sources(route, size, Budget(name, size), found.warnings))
        except InputError as error:
            found.problems.extend(error.problems)
    found.sources.sort(key=lambda source: source.name)
    found.files.sort(key=lambda file: file.name)
    return found


def _sources(route: Route, size: int, budget: Budget, warnings: list[str]) -> list[Source]:
    with route.open() as stream:
        is_zip = stream.read(4) in ZIP_MAGIC
    if not is_zip or _DOCUMENT_PARTS & set(route.archive().namelist()):
        return [_source(route, size)]
    if len(route.positions) >= limits.ZIP_DEPTH:
        raise InputError(f"{route.name}: zips are nested deeper than the limit of {limits.ZIP_DEPTH}.")
    archive = route.archive()
    budget.spend(archive)
    members = _members(archive, route.name)
    if not members:
        warnings.append(f"{route.name}: the zip holds no files.")
    return [
        source
        for name, position, info in members
        for source in _sources(route.into(name, position), info.file_size, budget, warnings)
    ]


def _members(archive: zipfile.ZipFile, name: str) -> list[tuple[str, int, zipfile.ZipInfo]]:
    members = {}
    for position, info in enumerate(archive.infolist()):
        path = info.filename.replace("\\", "/")
        parts = [part for part in path.split("/") if part not in ("", ".", "..")]
        if parts and not path.endswith("/") and not any(map(is_clutter, parts)):
            members["/".join(parts), info.CRC] = position, info
    for member, count in Counter(member for member, _ in members).items():
        if count > 1:
            raise InputError(f"{name}: the zip holds {count} different files named {member}.")
    return [(member, position, info) for (member, _), (position, info) in members.items()]


def _source(route: Route, size: int) -> Source:
    members = route.names[1:]
    mixed = hashlib.sha256("\0".join((route.digest, *members)).encode()).hexdigest()
    return Source(route.name, route.path, members, size, mixed if members else route.digest, route.open)
