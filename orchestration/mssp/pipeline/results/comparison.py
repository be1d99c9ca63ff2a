"""Our figures beside CMS's."""

import polars as pl

from mssp.formulas.comparison.audit import audit
from mssp.formulas.engine import Engine
from mssp.pipeline.results.declaration import Check, ResultAsset

c = pl.col


def comparison(engine: Engine) -> pl.DataFrame:
    """The figures of CMS's results files, and then the lines of its reports."""
    lines = audit(engine.settlement, engine.plan.agreements, engine.plan.tables)
    return pl.concat([engine.comparison, lines], how="diagonal_relaxed")


ASSETS = (
    ResultAsset(
        "comparisons",
        "settlement",
        ("determinations", "quality_scores"),
        {"cms_comparison": comparison},
        {"matches": c("matches").sum()},
        checks=(
            Check(
                "report_lines_agree",
                "Each line of CMS's settlement or benchmark report is what its own inputs give.",
                pl.when(c("line_number").is_not_null()).then("matches"),
            ),
        ),
    ),
)
