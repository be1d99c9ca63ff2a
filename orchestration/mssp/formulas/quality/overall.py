"""The overall score and the standard, to 2020: 425.502(d)(2), (e)(3) and (f)."""

import polars as pl

from mssp.formulas.quality.common import all_of, floor_alone, net_of_floor, sheet, sum_of
from mssp.formulas.sheets.arithmetic import choose, holds
from mssp.formulas.sheets.notes import Assumption, Problem
from mssp.formulas.sheets.steps import Cite, Step
from mssp.schemas.quality import DOMAINS

_scorable, _affected = pl.col("scorable"), pl.col("disaster_affected")
_own, _mean, _all_reported = pl.col("own_score"), pl.col("floor_score"), pl.col("all_reported")
_mean_alone = _affected & ~holds(pl.col("has_measures")) & pl.col("supplied_quality_score").is_null()
_room = pl.col("bonus_room")
_takes_mean = _mean_alone | (_affected & (~_all_reported | (_own < _mean)))

OVERALL = sheet(
    52,
    [
        Step(
            "all_reported",
            "flag",
            "425.502(d)(2)(i)",
            "every measure of every domain is reported",
            all_of("domain_reported"),
            when=_scorable,
        ),
        Step(
            "all_attained",
            "flag",
            "425.502(d)(2)(iii)",
            "each domain has a measure at minimum attainment",
            all_of("domain_attained"),
            when=_scorable,
        ),
        Step(
            "score_before_bonus",
            "rate",
            "425.502(e)(3)",
            "the mean of the four domain scores before the bonus",
            sum_of("domain_score_before_bonus") / len(DOMAINS),
            when=_scorable,
        ),
        Step(
            "own_score",
            "rate",
            "425.502(e)(3)",
            "the mean of the four domain scores",
            sum_of("domain_score") / len(DOMAINS),
            when=_scorable,
        ),
        Step(
            "floor_score",
            "rate",
            "425.502(f)(2)(i)",
            "the mean score of all ACOs",
            _mean,
            when=_affected,
            origin=pl.col("floor_score_origin"),
            missing=pl.format("quality_floors has no mean score for {}", "performance_year"),
            seed="floor_score",
        ),
        Step(
            "score_source",
            "text",
            "425.502(f)(2)",
            "after a disaster the mean, unless all_reported and own_score is as high",
            choose(_takes_mean, "floor", "own"),
            when=_scorable | _mean_alone,
        ),
        Step(
            "quality_score",
            "rate",
            Cite("score_source", {"own": "425.502(e)", "floor": "425.502(f)(2) and (e)(4)(vi)"}),
            "own_score, or floor_score with no bonus, as score_source says",
            choose(pl.col("score_source") == "floor", _mean, _own),
            suppliable=True,
        ),
        Step(
            "quality_standard",
            "text",
            "425.502(a), (d)(2) and (f)",
            "met if disaster_affected, or if all_reported and all_attained",
            choose(_affected | (_all_reported & pl.col("all_attained")), "met", "failed"),
            suppliable=True,
        ),
    ],
    [
        floor_alone(_mean_alone, "quality_measures"),
        Problem(
            pl.col("has_measures") & pl.col("domain_score").is_null(),
            pl.format(
                "quality_measure_set has no measures for {}: supply that year's set and cut points",
                "performance_year",
            ),
        ),
        Assumption(
            "quality_improvement",
            (pl.col("changes_unknown") > 0) & _all_reported,
            pl.format(
                "The improvement bonus counts {} of the measures as unchanged: "
                "quality_measures gives neither a change nor two years' denominators.",
                "changes_unknown",
            ),
            value="no change",
            supply="quality_measures.change",
            # With no room above, the bonus could only fall, and by how much is not sized.
            quality_score_change=pl.when(_room > 0).then(net_of_floor(_room, _affected)),
        ),
    ],
    takes={
        "quality.domains": "domain_attained domain_reported domain_score domain_score_before_bonus",
        "quality.measured": "bonus_room changes_unknown has_measures scorable",
        "quality.status": "disaster_affected floor_score",
    },
)
