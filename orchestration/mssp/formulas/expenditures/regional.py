"""An ACO's regional figures: county figures, weighted by where its beneficiaries live.

Person-years stand for the regulation's counts of beneficiaries, since they are what CMS publishes.
"""

from collections.abc import Mapping

import polars as pl

from mssp.formulas.sheets.arithmetic import lesser, ratio
from mssp.schemas.common import KEY
from mssp.schemas.counties import ACO_COUNTIES, COUNTY_EXPENDITURES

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


def regional_figures(
    periods: pl.DataFrame, listed_counties: pl.DataFrame, tables: Mapping[str, pl.DataFrame]
) -> pl.DataFrame:
    """`periods` with FIGURES, which are null where that calendar year has no county data."""
    counties = tables.get(COUNTY_EXPENDITURES.name, COUNTY_EXPENDITURES.frame())
    wanted = periods.filter(c("calendar_year").is_in(counties["year"].unique().to_list())).select(
        *_GRAIN, year=c("calendar_year").cast(pl.Int64), aco_person_years=c("person_years").cast(pl.Float64)
    )
    if wanted.is_empty():
        return periods.with_columns(pl.lit(None, pl.Float64).alias(name) for name in FIGURES)
    listed = _listed_cells(wanted, listed_counties)
    unlisted = wanted.join(listed, on=_PERIOD, how="anti")
    published = _published_cells(unlisted, tables.get(ACO_COUNTIES.name, ACO_COUNTIES.frame()))
    cells = pl.concat([listed, published.select(listed.columns)]).filter(c("assigned") > 0)
    cells = cells.join(counties, on=("year", "county", "enrollment_type"), how="left")
    return periods.join(_weighted(cells), on=_GRAIN, how="left", maintain_order="left")


def _sum(value: pl.Expr) -> pl.Expr:
    # A running sum fixes the order of addition, so the last digit is the same on every run.
    return value.fill_null(0).cum_sum().last()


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
    return wanted.join(listed, on=_GRAIN).with_columns(estimated=False)


def _published_cells(wanted: pl.DataFrame, aco_counties: pl.DataFrame) -> pl.DataFrame:
    """Person-years by county from CMS's file, with an estimate for each cell that it suppresses.

    What a county's total leaves over is shared among its suppressed types by the ACO's overall mix, and is
    exact if there is only one. A cell whose total is suppressed too is put at one person-year.
    """
    county = ("aco_id", "year", "county")
    hidden = c("person_years").is_null()
    at_least = c("person_years").fill_null(1.0)
    left_over = (c("total_person_years") - _sum(c("person_years")).over(county)).clip(lower_bound=0)
    mix = pl.when(hidden).then(_sum(at_least).over("aco_id", "year", "enrollment_type"))
    cells = (
        aco_counties.join(wanted, on=("aco_id", "year"), how="semi")
        .sort(ACO_COUNTIES.key)
        .with_columns(mix=mix)
        .with_columns(
            assigned=pl.coalesce("person_years", left_over * c("mix") / _sum(c("mix")).over(county), 1.0),
            estimated=hidden & ((hidden.sum().over(county) > 1) | c("total_person_years").is_null()),
        )
    )
    return wanted.join(cells, on=("aco_id", "year", "enrollment_type"))


def _weighted(cells: pl.DataFrame) -> pl.DataFrame:
    """The mean over the usable cells, and the share of person-years in the others."""
    matched = (
        (c("person_years") > 0) & (c("hcc_score") > 0) & c("per_capita_expenditure").is_not_null()
    ).fill_null(False)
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
        )
    )
