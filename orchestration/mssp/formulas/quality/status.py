"""The ACO's own year, and whether a disaster affected it. Both sections turn on these."""

import polars as pl

from mssp.formulas.quality.common import rows_of, sheet, with_quality_parameters
from mssp.formulas.sheets.arithmetic import choose, greater, holds, reaches
from mssp.formulas.sheets.notes import Assumption, Caveat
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
_share, _entity = pl.col("disaster_share"), pl.col("entity_in_disaster_area")
_in_area = _share > 0
_share_reached = reaches(_share, pl.col("disaster_threshold"))
_own_list = choose(_year == _FINAL_LIST_YEAR, _final_list, _quality_list)
_nationwide = holds(pl.col("nationwide_quality_disaster") == 1)
_given = pl.col("supplied_quality_score").is_not_null() & pl.col("supplied_quality_standard").is_not_null()
_denied = _nationwide & ~pl.col("disaster_affected") & ~_given
_DENIAL = (
    "CMS gave every ACO the quality floor this year, but the input says that no disaster affected this one."
)
# A share of none or all is the same on any list, and a nationwide disaster leaves no doubt.
SHARE_STANDS_IN = holds(_own_list.is_null() & _in_area & (_share < 1)) & ~holds(_entity) & ~_nationwide
PERIOD_ASSUMED = (pl.col("entry") == "re-entering") & pl.col("agreement_period").is_null()
AGREEMENT_YEAR = greater(_year - _first_year + 1, 1)


def _cite(to_2020: str, from_2021: str) -> Cite:
    return Cite("quality_section", {"425.502": f"425.502{to_2020}", "425.512": f"425.512{from_2021}"})


STATUS = sheet(
    47,
    [
        Step(
            "aco_year",
            "count",
            _cite("(a)(1)-(3)", "(a)(2)"),
            "the year of a first agreement, counted from 1; any later agreement counts as year 3",
            choose(_first_agreement, AGREEMENT_YEAR, _FULLY_PHASED_IN).cast(pl.Int64),
        ),
        Step(
            "disaster_share",
            "rate",
            _cite("(f)(1)(i)(B)", "(c)(1)(i)(B)"),
            "beneficiaries in a disaster area: on the final list in 2017, then on the list for quality",
            pl.coalesce(_own_list, _final_list, _quality_list),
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
            "nationwide_quality_disaster",
            "count",
            _cite("(f)(3)", "(c)(4)"),
            "1 where the whole country was a disaster area, as it was for COVID-19",
            pl.col("nationwide_quality_disaster"),
            origin=pl.col("nationwide_quality_disaster_origin"),
            seed="nationwide_quality_disaster",
        ),
        Step(
            "disaster_affected",
            "flag",
            _cite("(f)(1)", "(c)(1)"),
            "disaster_share reaches disaster_threshold, or the legal entity is in a disaster area; "
            "with both blank, nationwide_quality_disaster",
            _has_relief
            & (holds(_share_reached) | holds(_entity) | (_nationwide & _share.is_null() & _entity.is_null())),
        ),
    ],
    [
        Caveat(_denied & _entity.is_not_null() & _own_list.is_not_null(), _DENIAL),
        Assumption(
            "quality_disaster",
            _denied & (_entity.is_null() | _own_list.is_null()),
            f"{_DENIAL} It rules out only one of the two grounds.",
            value="not affected",
            supply="performance_years.entity_in_disaster_area and quality_disaster_share",
        ),
    ],
    takes={
        "agreements": "entry",
        "performance_years": "disaster_beneficiary_share entity_in_disaster_area quality_disaster_share "
        "supplied_quality_score supplied_quality_standard",
        "quality_parameters": "disaster_threshold nationwide_quality_disaster",
        "quality_reentries": "agreement_period",
        "quality.status": "quality_section relief_in_force",
        "years.agreements": "agreement_start",
    },
)


def floors(tables: Tables) -> pl.DataFrame:
    """Each year's mean or MIPS percentile, named as a rule value."""
    return tables["quality_floors"].select(
        performance_year="year",
        floor_score="score",
        floor_score_origin="origin",
        floor_score_basis="basis",
    )


def _with_floors(years: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """A MIPS percentile is announced shortly before its year. Until then the latest one stands in."""
    listed = floors(tables).rename({"performance_year": "floor_year"})
    known = pl.col("floor_year")
    chosen = (
        years.select(_year.unique())
        .join(listed, how="cross")
        .filter((known == _year) | known.is_between(FIRST_MIPS_YEAR, _year))
        .sort(known)
        .unique("performance_year", keep="last")
    )
    return years.join(chosen, on="performance_year", how="left", maintain_order="left")


def assess_status(years: pl.DataFrame, tables: Tables) -> Result:
    reentries = (
        rows_of(years, tables["quality_reentries"]).group_by(KEY).agg(pl.col("agreement_period").min())
    )
    frame = (
        with_quality_parameters(years, tables, "disaster_threshold", "nationwide_quality_disaster")
        .join(reentries, on=KEY, how="left", maintain_order="left")
        .pipe(_with_floors, tables)
        .with_columns(
            relief_in_force=pl.col("disaster_threshold").is_not_null(),
            quality_section=choose(_year < FIRST_MIPS_YEAR, "425.502", "425.512"),
        )
    )
    return STATUS.run(frame)
