"""Rows of the quality tables that are wrong in themselves. An ACO-year that uses one is not scored."""

from itertools import combinations

import polars as pl

from mssp.formulas.quality.common import CUT_POINTS, TOPIC, place
from mssp.formulas.quality.cut_points import YEAR_MEASURE, listed_cut_points, observed_rates
from mssp.formulas.sheets.arithmetic import choose
from mssp.formulas.sheets.notes import Problem, notes_on
from mssp.formulas.sheets.rules import Tables
from mssp.schemas.common import KEY
from mssp.schemas.quality import DOMAINS

_rate = pl.col("rate")
_is_percent = pl.col("unit").is_in(["percent", "adjusted_percent"])
_out_of_range = (_rate < 0) | ~_rate.is_finite() | (_is_percent & (_rate > 100))
_range = choose(_is_percent, "from 0 to 100", "0 or more")
# One low rate may be real. This many, with none above 1, are fractions.
_RATES_THAT_SHOW_FRACTIONS = 3


def about_measure(table: str, when: pl.Expr, cause: str, *values: str | pl.Expr) -> Problem:
    return Problem(when, pl.format("{}: measure {} " + cause, place(table), "measure", *values))


def repeated(table: str, *key: str) -> Problem:
    return about_measure(table, pl.len().over(key) > 1, "is given more than once")


def given_as_fractions(table: str, *group: str) -> Problem:
    percentages = pl.when((pl.col("unit") == "percent") & (_rate > 0)).then(_rate)
    fractions = (percentages.max() <= 1) & (percentages.count() >= _RATES_THAT_SHOW_FRACTIONS)
    return about_measure(
        table,
        fractions.over(group) & (percentages == percentages.max().over(group)),
        "has the year's highest rate, {}: give rates from 0 to 100, not as fractions",
        _rate,
    )


def _bad_rate(table: str) -> Problem:
    return about_measure(table, _out_of_range, "has the rate {}, which must be {}", _rate, _range)


def _unknown(table: str) -> Problem:
    unknown = pl.col("domain").is_null() & pl.col("set_on_file")
    return about_measure(table, unknown, "is not in the measure set of {}", "performance_year")


def _described(rows: pl.DataFrame, measures: pl.DataFrame) -> pl.DataFrame:
    described = measures.select(*YEAR_MEASURE, "domain", "unit", "criteria").unique(YEAR_MEASURE)
    on_file = pl.col("performance_year").is_in(measures["performance_year"].unique().implode())
    return rows.join(described, on=YEAR_MEASURE, how="left").with_columns(set_on_file=on_file)


def malformed_measures(rows: pl.DataFrame, measures: pl.DataFrame, *, earlier: bool = False) -> pl.DataFrame:
    """Problems in quality_measures. An `earlier` year's rows are judged by the set that they are tested for."""
    table = "quality_measures"
    notes = [repeated(table, *KEY, "measure"), _bad_rate(table), given_as_fractions(table, *KEY)]
    return notes_on(_described(rows, measures), TOPIC, notes if earlier else [_unknown(table), *notes])


def malformed_parts(parts: pl.DataFrame, measures: pl.DataFrame) -> pl.DataFrame:
    table = "quality_composite_parts"
    sliding = pl.col("domain").is_not_null() & pl.col("criteria").is_null()
    notes = [
        _unknown(table),
        repeated(table, *KEY, "measure", "part"),
        about_measure(table, sliding, "is not all-or-nothing in quality_measure_set: give its rate instead"),
    ]
    return notes_on(_described(parts, measures), TOPIC, notes)


def malformed_reporting(rows: pl.DataFrame) -> pl.DataFrame:
    def problem(when: pl.Expr, cause: str) -> Problem:
        return Problem(when, place("quality_reporting") + f": {cause}")

    swapped = pl.col("second_outcome_percentile") > pl.col("best_outcome_percentile")
    notes = [
        problem(pl.len().over(KEY) > 1, "the ACO-year is given more than once"),
        problem(swapped, "second_outcome_percentile is above best_outcome_percentile"),
    ]
    return notes_on(rows, TOPIC, notes)


def _malformed_sets(periods: pl.DataFrame, measures: pl.DataFrame) -> pl.DataFrame:
    table = "quality_measure_set"
    notes = [
        repeated(table, *KEY, "measure"),
        *(
            Problem(
                (pl.col("domain") != domain).all().over(KEY),
                pl.format(
                    f"{table} has no measure in {domain} for {{}}: your rows replace the year's whole set",
                    "performance_year",
                ),
            )
            for domain in DOMAINS
        ),
    ]
    return notes_on(periods.join(measures, on="performance_year"), TOPIC, notes)


def _malformed_cut_points(periods: pl.DataFrame, measures: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    table = "quality_cut_points"
    direction = measures.select(*YEAR_MEASURE, "lower_is_better").unique(YEAR_MEASURE)
    rows = _described(listed_cut_points(tables), measures).join(direction, on=YEAR_MEASURE, how="left")
    sign = choose(pl.col("lower_is_better"), -1, 1)
    disordered = pl.any_horizontal(
        sign * (pl.col(higher) - pl.col(lower)) < 0 for lower, higher in combinations(CUT_POINTS, 2)
    )
    notes = [
        repeated(table, *KEY, "measure"),
        about_measure(table, disordered, "must {} from p30 to p90", choose(sign < 0, "fall", "rise")),
        about_measure(
            table, _is_percent & (pl.max_horizontal(CUT_POINTS) > 100), "has a cut point above 100"
        ),
        _unknown(table),
    ]
    # A user's set may leave out a measure whose shipped cut points remain.
    rows = rows.filter((pl.col("origin") == "supplied") | pl.col("domain").is_not_null())
    return notes_on(periods.join(rows, on="performance_year"), TOPIC, notes)


def _malformed_observations(periods: pl.DataFrame, measures: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    table = "quality_observed_rates"
    units = measures.select("measure", "unit").unique("measure", keep="first", maintain_order=True)
    unknown = pl.col("unit").is_null()
    rows = observed_rates(tables).join(units, on="measure", how="left").filter(unknown | _out_of_range)
    first_of_each = rows.sort("source_file", "source_row").unique("measure", keep="first")
    notes = [about_measure(table, unknown, "is in no year's measure set"), _bad_rate(table)]
    return notes_on(periods.join(first_of_each, how="cross"), TOPIC, notes)


def malformed_rules(periods: pl.DataFrame, measures: pl.DataFrame, tables: Tables) -> list[pl.DataFrame]:
    """Problems in the user's own measure sets, cut points and observed rates."""
    problems = []
    if any(
        (tables[seed]["origin"] == "supplied").any() for seed in ("quality_measure_set", "quality_cut_points")
    ):
        problems += [_malformed_sets(periods, measures), _malformed_cut_points(periods, measures, tables)]
    if tables["quality_observed_rates"].height:
        problems.append(_malformed_observations(periods, measures, tables))
    return problems
