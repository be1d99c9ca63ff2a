"""The score and the standard if one measure had a better rate, to 2020."""

import polars as pl

from mssp.formulas.quality.common import carried, rerun
from mssp.formulas.quality.domains import domain_score
from mssp.formulas.quality.measured import Measured
from mssp.formulas.quality.overall import OVERALL
from mssp.formulas.sheets.arithmetic import choose, holds
from mssp.schemas.common import KEY
from mssp.schemas.quality import DOMAINS

c = pl.col


def measured_gains(measured: Measured) -> pl.DataFrame:
    """One row for each rate tried, with the quality_score and quality_standard that it would give."""
    measures = measured.measures.table.filter("reported", c("points_lost") > 0)
    tried = pl.concat(
        measures.select(
            *KEY, "measure", "domain", target=pl.lit(target), rate=rate, gain=points - c("points")
        )
        for target, rate, points in (
            ("next_step", c("rate_needed"), c("points_at_next_step")),
            ("points_lost", c("p90"), c("max_points")),
            # Any step is minimum attainment, which is all that the standard asks.
            ("standard", c("rate_needed"), c("points_at_next_step")),
        )
    )
    unattained = ~c("domain_attained")
    domains = measured.domains.table.select(
        *KEY,
        "domain",
        "domain_points",
        "available_points",
        "bonus_points",
        "domain_score",
        all_attained=(unattained.sum().over(KEY) - unattained) == 0,
    )
    years = measured.overall.table
    baseline = years.drop_nulls("own_score").select(
        *KEY,
        "own_score",
        score_was="quality_score",
        ours_was="computed_quality_score",
        standard_was="quality_standard",
        our_standard_was="computed_quality_standard",
    )
    gain = (domain_score(c("bonus_points") + c("gain")) - c("domain_score")) / len(DOMAINS)
    frame = (
        tried.drop_nulls("gain")
        .join(domains, on=[*KEY, "domain"], maintain_order="left")
        .join(baseline, on=KEY, maintain_order="left")
        .with_columns(own_score=c("own_score") + gain)
    )
    ours = c("computed_quality_standard")
    standard = choose(holds(ours != c("our_standard_was")), ours, c("standard_was"))
    return rerun(frame, years, OVERALL, "score_source").with_columns(
        quality_score=carried(c("score_was"), c("ours_was"), c("computed_quality_score")),
        quality_standard=standard,
        reaches_standard=(standard == "met") & (c("standard_was") != "met"),
    )
