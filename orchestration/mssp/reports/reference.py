"""The reference pages of docs/, derived from the schemas and the formulas' own declarations."""

import sys
from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path

from mssp.formulas.lineage.catalogue import sheets
from mssp.readers.seeds import seed_tables
from mssp.readers.tables.templates import describe
from mssp.schemas.inputs import INPUT_TABLES
from mssp.schemas.outputs import output_tables

_NOTICE = "<!-- Written by `make reference`. Edit the schemas and formulas, not this page. -->\n"

_INPUTS = """# Input tables

The input is one folder, searched to any depth. A table is recognised by its file or sheet name. CMS's own
files are recognised by their names or headers: see [claims](claims.md) and [CMS's
results](cms-comparison.md). [Files](files.md) lists the forms that a table may take.

A figure that is supplied wins over one that could be computed, cell by cell. Only what a result needs is
required.

{tables}

# Overriding a rule

A table named for a seed replaces the seed's rows that have the same key, and adds any others. The worksheet
marks a value that came from one as `supplied`. The seed's CSV file in `seeds/` shows its columns. Give the
whole row: a blank cell is not filled from the seed.

{seeds}
"""

_OUTPUTS = """# Output tables

Each is a UTF-8 CSV file and a table of `warehouse.duckdb`. Dollars are rounded to the cent, half away from
zero, on output only. Rates are fractions. In the CSV files, text that a spreadsheet would run as a formula
begins with an apostrophe. [Commands](commands.md#the-output-folder) describes the rest of the folder.

{tables}
"""

_STEPS = """# Worksheet steps

Every step that a worksheet can show, in order. A step marked * can be supplied; where both figures exist,
the worksheet adds `_as_computed` and `_gap` rows. A citation with several paragraphs depends on the track
or on the agreement's start.

{sections}
"""


def _table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headers, ["---"] * len(headers), *rows]
    return "\n".join("| " + " | ".join(str(cell).replace("|", "/") for cell in line) + " |" for line in lines)


def _steps() -> str:
    return "\n\n".join(
        f"## {section}\n\n"
        + _table(
            ("step", "formula", "citation"),
            (
                (f"`{step.name}`" + " *" * step.suppliable, step.formula, step.citation)
                for sheet in group
                for step in sheet.steps
            ),
        )
        for section, group in groupby(sheets(), lambda sheet: sheet.section)
    )


def pages() -> dict[str, str]:
    seeds = (
        (f"`{seed.name}`", ", ".join(seed.replaces or seed.key), seed.description)
        for seed in seed_tables().values()
    )
    outputs = (
        f"## {table.name}\n\n{table.description}\n\n"
        + _table(
            ("column", "meaning"), ((f"`{column.name}`", column.description) for column in table.columns)
        )
        for table in output_tables()
    )
    texts = {
        "inputs.md": _INPUTS.format(
            tables=describe(INPUT_TABLES).strip(), seeds=_table(("seed", "key", "holds"), seeds)
        ),
        "outputs.md": _OUTPUTS.format(tables="\n\n".join(outputs)),
        "steps.md": _STEPS.format(sections=_steps()),
    }
    return {name: _NOTICE + text for name, text in texts.items()}


if __name__ == "__main__":
    for name, text in pages().items():
        (Path(sys.argv[1]) / name).write_text(text, "utf-8")
