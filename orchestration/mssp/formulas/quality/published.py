"""The columns of the quality tables that are published."""

import polars as pl

from mssp.formulas.sheets.steps import KEY_SCHEMA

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
    "standard_met": _FLAG,
}

MEASURES_SCHEMA = KEY_SCHEMA | {
    "domain": _TEXT,
    "measure": _TEXT,
    "name": _TEXT,
    "assessed_on": _TEXT,
    "reported": _FLAG,
    "rate": _NUMBER,
    "lower_is_better": _FLAG,
    "percentile": _COUNT,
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
