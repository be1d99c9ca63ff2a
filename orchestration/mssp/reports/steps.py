"""A worksheet folded for reading: each formula stated once, with its values side by side.

Each step links to the steps that it was computed from, and names the input cells that it read. Thousands of
worksheets differ only in their figures, so each shape is laid out once, with slots for them.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from html import escape
from typing import Any, NamedTuple

from markupsafe import Markup

from mssp.formulas.lineage.reads import Ref
from mssp.reports.figures import ENROLLMENT_LABELS, step_label, step_value
from mssp.reports.pages import template
from mssp.reports.worksheet import Line, Worksheet, sources

# What fits across a page. More items, such as quality measures, go down it, with their steps across.
_MOST_ITEMS, _MOST_STEPS = 4, 7
# A slot names lines by their places on the worksheet. No escaped text can look like one.
_SLOT = re.compile(r"<:(value|word|titled|sources) ([\d ]+)>")
_HOLE = Markup("<>")
_SHAPE = Line._fields.index("value")
# The lines of one step, for every item and enrollment type. Each has its place where its value would be.
Step = list[Line]
Reads = dict[Ref, tuple[Ref, ...]]


class Block(NamedTuple):
    """One table. Only the first of a section has a title."""

    title: str
    columns: Sequence[str]
    steps: Markup
    # For many items: a heading per step, then a row per item. `steps` is then the key to the headings.
    matrix: Sequence[Sequence[str]] = ()


def folded(sheet: Worksheet, places: int) -> Markup:
    lines = sheet.lines
    html, slots = _layout(tuple((line[:_SHAPE], line.source is not None) for line in lines))
    values = [step_value(line.value, line.unit, places) for line in lines]

    def filled(kind: str, numbers: tuple[int, ...]) -> str:
        if kind == "sources":
            return escape(sources([lines[number] for number in numbers]))
        value = escape(values[numbers[0]].replace("_", " ") if kind == "word" else values[numbers[0]])
        return (
            f'<span title="{escape(lines[numbers[0]].source or "")}">{value}</span>'
            if kind == "titled"
            else value
        )

    return Markup(html % tuple([filled(kind, numbers) for kind, numbers in slots]))


def anchor(ref: Ref) -> str:
    """All the items of a step share one place on the page."""
    return f"step-{ref.name}-each" if ref.item else f"step-{ref.name}"


@lru_cache(maxsize=512)
def _layout(shape: tuple[tuple[tuple[Any, ...], bool], ...]) -> tuple[str, list[tuple[str, tuple[int, ...]]]]:
    sheet = Worksheet(
        Line._make((*fields, str(number), str(number) if has_source else None))
        for number, (fields, has_source) in enumerate(shape)
    )
    html = template("statement/worksheet.html").render(blocks=_blocks(sheet))
    slots = [(kind, tuple(map(int, numbers.split()))) for kind, numbers in _SLOT.findall(html)]
    return _SLOT.sub("%s", html.replace("%", "%%")), slots


def _slot(kind: str, *lines: Line | None) -> Markup:
    numbers = " ".join(line.value for line in lines if line)
    return Markup(f"<:{kind} {numbers}>" if numbers else "")


def _blocks(sheet: Worksheet) -> Iterator[Block]:
    reads = sheet.computed_from
    for title, steps in sheet.sections().items():
        for number, (items, run) in enumerate(_runs(steps)):
            heading = "" if number else title
            if not items:
                yield _by_type(heading, run, reads)
            elif len(items) <= _MOST_ITEMS:
                yield _items_across(heading, list(items), run, reads)
            else:
                for start in range(0, len(run), _MOST_STEPS):
                    yield _items_down(
                        "" if start else heading, list(items), run[start : start + _MOST_STEPS], reads
                    )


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


def _by_type(title: str, steps: list[Step], reads: Reads) -> Block:
    columns = (
        list(ENROLLMENT_LABELS.values()) if any(step[0].enrollment_type for step in steps) else ["Value"]
    )
    rendered = []
    for step in steps:
        rows = [("", [_slot("value", step[0])])]
        if step[0].enrollment_type:
            cells = {(line.item, line.enrollment_type): _cell(line) for line in step}
            rows = [
                (item, [cells.get((item, kind), Markup()) for kind in ENROLLMENT_LABELS])
                for item in dict.fromkeys(line.item for line in step)
            ]
        rendered.append(_rendered(step, rows, len(columns), reads))
    return Block(title, columns, Markup("".join(rendered)))


def _items_across(title: str, items: list[str], steps: list[Step], reads: Reads) -> Block:
    rendered = (
        _rendered(step, [("", [_cell(line) for line in _of_items(step, items)])], len(items), reads)
        for step in steps
    )
    return Block(title, [step_label(item) for item in items], Markup("".join(rendered)))


def _items_down(title: str, items: list[str], steps: list[Step], reads: Reads) -> Block:
    columns = (
        [step_label(step[0].name), *(_slot("word", line) for line in _of_items(step, items))]
        for step in steps
    )
    key = Markup("".join(_rendered(step, [("", [])], 0, reads) for step in steps))
    return Block(title, [], key, list(zip(["", *items], *columns, strict=True)))


def _of_items(step: Step, items: list[str]) -> list[Line | None]:
    lines = {line.item: line for line in step}
    return [lines.get(item) for item in items]


def _cell(line: Line | None) -> Markup:
    """One figure of several shows its own input cell when it is pointed at."""
    return _slot("titled" if line and line.source else "value", line)


def _rendered(step: Step, rows: list[tuple[str, list[Markup]]], columns: int, reads: Reads) -> str:
    first = Ref(step[0].name, step[0].item)
    about = {(line.formula, line.citation, line.origin): None for line in step}
    formula, citation, origin = ("; ".join(dict.fromkeys(texts)) for texts in zip(*about, strict=True))
    links = _links(first, [read for line in step for read in reads[Ref(line.name, line.item)]])
    source = _slot("sources", *(line for line in step if line.source))
    shape = tuple((item, len(cells)) for item, cells in rows)
    html = _step_html(first, formula, citation, origin, tuple(links), bool(source), shape, columns)
    return html % (*[source] * bool(source), *(cell for _, cells in rows for cell in cells))


@lru_cache(maxsize=2048)
def _step_html(
    step: Ref,
    formula: str,
    citation: str,
    origin: str,
    links: tuple[tuple[str, str], ...],
    has_source: bool,
    shape: tuple[tuple[str, int], ...],
    columns: int,
) -> str:
    """A step's rows, with `%s` for its source and for each cell. Most steps recur in many shapes."""
    rows = [(item, [_HOLE] * cells) for item, cells in shape]
    macro = vars(template("statement/step.html").module)["step"]
    html = macro(
        anchor(step),
        step_label(step.name),
        formula,
        citation,
        origin,
        links,
        _HOLE * has_source,
        rows,
        columns,
    )
    return str(html).replace("%", "%%").replace(_HOLE, "%s")


def _links(own: Ref, reads: list[Ref]) -> list[tuple[str, str]]:
    """A link names the periods that are read, unless each period reads its own."""
    targets: dict[str, tuple[str, dict[str, None]]] = {}
    for ref in reads:
        targets.setdefault(anchor(ref), (step_label(ref.name), {}))[1][ref.item] = None
    return [
        (
            target,
            label if own.item or "" in items or len(items) > _MOST_ITEMS else f"{label} ({', '.join(items)})",
        )
        for target, (label, items) in targets.items()
    ]
