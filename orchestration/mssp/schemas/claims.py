"""The input tables for claims: plain forms of CMS's files, and what a file's name would have said."""

from dataclasses import replace

from mssp.schemas.common import ACO_ID, ENROLLMENT_TYPE, PERFORMANCE_YEAR, YEAR, optional
from mssp.schemas.table import Column, Table

# No payment comes near this, and sums of smaller ones fit the database's decimals.
LARGEST_AMOUNT = 999_999_999
# Warehouses that were loaded from CCLF keep its marks for a missing value.
MISSING_MARKS = ("~", "1000-01-01", "9999-12-31")
INPATIENT_TYPES = ("60", "61")
PHYSICIAN_TYPES = ("71", "72")
DME_TYPES = ("81", "82")


def _dollars(name: str, description: str, required: bool = False) -> Column:
    return Column(name, "dollars", description, required, minimum=-LARGEST_AMOUNT, maximum=LARGEST_AMOUNT)


BENEFICIARY_ID = Column(
    "beneficiary_id", "code", "The MBI, or any identifier used throughout.", required=True
)
HCC_SCORE = Column("hcc_score", "number", "The CMS-HCC score, renormalized.", minimum=0, maximum=100)
DEMOGRAPHIC_SCORE = replace(
    HCC_SCORE, name="demographic_score", description="The demographic score, likewise."
)
COUNTY = Column("county", "code", "The five-digit SSA state and county code.")
PAYMENT_AMOUNT = _dollars("amount", "The payment. Negative for a recoupment.", required=True)
_HALF = Column(
    "period_start", "date", "For a list that serves one half of 2019: its first day. Default: both."
)
_MONTH = Column("month", "integer", "The calendar month, 1 to 12.", required=True, minimum=1, maximum=12)
_MONTH_TYPE = replace(
    ENROLLMENT_TYPE,
    description="The month's enrollment type. A month with no row is ineligible too.",
    choices=(*ENROLLMENT_TYPE.choices, "ineligible"),
    aliases={
        **ENROLLMENT_TYPE.aliases,
        **dict(zip("01234", ("ineligible", *ENROLLMENT_TYPE.choices), strict=True)),
    },
)

_CLAIM_COLUMNS = (
    BENEFICIARY_ID,
    Column("claim_id", "code", "The claim's identifier.", required=True),
    Column(
        "claim_type",
        "choice",
        "CMS's code, or inpatient, outpatient, snf, home_health, hospice, physician or dme. "
        "Equipment billed on a physician claim is 72, which matters for suspect billing.",
        required=True,
        choices=("10", "20", "30", "40", "50", "60", "61", *PHYSICIAN_TYPES, *DME_TYPES),
        aliases={"home health": "10", "hha": "10", "snf": "20", "skilled nursing": "20", "outpatient": "40"}
        | {"hospice": "50", "inpatient": "60", "physician": "71", "carrier": "71", "dme": "82"},
    ),
    Column("through_date", "date", "The last day of service: the claim's, or the line's.", required=True),
    _dollars("paid_amount", "What Medicare paid. A cancellation has its original's sign.", required=True),
    Column(
        "line_number",
        "integer",
        "Needed wherever a claim has several rows, or they are taken for copies of one.",
        minimum=0,
        maximum=2**31 - 1,
    ),
    Column(
        "adjustment_type",
        "choice",
        "0 original, 1 cancellation (subtracted) or 2 adjustment. Default: 0.",
        choices=("0", "1", "2"),
        aliases={"original": "0", "cancellation": "1", "adjustment": "2"},
    ),
    Column("effective_date", "date", "The day that this version of the claim was processed."),
    Column("load_date", "date", "The day that CMS loaded it, for the run-out. Default: in time."),
    Column("from_date", "date", "The day of admission, for COVID-19 episodes. Default: through_date."),
    Column("diagnosis_codes", "text", "An inpatient claim's ICD-10-CM codes, separated by spaces."),
    Column("provider_ccn", "code", "Part A: the facility's CCN, which tells Maryland's hospitals."),
    Column("facility_type", "code", "Part A: the first digit of the type of bill."),
    Column("non_payment_reason", "code", "Part A: any value denies the claim."),
    _dollars("operating_ime", "Part A: operating IME within paid_amount."),
    _dollars("capital_ime", "Part A: capital IME within paid_amount."),
    _dollars("operating_dsh", "Part A: operating DSH within paid_amount."),
    _dollars("capital_dsh", "Part A: capital DSH within paid_amount."),
    _dollars("uncompensated_care", "Part A: uncompensated care within paid_amount."),
    _dollars(
        "payment_reduction", "What a population-based payment withheld from paid_amount (CCLFA, CCLFB)."
    ),
    Column("hcpcs_code", "code", "Physician and DME: the line's code, for suspect billing."),
    Column("denial_code", "code", "Physician and DME: 0, or D to Y, denies the line."),
    Column("processing_indicator", "code", "Physician and DME: A, R or S allows the line. Default: allowed."),
)

