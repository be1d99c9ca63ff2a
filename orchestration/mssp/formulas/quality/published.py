"""The columns of the quality tables that are published."""

import polars as pl

from mssp.formulas.sheets.notes import KEY_SCHEMA

_NUMBER, _COUNT, _FLAG, _TEXT = pl.Float64(), pl.Int64(), pl.Boolean(), pl.String()

SCORES_SCHEMA = KEY_SCHEMA | {
    "quality_score": _NUMBER,
    "quality_standard": _TEXT,
    "computed_quality_score": _NUMBER,
    "computed_quality_standard": _TEXT,
    "score_before_bonus": _NUMBER,
    "own_score": _NUMBER,
    "floor_score": _NUMBER,
    "score_source": _TEXT,
    "aco_year": _COUNT,
    "disaster_affected": _FLAG,
    "all_reported": _FLAG,
    "all_attained": _FLAG,
    "health_equity_points": _NUMBER,
    "first_year_met": _FLAG,
    "percentile_met": _FLAG,
    "incentive_met": _FLAG,
    "computed_incentive_met": _FLAG,
    "standard_met": _FLAG,
    "achievement_score": _NUMBER,
    "improvement_points": _NUMBER,
    "mips_quality_score": _NUMBER,
    "best_outcome_percentile": _NUMBER,
    # False where there is neither a supplied figure nor a row of quality input.
    "quality_given": _FLAG,
    # What another score would mean: the least that it can be, and the standard on each side of score_for_standard.
    "least_score": _NUMBER,
    "score_for_standard": _NUMBER,
    "standard_if_reached": _TEXT,
    "standard_if_short": _TEXT,
    # The worst and the best that the input leaves possible, whatever was assumed.
    "worst_score": _NUMBER,
    "worst_standard": _TEXT,
    "best_score": _NUMBER,
    "best_standard": _TEXT,
}

MEASURES_SCHEMA = KEY_SCHEMA | {
    "domain": _TEXT,
    "measure": _TEXT,
    "collection_type": _TEXT,
    "name": _TEXT,
    "assessed_on": _TEXT,
    "reported": _FLAG,
    "rate": _NUMBER,
    "lower_is_better": _FLAG,
    "percentile": _COUNT,
    "decile": _COUNT,
    "attained": _FLAG,
    "points": _NUMBER,
    "max_points": _NUMBER,
    "points_lost": _NUMBER,
    "next_percentile": _COUNT,
    "rate_needed": _NUMBER,
    "points_at_next_step": _NUMBER,
    "change": _TEXT,
    "comparison_year": _COUNT,
    "change_z": _NUMBER,
}

DOMAINS_SCHEMA = KEY_SCHEMA | {
    "domain": _TEXT,
    "measures": _COUNT,
    "measures_attained": _COUNT,
    "domain_reported": _FLAG,
    "domain_attained": _FLAG,
    "domain_points": _NUMBER,
    "available_points": _NUMBER,
    "net_improvement": _COUNT,
    "bonus_points": _NUMBER,
    "domain_score_before_bonus": _NUMBER,
    "domain_score": _NUMBER,
}


def stacked(schema: dict[str, pl.DataType], results: list[pl.DataFrame]) -> pl.DataFrame:
    """The frames as one table of this schema, with null in the columns that a frame does not have."""
    parts = (
        frame.select(pl.col(name).cast(dtype) for name, dtype in schema.items() if name in frame.columns)
        for frame in results
    )
    return pl.concat([pl.DataFrame(schema=schema), *parts], how="diagonal")
