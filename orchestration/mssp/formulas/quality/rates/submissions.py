"""The rows of quality_rates, checked, with a blank one added for each measure that they lack."""

from itertools import pairwise

import polars as pl

from mssp.formulas.quality.common import TOPIC, place, rows_of
from mssp.formulas.quality.malformed import about_measure, given_as_fractions, repeated
from mssp.formulas.quality.rates.rules import (
    CUTS,
    GROUP,
    HIGHEST_RATE,
    IS_REPORTED,
    MIPS_MEASURE,
    SIGN,
    listed_benchmarks,
)
from mssp.formulas.sheets.arithmetic import choose, holds
from mssp.formulas.sheets.notes import Problem, as_notes, notes_on
from mssp.formulas.sheets.rules import Tables, with_rule
from mssp.schemas.common import KEY

c = pl.col
_TABLE = "quality_rates"
_MEASURE = ["period_start", "measure", "measure_group"]
_rate, _type, _year = c("rate"), c("collection_type"), c("performance_year")
_is_known = c("in_some_group")

_PROBLEMS: list[Problem] = [
    about_measure(
        _TABLE, ~_is_known & (c("measure") == "321"), "is the survey: give each part, from CAHPS_1 on"
    ),
    about_measure(_TABLE, ~_is_known & (c("measure") != "321"), "is not in the measure set of {}", _year),
    about_measure(_TABLE, _is_known & _type.is_null(), "needs a collection_type"),
    about_measure(
        _TABLE,
        _is_known & _type.is_not_null() & (c("required").is_null() | holds(~c("type_accepted"))),
        "cannot be collected as {} in {}",
        _type,
        _year,
    ),
    repeated(_TABLE, *KEY, "measure", "collection_type"),
    about_measure(
        _TABLE,
        (_rate < 0) | ~_rate.is_finite() | (_rate > HIGHEST_RATE),
        "has the rate {}, which must be {}",
        _rate,
        pl.coalesce(pl.format("from 0 to {}", HIGHEST_RATE), pl.lit("0 or more")),
    ),
    given_as_fractions(_TABLE, *KEY, "measure_group"),
]


def given_rates(periods: pl.DataFrame, measures: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Each period's rows, with their collection types and their measures' rules."""
    groups = measures.group_by("period_start", "measure").agg(
        in_some_group=True, collected_by_cms=c("measure_group").filter(~IS_REPORTED).first()
    )
    stated = periods.select(*KEY, stated_type=c("supplied_collection_type").replace("none", None))
    rows = (
        rows_of(periods, tables[_TABLE])
        .with_columns(MIPS_MEASURE, rate_place=place(_TABLE))
        .join(groups, on=["period_start", "measure"], how="left")
        .join(stated, on=KEY)
        .with_columns(collection_type=pl.coalesce(_type, "collected_by_cms", "stated_type"))
        .with_columns(in_some_group=holds(_is_known), measure_group=GROUP)
        .join(measures, on=_MEASURE, how="left")
    )
    return with_rule(rows, tables["quality_collection_types"], "type", "period_start", ["collection_type"])


def malformed_rates(rows: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Problems with rows that are wrong in themselves, and with the user's cut points for them."""
    table = "mips_cut_points"
    supplied = listed_benchmarks(tables).filter(origin="supplied")
    problems = [notes_on(rows.sort("source_file", "source_row"), TOPIC, _PROBLEMS)]
    if supplied.height:
        used = rows.select(*KEY, "measure", "collection_type", "lower_is_better", "unit").join(
            supplied, on=["performance_year", "measure", "collection_type"]
        )
        disordered = pl.any_horizontal(SIGN * (c(upper) - c(lower)) < 0 for lower, upper in pairwise(CUTS))
        gaps = pl.any_horizontal(c(cut).is_null() for cut in CUTS[1:]) & c("excluded").is_null()
        checks = [
            about_measure(
                table, disordered, "must {} from cut_1 to cut_10", choose(SIGN < 0, "fall", "rise")
            ),
            about_measure(table, gaps, "needs every cut point from cut_2 to cut_10"),
            about_measure(
                table, pl.max_horizontal(CUTS) > HIGHEST_RATE, "has a cut point above {}", HIGHEST_RATE
            ),
        ]
        problems.append(notes_on(used, TOPIC, checks))
    return as_notes(*problems)


def with_missing_measures(rows: pl.DataFrame, measures: pl.DataFrame) -> pl.DataFrame:
    """Add the rest of each set that is reported, and of the survey and the claims measures."""
    groups = rows.select(*KEY, "measure_group").unique()
    due = rows.select(KEY).unique().join(measures, on="period_start")
    due = pl.concat(
        [
            due.join(groups, on=[*KEY, "measure_group"], how="semi").filter(IS_REPORTED),
            due.filter(~IS_REPORTED),
        ]
    )
    missing = due.join(rows, on=[*KEY, *_MEASURE[1:]], how="anti").with_columns(
        collection_type=pl.when(c("measure_group") != "cqm").then("measure_group")
    )
    return pl.concat([rows, missing], how="diagonal").sort(
        *KEY, ~IS_REPORTED, c("measure").str.len_chars(), "measure", "collection_type"
    )
