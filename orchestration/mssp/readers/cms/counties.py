"""CMS's public county files, whose headers are prose in some years and codes in others."""

import re
from collections.abc import Iterable
from dataclasses import replace

import polars as pl

from mssp.readers.tables.grids import Grid
from mssp.readers.tables.headers import squash
from mssp.readers.tables.messages import row_messages
from mssp.readers.tables.parsing import Parsed, merge, parse_columns
from mssp.schemas.common import ACO_ID, YEAR
from mssp.schemas.counties import ACO_COUNTIES, COUNTY_EXPENDITURES
from mssp.schemas.table import Column, Table

_SUPPRESSED, _NONE = "*", "."
# The first of each list names a missing column. All are compared by their letters alone.
_TYPES = {
    "esrd": ("ESRD",),
    "disabled": ("DIS", "disabled"),
    "aged_dual": ("AGDU", "aged/dual"),
    "aged_non_dual": ("AGND", "aged/non-dual"),
}
_FIGURES: dict[str, dict[str, tuple[str, ...]]] = {
    COUNTY_EXPENDITURES.name: {
        "per_capita_expenditure": ("Per_Capita_Exp_{}", "Per capita {} expenditures"),
        "hcc_score": ("Avg_Risk_Score_{}", "Average {} HCC risk score"),
        "demographic_score": ("Avg_Demog_Score_{}", "Average {} demographic risk score"),
        "person_years": ("Person_Years_{}", "{} person-years"),
    },
    ACO_COUNTIES.name: {
        "person_years": ("AB_Psn_Yrs_{}",),
        "total_person_years": ("Tot_AB_Psn_Yrs",),
    },
}
_OPTIONAL = ("demographic_score", "total_person_years")
_PLACE = {
    "State_ID": Column("state", "code", "The SSA state code."),
    "County_ID": Column("county", "code", "The SSA county code."),
}

# Only a file's name says which version it is, as in ..._Offset_Assignable_2024_2026_Starters.
_STARTERS = re.compile(r"(?<!\d)(20\d\d)(?: (?:to |and )?(20\d\d)|( and (?:later|subsequent)))? starters")
_WINDOWS = {"offset": True, "cal year": False, "calendar year": False}
_SECOND_HALF = re.compile(r"2019 ?07 ?01|2019 ?a\b|\bjuly\b")
_FIRST_HALF = re.compile(r"2019 ?01 ?01")


def kind_of(headers: Iterable[str]) -> Table | None:
    """Which county file has these headers, as written or normalised."""
    present = set(map(squash, headers))
    if not present.issuperset(map(squash, _PLACE)):
        return None
    for table, figure in ((ACO_COUNTIES, "person_years"), (COUNTY_EXPENDITURES, "per_capita_expenditure")):
        if any(squash(name) in present for kind in _TYPES for name in _spellings(table, figure, kind)):
            return table
    return None


def read_counties(grid: Grid, table: Table) -> Parsed:
    """A grid of the kind that `kind_of` found, typed as `table.schema`."""
    identity = {"Year": YEAR, **_PLACE} | ({"ACO_ID": ACO_ID} if table is ACO_COUNTIES else {})
    places = parse_columns(grid, identity, missing_marks=(_NONE,))
    located = _with_county_code(places.frame).with_columns(**_version(grid))
    problems, warnings, frames = [*places.problems], [*places.warnings], []
    for enrollment_type in _TYPES:
        figures = _figures(grid, table, enrollment_type)
        problems += figures.problems
        frames.append(table.conform(located.hstack(figures.frame)))
    malformed = located.filter(pl.col("county").str.len_chars() != 5)["source_row"]
    problems += row_messages(grid.place, malformed, lambda _: "the SSA state or county code is too long.")
    frame = pl.concat(frames).sort("source_row", maintain_order=True)
    if table is COUNTY_EXPENDITURES:
        unplaced = pl.col("county").str.contains("?", literal=True)
        rows = located.filter(unplaced)["source_row"]
        warnings += row_messages(grid.place, rows, lambda _: "no county code, so it is not used.", shown=1)
        frame = frame.filter(~unplaced)
    return merge(table, Parsed(frame, problems, warnings))


def _version(grid: Grid) -> dict[str, pl.Expr]:
    name = re.sub(r"[^a-z0-9]+", " ", re.split(r"[/\\]", grid.source)[-1].lower())
    first = last = half = None
    if starters := _STARTERS.search(name):
        first, last = int(starters[1]), None if starters[3] else int(starters[2] or starters[1])
    if _SECOND_HALF.search(name) or _FIRST_HALF.search(name):
        half = not _FIRST_HALF.search(name)
    return {
        "first_start_year": pl.lit(first, pl.Int64),
        "last_start_year": pl.lit(last, pl.Int64),
        "offset_window": pl.lit(
            next((_WINDOWS[word] for word in _WINDOWS if word in name), None), pl.Boolean
        ),
        "second_half": pl.when(pl.col("year") == 2019).then(pl.lit(half, pl.Boolean)),
        "file": pl.lit(grid.place),
    }


def _spellings(table: Table, figure: str, enrollment_type: str) -> list[str]:
    return [form.format(word) for form in _FIGURES[table.name][figure] for word in _TYPES[enrollment_type]]


def _with_county_code(places: pl.DataFrame) -> pl.DataFrame:
    """The files pad their codes differently. A part that is missing matches no county."""
    state, county = pl.col("state").str.zfill(2), pl.col("county").str.zfill(3)
    return places.with_columns(county=state.fill_null("??") + county.fill_null("???"))


def _figures(grid: Grid, table: Table, enrollment_type: str) -> Parsed:
    present = {squash(name): name for name in grid.names}
    declared = {column.name: column for column in table.columns}
    headers, problems = {}, []
    for figure in _FIGURES[table.name]:
        spellings = _spellings(table, figure, enrollment_type)
        found = next((present[squash(name)] for name in spellings if squash(name) in present), None)
        headers[figure] = found or spellings[0]
        if not found and figure not in _OPTIONAL:
            problems.append(f"{grid.place}: the required column {spellings[0]} is missing.")
    columns = {header: declared[figure] for figure, header in headers.items()}
    parsed = parse_columns(grid, columns, missing_marks=(_SUPPRESSED, _NONE))
    # An empty cell may have been either mark, so it counts as suppressed and never as zero.
    none = pl.lit(grid.frame.get_column(headers["person_years"], default=None)) == _NONE
    frame = (
        parsed.frame.select(*headers, enrollment_type=pl.lit(enrollment_type))
        .with_columns(person_years=pl.when(none).then(0.0).otherwise("person_years"))
        .with_columns(suppressed=pl.col("person_years").is_null())
    )
    return replace(parsed, frame=frame, problems=[*problems, *parsed.problems])
