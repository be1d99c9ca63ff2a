"""The input tables for quality."""

from dataclasses import replace

from mssp.schemas.common import ACO_ID, KEY, PERFORMANCE_YEAR, PERIOD_START, YEAR
from mssp.schemas.table import Column, Table

# 425.502(d)(1)
DOMAINS = ("patient_experience", "care_coordination_safety", "preventive_health", "at_risk_population")
# The ways in which an ACO reports a measure from 2021. CMS collects the survey and the claims measures itself.
REPORTED_TYPES = ("web_interface", "ecqm", "mips_cqm", "medicare_cqm", "medicare_ecqm")
_TYPE_ALIASES = {"wi": "web_interface", "cms web interface": "web_interface", "cqm": "mips_cqm"}

_ACO_YEAR = (
    ACO_ID,
    PERFORMANCE_YEAR,
    replace(PERIOD_START, description="Names one half of 2019. Default: every period of the year."),
)
_MEASURE = Column("measure", "code", "The measure, such as `13`, `ACO-13` or `DM`.", required=True)


def _percentile(name: str, measure: str) -> Column:
    description = f"The benchmark percentile (0 to 100) reached on {measure}."
    return Column(name, "rate", description, minimum=0, maximum=100)


QUALITY_MEASURES = Table(
    "quality_measures",
    "To 2020: one row per ACO, year and measure of that year's set.",
    (
        *_ACO_YEAR,
        _MEASURE,
        Column("rate", "rate", "0 to 100, or the measure's own unit. Needed where performance is scored."),
        Column("reported", "boolean", "Whether it was completely and accurately reported. Default: true."),
        Column("denominator", "number", "Cases behind the rate, for the test of improvement.", minimum=0),
        Column(
            "change",
            "choice",
            "Significant change on the year before. Default: tested from two years' rates and denominators.",
            choices=("improved", "declined", "none"),
            aliases={"no change": "none", "unchanged": "none"},
        ),
    ),
    key=(*KEY, "measure"),
)

QUALITY_COMPOSITE_PARTS = Table(
    "quality_composite_parts",
    "To 2020: one row per criterion of a measure that quality_measure_set makes all-or-nothing.",
    (
        *_ACO_YEAR,
        _MEASURE,
        Column("part", "code", "The criterion's name.", required=True),
        Column("met", "boolean", "Whether the ACO met it.", required=True),
    ),
    key=(*KEY, "measure", "part"),
)

QUALITY_OBSERVED_RATES = Table(
    "quality_observed_rates",
    "One row per provider, year and measure. They give the cut points that quality_cut_points lacks.",
    (
        YEAR,
        _MEASURE,
        Column("rate", "rate", "The provider's rate, in the measure's unit.", required=True),
        Column("provider", "code", "Whose rate it is. For your own reference."),
    ),
)

QUALITY_RATES = Table(
    "quality_rates",
    "From 2021: one row per ACO, year, measure and collection type. Last year's rows give the improvement score.",
    (
        *_ACO_YEAR,
        Column(
            "measure",
            "code",
            "The MIPS quality number, such as `001` or `236`, or a part of the survey, such as `CAHPS_1`.",
            required=True,
        ),
        Column(
            "collection_type",
            "choice",
            "How it was collected. Default: the survey's or the claims', or else that in quality_reporting.",
            choices=(*REPORTED_TYPES, "claims", "cahps"),
            aliases=_TYPE_ALIASES | {"administrative claims": "claims", "survey": "cahps"},
        ),
        Column("rate", "rate", "0 to 100. Measure 479 is a fraction, such as 0.1492, as CMS gives it."),
        Column(
            "data_complete",
            "boolean",
            "False if it was not reported, or fell short of 414.1340. Default: as in quality_reporting.",
        ),
        Column(
            "completeness", "share", "The share of eligible patients reported, in place of data_complete."
        ),
        Column("denominator", "number", "Cases behind the rate. Default: enough to be scored.", minimum=0),
        Column(
            "excluded",
            "choice",
            "Why MIPS leaves the measure out of the score, if it does.",
            choices=("case_minimum", "suppressed", "no_benchmark"),
        ),
        Column("end_to_end", "boolean", "2021 only: it was sent electronically from end to end."),
    ),
    key=(*KEY, "measure", "collection_type"),
)

