"""Table 1-1 of CMS's assignment lists, as one row per beneficiary and calendar month."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import polars as pl

from mssp.errors import InputError
from mssp.readers.files.source import Source
from mssp.readers.tables.grids import Grid, read_batches
from mssp.readers.tables.headers import place, squash
from mssp.readers.tables.messages import row_messages
from mssp.readers.tables.parsing import parse_columns
from mssp.schemas.claim_store import Batch
from mssp.schemas.claims import COUNTY, HCC_SCORE
from mssp.schemas.common import ENROLLMENT_TYPES
from mssp.schemas.table import Column

_MONTHS = range(1, 13)
_TYPE_BY_FLAG = dict(enumerate(ENROLLMENT_TYPES, 1))
_SCORE_PREFIXES = dict(zip(ENROLLMENT_TYPES, ("ESRD", "DIS", "AGDU", "AGND"), strict=True))
_FLAGS = {
    f"EnrollFlag{month}": Column(f"flag_{month}", "integer", "The month's type.", minimum=0, maximum=4)
    for month in _MONTHS
}
_YES_NO = dict.fromkeys(("y", "yes", "true"), "1") | dict.fromkeys(("n", "no", "false"), "0")
_COLUMNS = {
    "BENE_MBI_ID": Column("mbi", "code", "The beneficiary's identifier."),
    "BENE_HIC_NUM": Column("hicn", "code", "The identifier before 2018."),
    "STATE_COUNTY_CD": COUNTY,
    "ASG_STATUS": Column("status", "choice", "1 if new.", choices=("0", "1", "2"), aliases=_YES_NO),
    "EXCLUDED": Column("excluded", "boolean", "Dropped from the list."),
    **_FLAGS,
    **{f"BENE_RSK_R_SCRE_{month:02}": replace(HCC_SCORE, name=f"hcc_{month}") for month in _MONTHS},
    **{f"{cms}_SCORE": replace(HCC_SCORE, name=f"hcc_{ours}") for ours, cms in _SCORE_PREFIXES.items()},
    **{f"DEM_{cms}_SCORE": replace(HCC_SCORE, name=f"dem_{ours}") for ours, cms in _SCORE_PREFIXES.items()},
}
_ONLY_IN_TABLE_1_1 = ("enrollflag", "hcccol")
# A railroad retiree's HICN can start with a brace.
_IDENTIFIER = r"^\{?[A-Z0-9_-]+$"
# SAS writes a point for a missing number.
_MISSING = (".", "~")


def is_list(headers: Iterable[str]) -> bool:
    return any(squash(name).startswith(_ONLY_IN_TABLE_1_1) for name in headers)


def read_list(source: Source, sheet: str | None, quarter: int | None, warnings: list[str]) -> Iterator[Batch]:
    """A quarterly list gives only the months of its window that lie in the quarter's year."""
    rows = 0
    for grid in read_batches(source, _COLUMNS, columns=_COLUMNS, sheet=sheet):
        people = _people(grid, warnings)
        rows += people.height
        yield Batch("assignments", _months(people, 3 * (quarter or 4)))
    if not rows:
        raise InputError(f"{place(source.name, sheet)}: the assignment list has no assigned beneficiaries.")


def county_code() -> pl.Expr:
    """A spreadsheet drops the leading zero."""
    return pl.col("county").str.zfill(5)


def _people(grid: Grid, warnings: list[str]) -> pl.DataFrame:
    present = set(map(squash, grid.names))
    absent = [name for name in _FLAGS if squash(name) not in present]
    if not present & {"benembiid", "benehicnum"}:
        absent.insert(0, "BENE_MBI_ID")
    if absent:
        raise InputError(f"{grid.place}: the assignment list lacks the columns {', '.join(absent)}.")
    parsed = parse_columns(grid, _COLUMNS, missing_marks=_MISSING, protected=True)
    warnings += parsed.warnings
    people = parsed.frame.filter(pl.col("excluded").ne_missing(True)).with_columns(
        county_code(),
        beneficiary_id=pl.coalesce("mbi", "hicn"),
        newly_assigned=pl.when("asgstatus" in present).then(pl.col("status").eq_missing("1")),
    )
    # A note under the table would otherwise count as a beneficiary.
    nameless = people.filter(~pl.col("beneficiary_id").str.contains(_IDENTIFIER).fill_null(False))[
        "source_row"
    ]
    cause = "BENE_MBI_ID is empty, or is not an identifier."
    if problems := parsed.problems or row_messages(grid.place, nameless, lambda _: cause):
        raise InputError(problems)
    return people


def _months(people: pl.DataFrame, last_month: int) -> pl.DataFrame:
    """Flag 12 is the last month of the list's window, whichever month that is."""
    months = pl.concat(
        people.lazy().with_columns(
            month=pl.lit(month), flag=f"flag_{position}", monthly_hcc=f"hcc_{position}"
        )
        for month, position in enumerate(_MONTHS[-last_month:], 1)
    )
    flag = pl.col("flag")

    def of_type(score: str) -> pl.Expr:
        return pl.coalesce(
            pl.when(flag == code).then(f"{score}_{name}") for code, name in _TYPE_BY_FLAG.items()
        )

    return months.select(
        "beneficiary_id",
        "newly_assigned",
        "county",
        "month",
        enrollment_type=flag.replace_strict(_TYPE_BY_FLAG, default=None, return_dtype=pl.String),
        hcc_score=pl.coalesce(of_type("hcc"), "monthly_hcc"),
        demographic_score=of_type("dem"),
    ).collect()
