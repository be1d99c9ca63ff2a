"""What CMS would report of an invented cohort, whose claims the ACO also gets."""

import numpy as np
import polars as pl

from mssp.synthetic.people import Cohort, national, people
from mssp.synthetic.reports.accounts import Population

c = pl.col
# The completion factor, and the claims that CMS counts but leaves out of the ACO's files.
_BEYOND_CLAIMS = 1.013 * 1.012
_REGION_PERSON_YEARS = np.array([1200, 9000, 6000, 63_000])


def population(cohort: Cohort, year: int, region_level: float) -> Population:
    """`region_level` is the region's spending, relative to the nation's."""
    nation = national([year]).with_columns(flag=pl.int_range(1, pl.len() + 1))
    share = c("months") / 12

    def mean(value: pl.Expr) -> pl.Expr:
        return (value * share).sum() / share.sum()

    by_type = (
        people(cohort, year)
        .join(nation, on="flag", maintain_order="left")
        .group_by("flag")
        .agg(
            person_years=share.sum(),
            spent=mean(pl.min_horizontal(c("cost") / share, "truncation_threshold")) * _BEYOND_CLAIMS,
            hcc=mean(c("hcc")),
            demographic=mean(c("demographic")),
        )
        .sort("flag")
        # The order of a sum must not reach the workbook's digits.
        .select(pl.all().round_sig_figs(11))
    )
    spending = nation["per_capita_expenditure"].to_numpy()
    return Population(
        beneficiaries=cohort.beneficiaries,
        person_years=by_type["person_years"].to_numpy(),
        per_capita=by_type["spent"].to_numpy(),
        hcc_score=by_type["hcc"].to_numpy(),
        demographic_score=by_type["demographic"].to_numpy(),
        national=spending,
        regional=spending * region_level,
        market_share=by_type["person_years"].to_numpy() / _REGION_PERSON_YEARS,
        thresholds=nation["truncation_threshold"].to_numpy().astype(float),
    )
