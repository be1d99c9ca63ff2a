"""The input tables behind determinations."""

from mssp.schemas.common import (
    ACO_ID,
    KEY,
    PERFORMANCE_YEAR,
    TRACKS,
)
from mssp.schemas.table import Column, Table

TRACK_ALIASES = (
    {f"{prefix} {track}": track for track in "123" for prefix in ("track", "t")}
    | dict.fromkeys(("track 1+", "track 1 plus", "1 plus"), "1+")
    | {
        f"{prefix} {level}": level
        for level in "ABCDE"
        for prefix in ("basic", "level", "basic level", "basic track level", "basic track")
    }
    | dict.fromkeys(("en", "enhanced track", "track enhanced"), "ENHANCED")
)

AGREEMENTS = Table(
    "agreements",
    "One row per agreement period.",
    (
        ACO_ID,
        Column(
            "start_date",
            "date",
            "A performance year belongs to the latest agreement that began on or before it.",
            required=True,
        ),
        Column(
            "entry",
            "choice",
            "How the ACO came into this agreement.",
            required=True,
            choices=("initial", "renewal", "re-entering"),
            aliases={"renewing": "renewal", "re-entry": "re-entering"},
        ),
        Column("aco_name", "text", "The name to print on statements."),
        Column(
            "msr_election",
            "election",
            "`variable`, or 0 to 2% in steps of 0.5%. Needed for a two-sided track from 2016.",
        ),
        Column("predecessor_aco_id", "code", "For a re-entering ACO: whose results give its prior savings."),
        Column(
            "regional_round",
            "integer",
            "How many agreements have had a regional adjustment, this one included. "
            "Default: counted from this table, a predecessor's included.",
            minimum=0,
        ),
        Column("termination_date", "date", "The effective date of an early termination."),
        Column("terminated_by", "choice", "Who ended the agreement.", choices=("aco", "cms")),
    ),
    key=("aco_id", "start_date"),
)

PERFORMANCE_YEARS = Table(
    "performance_years",
    "One row per ACO and year to determine. A figure supplied here wins over the computed one.",
    (
        ACO_ID,
        PERFORMANCE_YEAR,
        Column("track", "choice", "The track or BASIC level.", True, TRACKS, TRACK_ALIASES),
        Column("period_start", "date", "July 1 for the second half of 2019. Default: January 1."),
        Column(
            "months",
            "integer",
            "6 for a half of 2019. Default: 12, or 6 where the agreement allows no more.",
            minimum=6,
            maximum=21,
        ),
        Column("reconciled", "boolean", "False for a year that CMS did not reconcile. Default: true."),
        Column(
            "track_year",
            "integer",
            "Year of participation in Track 2. Default: counted over the ACO's Track 2 agreements.",
            minimum=1,
        ),
        Column(
            "assignment_method",
            "choice",
            "How beneficiaries are assigned. It chooses among CMS's county files for agreements from 2024.",
            choices=("prospective", "retrospective"),
            aliases={"preliminary prospective": "retrospective"},
        ),
        Column("assigned_beneficiaries", "integer", "Beneficiaries assigned for the year.", minimum=0),
        Column("person_years", "number", "Their person-years, over the whole calendar year.", minimum=0),
        Column("total_benchmark", "dollars", "Updated benchmark times person-years, not halved.", minimum=0),
        Column("total_expenditure", "dollars", "Spending times person-years, not halved.", minimum=0),
        Column("minimum_savings_rate", "share", "The MSR. The MLR is its negative.", maximum=0.2),
        Column("regional_adjustment", "dollars", "Per capita, as a single value."),
        Column(
            "prior_savings_adjustment",
            "dollars",
            "Per capita: that of 425.658, or a 2016 renewal's under 425.603(b)(2), which must be supplied.",
            minimum=0,
        ),
        Column("guardrail", "boolean", "True where a supplied total_benchmark is the guardrail's."),
        Column("quality_score", "share", "The final quality score."),
        Column(
            "quality_standard",
            "choice",
            "Which quality performance standard the ACO reached.",
            choices=("met", "alternative", "failed"),
        ),
        Column(
            "compliant",
            "boolean",
            "False where the ACO may not be paid. Default: true unless the quality standard was failed.",
        ),
        Column(
            "participant_revenue",
            "dollars",
            "Parts A and B revenue of the participants. Under Track 1+, giving it applies the revenue limit.",
            minimum=0,
        ),
        Column("has_revenue_limit", "boolean", "Under Track 1+: whether losses are also limited by revenue."),
        Column("low_revenue", "boolean", "True for a low revenue ACO, which can earn the half rate."),
        Column(
            "disaster_months",
            "number",
            "Months affected by a disaster. Default: those of the COVID-19 emergency, if any.",
            minimum=0,
            maximum=12,
        ),
        Column("disaster_beneficiary_share", "share", "Share of beneficiaries living in a disaster area."),
        Column(
            "disaster_relief", "dollars", "CMS's reduction of losses in dollars, not halved; either sign."
        ),
        Column(
            "disaster_relief_share",
            "share",
            "The same as a share of the losses, in place of months and share.",
        ),
        Column("entity_in_disaster_area", "boolean", "True where the legal entity is in a disaster area."),
        Column(
            "quality_disaster_share",
            "share",
            "The share on the quality sample's list. Default: disaster_beneficiary_share.",
        ),
        Column("by3_dual_share", "share", "Dually eligible share in BY3, for the regional offset."),
        Column("lis_dual_share", "share", "LIS or dually eligible share, for the health equity adjustment."),
        Column(
            "advance_payments",
            "dollars",
            "Advance investment payments received since the previous year's settlement.",
            minimum=0,
        ),
        Column(
            "advance_outstanding",
            "dollars",
            "Their whole balance before this year's recoupment. Default: carried forward.",
            minimum=0,
        ),
        Column(
            "prepaid_savings",
            "dollars",
            "Prepaid shared savings received since the previous year's settlement.",
            minimum=0,
        ),
        Column(
            "prepaid_outstanding",
            "dollars",
            "Their whole balance before this year's recoupment. Default: carried forward.",
            minimum=0,
        ),
        Column("notification_date", "date", "The day that CMS's notice was received."),
    ),
    key=KEY,
)

PARTICIPANTS = Table(
    "participants",
    "Participant lists, from which a re-entering ACO's predecessor is found by majority.",
    (
        ACO_ID,
        PERFORMANCE_YEAR,
        Column("tin", "code", "The participant's taxpayer identification number.", required=True),
    ),
    key=("aco_id", "performance_year", "tin"),
)

PROPOSED_2027 = "proposed-2027"
RULE_SETS = Table(
    "rule_sets",
    "Named sets of rules to turn on, as `--rules` does. Each is off by default.",
    (Column("name", "choice", "The set.", required=True, choices=(PROPOSED_2027,)),),
    key=("name",),
)

TABLES = (AGREEMENTS, PERFORMANCE_YEARS, PARTICIPANTS, RULE_SETS)
