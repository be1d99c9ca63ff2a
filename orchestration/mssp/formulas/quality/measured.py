"""425.502 from end to end: measures, then domains, then the overall score."""

from dataclasses import dataclass

import polars as pl

from mssp.formulas.quality.common import MEASURE, place, rows_of, with_quality_parameters
from mssp.formulas.quality.cut_points import YEAR_MEASURE, cut_points_in_force
from mssp.formulas.quality.domains import BONUS_CAN_MOVE, BONUS_ROOM, score_domains
from mssp.formulas.quality.improvement import IMPROVEMENT, earlier_rows
from mssp.formulas.quality.malformed import malformed_measures, malformed_parts, malformed_rules
from mssp.formulas.quality.measures import MEASURES, NEXT_STEP
from mssp.formulas.quality.overall import OVERALL
from mssp.formulas.sheets.rules import Tables, with_rule
from mssp.formulas.sheets.steps import Result, combine, run_sheets
from mssp.schemas.common import KEY
from mssp.schemas.quality import DOMAINS

_ITEM = [*KEY, "measure"]


@dataclass(frozen=True)
class Measured:
    overall: Result
    measures: Result
    domains: Result
    malformed: pl.DataFrame


def _due(
    periods: pl.DataFrame, measures: pl.DataFrame, derived: pl.DataFrame, tables: Tables
) -> pl.DataFrame:
    """One row for each measure that an ACO-year must report, with the rules that score it."""
    periods = with_quality_parameters(periods, tables, "new_measure_years", "critical_z")
    periods = with_rule(periods, tables["quality_point_scale"], "point_scale", "period_start")
    rules = (
        measures.unique(YEAR_MEASURE, keep="first", maintain_order=True)
        .drop("source_file", "source_row", "citation")
        .rename({"origin": "measure_set_origin", "basis": "measure_set_basis"})
        .join(cut_points_in_force(derived, tables), on=YEAR_MEASURE, how="left", maintain_order="left")
    )
    return periods.join(rules, on="performance_year", maintain_order="left_right")


def _with_results(
    due: pl.DataFrame, rows: pl.DataFrame, parts: pl.DataFrame, earlier: pl.DataFrame
) -> pl.DataFrame:
    results = (
        rows.select(
            *_ITEM,
            "rate",
            "reported",
            "denominator",
            supplied_change="change",
            place=place("quality_measures"),
        ),
        parts.group_by(_ITEM).agg(parts=pl.len(), parts_met=pl.col("met").sum()),
        earlier.select(*_ITEM, "comparison_year", earlier_rate="rate", earlier_denominator="denominator"),
    )
    for result in results:
        due = due.join(result, on=_ITEM, how="left", maintain_order="left")
    has_row, has_parts = pl.col("place").is_not_null(), pl.col("parts").is_not_null()
    blank = pl.all_horizontal(pl.col("rate", "reported").is_null())
    return due.with_columns(listed=has_row | has_parts, nothing_given=has_row & blank & ~has_parts)


def score_measures(
    years: pl.DataFrame, measures: pl.DataFrame, derived: pl.DataFrame, tables: Tables
) -> Measured:
    every_row = tables["quality_measures"].filter(pl.col("aco_id").is_in(years["aco_id"].implode()))
    every_row = every_row.with_columns(MEASURE)
    rows = rows_of(years, every_row)
    parts = rows_of(years, tables["quality_composite_parts"]).with_columns(MEASURE)
    earlier = earlier_rows(years, every_row).join(rows.drop_nulls("denominator"), on=_ITEM, how="semi")
    with_input = pl.concat([rows.select(KEY), parts.select(KEY)]).unique()
    periods = years.join(with_input, on=KEY, how="semi").select(*KEY, "aco_year").sort(KEY)

    malformed = pl.concat(
        [
            malformed_measures(rows, measures),
            malformed_measures(earlier, measures, earlier=True),
            malformed_parts(parts, measures),
            *malformed_rules(periods, measures, tables),
        ]
    )
    due = _due(periods.join(malformed, on=KEY, how="anti", maintain_order="left"), measures, derived, tables)
    scored = run_sheets(_with_results(due, rows, parts, earlier), MEASURES, IMPROVEMENT)
    points, domains = score_domains(scored.table, tables)

    by_year = (
        domains.table.with_columns(bonus_can_move=BONUS_CAN_MOVE)
        .group_by(KEY)
        .agg(
            "domain_reported",
            "domain_attained",
            "domain_score_before_bonus",
            "domain_score",
            bonus_room=BONUS_ROOM.sum() / len(DOMAINS),
            changes_unknown=pl.col("changes_unknown").filter(pl.col("bonus_can_move")).sum(),
            scorable=pl.col("whole").all(),
        )
    )
    sound = with_input.join(malformed, on=KEY, how="anti").with_columns(has_measures=True)
    frame = years.join(by_year, on=KEY, how="left").join(sound, on=KEY, how="left")
    return Measured(
        OVERALL.run(frame),
        combine(scored.table.with_columns(**NEXT_STEP), scored),
        combine(domains.table, points, domains),
        malformed,
    )
