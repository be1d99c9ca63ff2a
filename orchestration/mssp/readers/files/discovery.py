"""Every file of an input, with zips and gzip files opened to any allowed depth."""

import zipfile
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mssp.errors import InputError
from mssp.readers.files import limits
from mssp.readers.files.archives import GZIP_MAGIC, ZIP_MAGIC, Budget, Route
from mssp.readers.files.digests import Digest, Digests
from mssp.readers.files.messages import printable
from mssp.readers.files.source import Source
from mssp.readers.files.walk import is_clutter, walk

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
    # By name.
    on_disk: dict[str, Digest] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def files(self) -> list[InputFile]:
        """Hashes any file that nothing has read yet."""
        return [InputFile(name, file.size, file.value) for name, file in sorted(self.on_disk.items())]


def discover(
    input: Path, *, skip: Sequence[Path] = (), digests: Mapping[Path, str] | None = None
) -> Discovery:
    """The sources under a folder, or in one file. `digests`, from digest_files, is told of what is read."""
    try:
        paths = walk(input, skip)
        known = digests.files if isinstance(digests, Digests) else {}
        known = known | Digests(path for path in paths if path not in known).files
    except InputError as error:
        return Discovery(problems=error.problems)
    found = Discovery()
    for path in paths:
        name = printable(path.name if path == input else path.relative_to(input).as_posix())
        file = found.on_disk[name] = known[path]
        try:
            found.sources.extend(
                _sources(Route(file, (name,)), file.size, Budget(name, file.size), found.warnings)
            )
        except InputError as error:
            found.problems.extend(error.problems)
    found.sources.sort(key=lambda source: source.name)
    return found


def _sources(route: Route, size: int, budget: Budget, warnings: list[str]) -> list[Source]:
    with route.open() as stream:
        magic = stream.read(4)
    is_gzip = magic.startswith(GZIP_MAGIC)
    if not is_gzip and (magic not in ZIP_MAGIC or _DOCUMENT_PARTS & set(route.archive().namelist())):
        names = route.names[1:] or (route.names if route.positions else ())
        return [Source(route.name, route.file.path, names, size, route.file, route.open)]
    if len(route.positions) >= limits.ZIP_DEPTH:
        raise InputError(f"{route.name}: zips are nested deeper than the limit of {limits.ZIP_DEPTH}.")
    if is_gzip:
        return _sources(route.gunzipped(), size, budget, warnings)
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
