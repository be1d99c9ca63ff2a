"""The tables of an annual or quarterly expenditure report (AEXPU, QEXPU)."""

import re

from mssp.readers.cms.reports.cells import Book, Cell, Row
from mssp.readers.cms.reports.figures import Figure
from mssp.readers.cms.reports.sheets import TOTAL, Entry, entries, label_column, tables_of, title_of
from mssp.schemas.common import ENROLLMENT_TYPES

_BY_TYPE = "by .*enrollment type.*"
# The line and the column of each figure. The totals of spending are per capita, despite their name.
_SPENDING = {
    ("total assigned beneficiaries", "aco"): "assigned_beneficiaries",
    (f"person years {_BY_TYPE}", "aco"): "person_years",
    (f"total expenditures {_BY_TYPE}", "aco"): "per_capita_expenditure",
    (f"total expenditures {_BY_TYPE}", "national"): "national_per_capita",
}
_REGIONAL = {
    ("regional expenditures.*", "quarter"): "regional_per_capita",
    ("regional expenditures.*", "by3"): "by3_regional_per_capita",
    ("national( component)? weight", "quarter"): "market_share",
}
_OPTIONAL = ("assigned_beneficiaries", "national_per_capita")


def read_expenditures(book: Book, quarter: int | None) -> tuple[list[Figure], list[Cell]]:
    """The figures, and the values that were not understood."""
    sheets = {title_of(sheet, book[sheet]): book[sheet] for sheet in tables_of(book)[0].values()}

    def sheet(pattern: str) -> list[Row]:
        return next((rows for title, rows in sheets.items() if re.search(pattern, title)), [])

    # Table 1A leaves out COVID-19 episodes, as every calculation of the program does (425.611).
    spending = sheet(r"^table 1a .*covid") or sheet(r"^table 1\b")
    national = _national_heading(spending)

    def column_of(heading: Cell) -> str | None:
        if re.fullmatch(r"aco specific.*", heading.words):
            return "aco"
        if re.fullmatch(r"benchmark year 3.*|by3", heading.words):
            return "by3"
        if re.fullmatch(rf"(\d{{4}} ?)?(q|quarter ){quarter}( \d{{4}})?", heading.words):
            return "quarter"
        return "national" if heading is national else None

    figures: list[Figure] = []
    unknown: list[Cell] = []
    for rows, names in ((spending, _SPENDING), (sheet("regional") if quarter else [], _REGIONAL)):
        found = [
            (name, entry)
            for entry in entries(rows, column_of)
            if (name := _name(entry, column_of(entry.heading), names))
        ]
        for name, entry in (pair for pair in found if not pair[1].cell.is_blank):
            if (value := entry.cell.number) is None:
                unknown.append(entry.cell)
            else:
                figures.append(
                    Figure(
                        name, None, entry.row, value, entry.section.text if entry.section else "", entry.cell
                    )
                )
        # Each of these has a row for every type, even if only a dash.
        wanted = {
            (name, kind) for name in names.values() if name not in _OPTIONAL for kind in ENROLLMENT_TYPES
        }
        if rows and not wanted <= {(name, entry.row) for name, entry in found}:
            unknown.append(rows[0][0])
    return figures, unknown


def _national_heading(rows: list[Row]) -> Cell | None:
    """Under prospective assignment there can be two. The 12-month one is the same series as a year's."""
    headings = [cell for row in rows for cell in row if re.match(r"national (assignable )?ffs", cell.words)]
    headings = [cell for cell in headings if cell.column != label_column(rows)]
    return next((cell for cell in headings if "12 month" in cell.words), next(iter(headings), None))


def _name(entry: Entry, column: str | None, names: dict[tuple[str, str], str]) -> str | None:
    if entry.section is None or entry.row == TOTAL:
        return None
    for (pattern, wanted), name in names.items():
        is_line = column == wanted and re.fullmatch(pattern, entry.section.words)
        if is_line and (entry.row is None) == (name == "assigned_beneficiaries"):
            return name
    return None
