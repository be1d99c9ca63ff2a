"""CCLF as warehouses hold it: a table under CMS's column names, or delimited text in CMS's order of columns."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import polars as pl

from mssp.errors import InputError
from mssp.readers import stand_ins
from mssp.readers.cms.cclf.layouts import LAYOUTS, Field, Layout
from mssp.readers.cms.links import links_in
from mssp.readers.cms.origins import ORIGIN_COLUMNS, by_origin
from mssp.readers.files.source import Source
from mssp.readers.tables.grids import Grid, read_batches
from mssp.readers.tables.headers import Header, place, squash
from mssp.readers.tables.messages import row_messages
from mssp.readers.tables.parsing import parse_columns
from mssp.schemas.claim_store import CLAIM_KINDS, Batch
from mssp.schemas.claims import CLAIMS, DME_TYPES, MISSING_MARKS, PHYSICIAN_TYPES
from mssp.schemas.table import Column

_PLAIN = {column.name: column for column in CLAIMS.columns}
_KINDS = {
    "amount": "paid_amount",
    "line": "line_number",
    "adjustment": "adjustment_type",
    "date": "load_date",
}
# Without these, a table's records could not be told apart, dated, or given to anyone.
_NEEDED = {
    "part_a": ("beneficiary_id", "claim_type", "through_date"),
    "physician": ("beneficiary_id", "claim_type", "through_date", "line_number"),
    "dme": ("beneficiary_id", "claim_type", "through_date", "line_number"),
    "diagnoses": ("diagnosis_code",),
    "reductions": ("reduction_amount",),
    "crosswalk": ("current_id", "previous_id"),
}
# A column that only this file has, in the order that tells a joined table by its claims.
_MARKS = {
    "1": ("CLM_PMT_AMT",),
    "2": ("CLM_LINE_PROD_REV_CTR_CD", "CLM_LINE_INSTNL_REV_CTR_DT", "CLM_REV_APC_HIPPS_CD"),
    "6": ("PAYTO_PRVDR_NPI_NUM", "ORDRG_PRVDR_NPI_NUM"),
    "5": ("CLM_LINE_CVRD_PD_AMT",),
    "3": ("CLM_PRCDR_CD",),
    "4": ("CLM_DGNS_CD",),
    "7": ("CLM_LINE_NDC_CD",),
    "8": ("BENE_MDCR_STUS_CD", "BENE_RNG_BGN_DT"),
    "9": ("CRNT_NUM",),
    "A": ("CLM_PBP_RDCTN_AMT",),
}
# Each file's count of columns in its oldest layout with the MBI, and the places of those that we read, from 1.
# fmt: off
_ORDER = {
    "1": (37, {1: "CUR_CLM_UNIQ_ID", 2: "PRVDR_OSCAR_NUM", 3: "BENE_MBI_ID", 4: "BENE_HIC_NUM", 5: "CLM_TYPE_CD",
               6: "CLM_FROM_DT", 7: "CLM_THRU_DT", 8: "CLM_BILL_FAC_TYPE_CD", 10: "PRNCPL_DGNS_CD",
               12: "CLM_MDCR_NPMT_RSN_CD", 13: "CLM_PMT_AMT", 23: "CLM_ADJSMT_TYPE_CD", 24: "CLM_EFCTV_DT",
               25: "CLM_IDR_LD_DT", 26: "BENE_EQTBL_BIC_HICN_NUM", 33: "CLM_MDCR_IP_PPS_CPTL_IME_AMT",
               34: "CLM_OPRTNL_IME_AMT", 35: "CLM_MDCR_IP_PPS_DSPRPRTNT_AMT", 36: "CLM_HIPPS_UNCOMPD_CARE_AMT",
               37: "CLM_OPRTNL_DSPRPRTNT_AMT"}),
    "4": (13, {1: "CUR_CLM_UNIQ_ID", 7: "CLM_DGNS_CD", 11: "CLM_THRU_DT"}),
    "5": (49, {1: "CUR_CLM_UNIQ_ID", 2: "CLM_LINE_NUM", 3: "BENE_MBI_ID", 4: "BENE_HIC_NUM", 5: "CLM_TYPE_CD",
               7: "CLM_THRU_DT", 14: "CLM_LINE_THRU_DT", 15: "CLM_LINE_HCPCS_CD", 16: "CLM_LINE_CVRD_PD_AMT",
               21: "CLM_CARR_PMT_DNL_CD", 22: "CLM_PRCSG_IND_CD", 23: "CLM_ADJSMT_TYPE_CD", 24: "CLM_EFCTV_DT",
               25: "CLM_IDR_LD_DT", 27: "BENE_EQTBL_BIC_HICN_NUM"}),
    "6": (25, {1: "CUR_CLM_UNIQ_ID", 2: "CLM_LINE_NUM", 3: "BENE_MBI_ID", 4: "BENE_HIC_NUM", 5: "CLM_TYPE_CD",
               7: "CLM_THRU_DT", 11: "CLM_LINE_THRU_DT", 12: "CLM_LINE_HCPCS_CD", 13: "CLM_LINE_CVRD_PD_AMT",
               17: "CLM_CARR_PMT_DNL_CD", 18: "CLM_PRCSG_IND_CD", 19: "CLM_ADJSMT_TYPE_CD", 20: "CLM_EFCTV_DT",
               21: "CLM_IDR_LD_DT", 23: "BENE_EQTBL_BIC_HICN_NUM"}),
    "8": (21, {1: "BENE_MBI_ID", 2: "BENE_HIC_NUM"}),
    "9": (5, {2: "CRNT_NUM", 3: "PRVS_NUM", 4: "PRVS_ID_EFCTV_DT", 5: "PRVS_ID_OBSLT_DT", 6: "BENE_RRB_NUM"}),
    "A": (17, {1: "CUR_CLM_UNIQ_ID", 2: "BENE_MBI_ID", 3: "BENE_HIC_NUM", 4: "CLM_TYPE_CD", 17: "CLM_PBP_RDCTN_AMT"}),
    "B": (17, {1: "CUR_CLM_UNIQ_ID", 2: "CLM_LINE_NUM", 3: "BENE_MBI_ID", 4: "BENE_HIC_NUM", 5: "CLM_TYPE_CD",
               17: "CLM_PBP_RDCTN_AMT"}),
}
# fmt: on
# Fewer than this could be a fixed-width record's own text.
_FEWEST_CELLS = 5
_CLAIM_DIGITS = 13


def number_by_headers(headers: Collection[str]) -> str | None:
    """`1` for a table of CCLF1, and so on."""
    present = set(map(squash, headers))
    number = next((number for number, marks in _MARKS.items() if present & set(map(squash, marks))), None)
    if not present & {"curclmuniqid", "benembiid", "benehicnum", "crntnum"}:
        return None
    return "B" if number == "A" and "clmlinenum" in present else number


def header_in_order(first_line: str, number: str, name: str) -> Header | None:
    """The header that delimited text would have had. None for text that is not delimited."""
    delimiter = max("|\t,;", key=first_line.count)
    cells, (fewest, names) = first_line.count(delimiter) + 1, _ORDER[number]
    if cells < _FEWEST_CELLS or (number == "8" and cells < fewest):
        return None
    if cells < fewest:
        raise InputError(
            f"{name}, line 1: {cells} cells and no header, where CCLF{number} has {fewest} or more. "
            "Add a header row with CMS's column names."
        )
    return Header(
        None, 0, tuple(names.get(place, f"column {place}") for place in range(1, cells + 1)), delimiter
    )


def read_table(
    source: Source, sheet: str | None, number: str, warnings: list[str], header: Header | None = None
) -> Iterator[Batch]:
    layout, grid = LAYOUTS[number], None
    columns = _columns(layout)
    for grid in read_batches(source, header or columns, columns=columns, sheet=sheet, as_stored=True):
        present = {column.name for name, column in columns.items() if squash(name) in map(squash, grid.names)}
        parsed = parse_columns(grid, columns, missing_marks=MISSING_MARKS, protected=True)
        warnings += parsed.warnings
        # A cell that will not do in the beneficiary file can only cost a link.
        if layout.fields and (problems := _absent(layout, present, grid.place) + parsed.problems):
            raise InputError(problems)
        for origin, rows in by_origin(_records(parsed.frame, layout, grid)):
            owners = rows.partition_by("aco_id", as_dict=True) if "aco_id" in present else {(None,): rows}
            for (aco_id,), owned in owners.items():
                for batch in _batches(owned.drop("aco_id"), layout, present, grid.place, warnings):
                    yield replace(batch, origin=origin, aco_id=aco_id)
    if grid is None:
        raise InputError(f"{place(source.name, sheet)}: no header row with the columns of CCLF{number}.")


def _columns(layout: Layout) -> dict[str, Column]:
    def column(field: Field, name: str) -> Column:
        like = _PLAIN[_KINDS[field.kind]] if field.kind in _KINDS else _PLAIN["hcpcs_code"]
        return replace(like, name=name, required=field.required)

    columns = {field.cms_name: column(field, field.name) for field in (*layout.identities, *layout.fields)}
    for field in layout.fields:
        if field.fallback:
            columns[field.fallback.cms_name] = column(field.fallback, f"other_{field.name}")
    return columns | ORIGIN_COLUMNS | {"ACO_ID": replace(_PLAIN["aco_id"], required=False)}


def _absent(layout: Layout, present: Collection[str], where: str) -> list[str]:
    return [
        f"{where}: the required column {field.cms_name} is missing."
        for field in layout.fields
        if field.name in _NEEDED[layout.kind]
        and field.name not in present
        and f"other_{field.name}" not in present
    ]


def _records(rows: pl.DataFrame, layout: Layout, grid: Grid) -> pl.DataFrame:
    if "other_beneficiary_id" in rows:
        rows = rows.with_columns(mbi="beneficiary_id", hicn="other_beneficiary_id")
    mended = [
        pl.col(field.name).fill_null(pl.col(f"other_{field.name}"))
        for field in layout.fields
        if field.fallback
    ]
    # As in a fixed-width file, a blank indicator is not one that allows the line.
    if "processing_indicator" in rows and "clmprcsgindcd" in map(squash, grid.names):
        mended.append(pl.col("processing_indicator").fill_null(""))
    # A column of numbers has lost its leading zeros.
    if "provider_ccn" in rows:
        mended.append(pl.col("provider_ccn").str.zfill(6))
    if any(
        squash(name) == "curclmuniqid" and dtype.is_numeric() for name, dtype in grid.frame.schema.items()
    ):
        mended.append(pl.col("claim_id").str.zfill(_CLAIM_DIGITS))
    return rows.with_columns(mended)


def _batches(
    rows: pl.DataFrame, layout: Layout, present: Collection[str], where: str, warnings: list[str]
) -> Iterator[Batch]:
    if layout.identities:
        yield Batch("crosswalk", links_in(rows), is_derived=True)
    if layout.kind not in CLAIM_KINDS:
        if layout.fields:
            yield Batch(layout.kind, rows)
        return
    claim_type = pl.col("claim_type")
    _require(
        rows, claim_type.str.contains(r"^[0-9]{2}$").fill_null(False), where, "CLM_TYPE_CD is not two digits."
    )
    # A damaged identifier would pass for another person.
    is_whole = pl.col("beneficiary_id").str.contains(r"^[!-~]+$")
    _require(rows, is_whole, where, "BENE_MBI_ID holds a character that no identifier has.")
    if layout.kind == "part_a":
        cause = "a physician or DME claim among Part A's. Give each CCLF file as a table of its own."
        _require(rows, ~claim_type.is_in((*PHYSICIAN_TYPES, *DME_TYPES)), where, cause)
        yield Batch("part_a", rows, stand_ins.of_claims("part_a", rows, present, is_cclf=True))
        return
    # CCLF2, CCLF5 and CCLF6 share their main columns, so each row's type tells them apart.
    lines = {"physician": PHYSICIAN_TYPES, "dme": DME_TYPES}
    by_kind = {kind: rows.filter(claim_type.is_in(types)) for kind, types in lines.items()}
    for kind, records in by_kind.items():
        yield Batch(kind, records, stand_ins.of_claims(kind, records, present, is_cclf=True))
    if sum(records.height for records in by_kind.values()) < rows.height:
        warnings.append(
            f"{where}: rows whose CLM_TYPE_CD is not 71, 72, 81 or 82 are taken for revenue lines, which add nothing."
        )


def _require(rows: pl.DataFrame, holds: pl.Expr, where: str, cause: str) -> None:
    if problems := row_messages(where, rows.filter(~holds)["source_row"], lambda _: cause):
        raise InputError(problems)
