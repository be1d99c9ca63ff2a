"""What CMS's names for its files say: the kind of file, the ACO, the years and the delivery."""

import re
from dataclasses import dataclass, replace
from datetime import date, datetime

import polars as pl

_ACO = re.compile(r"(?<![A-Z0-9])A\d{4}(?![A-Z0-9])")
# In CMS's own names the identifier can take other forms.
_NAMED_ACO = re.compile(r"^[PT]\.(?:BCD\.([A-Z0-9]+)\.|([A-Z0-9]+)\.(?:ACO|BNEX)\.)")
_STAMP = re.compile(r"(?<![A-Z0-9])D(\d{6})(?:[._]T(\d+))?")
_CCLF = re.compile(r"(?:^|[._])(?:ZC|CCLF_?)([0-9AB])(W?[YR]\d\d)?(?:$|[._ ])")
_DELIVERY = re.compile(r"\.ZCW?[YR]\d\d(\.[SE]\d{6})*\.D\d{6}\.T\d+(\.ZIP)?$")
_NOT_TEXT = re.compile(r"\.(PDF|DOCX?|XLS[XM]?|PARQUET|PQ|MD5|SHA\d*|JSON|SQL)$")
_LIST = re.compile(r"(?:^|[._])[AQ]ALR[._]")
_PERIOD = re.compile(r"(?:^|[._])(?:[AQ]ALR|NCBP)[._](?:Y(\d{4})|(\d{4})Q([1-4]))")
_EXCLUSIONS = re.compile(r"(?:^|[._])BNEXC?(?:[._][YR](\d\d)(?:$|[._ ])|[._]D\d{6}|.*\.XML$)")
_MBI_CHANGES = re.compile(r"(?:^|[._])MBI[YR]\d\d(?:$|[._ ])")
_CMS_NAME = re.compile(r"[PT]\.(BCD\.)?[A-Z]\d{3,4}\.[\w.() -]{1,100}|[\w.-]{0,40}\bD\d{6}\.T\d+[\w.-]{0,20}")
_LIST_TABLE = re.compile(r"_(\d-\d+)")
_REPORT = re.compile(r"(?:^|[._])(NCBP|BEUR)[._].*\b(CSV|XLSX|TXT)$")
_REPORT_YEAR = "9999"


@dataclass(frozen=True)
class Details:
    aco_id: str | None = None
    # Of an assignment list or a payment file: the calendar year covered, the performance year served, and its quarter.
    year: int | None = None
    performance_year: int | None = None
    quarter: int | None = None
    # Only file_details can say which half of 2019 a list serves.
    period_start: date | None = None
    delivered: date | None = None
    # The T stamps of the file and then of the zips round it, which order deliveries of one day.
    stamp: str = ""


def cclf_number(file_name: str) -> str | None:
    """`1` for CCLF1, and so on."""
    found = _CCLF.search(file_name.upper())
    return found[1] if found and not _NOT_TEXT.search(file_name.upper()) else None


def cclf_run(file_name: str) -> str | None:
    """`Y24` for a monthly file of 2024, `R24` for one of its run-out and `WY24` for a weekly one."""
    found = _CCLF.search(file_name.upper())
    return found[2] if found else None


def is_delivery(file_name: str) -> bool:
    return bool(_DELIVERY.search(file_name.upper()))


def is_exclusions(file_name: str) -> bool:
    return bool(_EXCLUSIONS.search(file_name.upper()) and not _NOT_TEXT.search(file_name.upper()))


def is_mbi_changes(file_name: str) -> bool:
    return bool(_MBI_CHANGES.search(file_name.upper()) and not _NOT_TEXT.search(file_name.upper()))


def is_cms_name(file_name: str) -> bool:
    return bool(_CMS_NAME.fullmatch(file_name.upper()))


def list_table(file_name: str) -> str | None:
    """`1-1` for table 1-1 of an assignment list."""
    found = _LIST.search(file_name.upper()) and _LIST_TABLE.search(file_name)
    return found[1] if found else None


def report_code(file_name: str) -> str | None:
    """`NCBP` or `BEUR`."""
    found = _REPORT.search(file_name.upper())
    return found[1] if found else None


def details_of(path: str, overrides: pl.DataFrame) -> Details:
    """From the file's name, then the zips and folders round it, under the user's file_details."""
    names = path.upper().split("/")[::-1]
    acos = [found[1] or found[2] for name in names if (found := _NAMED_ACO.match(name))]
    acos += [aco for name in names for aco in _ACO.findall(name)]
    stamps = [stamp for name in names for stamp in _STAMP.findall(name)]
    listed, excluded = _PERIOD.search(names[0]), _EXCLUSIONS.search(names[0])
    year = listed[1] or listed[2] if listed else excluded and excluded[1] and f"20{excluded[1]}"
    details = Details(
        aco_id=next(iter(acos), None),
        year=int(year) if year else None,
        performance_year=next((2000 + int(day[:2]) for day, _ in stamps if day.endswith(_REPORT_YEAR)), None),
        quarter=int(listed[3]) if listed and listed[3] else None,
        delivered=next(filter(None, (_date(day) for day, _ in stamps)), None),
        stamp=" ".join(time for _, time in stamps),
    )
    rows = [row for row in overrides.iter_rows(named=True) if covers(row["file"], path)]
    # The row that names the file most closely is laid on last.
    for row in sorted(rows, key=lambda row: (_end_of(row["file"], path), len(row["file"]))):
        given = ("aco_id", "year", "performance_year", "period_start", "quarter", "delivered")
        details = replace(details, **{name: row[name] for name in given if row[name] is not None})
    return details


def details_within(table: str, origin: str, overrides: pl.DataFrame) -> Details:
    """Of the rows of a stacked table that came from the file `origin`. Its name says more than the table's."""
    outer, inner = details_of(table, overrides), details_of(origin, overrides.clear())
    is_given = outer.aco_id != details_of(table, overrides.clear()).aco_id
    aco_id = outer.aco_id if is_given else inner.aco_id or outer.aco_id
    if inner.year or inner.performance_year:
        return replace(inner, aco_id=aco_id, period_start=inner.period_start or outer.period_start)
    return replace(outer, aco_id=aco_id, delivered=inner.delivered or outer.delivered, stamp=inner.stamp)


def covers(file: str, path: str) -> bool:
    """Whether a row of file_details is about this path."""
    return _end_of(file, path) > 0


def _end_of(file: str, path: str) -> int:
    wanted = "/{}/".format(file.replace("\\", "/").strip("/").lower())
    start = f"/{path.lower()}/".rfind(wanted)
    return start + len(wanted) if start >= 0 else 0


def _date(stamp: str) -> date | None:
    try:
        return datetime.strptime(stamp, "%y%m%d").date()
    except ValueError:
        return None
