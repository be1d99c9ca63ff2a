"""One workbook as a report: whose it is, which year it serves, and its figures."""

import re
from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import TypeVar

from mssp.errors import InputError
from mssp.readers.cms.names import details_of
from mssp.readers.cms.reports.cells import Book, Cell
from mssp.readers.cms.reports.expenditures import read_expenditures
from mssp.readers.cms.reports.figures import Figure, read_figures
from mssp.readers.cms.reports.kinds import EXPENDITURE
from mssp.readers.cms.reports.parameters import Parameter, Parameters
from mssp.readers.cms.reports.sheets import tables_of
from mssp.schemas.claims import FILE_DETAILS

MID_2019 = date(2019, 7, 1)
ACO_PERIOD = "shared savings program aco report period"
RECONCILED = "performance year for which aco is being reconciled"
_PARTICIPANT_LIST = "participant list performance year|performance year participant list on which.*"
_ON_COVER = re.compile(r"([Aa]\d{4,5})\b[-,:\u2013 ]*(.*)")
_NAMED_PERIOD = re.compile(r"(?<![A-Z0-9])(?:Y(20\d\d)|(20\d\d)Q([1-4]))(?!\d)")
_SHOWN = 6

T = TypeVar("T")
FigureKey = tuple[str, str | None, str | None]


@dataclass
class Report:
    file: str
    kind: str
    parameters: Parameters
    aco_id: str
    performance_year: int
    # Of an expenditure report: the calendar year, and the quarter of a quarterly one.
    year: int | None
    quarter: int | None
    delivered: date | None
    stamp: str
    figures: list[Figure]
    not_understood: list[Cell]
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def _chosen(self) -> dict[FigureKey, Figure]:
        """A report shows some figures in several tables. Where they differ, most win, and then the first."""
        copies: dict[FigureKey, list[Figure]] = {}
        for figure in self.figures:
            copies.setdefault((figure.name, figure.period, figure.enrollment_type), []).append(figure)
        usual = {key: Counter(f.value for f in same).most_common(1)[0][0] for key, same in copies.items()}
        return {key: next(f for f in same if f.value == usual[key]) for key, same in copies.items()}

    def get(self, name: str, period: str | None = None, enrollment_type: str | None = None) -> Figure | None:
        return self._chosen.get((name, period, enrollment_type))

    def number(
        self, name: str, period: str | None = None, enrollment_type: str | None = None
    ) -> float | None:
        figure = self.get(name, period, enrollment_type)
        return figure.value if figure and isinstance(figure.value, float) else None

    def says_yes(self, name: str) -> bool | None:
        figure = self.get(name)
        return {"y": True, "yes": True, "n": False, "no": False}.get(str(figure and figure.value))

    @cached_property
    def agreement(self) -> tuple[date, Cell] | None:
        """The day that the agreement began, from the cover, or else as the year after BY3."""
        stated = self.parameters.says("agreement start date")
        if stated and stated.dates:
            return stated.dates[0], stated
        by3 = self.parameters.find("benchmark year 3.*", "expenditure.* period")
        if by3 and by3.year:
            # No agreement began in January 2019.
            return (MID_2019 if by3.year + 1 == MID_2019.year else date(by3.year + 1, 1, 1)), by3.cell
        return None

    @property
    def period_start(self) -> date | None:
        """Blank, except for the second half of 2019."""
        began = self.agreement[0] if self.agreement else None
        return MID_2019 if (self.performance_year, began) == (MID_2019.year, MID_2019) else None

    @property
    def passed_over(self) -> str | None:
        """The lines that were not understood, without their figures."""
        cells = self.not_understood
        named = [
            f"{cell.sheet}, cell {cell.address}" + (f" ({cell.text[:60]})" if cell.number is None else "")
            for cell in cells[:_SHOWN]
        ]
        more = f"; and {len(cells) - _SHOWN} more" if len(cells) > _SHOWN else ""
        return "; ".join(named) + more if cells else None