QUALITY_REPORTING = Table(
    "quality_reporting",
    "From 2021: one row per ACO and year, with the facts behind 425.512. "
    "A filled cell wins over what quality_rates gives.",
    (
        *_ACO_YEAR,
        Column(
            "mips_quality_score",
            "share",
            "The MIPS Quality category score, before the equity bonus or a floor.",
        ),
        Column(
            "collection_type",
            "choice",
            "How the measures were reported. A mix is `medicare_cqm` if it has one, else `mips_cqm`. "
            "Of two sets name the complete one, and `web_interface` last.",
            choices=(*REPORTED_TYPES, "none"),
            aliases=_TYPE_ALIASES,
        ),
        Column("data_complete", "boolean", "Every measure of that set was reported and met 414.1340."),
        Column("case_minimum_met", "boolean", "To 2023: every measure of that set met 414.1380's minimum."),
        Column(
            "cahps_survey",
            "choice",
            "The CAHPS for MIPS survey. `exempt` is too small a sample, under 414.1380(b)(1)(vii)(B).",
            choices=("administered", "exempt", "none"),
            aliases={"yes": "administered", "true": "administered", "no": "none", "false": "none"},
        ),
        _percentile("best_outcome_percentile", "the ACO's best outcome measure"),
        _percentile("second_outcome_percentile", "its second best outcome measure"),
        _percentile("best_other_percentile", "its best measure that is not an outcome measure"),
        Column("incentive_met", "boolean", "CMS's finding on the eCQM incentive. It wins over ours."),
        Column("top_third_measures", "integer", "Scored measures in the top third of ACOs.", minimum=0),
        Column("middle_third_measures", "integer", "Scored measures in the middle third.", minimum=0),
        Column("underserved_adi_share", "share", "Of beneficiaries with an ADI rank, those at 85 or above."),
        Column(
            "underserved_lis_dual_share", "share", "LIS or dual share, as 425.512(b)(4)(iv)(A)(2) counts."
        ),
        Column(
            "health_equity_points",
            "number",
            "CMS's health equity bonus, in points out of 100. It wins over ours.",
            minimum=0,
            maximum=10,
        ),
        Column("measure_suppressed", "boolean", "From 2024: MIPS left out a measure. Default: false."),
        Column(
            "measure_unbenchmarked",
            "boolean",
            "In 2024, an eCQM or CQM had no benchmark; from 2025, any required measure. Default: false.",
        ),
        Column(
            "measures_scored", "integer", "Measures that MIPS scored, for 2027's proposed floor.", minimum=0
        ),
        Column(
            "prior_achievement_score",
            "share",
            "Last year's achievement score, as MIPS used it for improvement. Default: from last year's rates.",
        ),
        Column(
            "improvement_points",
            "number",
            "MIPS's improvement score, in points out of 100. It wins over ours.",
            minimum=0,
            maximum=10,
        ),
    ),
    key=KEY,
)

QUALITY_REENTRIES = Table(
    "quality_reentries",
    "For a re-entering ACO's years. Without a row it is scored as in a later agreement.",
    (
        *_ACO_YEAR,
        Column(
            "agreement_period",
            "integer",
            "The agreement period that CMS placed it in. In period 1 it is phased in like a new ACO.",
            required=True,
            minimum=1,
        ),
    ),
    key=KEY,
)

TABLES: tuple[Table, ...] = (
    QUALITY_MEASURES,
    QUALITY_COMPOSITE_PARTS,
    QUALITY_OBSERVED_RATES,
    QUALITY_RATES,
    QUALITY_REPORTING,
    QUALITY_REENTRIES,
)
