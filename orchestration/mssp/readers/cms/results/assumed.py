"""What stands in for a column or a cell that a results file lacks."""

from collections.abc import Collection

import polars as pl

from mssp.readers.cms.results.years import HALVED
from mssp.schemas.assumptions import INPUT_ASSUMPTIONS
from mssp.schemas.common import KEY
from mssp.schemas.table import PROVENANCE

c = pl.col
_YEAR, _BEGAN = c("performance_year"), c("current_start_date").dt.year()
_RATE = 1 - c("abtotexp") / c("abtotbnchmk")
# Within the minimum rate, as far as it is published, nothing below can move the amount.
_LEAST = c("msr").fill_null(0) - 0.0005
_SAVES = (_RATE > 0) & (_RATE >= _LEAST)
_LOSES = (_RATE < 0) & (-_RATE >= _LEAST) & ~c("track").is_in(["1", "A", "B"])
# CMS publishes four places or more.
_COARSE = c("score_rounding") > 1e-4
_SCORE_COUNTS = (_SAVES & ((_YEAR <= 2020) | c("met_altqps"))) | (
    _LOSES & c("track").is_in(["2", "3", "ENHANCED"])
)


def assumptions(rows: pl.DataFrame, names: Collection[str]) -> pl.DataFrame:
    """`names` are the file's columns."""

    def assumed(
        name: str, when: pl.Expr, message: str, value: str | pl.Expr, supply: str, **more: object
    ) -> pl.LazyFrame:
        cells = {"assumption": name, "message": message, "value": value, "supply": supply, **more}
        columns = {key: cell if isinstance(cell, pl.Expr) else pl.lit(cell) for key, cell in cells.items()}
        return (
            rows.lazy()
            .with_columns(**columns)
            .filter(when)
            .select(*KEY, *PROVENANCE, *columns)
            .cast({"value": pl.String})
        )

    def lacks(*columns: str) -> bool:
        return not set(columns) & set(names)

    parts = [
        assumed(
            "results_year",
            c("year_guessed"),
            "The results file does not show its performance year for certain.",
            _YEAR,
            "a column Year in the results file",
        ),
        assumed(
            "rounded_quality_score",
            _COARSE & _SCORE_COUNTS & (c("quality_score") < 1),
            "The results file's quality scores are rounded more coarsely than CMS's own.",
            c("quality_score"),
            "performance_years.quality_score",
            quality_score_change=c("score_rounding"),
        ),
        assumed(
            "full_quality_score",
            # The file of 2015 leaves a full score blank, for an ACO's year of reporting.
            _SCORE_COUNTS
            & c("qualscore").is_null()
            & ((_YEAR == 2014) | ((_YEAR == 2015) & lacks("qualscore"))),
            "The results file has no quality score, so the full score of a reporting year stands in.",
            "1",
            "performance_years.quality_score",
        ),
        assumed(
            "quality_standard_met",
            _SCORE_COUNTS & (_YEAR <= 2015) & c("met_qps").is_null() & c("finalsharerate").is_null(),
            "The results file does not show whether the quality standard was met, so it is taken to have been.",
            "met",
            "performance_years.quality_standard",
        ),
        assumed(
            "first_agreement",
            c("agree_type").is_null() & (_BEGAN >= 2016),
            "The results file has no Agree_Type, so the agreement is taken to be the ACO's first.",
            "initial",
            "agreements.entry",
            topic="benchmark",
        ),
        assumed(
            "whole_year_totals",
            (_YEAR == 2019) & ~c("six_months") & c("participation_six_months").is_null() & HALVED.is_null(),
            "The results file does not show whether 2019 was six months long, so its totals are taken as a year's.",
            "not halved",
            "performance_years.total_benchmark",
        ),
        assumed(
            "no_disaster_relief",
            _LOSES & (_YEAR >= 2017) & ~_YEAR.is_between(2020, 2022) & lacks("disadj"),
            "The results file has no DisAdj, so no relief for a local disaster is counted.",
            "0",
            "performance_years.disaster_relief",
        ),
        assumed(
            "no_guardrail",
            (_RATE > 0) & (_BEGAN >= 2024) & c("guardrail").is_null() & lacks("guardrail"),
            "The results file has no Guardrail, so its benchmark is taken not to be the guardrail's.",
            "false",
            "performance_years.guardrail",
        ),
    ]
    return INPUT_ASSUMPTIONS.conform(pl.concat(parts, how="diagonal").collect())