def read_report(file: str, kind: str, book: Book) -> Report | None:
    """None if not one figure of it was understood."""
    name, parameters = file.rpartition("/")[2].upper(), Parameters(book)
    warnings = [
        f"{file}: the sheet {sheet} is a copy of another, so it is not read." for sheet in tables_of(book)[1]
    ]

    def agreed(what: str, inside: T | None, by_name: T | None) -> T | None:
        if inside and by_name and inside != by_name:
            warnings.append(
                f"{file}: its name gives the {what} {by_name}, but its sheets give {inside}, which is used."
            )
        return inside or by_name

    details = details_of(file, FILE_DETAILS.frame())
    named = _NAMED_PERIOD.search(name)
    year, quarter = (int(named[1] or named[2]), int(named[3] or 0) or None) if named else (None, None)
    if kind == EXPENDITURE:
        inside = _period(
            parameters, book, is_quarterly=bool(quarter) or "QEXPU" in name or _has_regional_table(book)
        )
        year, quarter = agreed("year", inside[0], year), agreed("quarter", inside[1], quarter)
        figures, unknown = read_expenditures(book, quarter)
        # A quarter must never pass for a whole year.
        is_dated = year and (quarter or "QEXPU" not in name)
        serves = (
            (year if quarter else _stated_year(parameters) or details.performance_year or year)
            if is_dated
            else None
        )
    else:
        figures, unknown = read_figures(book)
        serves = agreed("performance year", _stated_year(parameters), year) or details.performance_year
        year = quarter = None
    if not figures:
        return None
    on_cover = cover_names(parameters)
    aco_id = agreed("ACO", on_cover[0] if on_cover else None, details_of(name, FILE_DETAILS.frame()).aco_id)
    aco_id = aco_id or details.aco_id
    if serves is None or aco_id is None:
        lacking = "the ACO" if aco_id is None else "its period"
        raise InputError(
            f"{file}: neither its name nor its sheets give {lacking}. Restore CMS's name for it."
        )
    produced = parameters.find("date produced")
    delivered = next(iter(produced.dates), None) if produced else details.delivered
    return Report(
        file,
        kind,
        parameters,
        aco_id,
        serves,
        year,
        quarter,
        delivered,
        details.stamp,
        figures,
        unknown,
        warnings,
    )


def cover_names(parameters: Parameters) -> tuple[str, str, Cell] | None:
    """The ACO's identifier and name."""
    found = ((_ON_COVER.fullmatch(cell.text), cell) for cell in parameters.cover)
    return next(((match[1].upper(), match[2], cell) for match, cell in found if match), None)


def _stated_year(parameters: Parameters) -> int | None:
    stated: Parameter | None = parameters.find(RECONCILED) or parameters.find(_PARTICIPANT_LIST)
    if stated and stated.year:
        return stated.year
    on_cover = (re.search(r"performance year (20\d\d)", cell.words) for cell in parameters.cover)
    return next((int(found[1]) for found in on_cover if found), None)


def _has_regional_table(book: Book) -> bool:
    """Only a quarterly expenditure report has one."""
    return any("regional" in sheet.lower() for sheet in tables_of(book)[0].values())


def _period(parameters: Parameters, book: Book, is_quarterly: bool) -> tuple[int | None, int | None]:
    """The year of an expenditure report, and the quarter of a quarterly one, as its sheets give them."""
    titles = (cell.words for rows in book.values() for row in rows[:8] for cell in row)
    titled = next(filter(None, (re.search(r"(20\d\d) quarter ([1-4])\b", text) for text in titles)), None)
    if titled:
        return int(titled[1]), int(titled[2])
    window = parameters.find(ACO_PERIOD)
    if not (window and window.dates):
        return None, None
    end = window.dates[-1]
    return end.year, (end.month + 2) // 3 if is_quarterly or end.month < 12 else None
