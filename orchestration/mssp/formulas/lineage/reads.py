"""The steps that each step was computed from.

A step reads the columns that its expression names. Each is matched to a line of the worksheet at hand, so a
step that did not apply to the ACO-year is never named.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from mssp.formulas.lineage.catalogue import sheets
from mssp.schemas.common import PERIODS

AS_COMPUTED, GAP = "_as_computed", "_gap"
_OF_PERIOD = re.compile(f"({'|'.join(PERIODS).lower()})_(.+)")
_NAME = re.compile(r"[a-z0-9]+(?:_[a-z0-9]+)+")


class Ref(NamedTuple):
    """A step on a worksheet, where it is written `name[item]`."""

    name: str
    item: str = ""

    def __str__(self) -> str:
        return f"{self.name}[{self.item}]" if self.item else self.name


class Entry(NamedTuple):
    """As much of a worksheet's line as decides what it links to."""

    section: str
    name: str
    item: str
    origin: str


@cache
def columns_read() -> dict[tuple[str, str, bool], tuple[str, ...]]:
    """By a step's section, its name, and whether it has items.

    Some sums are taken between two sheets, where no expression of a step shows them. So an earlier step that
    a formula names in words counts too.
    """
    read: dict[tuple[str, str, bool], tuple[str, ...]] = {}
    earlier: set[str] = set()
    for sheet in sheets():
        for step in sheet.steps:
            key = (sheet.section, step.name, sheet.item is not None)
            named = (name for name in _NAME.findall(step.formula) if name in earlier)
            read[key] = tuple(dict.fromkeys((*read.get(key, ()), *step.expr.meta.root_names(), *named)))
            earlier.add(step.name)
    return read


def of_period(column: str) -> Ref | None:
    """`by3_hcc_score` is `hcc_score[BY3]`."""
    found = _OF_PERIOD.fullmatch(column)
    return Ref(found[2], found[1].upper()) if found else None


# Thousands of worksheets share a few hundred shapes.
@lru_cache(maxsize=1024)
def computed_from(entries: tuple[Entry, ...]) -> dict[Ref, tuple[Ref, ...]]:
    """For each step of one worksheet, the steps that it reads, in the worksheet's order."""
    place = {Ref(entry.name, entry.item): index for index, entry in enumerate(entries)}
    items: dict[str, list[str]] = {}
    for ref in place:
        items.setdefault(ref.name, []).append(ref.item)
    found: dict[Ref, set[Ref]] = {ref: set() for ref in place}
    for entry in entries:
        found[Ref(entry.name, entry.item)].update(_reads(entry, items))
    return {ref: tuple(sorted(reads, key=place.__getitem__)) for ref, reads in found.items()}


def _reads(entry: Entry, items: dict[str, list[str]]) -> Iterator[Ref]:
    if entry.origin == "supplied":
        return
    own = Ref(entry.name.removesuffix(AS_COMPUTED), entry.item)
    columns: Sequence[str] | None = columns_read().get((entry.section, own.name, bool(own.item)))
    if columns is None:
        figure = own.name.removesuffix(GAP)
        columns = (figure, figure + AS_COMPUTED) if figure != own.name else ()
    for column in columns:
        yield from (ref for ref in _resolved(column, entry.item, items) if ref != own)


def _resolved(column: str, item: str, items: dict[str, list[str]]) -> list[Ref]:
    """The reader's own item if the step has it, or else its one value, or else all of its items."""
    period = None if column in items else of_period(column)
    wanted = period.name if period else column
    # A national figure is on the worksheet as `_used`, since it may be supplied or computed.
    name = wanted if wanted in items else f"{wanted}_used"
    present = items.get(name, [])
    if period:
        return [Ref(name, period.item)] if period.item in present else []
    if item in present or "" in present:
        return [Ref(name, item if item in present else "")]
    return [Ref(name, each) for each in present]