CLAIMS = Table(
    "claims",
    "In place of CCLF files: one row per Part A claim, or per physician or DME line.",
    (ACO_ID, *_CLAIM_COLUMNS),
    protected=True,
)

ASSIGNMENTS = Table(
    "assignments",
    "In place of assignment lists: one row per assigned beneficiary and month.",
    (
        ACO_ID,
        YEAR,
        BENEFICIARY_ID,
        _MONTH,
        _MONTH_TYPE,
        optional(PERFORMANCE_YEAR, "For a benchmark year: the year that it was restated for. Default: any."),
        _HALF,
        HCC_SCORE,
        DEMOGRAPHIC_SCORE,
        Column("newly_assigned", "boolean", "Needed for agreements before July 2019. Blank is false."),
        COUNTY,
    ),
    protected=True,
)

OTHER_PAYMENTS = Table(
    "other_payments",
    "One row per payment for a beneficiary under a demonstration, pilot or time-limited program.",
    (
        ACO_ID,
        BENEFICIARY_ID,
        Column("date", "date", "A day in the month that the payment counts for.", required=True),
        PAYMENT_AMOUNT,
        Column(
            "final", "boolean", "False for an interim payment, which counts only before 2018.", required=True
        ),
    ),
    protected=True,
)

IDENTIFIER_CHANGES = Table(
    "identifier_changes",
    "In place of CCLF9: one row per change of a beneficiary's identifier.",
    (
        ACO_ID,
        Column("previous_id", "code", "The identifier that was retired.", required=True),
        Column("current_id", "code", "The one that replaced it.", required=True),
        Column(
            "obsolete_date",
            "date",
            "The day of the change. Of two changes to one identifier, the later wins.",
        ),
    ),
    protected=True,
)

EXCLUDED_BENEFICIARIES = Table(
    "excluded_beneficiaries",
    "In place of CMS's exclusion file (BNEX): one row per beneficiary whose claims CMS does not share.",
    (
        ACO_ID,
        BENEFICIARY_ID,
        optional(YEAR, "The performance year of the exclusion. Default: any."),
        Column("reason", "code", "CMS's code, such as BD for a beneficiary who declined."),
    ),
    protected=True,
)

NATIONAL_CLAIMS = Table(
    "national_claims",
    "The claims of the national population, in the form of claims.",
    _CLAIM_COLUMNS,
    protected=True,
)

NATIONAL_POPULATION = Table(
    "national_population",
    "One row per fee-for-service beneficiary and month, for thresholds and national per capita spending.",
    (
        YEAR,
        BENEFICIARY_ID,
        _MONTH,
        _MONTH_TYPE,
        Column("assignable", "boolean", "Whether the beneficiary was assignable that year.", required=True),
    ),
    protected=True,
)

FILE_DETAILS = Table(
    "file_details",
    "What a file's name does not say, or says wrongly. One row per file, zip or folder.",
    (
        Column("file", "text", "Its name, or the end of its path. A zip or folder covers all in it.", True),
        optional(ACO_ID, "The ACO that it belongs to."),
        optional(YEAR, "For an assignment list: the calendar year that it covers."),
        optional(PERFORMANCE_YEAR, "For an assignment list: the performance year that it serves."),
        _HALF,
        Column(
            "quarter",
            "integer",
            "For a quarterly list: its quarter. 0 for an annual one.",
            minimum=0,
            maximum=4,
        ),
        Column("delivered", "date", "The day of delivery, which orders redeliveries and closes the run-out."),
    ),
    key=("file",),
)

PLAIN_TABLES = (
    CLAIMS,
    ASSIGNMENTS,
    OTHER_PAYMENTS,
    IDENTIFIER_CHANGES,
    EXCLUDED_BENEFICIARIES,
    NATIONAL_CLAIMS,
    NATIONAL_POPULATION,
)
TABLES: tuple[Table, ...] = (*PLAIN_TABLES, FILE_DETAILS)
