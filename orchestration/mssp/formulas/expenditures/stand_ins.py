"""What each data check of the claims models assumed, and what would replace it."""

from typing import Literal, NamedTuple


class StandIn(NamedTuple):
    value: str
    supply: str
    # The figures that rest on it. Where those are supplied, it is moot.
    about: Literal["claims", "list", "hcc", "demographic"] = "claims"


_NO_CLAIMS = "no claims in those months"
_DELIVERIES = "the missing CCLF deliveries, or their rows in claims"

# By check. One whose severity is `info` assumes nothing.
STAND_INS = {
    "run_out_incomplete": StandIn(
        "no further claims", "the run-out deliveries, claims.load_date, or file_details.delivered"
    ),
    "months_without_loads": StandIn("no further claims", _DELIVERIES),
    "months_without_claims": StandIn(_NO_CLAIMS, _DELIVERIES),
    "months_without_part_a": StandIn(_NO_CLAIMS, "CCLF1 for those months, or its rows in claims"),
    "months_without_physician": StandIn(_NO_CLAIMS, "CCLF5 for those months, or its rows in claims"),
    "months_without_dme": StandIn(_NO_CLAIMS, "CCLF6 for those months, or its rows in claims"),
    "undated_loads": StandIn("loaded in time", "claims.load_date"),
    "undated_claims": StandIn("of no year", "CLM_THRU_DT in the CCLF files"),
    "orphan_cancellations": StandIn("no original", "the earlier deliveries, or the originals in claims"),
    "negated_cancellations": StandIn(
        "already negated", "claims.paid_amount, with each cancellation under its original's sign"
    ),
    "conflicting_records": StandIn("the largest copy", "claims.line_number, or file_details.delivered"),
    "repeated_part_a_payments": StandIn("each claim once", "claims, with one row per Part A claim"),
    "claims_of_unknown_aco": StandIn("another ACO's claims", "claims.aco_id"),
    "lines_without_codes": StandIn("no suspect billing", "claims.hcpcs_code"),
    "incomplete_covid_stays": StandIn(
        "acute care, admitted on the day of discharge", "claims.provider_ccn and claims.from_date"
    ),
    "no_diagnoses": StandIn("no COVID-19", "CCLF4, or claims.diagnosis_codes"),
    "stand_in_list": StandIn("another assignment list", "the year's own final list (AALR)", "list"),
    "conflicting_months": StandIn(
        "the newest identifier's row, then CMS's order of types",
        "assignments, with one row per beneficiary and month",
        "list",
    ),
    "blank_hcc_scores": StandIn(
        "the mean of the others", "assignments.hcc_score, or populations.hcc_score", "hcc"
    ),
    "blank_demographic_scores": StandIn(
        "the mean of the others",
        "assignments.demographic_score, or populations.demographic_score",
        "demographic",
    ),
}
# As warnings, these assume nothing: a small population can lack such claims by chance, and rules may be overridden.
CAVEATS = (
    "months_without_loads",
    "months_without_part_a",
    "months_without_physician",
    "months_without_dme",
    "overridden_rules",
)
