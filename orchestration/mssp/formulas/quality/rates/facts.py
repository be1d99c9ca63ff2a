"""What the rates show about an ACO-year as a whole. A cell of quality_reporting wins over each."""

import polars as pl

from mssp.formulas.quality.common import by_year, sheet
from mssp.formulas.quality.rates.achievement import CAN_IMPROVE, improvement_over
from mssp.formulas.quality.rates.points import PERCENTILE, SCORED
from mssp.formulas.quality.rates.rules import IS_REPORTED, IS_SURVEY, MEASURE_POINTS, MEASURE_SETS
from mssp.formulas.sheets.arithmetic import choose, holds, lesser
from mssp.formulas.sheets.steps import Cite, Step, Unit
from mssp.schemas.common import KEY

c = pl.col
_NUMBER, _COUNT, _FLAG, _TEXT = pl.Float64(), pl.Int64(), pl.Boolean(), pl.String()
# The columns that an ACO-year gains from its rates. They are null where it has none.
FROM_RATES: dict[str, pl.DataType] = {
    "has_rates": _FLAG,
    "counted_set": _TEXT,
    "cqm_score": _NUMBER,
    "web_interface_score": _NUMBER,
    "achievement_score": _NUMBER,
    "improvement_points": _NUMBER,
    "rates_collection_type": _TEXT,
    "rates_data_complete": _FLAG,
    "rates_case_minimum_met": _FLAG,
    "rates_cahps_survey": _TEXT,
    "rates_measure_suppressed": _FLAG,
    "rates_measure_unbenchmarked": _FLAG,
    "rates_measures_scored": _COUNT,
    "rates_best_outcome_percentile": _NUMBER,
    "rates_second_outcome_percentile": _NUMBER,
    "rates_best_other_percentile": _NUMBER,
    "any_outcome_percentile": _NUMBER,
    "completeness_stated": _FLAG,
    "measures_left_out": _TEXT,
    "left_out_risk": _NUMBER,
    "prior_is_unknown": _FLAG,
    "prior_is_unsure": _FLAG,
    "prior_is_fitted": _FLAG,
    "improvement_room": _NUMBER,
    "end_to_end_room": _NUMBER,
}


def survey_percentile(survey_points: pl.Expr) -> pl.Expr:
    """The survey has no benchmark of its own, so its mean points stand for a decile."""
    return (survey_points.round(9).floor().clip(1) - 1) * 10


def with_incentive_flags(submissions: pl.DataFrame) -> pl.DataFrame:
    """Mark the rows that the incentive is judged on, where the whole set was sent in ways that can earn it."""
    is_cqm, measure = c("measure_group") == "cqm", [*KEY, "measure"]
    marks = {
        "all_ecqms": c("collection_type") == "ecqm",
        "all_earn_incentive": c("type_earns_incentive"),
    }
    covered = submissions.with_columns(
        (holds(mark) & c("measure_complete")).any().over(measure).alias(name) for name, mark in marks.items()
    ).with_columns(((c(name) | ~is_cqm).all() & is_cqm.any()).over(KEY) for name in marks)
    return covered.with_columns(
        in_percentiles=~IS_REPORTED | ~c("all_earn_incentive") | holds(c("type_earns_incentive"))
    )


def _of_submissions(submissions: pl.DataFrame) -> pl.DataFrame:
    measures = submissions.group_by(*KEY, "measure").agg(
        c("outcome").any(),
        percentile=PERCENTILE.filter(c("in_percentiles") & ~IS_SURVEY).max(),
        by_any_type=PERCENTILE.max(),
    )
    outcomes = c("percentile").filter("outcome").drop_nulls().sort(descending=True)
    percentiles = measures.group_by(KEY).agg(
        best_outcome=outcomes.first(),
        second_outcome=outcomes.slice(1).first(),
        best_other=c("percentile").filter(~c("outcome")).max(),
        any_outcome=c("by_any_type").filter("outcome").max(),
    )
    types = c("collection_type").filter(c("measure_group") == "cqm")
    reporting = submissions.group_by(KEY).agg(
        cqm_type=pl.when(c("all_ecqms").any())
        .then(pl.lit("ecqm"))
        .when(c("all_earn_incentive").any())
        .then(pl.lit("mips_cqm"))
        .otherwise(pl.coalesce(types.filter(types.str.starts_with("medicare")).min(), types.max())),
        anything_sent=(IS_REPORTED & (c("rate").is_not_null() | c("measure_complete"))).any(),
        survey_scored=(IS_SURVEY & SCORED).any(),
        survey_too_small=(c("excluded") == "case_minimum").filter(IS_SURVEY).any(),
        survey_omitted=~c("measure_complete").filter(IS_SURVEY).any(),
    )
    return reporting.join(percentiles, on=KEY)


