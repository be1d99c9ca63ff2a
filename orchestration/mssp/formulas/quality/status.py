"""The ACO's own year, and whether a disaster affected it. Both sections turn on these."""

import polars as pl

from mssp.formulas.quality.common import rows_of, sheet, with_quality_parameters
from mssp.formulas.sheets.arithmetic import choose, greater, reaches
from mssp.formulas.sheets.rules import Tables
from mssp.formulas.sheets.steps import Cite, Result, Step, rule
from mssp.schemas.common import KEY

FIRST_MIPS_YEAR = 2021
# The first year of the 2012 starters ran to the end of 2013.
_FIRST_PERFORMANCE_YEAR = 2013
_FULLY_PHASED_IN = 3
_FINAL_LIST_YEAR = 2017

_year = pl.col("performance_year")
_first_year = greater(pl.col("agreement_start").dt.year(), _FIRST_PERFORMANCE_YEAR)
_first_agreement = (pl.col("entry") == "initial") | (
    (pl.col("entry") == "re-entering") & pl.col("agreement_period").eq_missing(1)
)
_final_list, _quality_list = pl.col("disaster_beneficiary_share"), pl.col("quality_disaster_share")
_has_relief = pl.col("relief_in_force")
_in_area = pl.col("disaster_share") > 0


def _cite(to_2020: str, from_2021: str) -> Cite:
    return Cite("quality_section", {"425.502": f"425.502{to_2020}", "425.512": f"425.512{from_2021}"})


STATUS = sheet(
    50,
    [
        Step(
            "aco_year",
            "count",
            _cite("(a)(1)-(3)", "(a)(2)"),
            "the year of a first agreement, counted from 1; any later agreement counts as year 3",
            choose(_first_agreement, greater(_year - _first_year + 1, 1), _FULLY_PHASED_IN).cast(pl.Int64),
        ),
        Step(
            "disaster_share",
            "rate",
            _cite("(f)(1)(i)(B)", "(c)(1)(i)(B)"),
            "beneficiaries in a disaster area: on the final list in 2017, then on the list used for quality",
            choose(
                _year == _FINAL_LIST_YEAR,
                pl.coalesce(_final_list, _quality_list),
                pl.coalesce(_quality_list, _final_list),
            ),
            when=_has_relief,
            origin="supplied",
        ),
        rule(
            "disaster_threshold",
            "rate",
            _cite("(f)(1)(i)", "(c)(1)(i)"),
            "the share that makes an ACO affected",
            when=_has_relief & _in_area,
        ),
        Step(
            "disaster_affected",
            "flag",
            _cite("(f)(1)", "(c)(1)"),
            "disaster_share reaches disaster_threshold, or the legal entity is in a disaster area",
            _has_relief
            & (
                reaches(pl.col("disaster_share"), pl.col("disaster_threshold")).fill_null(False)
                | pl.col("entity_in_disaster_area").fill_null(False)
            ),
        ),
    ],
    [],
)


def floors(tables: Tables) -> pl.DataFrame:
    """Each year's mean or MIPS percentile, named as a rule value."""
    return tables["quality_floors"].select(
        performance_year="year",
        floor_score="score",
        floor_score_origin="origin",
        floor_score_basis="basis",
    )


def assess_status(years: pl.DataFrame, tables: Tables) -> Result:
    reentries = (
        rows_of(years, tables["quality_reentries"]).group_by(KEY).agg(pl.col("agreement_period").min())
    )
    frame = (
        with_quality_parameters(years, tables, "disaster_threshold")
        .join(reentries, on=KEY, how="left", maintain_order="left")
        .join(floors(tables), on="performance_year", how="left", maintain_order="left")
        .with_columns(
            relief_in_force=pl.col("disaster_threshold").is_not_null(),
            quality_section=choose(_year < FIRST_MIPS_YEAR, "425.502", "425.512"),
        )
    )
    return STATUS.run(frame)
