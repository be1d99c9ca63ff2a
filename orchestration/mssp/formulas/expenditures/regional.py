"""An ACO's regional figures: county figures, weighted by where its beneficiaries live.

The weights are person-years, as in CMS's specifications (4.1.1).
"""

from collections.abc import Mapping

import polars as pl

from mssp.formulas.sheets.arithmetic import choose, holds, lesser, ordinarily, ratio
from mssp.formulas.years.agreements import with_agreement
from mssp.schemas.common import KEY
from mssp.schemas.counties import ACO_COUNTIES, COUNTY_EXPENDITURES
from mssp.schemas.financial import AGREEMENTS

c = pl.col

_PERIOD = (*KEY, "period")
_GRAIN = (*_PERIOD, "enrollment_type")
# What is averaged over the counties.
_COUNTY_FIGURES = {
    # 425.654(a)(4) and (b)
    "regional_per_capita": c("per_capita_expenditure") / c("hcc_score"),
    # 425.652(a)(5)(v). Assigned and assignable beneficiaries have different windows, so a share can pass 1.
    "market_share": lesser(c("assigned") / c("person_years"), 1.0),
    # 425.655(c)
    "regional_hcc_score": c("hcc_score"),
    "regional_demographic_score": c("demographic_score"),
}
FIGURES = (*_COUNTY_FIGURES, "regional_suppressed_share")
_VERSION = ("first_start_year", "last_start_year", "offset_window")
# Before agreements of this year, counties had the calendar year's window whatever the ACO's method.
_OWN_WINDOW_FROM = 2024


def regional_figures(
    periods: pl.DataFrame, listed_counties: pl.DataFrame, tables: Mapping[str, pl.DataFrame]
) -> pl.DataFrame:
    """`periods` with FIGURES, which are null where that calendar year has no county data.

    `county_file_assumed` says where a file stands in for the one that CMS would use.
    """
    counties = tables.get(COUNTY_EXPENDITURES.name, COUNTY_EXPENDITURES.frame())
    wanted = periods.filter(c("calendar_year").is_in(counties["year"].unique().to_list()))
    if wanted.is_empty():
        blank = {name: pl.lit(None, pl.Float64) for name in FIGURES}
        return periods.with_columns(**blank, county_file_assumed=pl.lit(None, pl.String))
    wanted = wanted.with_columns(
        year=c("calendar_year").cast(pl.Int64), aco_person_years=c("person_years").cast(pl.Float64)
    )
    wanted = wanted.select(*_GRAIN, "year", "aco_person_years")
    versions = _versions(wanted, counties, tables)
    listed = _listed_cells(wanted, listed_counties)
    unlisted = wanted.join(listed, on=_PERIOD, how="anti")
    published = _published_cells(unlisted, tables.get(ACO_COUNTIES.name, ACO_COUNTIES.frame()))
    cell = ("year", "county", "enrollment_type", *_VERSION)
    cells = (
        pl.concat([listed, published.select(listed.columns)])
        .filter(c("assigned") > 0)
        .join(versions, on=_PERIOD)
        .join(_latest_issue(counties, cell, "per_capita_expenditure"), on=cell, how="left", nulls_equal=True)
    )
    return periods.join(_weighted(cells), on=_GRAIN, how="left", maintain_order="left")


def _versions(
    wanted: pl.DataFrame, counties: pl.DataFrame, tables: Mapping[str, pl.DataFrame]
) -> pl.DataFrame:
    """The version of county spending for each period: by agreement start, and then by assignment method."""
    year = ["aco_id", "performance_year"]
    stated = (tables.get(name, pl.DataFrame()) for name in ("report_facts", "performance_years"))
    methods = pl.concat(
        [
            wanted.select(*year, assignment_method=pl.lit(None, pl.String)),
            *(rows.select(*year, "assignment_method") for rows in stated if "assignment_method" in rows),
        ],
        how="vertical_relaxed",
    )
    agreements = tables.get(AGREEMENTS.name, AGREEMENTS.frame()).select(
        "aco_id", agreement_start="start_date"
    )
    start = c("agreement_start").dt.year()
    offset = (start >= _OWN_WINDOW_FROM) & (c("assignment_method") == "prospective")
    years_off = pl.max_horizontal(c("first_start_year") - start, start - c("last_start_year"), 0)
    other_window = holds(c("offset_window") != offset)
    undecided = offset.is_null() & (c("offset_window").drop_nulls().n_unique().over(*_PERIOD, years_off) > 1)
    reason = pl.coalesce(
        pl.when(years_off > 0).then(pl.format("it is not for agreements of {}", start)),
        pl.when(other_window).then(pl.lit("it is for the other assignment window")),
        pl.when(undecided).then(pl.lit("performance_years does not give the assignment_method")),
    )
    # At equal fit a version that says whom it serves wins, and then the calendar year's window.
    unmarked = c("first_start_year").is_null()
    return (
        with_agreement(wanted.unique(_PERIOD), agreements, "period_start")
        .join(methods.group_by(year).agg(c("assignment_method").drop_nulls().last()), on=year)
        .join(counties.group_by("year", *_VERSION).agg(c("file").max()), on="year")
        .with_columns(version_assumed=pl.format("{} is used for {}, though {}.", "file", "year", reason))
        .sort(years_off, other_window, unmarked, holds(c("offset_window") != holds(offset)), "file")
        .unique(_PERIOD, keep="first")
        .select(*_PERIOD, *_VERSION, "version_assumed")
    )


