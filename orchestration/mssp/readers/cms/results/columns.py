"""The columns of a results file that are read, under the names of the latest files."""

from collections.abc import Iterable
from dataclasses import replace

from mssp.schemas.common import ACO_ID, PERIODS, TRACKS
from mssp.schemas.financial import AGREEMENTS, TRACK_ALIASES
from mssp.schemas.table import Column, Kind

MISSING_MARKS = ("*", ".", "-", "^", "~", "/")
TRACK_FLAGS = {
    "current_track_1": "1",
    "current_track_2": "2",
    "current_track_3": "3",
    "current_track_1_plus": "1+",
    **{f"current_basic_{level.lower()}": level for level in "ABCDE"},
    "current_enhanced": "ENHANCED",
}
# How each enrollment type is spelt in the spending and score columns, and in the person-year columns.
TYPES = {
    "esrd": ("esrd", "esrd"),
    "disabled": ("dis", "dis"),
    "aged_dual": ("agdu", "aged_dual"),
    "aged_non_dual": ("agnd", "aged_nondual"),
}


def population_columns(period: str, enrollment_type: str) -> dict[str, str]:
    short, long = TYPES[enrollment_type]
    return {
        "person_years": f"n_ab_year_{long}_{period.lower()}",
        "per_capita_expenditure": f"per_capita_exp_all_{short}_{period.lower()}",
        "hcc_score": f"cms_hcc_riskscore_{short}_{period.lower()}",
        "demographic_score": f"demog_riskscore_{short}_{period.lower()}",
    }


def of_kind(kind: Kind, names: Iterable[str], required: bool = False) -> list[Column]:
    return [Column(name, kind, "", required) for name in names]


_ENTRY = next(column for column in AGREEMENTS.columns if column.name == "entry")
COLUMNS = [
    ACO_ID,
    replace(_ENTRY, name="agree_type", required=False),
    Column("current_track", "choice", "", choices=TRACKS, aliases=TRACK_ALIASES),
    Column("rev_exp_cat", "choice", "", choices=("low revenue", "high revenue")),
    Column(
        "finaladjcat",
        "choice",
        "",
        choices=("none", "regional", "prior_savings", "health_equity"),
        aliases={
            "no adjustment": "none",
            "regional adjustment": "regional",
            "prior savings adjustment": "prior_savings",
            "health equity benchmark adjustment": "health_equity",
            "population adjustment": "health_equity",
            "heba": "health_equity",
        },
    ),
    *of_kind("text", ["aco_name", "assign_type"]),
    *of_kind("date", ["current_start_date"], required=True),
    *of_kind("date", ["initial_start_date"]),
    *of_kind("integer", ["year", "n_ab"]),
    *of_kind(
        "dollars",
        [
            "abtotbnchmk",
            "abtotexp",
            "disadj",
            "regadj",
            "posregadj",
            "prior_sav_adj",
            "per_capita_exp_total_py",
        ],
    ),
    *of_kind("dollars", ["earnsaveloss", "earnshrsavings", "owelosses", "priorsavadj", "histbnchmk"]),
    *of_kind("dollars", ["adv_pay_amt", "adv_pay_recoup", "aipbalance", "aiprecoup", "aipowe"]),
    *of_kind("rate", ["qualscore", "minsavperc", "finalsharerate", "n_ab_year_py"]),
    *of_kind(
        "boolean", [*TRACK_FLAGS, "initial_track_2", "met_qps", "met_altqps", "guardrail", "revlosslimit"]
    ),
    *of_kind("boolean", ["participation_six_months", "prorate_shared_losses", "impact_mid_year_termination"]),
    *of_kind("rate", ["disaffqual"]),
    *(
        Column(name, "dollars" if figure == "per_capita_expenditure" else "number", "")
        for period in PERIODS
        for enrollment_type in TYPES
        for figure, name in population_columns(period, enrollment_type).items()
    ),
]
