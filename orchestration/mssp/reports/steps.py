"""A worksheet folded for reading: each formula stated once, with its values side by side.

Each step links to the steps that it was computed from, and names the input cells that it read.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from markupsafe import Markup, escape

from mssp.formulas.lineage.reads import Ref
from mssp.reports.figures import ENROLLMENT_LABELS, step_label, step_value
from mssp.reports.pages import template
from mssp.reports.worksheet import Line, Worksheet, sources

# What fits across a page. More items, such as quality measures, go down it, with their steps across.
_MOST_ITEMS, _MOST_STEPS = 4, 7
# Where a figure goes in a rendered step. No escaped text can look like it.
_HOLE = Markup("<>")
# The lines of one step, for every item and enrollment type.
Step = list[Line]
# A row of cells for each period, or one row with no period. A cell with no line is blank.
Rows = list[tuple[str, list[Line | None]]]


class Block(NamedTuple):
    """One table. Only the first of a section has a title."""

    title: str
    columns: Sequence[str]
    steps: Markup
    # For many items: a heading per step, then a row per item. `steps` is then the key to the headings.
    matrix: Sequence[Sequence[str]] = ()


class Folded:
    def __init__(self, sheet: Worksheet, places: int) -> None:
        self.sheet, self.places = sheet, places

    def blocks(self) -> Iterator[Block]:
        for title, steps in self.sheet.sections().items():
            for number, (items, run) in enumerate(_runs(steps)):
                heading = "" if number else title
                if not items:
                    yield self._by_type(heading, run)
                elif len(items) <= _MOST_ITEMS:
                    yield self._items_across(heading, list(items), run)
                else:
                    for start in range(0, len(run), _MOST_STEPS):
                        yield self._items_down(
                            "" if start else heading, list(items), run[start : start + _MOST_STEPS]
                        )

    def _by_type(self, title: str, steps: list[Step]) -> Block:
        columns = (
            list(ENROLLMENT_LABELS.values()) if any(step[0].enrollment_type for step in steps) else ["Value"]
        )
        rendered = []
        for step in steps:
            rows: Rows = [("", [step[0]])]
            if step[0].enrollment_type:
                lines = {(line.item, line.enrollment_type): line for line in step}
                items = dict.fromkeys(line.item for line in step)
                rows = [(item, [lines.get((item, kind)) for kind in ENROLLMENT_LABELS]) for item in items]
            rendered.append(self._rendered(step, rows, len(columns)))
        return Block(title, columns, Markup("".join(rendered)))

    def _items_across(self, title: str, items: list[str], steps: list[Step]) -> Block:
        rendered = (self._rendered(step, [("", _of_items(step, items))], len(items)) for step in steps)
        return Block(title, [step_label(item) for item in items], Markup("".join(rendered)))

    def _items_down(self, title: str, items: list[str], steps: list[Step]) -> Block:
        columns = [
            [
                step_label(step[0].name),
                *(self._value(line).replace("_", " ") for line in _of_items(step, items)),
            ]
            for step in steps
        ]
        key = Markup("".join(self._rendered(step, [("", [])], 0) for step in steps))
        return Block(title, [], key, list(zip(["", *items], *columns, strict=True)))

    def _value(self, line: Line | None) -> str:
        return step_value(line.value, line.unit, self.places) if line else ""

    def _rendered(self, step: Step, rows: Rows, columns: int) -> str:
        reads = self.sheet.computed_from
        own = tuple(dict.fromkeys(Ref(line.name, line.item) for line in step))
        about = tuple(dict.fromkeys((line.formula, line.citation, line.origin) for line in step))
        source = sources(step)
        skeleton = _skeleton(
            own,
            about,
            tuple(read for ref in own for read in reads[ref]),
            tuple((item, len(cells)) for item, cells in rows),
            columns,
            bool(source),
        )
        cells = (self._cell(line, len(step) > 1) for _, lines in rows for line in lines)
        return skeleton % (escape(source), *cells) if source else skeleton % tuple(cells)

    def _cell(self, line: Line | None, is_one_of_several: bool) -> str:
        value = escape(self._value(line))
        if is_one_of_several and line and line.source:
            return f'<span title="{escape(line.source)}">{value}</span>'
        return value


def anchor(ref: Ref) -> str:
    """All the items of a step share one place on the page."""
    return f"step-{ref.name}-each" if ref.item else f"step-{ref.name}"


def _runs(steps: list[Step]) -> list[tuple[dict[str, None], list[Step]]]:
    """Neighbouring steps that share items, such as years or domains, or that have none."""
    runs: list[tuple[dict[str, None], list[Step]]] = []
    for step in steps:
        first = step[0]
        items = dict.fromkeys(line.item for line in step) if first.item and not first.enrollment_type else {}
        if runs and (items.keys() & runs[-1][0] if items else not runs[-1][0]):
            runs[-1][0].update(items)
            runs[-1][1].append(step)
        else:
            runs.append((items, [step]))
    return runs


def _of_items(step: Step, items: list[str]) -> list[Line | None]:
    lines = {line.item: line for line in step}
    return [lines.get(item) for item in items]


# All but a step's figures is the same from one statement to the next.
@lru_cache(maxsize=4096)
def _skeleton(
    own: tuple[Ref, ...],
    about: tuple[tuple[str, str, str], ...],
    reads: tuple[Ref, ...],
    shape: tuple[tuple[str, int], ...],
    columns: int,
    has_source: bool,
) -> str:
    """A step's rows, with `%s` for its source and for each figure."""
    formula, citation, origin = ("; ".join(dict.fromkeys(texts)) for texts in zip(*about, strict=True))
    rows = [(item, [_HOLE] * cells) for item, cells in shape]
    source = _HOLE if has_source else ""
    html = _macro()(
        anchor(own[0]),
        step_label(own[0].name),
        formula,
        citation,
        origin,
        _links(own, reads),
        source,
        rows,
        columns,
    )
    return str(html).replace("%", "%%").replace(_HOLE, "%s")


def _links(own: tuple[Ref, ...], reads: tuple[Ref, ...]) -> list[tuple[str, str]]:
    """A link names the periods that are read, unless each period reads only itself."""
    items: dict[str, tuple[str, dict[str, None]]] = {}
    for ref in reads:
        items.setdefault(anchor(ref), (step_label(ref.name), {}))[1][ref.item] = None
    return [
        (
            target,
            label
            if own[0].item or "" in which or len(which) > _MOST_ITEMS
            else f"{label} ({', '.join(which)})",
        )
        for target, (label, which) in items.items()
    ]


@cache
def _macro() -> Callable[..., Markup]:
    return vars(template("statement/step.html").module)["step"]
