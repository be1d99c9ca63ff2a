"""Where the fields that we use lie in each CCLF record (CMS's Information Packet, version 38)."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Field:
    name: str
    cms_name: str
    # In bytes, from 1 and inclusive, as CMS gives them.
    start: int
    end: int
    # Text is null where it is missing. A code is kept even if blank, since a blank one can deny a line.
    kind: Literal["text", "code", "date", "amount", "line", "adjustment"] = "text"
    required: bool = False
    # Read in its place where it is missing.
    fallback: "Field | None" = None

    @property
    def width(self) -> int:
        return self.end - self.start + 1


@dataclass(frozen=True)
class Layout:
    kind: str
    fields: tuple[Field, ...]
    # With its trailing blanks stripped, no whole record is shorter than the first, and few than the second.
    shortest: int
    usually_filled: int
    # The oldest record's length, and the current one's.
    lengths: tuple[int, int]


def _beneficiary(start: int) -> Field:
    older = Field("beneficiary_id", "BENE_HIC_NUM", start + 11, start + 21)
    return Field("beneficiary_id", "BENE_MBI_ID", start, start + 10, fallback=older)


def _version(start: int) -> tuple[Field, ...]:
    return (
        Field("adjustment_type", "CLM_ADJSMT_TYPE_CD", start, start + 1, "adjustment"),
        Field("effective_date", "CLM_EFCTV_DT", start + 2, start + 11, "date"),
        Field("load_date", "CLM_IDR_LD_DT", start + 12, start + 21, "date"),
    )


_CLAIM_ID = Field("claim_id", "CUR_CLM_UNIQ_ID", 1, 13, required=True)


def _part_b(through: int, denial: int) -> tuple[Field, ...]:
    """CCLF5 and CCLF6 have the same runs of fields, from the line's through date and the denial code."""
    claim_through = Field("through_date", "CLM_THRU_DT", 58, 67, "date")
    return (
        _CLAIM_ID,
        Field("line_number", "CLM_LINE_NUM", 14, 23, "line"),
        _beneficiary(24),
        Field("claim_type", "CLM_TYPE_CD", 46, 47, "code"),
        Field("through_date", "CLM_LINE_THRU_DT", through, through + 9, "date", fallback=claim_through),
        Field("hcpcs_code", "CLM_LINE_HCPCS_CD", through + 10, through + 14, "code"),
        Field("paid_amount", "CLM_LINE_CVRD_PD_AMT", through + 15, through + 29, "amount", required=True),
        Field("denial_code", "CLM_CARR_PMT_DNL_CD", denial, denial + 1, "code"),
        Field("processing_indicator", "CLM_PRCSG_IND_CD", denial + 2, denial + 3, "code"),
        *_version(denial + 4),
    )


_PART_A = (
    _CLAIM_ID,
    Field("provider_ccn", "PRVDR_OSCAR_NUM", 14, 19),
    _beneficiary(20),
    Field("claim_type", "CLM_TYPE_CD", 42, 43),
    Field("from_date", "CLM_FROM_DT", 44, 53, "date"),
    Field("through_date", "CLM_THRU_DT", 54, 63, "date"),
    Field("facility_type", "CLM_BILL_FAC_TYPE_CD", 64, 64),
    Field("principal_diagnosis", "PRNCPL_DGNS_CD", 66, 72),
    Field("non_payment_reason", "CLM_MDCR_NPMT_RSN_CD", 80, 81),
    Field("paid_amount", "CLM_PMT_AMT", 82, 98, "amount", required=True),
    *_version(149),
    Field("capital_ime", "CLM_MDCR_IP_PPS_CPTL_IME_AMT", 204, 218, "amount"),
    Field("operating_ime", "CLM_OPRTNL_IME_AMT", 219, 240, "amount"),
    Field("capital_dsh", "CLM_MDCR_IP_PPS_DSPRPRTNT_AMT", 241, 255, "amount"),
    Field("uncompensated_care", "CLM_HIPPS_UNCOMPD_CARE_AMT", 256, 270, "amount"),
    Field("operating_dsh", "CLM_OPRTNL_DSPRPRTNT_AMT", 271, 292, "amount"),
)
_DIAGNOSES = (
    _CLAIM_ID,
    Field("diagnosis_code", "CLM_DGNS_CD", 41, 47),
    Field("through_date", "CLM_THRU_DT", 75, 84, "date"),
)
_CROSSWALK = (
    Field("current_id", "CRNT_NUM", 2, 12),
    Field("previous_id", "PRVS_NUM", 13, 23),
    Field("effective_date", "PRVS_ID_EFCTV_DT", 24, 33, "date"),
    Field("obsolete_date", "PRVS_ID_OBSLT_DT", 34, 43, "date"),
)

# By CCLF number.
LAYOUTS = {
    "1": Layout("part_a", _PART_A, 161, 292, (292, 437)),
    "4": Layout("diagnoses", _DIAGNOSES, 41, 84, (92, 112)),
    "5": Layout("physician", _part_b(88, 146), 162, 263, (363, 388)),
    "6": Layout("dme", _part_b(81, 132), 148, 225, (227, 247)),
    "9": Layout("crosswalk", _CROSSWALK, 13, 23, (43, 55)),
}
