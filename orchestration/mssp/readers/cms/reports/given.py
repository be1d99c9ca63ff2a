"""A cell of an input table that a report gives, with the place where it was read."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from mssp.readers.cms.reports.cells import Cell
from mssp.readers.cms.reports.figures import Figure
from mssp.readers.cms.reports.parameters import Parameter
from mssp.readers.cms.reports.report import MID_2019, Report
from mssp.schemas.table import Table


@dataclass(frozen=True)
class Given:
    column: str
    value: Any
    cell: Cell
    line: str | None = None
    # The report's figure that is thereby an input, and so not ours to check.
    takes: Figure | None = None


@dataclass(frozen=True)
class Row:
    table: Table
    key: dict[str, Any]
    cells: list[Given]


@dataclass(frozen=True)
class Year:
    """A report, with the start of the agreement that it falls in, where the input shows that."""

    report: Report
    start: date | None

    @property
    def key(self) -> dict[str, Any]:
        year = self.report.performance_year
        july = MID_2019 if (year, self.start) == (MID_2019.year, MID_2019) else None
        return {"aco_id": self.report.aco_id, "performance_year": year, "period_start": july}

    @property
    def calendar_years(self) -> dict[str, int]:
        before = {f"BY{n}": self.start.year - 4 + n for n in (1, 2, 3)} if self.start else {}
        return before | {"PY": self.report.performance_year}

    @property
    def column(self) -> str | None:
        """The year's column in the ACPT's table."""
        return f"PY{self.report.performance_year - self.start.year + 1}" if self.start else None

    def began_by(self, day: date) -> bool:
        return self.start is not None and self.start >= day


def taken(column: str, figure: Figure | None, value: Any = None) -> Iterator[Given]:
    """The figure as an input, if the report has it. `value` is what it means in the column's terms."""
    if figure:
        yield Given(column, figure.value if value is None else value, figure.cell, figure.line, figure)


def stated(column: str, parameter: Parameter | None, value: Any) -> Iterator[Given]:
    if parameter and value is not None:
        yield Given(column, value, parameter.cell, parameter.key.text)