def _latest_issue(rows: pl.DataFrame, cell: tuple[str, ...], figure: str) -> pl.DataFrame:
    """Each cell from the last file by name, with `reissue_assumed` where another file disagrees."""
    said = pl.format(
        "{} and {} are versions of one county file. The second is used; keep only the right one.",
        c("file").min().over(cell),
        "file",
    )
    if rows["file"].n_unique() < 2:
        return rows.with_columns(reissue_assumed=pl.lit(None, pl.String))
    return (
        rows.with_columns(reissue_assumed=pl.when(c(figure).n_unique().over(cell) > 1).then(said))
        .sort("file")
        .unique(cell, keep="last")
    )


def _sum(value: pl.Expr) -> pl.Expr:
    # A running sum fixes the order of addition, so the last digit is the same on every run.
    return ordinarily(value, 0, "a blank is a cell that is left out of this sum").cum_sum().last()


def _listed_cells(wanted: pl.DataFrame, listed_counties: pl.DataFrame) -> pl.DataFrame:
    """Person-years by county from the assignment lists that give counties."""
    county = c("county").cast(pl.String).str.zfill(5)
    listed = (
        listed_counties.cast({name: wanted.schema[name] for name in _GRAIN})
        .filter(c("county").is_not_null().any().over(_PERIOD))
        .sort("person_years")
        .group_by(*_GRAIN, county)
        .agg(assigned=_sum(c("person_years").cast(pl.Float64)))
    )
    return wanted.join(listed, on=_GRAIN).with_columns(
        estimated=False, weights_assumed=pl.lit(None, pl.String)
    )


def _published_cells(wanted: pl.DataFrame, aco_counties: pl.DataFrame) -> pl.DataFrame:
    """Person-years by county from CMS's file, with an estimate for each cell that it suppresses.

    What a county's total leaves over is shared among its suppressed types by the ACO's overall mix, and is
    exact if there is only one. A cell whose total is suppressed too is put at one person-year.
    """
    half = ("aco_id", "year", "second_half")
    county = (*half, "county")
    hidden = c("person_years").is_null()
    at_least = ordinarily(
        c("person_years"), 1.0, "`estimated` marks the cell, and its share is an assumption"
    )
    left_over = (c("total_person_years") - _sum(c("person_years")).over(county)).clip(lower_bound=0)
    mix = pl.when(hidden).then(_sum(at_least).over(*half, "enrollment_type"))
    cells = (
        aco_counties.join(wanted, on=("aco_id", "year"), how="semi")
        .pipe(_latest_issue, (*county, "enrollment_type"), "person_years")
        .sort(*county, "enrollment_type")
        .with_columns(mix=mix)
        .with_columns(
            assigned=pl.coalesce(
                "person_years", left_over * c("mix") / _sum(c("mix")).over(county), at_least
            ),
            estimated=hidden & ((hidden.sum().over(county) > 1) | c("total_person_years").is_null()),
        )
    )
    # 2019 has a file for each half. Only the year that began in January takes the first.
    is_py = c("period") == "PY"
    other_half = holds(c("second_half") == (is_py & (c("period_start").dt.month() == 1)))
    stands_in = choose(
        is_py,
        pl.when(other_half).then(pl.format("{} is used, though it is for the other half of 2019.", "file")),
        pl.format(
            "Counties in {} are weighted by the people assigned in that year, not by those of the benchmark.",
            "year",
        ),
    )
    fit = 2 * other_half.cast(pl.Int64) + c("second_half").is_null().cast(pl.Int64)
    return (
        wanted.join(cells, on=("aco_id", "year", "enrollment_type"))
        .filter(fit == fit.min().over(_PERIOD))
        .with_columns(weights_assumed=pl.coalesce("reissue_assumed", stands_in))
    )


def _weighted(cells: pl.DataFrame) -> pl.DataFrame:
    """The mean over the usable cells, and the share of person-years in the others."""
    matched = holds(
        (c("person_years") > 0) & (c("hcc_score") > 0) & c("per_capita_expenditure").is_not_null()
    )
    exact = matched & ~c("estimated")
    # Estimates serve as weights only where nothing else would, as for ESRD in a small ACO.
    used = pl.when(exact.any().over(_GRAIN)).then(exact).otherwise(matched)
    weight = pl.when("used").then("assigned")

    def mean(value: pl.Expr) -> pl.Expr:
        complete = ~(c("used") & value.is_null()).any()
        return pl.when(complete).then(ratio(_sum(value * weight), _sum(weight)))

    # CMS's file counts the performance year's own population, so its true size shows what is hidden. A
    # benchmark year is restated for other participants, and its size shows nothing.
    knows_size = c("estimated").any() & (c("period").first() == "PY")
    known = _sum(pl.when(~c("estimated")).then("assigned"))
    size = c("aco_person_years").first()
    whole = pl.when(knows_size & (size > known)).then(size).otherwise(_sum(c("assigned")))
    return (
        cells.sort(*_GRAIN, "county")
        .with_columns(used=used)
        .group_by(_GRAIN)
        .agg(
            **{name: mean(value) for name, value in _COUNTY_FIGURES.items()},
            regional_suppressed_share=1 - _sum(pl.when(exact).then("assigned")) / whole,
            county_file_assumed=pl.concat_str(
                [
                    c(name).drop_nulls().min()
                    for name in ("version_assumed", "reissue_assumed", "weights_assumed")
                ],
                separator=" ",
                ignore_nulls=True,
            ).replace("", None),
        )
    )
