"""Where the fields that we use lie in each CCLF record (CMS's Information Packet, version 38)."""

import re
from dataclasses import dataclass, replace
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
    # A person's other identifiers, as readers/cms/links.py names them.
    identities: tuple[Field, ...] = ()
    older: "Older | None" = None

    @property
    def last_position(self) -> int:
        return max(field.end for field in (*self.fields, *self.identities))

    def of_line(self, first: str) -> "Layout":
        """This layout, or the one from before the MBI if the file's first line has that."""
        older = self.older
        if not older or older.shows(first, 0) or not older.shows(first, older.width):
            return self
        return Layout(
            self.kind,
            older.moved(self.fields),
            self.shortest - older.width,
            min(self.usually_filled - older.width, older.length),
            (older.length, self.lengths[0] - older.width),
            older.moved(self.identities),
        )


@dataclass(frozen=True)
class Older:
    """The record from before the MBI. It lacks one field, so all that follow lie earlier.

    This is inferred from public loaders. No Information Packet of that time was seen.
    """

    start: int
    width: int
    # The shortest such record.
    length: int
    # Where today's record has a date, or else this pattern.
    landmark: int
    pattern: str = r"\d{4}-\d\d-\d\d"

    def shows(self, line: str, earlier_by: int) -> bool:
        return bool(re.match(self.pattern, line[self.landmark - 1 - earlier_by :]))

    def moved(self, fields: tuple[Field, ...]) -> tuple[Field, ...]:
        return tuple(filter(None, map(self._moved, fields)))

    def _moved(self, field: Field | None) -> Field | None:
        if field is None or field.start < self.start:
            return field
        fallback = self._moved(field.fallback)
        if field.start == self.start:
            return fallback
        return replace(field, start=field.start - self.width, end=field.end - self.width, fallback=fallback)


def _beneficiary(start: int) -> Field:
    older = Field("beneficiary_id", "BENE_HIC_NUM", start + 11, start + 21)
    return Field("beneficiary_id", "BENE_MBI_ID", start, start + 10, fallback=older)


def _identities(start: int, equitable: int | None = None) -> tuple[Field, ...]:
    both = (
        Field("mbi", "BENE_MBI_ID", start, start + 10),
        Field("hicn", "BENE_HIC_NUM", start + 11, start + 21),
    )
    return (
        (*both, Field("equitable", "BENE_EQTBL_BIC_HICN_NUM", equitable, equitable + 10))
        if equitable
        else both
    )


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
_RAILROAD = (_CROSSWALK[0], Field("rrb", "BENE_RRB_NUM", 44, 55))
_PART_A_REDUCTIONS = (
    _CLAIM_ID,
    _beneficiary(14),
    Field("claim_type", "CLM_TYPE_CD", 36, 37),
    Field("reduction_amount", "CLM_PBP_RDCTN_AMT", 82, 100, "amount"),
)
_PART_B_REDUCTIONS = (
    _CLAIM_ID,
    Field("line_number", "CLM_LINE_NUM", 14, 23, "line"),
    _beneficiary(24),
    Field("claim_type", "CLM_TYPE_CD", 46, 47),
    Field("reduction_amount", "CLM_PBP_RDCTN_AMT", 78, 92, "amount"),
)

# By CCLF number.
LAYOUTS = {
    "1": Layout("part_a", _PART_A, 161, 292, (292, 437), _identities(20, 171), Older(20, 11, 177, 44)),
    "4": Layout("diagnoses", _DIAGNOSES, 41, 84, (92, 112), (), Older(14, 11, 81, 65)),
    "5": Layout(
        "physician", _part_b(88, 146), 162, 263, (363, 388), _identities(24, 212), Older(24, 11, 321, 48)
    ),
    "6": Layout("dme", _part_b(81, 132), 148, 225, (227, 247), _identities(24, 198), Older(24, 11, 216, 48)),
    # Of the beneficiary file, only the identifiers are read.
    "8": Layout("crosswalk", (), 11, 11, (22, 549), _identities(1)),
    "9": Layout("crosswalk", _CROSSWALK, 13, 23, (43, 55), _RAILROAD, Older(1, 1, 42, 24)),
    "A": Layout("reductions", _PART_A_REDUCTIONS, 37, 47, (101, 324), (), Older(14, 11, 89, 38)),
    "B": Layout("reductions", _PART_B_REDUCTIONS, 47, 47, (93, 128), (), Older(24, 11, 81, 90, r"\.\d\d")),
}
