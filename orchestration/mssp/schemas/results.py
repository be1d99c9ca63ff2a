"""What CMS's results files hold beyond the input tables. Only the results reader fills these."""

from mssp.schemas.common import ACO_ID, KEY, PERFORMANCE_YEAR, PERIOD_START
from mssp.schemas.table import Column, Table

RESULTS_FACTS = Table(
    "results_facts",
    "One row per ACO-year that came from a results file.",
    (
        ACO_ID,
        PERFORMANCE_YEAR,
        PERIOD_START,
        Column("year_msr_election", "election", "The election that the year's MinSavPerc shows."),
        Column("revenue_limited", "boolean", "RevLossLimit: a Track 1+ ACO under the revenue-based limit."),
        Column("published_relief", "dollars", "DisAdj, where it is not zero."),
        Column(
            "published_savings", "dollars", "The total benchmark less the total expenditure that it was for."
        ),
        Column("left_mid_year", "boolean", "The agreement ended during the year, on an unpublished date."),
        Column("score_rounding", "number", "Half of the last digit of the file's quality scores."),
    ),
    key=KEY,
)

RESULTS_ANSWERS = Table(
    "results_answers",
    "CMS's own results: compared with ours, and never computed from.",
    (
        ACO_ID,
        PERFORMANCE_YEAR,
        PERIOD_START,
        Column("amount", "dollars", "EarnSaveLoss."),
        Column("prior_savings_adjustment", "dollars", "PriorSavAdj."),
        Column("applied_adjustment", "text", "FinalAdjCat, in our words."),
        Column("historical_benchmark", "dollars", "HistBnchmk."),
        Column("advance_recouped", "dollars", "Adv_Pay_Recoup or AIPRecoup."),
        Column("advance_carried_forward", "dollars", "AIPOwe."),
    ),
    key=KEY,
)
