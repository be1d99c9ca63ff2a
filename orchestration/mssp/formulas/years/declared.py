"""The stand-ins that the readers declared, as notes on the ACO-years that they reach."""

import polars as pl

from mssp.formulas.sheets.arithmetic import holds, ordinarily
from mssp.formulas.sheets.notes import as_notes
from mssp.formulas.sheets.rules import Tables
from mssp.schemas.assumptions import INPUT_ASSUMPTIONS
from mssp.schemas.common import KEY

c = pl.col


def readers_assumptions(years: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    declared = tables.get(INPUT_ASSUMPTIONS.name, INPUT_ASSUMPTIONS.frame())
    declared = declared.rename({name: f"only_{name}" for name in KEY})
    keys, is_named = years.select(KEY), c("only_aco_id").is_not_null()
    rows = pl.concat(
        [
            keys.join(declared.filter(is_named), left_on="aco_id", right_on="only_aco_id", coalesce=False),
            keys.join(declared.filter(~is_named), how="cross"),
        ]
    )
    fitting = rows.filter(c(f"only_{name}").is_null() | (c(f"only_{name}") == c(name)) for name in KEY)
    return as_notes(
        fitting.sort(*KEY, "assumption", "message").with_columns(
            kind=pl.when(holds(c("provisional"))).then(pl.lit("provisional")).otherwise(pl.lit("estimate")),
            topic=ordinarily(c("topic"), "input", "it then always bears on the amount"),
        )
    )