def _of_better_set(sets: pl.DataFrame) -> pl.DataFrame:
    available, left_out = c("available_points"), c("measures_left_out")
    at_worst = (c("achievement_points") + left_out) / (available + MEASURE_POINTS * left_out)
    rests_on_prior = CAN_IMPROVE & c("supplied_improvement_points").is_null()
    rests_on_ours = rests_on_prior & c("supplied_prior_achievement_score").is_null()
    scores = {
        f"{name}_score": c("set_score").filter(c("measure_set") == name).first().over(KEY)
        for name in MEASURE_SETS
    }
    # A set that cannot be scored leaves the year without a score, since it might be the better one.
    scorable = sets.filter(c("set_score").is_not_null().all().over(KEY)).with_columns(**scores)
    better = scorable.sort("set_score", descending=True, maintain_order=True).unique(KEY, keep="first")
    return better.select(
        *KEY,
        *scores,
        "achievement_score",
        "improvement_points",
        counted_set="measure_set",
        rates_measures_scored="measures_with_points",
        measures_left_out=c("left_out").list.join(", ").replace("", None),
        # With only some parts of the survey missing, the risk is not sized.
        left_out_risk=pl.when(left_out > 0).then(
            at_worst - c("achievement_score") - c("improvement_points") / 100
        ),
        prior_is_unknown=rests_on_prior & c("prior_achievement_score").is_null(),
        prior_is_unsure=rests_on_ours & c("prior_is_unsure"),
        prior_is_fitted=rests_on_ours & c("prior_is_fitted"),
        improvement_room=(improvement_over(pl.lit(0.0)) - c("improvement_points")) / 100,
        end_to_end_room=(
            lesser(c("sent_end_to_end") + c("end_to_end_unknown"), c("max_end_to_end_bonus"))
            - lesser(c("sent_end_to_end"), c("max_end_to_end_bonus"))
        )
        / available,
    )


def facts_from_rates(submissions: pl.DataFrame, sets: pl.DataFrame) -> pl.DataFrame:
    """One row per ACO-year. Of two sets, the reporting facts are the complete one's, and the Web Interface's last."""
    reported = sets.sort("measures_complete", descending=True, maintain_order=True).unique(KEY, keep="first")
    frame = _of_submissions(submissions).join(
        reported.select(
            *KEY,
            "measure_set",
            "survey_points",
            "completeness_stated",
            rates_data_complete="measures_complete",
            rates_case_minimum_met="cases_met",
            rates_measure_suppressed="has_suppressed",
            rates_measure_unbenchmarked="has_unbenchmarked",
        ),
        on=KEY,
        how="left",
    )
    better = _of_better_set(sets)

    def percentile(*reached: pl.Expr) -> pl.Expr:
        """Of an ACO-year that is scored, where 0 means that no such measure reached the 10th."""
        return pl.when(c("counted_set").is_not_null()).then(pl.max_horizontal(0, *reached))

    collection_type = choose(c("measure_set") == "cqm", c("cqm_type"), c("measure_set"))
    frame = frame.join(better, on=KEY, how="left").with_columns(
        has_rates=True,
        rates_collection_type=pl.when(c("measure_set").is_not_null()).then(
            choose(c("anything_sent"), collection_type, "none")
        ),
        # A survey with no rates yet is among the measures_left_out, which are listed as an assumption.
        rates_cahps_survey=choose(
            c("survey_omitted"),
            "none",
            choose(c("survey_too_small") & ~c("survey_scored"), "exempt", "administered"),
        ),
        rates_best_outcome_percentile=percentile(c("best_outcome")),
        rates_second_outcome_percentile=percentile(c("second_outcome")),
        rates_best_other_percentile=percentile(c("best_other"), survey_percentile(c("survey_points"))),
        any_outcome_percentile=percentile(c("any_outcome")),
    )
    return frame.select(*KEY, *(c(name).cast(dtype) for name, dtype in FROM_RATES.items()))


def _fact(name: str, unit: Unit, citation: str | Cite, meaning: str) -> Step:
    return Step(name, unit, citation, meaning, c(f"rates_{name}"), suppliable=True)


REPORTED = by_year({2021: "425.512(a)(3)(ii)", 2022: "425.512(a)(4)(iii)", 2024: "425.512(a)(5)(iii)"})
INCENTIVE = by_year(
    {
        2021: "425.512(a)(4)(i)(B)",
        2024: "425.512(a)(5)(i)(A)(2)",
        2025: "425.512(a)(5)(i)(B)(2)",
        2027: "425.512(a)(5)(i)(C)(2)",
    }
)
UNSCORED = by_year({2021: "425.512(a)(7)(i)", 2025: "425.512(a)(7)(ii)"})

FACTS = sheet(
    56,
    [
        _fact("collection_type", "text", REPORTED, "how the whole set was collected"),
        _fact("data_complete", "flag", "414.1340", "measure_complete for every measure of that set"),
        _fact("case_minimum_met", "flag", "414.1380(b)(1)(iii)", "none of its measures is short of cases"),
        _fact(
            "cahps_survey",
            "text",
            REPORTED,
            "administered, unless it was omitted or its sample was too small",
        ),
        _fact("measure_suppressed", "flag", UNSCORED, "a measure was suppressed"),
        _fact("measure_unbenchmarked", "flag", UNSCORED, "a measure had no benchmark"),
        _fact("measures_scored", "count", "414.1367(c)(1)(i)", "measures whose assessed_on is performance"),
        _fact(
            "best_outcome_percentile",
            "count",
            INCENTIVE,
            "10 x (decile - 1) of the best outcome measure, by its decile_cuts",
        ),
        _fact(
            "second_outcome_percentile", "count", INCENTIVE, "the same of the second best, by its decile_cuts"
        ),
        _fact(
            "best_other_percentile",
            "count",
            INCENTIVE,
            "the same of the best other measure, by its decile_cuts or survey_points",
        ),
        Step(
            "mips_quality_score",
            "rate",
            "414.1380(b)(1)(vii)",
            "the set_score of the better set",
            pl.max_horizontal("cqm_score", "web_interface_score"),
            suppliable=True,
        ),
    ],
    [],
    shown=~c("from_results"),
    takes={
        "quality.rates.facts": "cqm_score rates_best_other_percentile rates_best_outcome_percentile "
        "rates_cahps_survey rates_case_minimum_met rates_collection_type rates_data_complete "
        "rates_measure_suppressed rates_measure_unbenchmarked rates_measures_scored "
        "rates_second_outcome_percentile web_interface_score",
        "years.years": "from_results",
    },
)
