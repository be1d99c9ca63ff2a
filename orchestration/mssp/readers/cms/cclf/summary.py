"""CCLF0, which says how many records each file of its delivery has."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath

from mssp.errors import InputError
from mssp.readers.cms.cclf.layouts import LAYOUTS
from mssp.readers.cms.names import Details, cclf_number, cclf_run
from mssp.readers.files import limits
from mssp.readers.files.source import Source

# Its header and its rows have different positions, so the bars are the surer guide.
_ROW = re.compile(r"^\W*CCLF([0-9AB]) *\|[^|\n]*(?:\| *([\d,]+) *\|)?", re.IGNORECASE | re.MULTILINE)


@dataclass(frozen=True)
class Delivered:
    """A CCLF file and what its name says."""

    source: Source
    details: Details

    def closeness(self, other: "Delivered") -> tuple[bool, bool] | None:
        """How likely two files are to be of one delivery, or None if they cannot be."""
        if self.delivery != other.delivery:
            return None
        same_folder = PurePosixPath(self.source.name).parent == PurePosixPath(other.source.name).parent
        if not (same_folder or self.details.delivered):
            return None
        # The members of one delivery can have different times.
        return same_folder, self.details.stamp == other.details.stamp

    @cached_property
    def delivery(self) -> tuple[object, ...]:
        return self.details.aco_id, self.details.delivered, cclf_run(self.source.file_name)


def read_counts(source: Source) -> dict[str, int]:
    """Records by CCLF number, for the files whose records we read."""
    with source.open() as stream:
        text = stream.read(limits.MIB).decode("ascii", "ignore").replace("\0", "")
    counts = {}
    for row in _ROW.finditer(text):
        if not row[2]:
            line = text.count("\n", 0, row.end()) + 1
            raise InputError(f"{source.name}, line {line}: the record count is missing or not a number.")
        counts[row[1].upper()] = int(row[2].replace(",", "") or 0)
    if not counts:
        raise InputError(f"{source.name}: no record counts, so this is not a CCLF0 file as CMS sends it.")
    return {number: count for number, count in counts.items() if number in LAYOUTS and LAYOUTS[number].fields}


def check_counts(
    summary: Delivered, records: Mapping[Delivered, int | None], warnings: list[str]
) -> list[str]:
    """A problem for each file that is absent or has another count. None stands for a file that was not counted."""
    near = {file: closeness for file in records if (closeness := summary.closeness(file))}
    problems = []
    for number, expected in read_counts(summary.source).items():
        files = [file for file in near if cclf_number(file.source.file_name) == number]
        if expected and not files and LAYOUTS[number].kind == "reductions":
            warnings.append(
                f"{summary.source.name}: it lists {expected:,} records in CCLF{number}, but the delivery has "
                "no such file. Any payment reductions in it are not added back."
            )
        elif expected and not files:
            problems.append(
                f"{summary.source.name}: it lists {expected:,} records in CCLF{number}, but the delivery has "
                "no such file. Add the file, or remove this one to go on without it."
            )
        closest = max((near[file] for file in files), default=None)
        problems += [
            f"{file.source.name}: it ends at line {found:,}, but {summary.source.file_name} "
            f"lists {expected:,} records. Download it again."
            for file in files
            if near[file] == closest and (found := records[file]) not in (None, expected)
        ]
    return problems
