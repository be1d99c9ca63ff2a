"""One determination, step by step."""

from collections.abc import Sequence

from rich.text import Text

from mssp.cli.console import plain
from mssp.cli.views.paging import paragraph, titled
from mssp.formulas.lineage.reads import Ref
from mssp.reports.figures import ENROLLMENT_LABELS, places_for, step_value, year_label
from mssp.reports.published import Row
from mssp.reports.worksheet import Line, Worksheet, sources

_ITEM, _CELL = 8, 17
_TYPES = " " * (_ITEM + 2) + "".join(f"{label:>{_CELL}}" for label in ENROLLMENT_LABELS.values())


def worksheet(determination: Row, sheet: Worksheet) -> list[Text]:
    """Each formula is stated once, with its periods down and its enrollment types across."""
    text = [plain(f"The worksheet of {year_label(determination)}", "bold underline")]
    for section, folded in sheet.sections().items():
        text += titled(section)
        for lines in folded:
            text += _step(lines, places_for(determination["status"]))
    return text


def steps(determination: Row, sheet: Worksheet, wanted: Sequence[Ref]) -> list[Text]:
    """Each with the steps that it reads. Periods of one step that are all wanted are shown together."""
    folded: dict[tuple[str, bool], list[Ref]] = {}
    for ref in wanted:
        folded.setdefault((ref.name, not ref.item), []).append(ref)
    text = []
    for refs in folded.values():
        lines = [line for line in sheet.lines if (line.name, line.item) in refs]
        reads = dict.fromkeys(str(read) for ref in refs for read in sheet.computed_from[ref])
        text += [plain(""), *_step(lines, places_for(determination["status"]), ", ".join(reads))]
    return text


def _step(lines: list[Line], places: int, reads: str = "") -> list[Text]:
    def valued(label: str, line: Line) -> Text:
        value = step_value(line.value, line.unit, places)
        origin = "" if line.origin == "computed" else line.origin
        return plain(f"{label} {value:>{max(0, 64 - len(label))}}  {origin}".rstrip())

    formulas, citations, origins = (
        "; ".join(dict.fromkeys(texts))
        for texts in zip(*((line.formula, line.citation, line.origin) for line in lines), strict=True)
    )
    about = [paragraph(f"{formulas} [{citations}]", 6, "dim")]
    about += [
        paragraph(f"{word}: {text}", 6) for word, text in (("from", reads), ("input", sources(lines))) if text
    ]
    if lines[0].enrollment_type is None:
        return [*(valued(f"  {line.step}", line) for line in lines), *about]
    values = {(line.item, line.enrollment_type): step_value(line.value, line.unit, places) for line in lines}
    rows = (
        f"      {item:<{_ITEM - 4}}"
        + "".join(f"{values.get((item, kind), ''):>{_CELL}}" for kind in ENROLLMENT_LABELS)
        for item in dict.fromkeys(line.item for line in lines)
    )
    name = f"  {lines[0].name}" + ("" if origins == "computed" else f"  ({origins})")
    return [plain(name), *about, plain(_TYPES, "dim"), *map(plain, rows)]
