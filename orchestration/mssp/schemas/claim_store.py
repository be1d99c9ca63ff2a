"""The records that readers give and dbt takes, whichever kind of file they came from."""

from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

# The national population goes through the same models as an ACO. No ACO's identifier is in lower case.
NATIONAL = "national"
# Parquet and DuckDB both hold this as a whole number of cents.
MONEY = pl.Decimal(18, 2)
# An identifier, as readers/identifiers.py packs it. Readers may give its text instead.
ID_KEY = pl.Int64
PERSON_COLUMNS = ("beneficiary_id", "previous_id", "current_id")
IME_DSH = ("operating_ime", "capital_ime", "operating_dsh", "capital_dsh", "uncompensated_care")
CLAIM_KINDS = ("part_a", "physician", "dme")


@dataclass(frozen=True, eq=False)
class RawTable:
    name: str
    schema: pl.Schema
    # The date whose year a record belongs to, if it has one.
    dated_by: str | None = None


def schema_of(**columns: pl.DataType | type[pl.DataType]) -> pl.Schema:
    return pl.Schema(columns)


# Where an identifier is too long to pack, claim_id is its hash and claim_text, otherwise empty, decides.
_CLAIM_ID = schema_of(claim_id=ID_KEY, claim_text=pl.String)
_CLAIM = schema_of(
    **_CLAIM_ID,
    line_number=pl.Int32,
    beneficiary_id=ID_KEY,
    claim_type=pl.String,
    through_date=pl.Date,
    paid_amount=MONEY,
    adjustment_type=pl.Int8,
    effective_date=pl.Date,
    load_date=pl.Date,
)
_PART_A = schema_of(
    **_CLAIM,
    from_date=pl.Date,
    provider_ccn=pl.String,
    facility_type=pl.String,
    non_payment_reason=pl.String,
    principal_diagnosis=pl.String,
    **dict.fromkeys(IME_DSH, MONEY),
)
_PART_B = schema_of(**_CLAIM, hcpcs_code=pl.String, denial_code=pl.String, processing_indicator=pl.String)
_DIAGNOSES = schema_of(**_CLAIM_ID, diagnosis_code=pl.String, through_date=pl.Date)
_CROSSWALK = schema_of(previous_id=ID_KEY, current_id=ID_KEY, effective_date=pl.Date, obsolete_date=pl.Date)
_PAYMENTS = schema_of(
    beneficiary_id=ID_KEY, payment_date=pl.Date, amount=MONEY, is_final=pl.Boolean, program=pl.String
)
_ASSIGNMENTS = schema_of(
    beneficiary_id=ID_KEY,
    month=pl.Int32,
    enrollment_type=pl.String,
    hcc_score=pl.Float64,
    demographic_score=pl.Float64,
    newly_assigned=pl.Boolean,
    assignable=pl.Boolean,
    county=pl.String,
)
# What a population-based payment withheld from a claim, or from its line. None is zero.
_REDUCTIONS = schema_of(
    **_CLAIM_ID, line_number=pl.Int32, beneficiary_id=ID_KEY, claim_type=pl.String, reduction_amount=MONEY
)
# People whose claims CMS does not share.
_EXCLUSIONS = schema_of(beneficiary_id=ID_KEY, reason=pl.String)
_PART_B_LINES = RawTable("part_b_lines", _PART_B, "through_date")

# By kind of record.
RAW_TABLES = {
    "part_a": RawTable("part_a_claims", _PART_A, "through_date"),
    "physician": _PART_B_LINES,
    "dme": _PART_B_LINES,
    "diagnoses": RawTable("diagnoses", _DIAGNOSES, "through_date"),
    "reductions": RawTable("reductions", _REDUCTIONS),
    "exclusions": RawTable("exclusions", _EXCLUSIONS),
    "crosswalk": RawTable("crosswalk", _CROSSWALK),
    "other_payments": RawTable("other_payments", _PAYMENTS, "payment_date"),
    "assignments": RawTable("assignments", _ASSIGNMENTS),
}


class StandIn(NamedTuple):
    """What a reader assumed about some records. It is an assumption of every year that uses them."""

    name: str
    # A clause in lower case, with a full stop. It names no beneficiary.
    message: str
    # The column or file that would replace it.
    supply: str


@dataclass(frozen=True)
class Batch:
    """Records of one kind. A column that they lack is null.

    A plain table's rows also say whose they are, in aco_id and, for a list, its year and what it serves.
    """

    kind: str
    frame: pl.DataFrame
    assumptions: tuple[StandIn, ...] = ()
    # In a warehouse's copy of CMS's files: the name of the file that these rows came from, and their ACO.
    origin: str | None = None
    aco_id: str | None = None
    # Worked out from the file's records, and so not counted among them.
    is_derived: bool = False
