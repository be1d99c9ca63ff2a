"""The rows of quality_reporting, as supplied figures."""

import polars as pl

from mssp.formulas.quality.common import place, rows_of
from mssp.formulas.sheets.rules import Tables
from mssp.schemas.common import KEY
from mssp.schemas.quality import QUALITY_REPORTING
from mssp.schemas.table import PROVENANCE

# Nothing else in the input could give these.
_NEVER_COMPUTED = (
    "top_third_measures",
    "middle_third_measures",
    "underserved_adi_share",
    "underserved_lis_dual_share",
)
SUPPLIED_FACTS = [
    name for name in QUALITY_REPORTING.schema if name not in (*KEY, *PROVENANCE, *_NEVER_COMPUTED)
]


def with_reporting(years: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    facts = (
        rows_of(years, tables[QUALITY_REPORTING.name])
        .unique(KEY, keep="none")
        .with_columns(place=place(QUALITY_REPORTING.name))
        .drop(*PROVENANCE)
        .rename({name: f"supplied_{name}" for name in SUPPLIED_FACTS})
    )
    return years.join(facts, on=KEY, how="left", maintain_order="left")
