"""Table 1-1 of CMS's assignment lists, as one row per beneficiary and calendar month."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import polars as pl

from mssp.errors import InputError
from mssp.readers import stand_ins
from mssp.readers.cms.links import links_in
from mssp.readers.cms.names import Details
from mssp.readers.cms.origins import ORIGIN_COLUMNS, by_origin, file_names
from mssp.readers.files.source import Source
from mssp.readers.tables.grids import Grid, read_batches
from mssp.readers.tables.headers import place, squash
from mssp.readers.tables.messages import row_messages
from mssp.readers.tables.parsing import parse_columns
from mssp.schemas.claim_store import Batch, StandIn
from mssp.schemas.claims import COUNTY, HCC_SCORE
from mssp.schemas.common import ENROLLMENT_TYPES
from mssp.schemas.table import Column

INITIAL_LIST = "not used, since an initial list covers no month of its performance year."

_MONTHS = range(1, 13)
# What holds for this many people at once is no accident.
_TELLING_PEOPLE = 10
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
    **ORIGIN_COLUMNS,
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


def read_list(
    source: Source, sheet: str | None, details_of: Callable[[str | None], Details], warnings: list[str]
) -> Iterator[Batch]:
    """A table that stacks several of CMS's lists gives each apart. `details_of` takes the name of one, or None."""
    grids = read_batches(source, _COLUMNS, columns=_COLUMNS, sheet=sheet, as_stored=True)
    batches = [_people(grid, details_of(None).quarter, warnings) for grid in grids]
    where = place(source.name, sheet)
    if not any(map(len, batches)):
        raise InputError(f"{where}: the assignment list has no assigned beneficiaries.")
    for origin, people in by_origin(pl.concat(batches)):
        details = details_of(origin)
        if origin is None and file_names(people).drop_nulls().n_unique() > 1:
            raise InputError(
                f"{where}: its rows come from several files whose names are not CMS's, so its lists cannot be told "
                "apart. Keep one list, or restore CMS's names in that column."
            )
        if is_initial(details):
            warnings.append(f"{where}/{origin}: {INITIAL_LIST}")
            continue
        flags, assumed = _window(people, details.quarter)
        assumed += _repeats(people) + stand_ins.of_newly_assigned(
            people["marked_new"], details.year, "ASG_STATUS"
        )
        yield Batch("assignments", _months(people, flags), assumed, origin)
        yield Batch("crosswalk", links_in(people), origin=origin, is_derived=True)


def is_initial(details: Details) -> bool:
    return details.year is None and details.performance_year is not None


def county_code() -> pl.Expr:
    """A spreadsheet drops the leading zero."""
    return pl.col("county").str.zfill(5)


def _people(grid: Grid, quarter: int | None, warnings: list[str]) -> pl.DataFrame:
    present = set(map(squash, grid.names))
    absent = [name for name in _FLAGS if squash(name) not in present]
    if absent == list(_FLAGS)[3 * (quarter or 4) :]:
        absent = []
    if not present & {"benembiid", "benehicnum"}:
        absent.insert(0, "BENE_MBI_ID")
    if absent:
        raise InputError(f"{grid.place}: the assignment list lacks the columns {', '.join(absent)}.")
    parsed = parse_columns(grid, _COLUMNS, missing_marks=_MISSING, protected=True)
    warnings += parsed.warnings
    people = parsed.frame.filter(pl.col("excluded").ne_missing(True)).with_columns(
        county_code(),
        beneficiary_id=pl.coalesce("mbi", "hicn"),
        marked_new=pl.col("status") == "1",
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


def _window(people: pl.DataFrame, quarter: int | None) -> tuple[range, tuple[StandIn, ...]]:
    """The flags that stand for January onward. Flag 12 is the quarter's last month, unless the list is year to date."""
    months = 3 * (quarter or 4)
    filled, eligible = (
        max((month for month in _MONTHS if test(people[f"flag_{month}"]).any()), default=0)
        for test in (pl.Series.is_not_null, lambda flags: flags > 0)
    )
    if months < len(_MONTHS) and (filled <= months or eligible == months):
        message = "the quarterly list's flags stop with its quarter, so they are taken to run from January."
        return _MONTHS[:months], (StandIn("year_to_date_list", message, "the final assignment list"),)
    if months == len(_MONTHS) and eligible < months and people.height >= _TELLING_PEOPLE:
        message = f"nobody on the list is eligible after its month {eligible}, which is taken to be so."
        return _MONTHS, (StandIn("list_stops_early", message, "the final assignment list"),)
    return _MONTHS[-months:], ()


def _repeats(people: pl.DataFrame) -> tuple[StandIn, ...]:
    """Many people listed more than once, and others less often, are the sign of lists stacked with no names."""
    counts = people["beneficiary_id"].unique_counts()
    if counts.n_unique() == 1 or (counts > 1).sum() < max(_TELLING_PEOPLE / 2, len(counts) / 4):
        return ()
    message = "many people are on the list more than once, as if several lists were stacked. All are counted."
    return (
        StandIn(
            "stacked_lists", message, "one list, or a column FILE_NAME with CMS's name for each row's list"
        ),
    )


def _months(people: pl.DataFrame, flags: range) -> pl.DataFrame:
    months = pl.concat(
        people.lazy().with_columns(
            month=pl.lit(month), flag=f"flag_{position}", monthly_hcc=f"hcc_{position}"
        )
        for month, position in enumerate(flags, 1)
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
