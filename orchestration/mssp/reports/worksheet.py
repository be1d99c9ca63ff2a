"""One determination's worksheet, with its figures by name."""

import re
from collections.abc import Iterable
from functools import cached_property, lru_cache
from itertools import groupby
from typing import Any, NamedTuple

import polars as pl

from mssp.formulas.lineage.reads import Entry, Ref, computed_from
from mssp.schemas.common import KEY

_YEARS_OF_AN_ACO = 32
_WITHIN_ZIP = re.compile(r"^.*\.zip/(?:.*/)?(?=P\.[^/]+\.xlsx)")
_PLACE = re.compile(r"(?s)(.*), (row|cell) ([A-Z]*\d+)(, \w+)?")


class Line(NamedTuple):
    """A row of the worksheet table. `name` and `item` are the parts of a step written `name[item]`."""

    section: str
    step: str
    name: str
    item: str
    enrollment_type: str | None
    unit: str
    formula: str
    citation: str
    origin: str
    value: str
    source: str | None


class Worksheet:
    def __init__(self, lines: Iterable[Line]) -> None:
        self.lines = list(lines)
        self._by_step = {(line.step, line.enrollment_type): line for line in self.lines}

    def text(self, step: str, enrollment_type: str | None = None) -> str | None:
        line = self._by_step.get((step, enrollment_type))
        return line.value if line else None

    def number(self, step: str, enrollment_type: str | None = None) -> float | None:
        line = self._by_step.get((step, enrollment_type))
        return float(line.value) if line else None

    def figure(self, step: str) -> float:
        """A number that is known to be on the worksheet."""
        return float(self._by_step[step, None].value)

    def citation(self, step: str) -> str:
        return self._by_step[step, None].citation

    def is_supplied(self, step: str) -> bool:
        line = self._by_step.get((step, None))
        return line is not None and line.origin == "supplied"

    def items(self, name: str) -> list[str]:
        return [line.item for line in self.lines if line.name == name]

    def sections(self) -> dict[str, list[list[Line]]]:
        """Each section's steps, and each step's lines for every item and enrollment type."""
        sections: dict[str, dict[tuple[str, bool], list[Line]]] = {}
        for line in self.lines:
            sections.setdefault(line.section, {}).setdefault((line.name, not line.item), []).append(line)
        return {title: list(steps.values()) for title, steps in sections.items()}

    @cached_property
    def computed_from(self) -> dict[Ref, tuple[Ref, ...]]:
        entries = dict.fromkeys((line.section, line.name, line.item, line.origin) for line in self.lines)
        return computed_from(tuple(map(Entry._make, entries)))


class Worksheets:
    """Each is made when it is asked for. Holding thousands at once costs more than writing their pages."""

    def __init__(self, table: pl.DataFrame) -> None:
        lines = table.sort(*KEY, "line").with_columns(
            name=pl.col("step").str.extract(r"^[^\[]*", 0),
            item=pl.col("step").str.extract(r"(?s)\[(.*)\]$").fill_null(""),
        )
        self._lines = lines.select(Line._fields)
        spans = lines.with_row_index().group_by(KEY).agg(pl.col("index").min(), pl.len())
        self._spans = spans.rows_by_key(KEY, unique=True)
        self.of = lru_cache(maxsize=_YEARS_OF_AN_ACO)(self._made)

    def _made(self, key: tuple[Any, ...]) -> Worksheet:
        return Worksheet(map(Line._make, self._lines.slice(*self._spans[key]).rows()))


def sources(lines: Iterable[Line]) -> str:
    """Where the lines were read, with each file named once: `national.csv, rows 2-5, completion_factor`."""
    places = [place for line in lines if line.source for place in line.source.split("; ")]
    places = [unzipped(place) for place in places]
    if len(places) < 2:
        return "".join(places)
    spots: dict[tuple[str, str, str], dict[str, None]] = {}
    for place in places:
        found = _PLACE.fullmatch(place)
        file, kind, spot, column = found.groups("") if found else (place, "", "", "")
        spots.setdefault((file, kind, column), {})[spot] = None
    return "; ".join(
        f"{file}, {kind}{'s' * (len(names) > 1)} {_ranges(names) if kind == 'row' else ', '.join(names)}{column}"
        if kind
        else file
        for (file, kind, column), names in spots.items()
    )


def unzipped(place: str) -> str:
    """CMS's zip, the folder in it and the workbook in that have much the same long name, so the last is enough."""
    return _WITHIN_ZIP.sub("", place) if ".zip/" in place else place


def _ranges(rows: Iterable[str]) -> str:
    runs = groupby(enumerate(sorted(map(int, rows))), lambda pair: pair[1] - pair[0])
    spans = ([row for _, row in run] for _, run in runs)
    return ", ".join(f"{span[0]}-{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans)
