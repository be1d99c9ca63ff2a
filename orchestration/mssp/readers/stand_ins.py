"""What the readers of claims and lists assume where a table lacks a column, or leaves a cell blank.

A plain table with no column about denials is taken for what it looks like: paid claims. One that has some of those
columns is a raw feed, and so is CCLF, and there each absent one could hide a denial or a cancellation.
"""

from collections.abc import Collection, Iterator

import polars as pl

from mssp.readers.cms.cclf.layouts import LAYOUTS
from mssp.schemas.claim_store import IME_DSH, StandIn
from mssp.schemas.claims import INPATIENT_TYPES

# Outpatient and home health claims, which a facility type can deny.
_BY_FACILITY = ("10", "40")
_DENIALS = ("non_payment_reason", "denial_code", "processing_indicator")
# The last year of any agreement that began before July 2019, after which the newly assigned are not set apart.
_LAST_YEAR_OF_NEWLY_ASSIGNED = 2021
_CMS_NAMES = {field.name: field.cms_name for number in "15" for field in LAYOUTS[number].fields}


def of_claims(
    kind: str, rows: pl.DataFrame, present: Collection[str], *, is_cclf: bool
) -> tuple[StandIn, ...]:
    """`present` has the columns that the table had, under the plain table's names."""

    def stand_in(name: str, columns: list[str], so: str) -> StandIn:
        listed = ", ".join(_CMS_NAMES[column] if is_cclf else column for column in columns)
        return StandIn(
            name,
            f"the claims have no {listed}, so {so}.",
            f"CCLF {listed}" if is_cclf else f"claims.{listed}",
        )

    if rows.is_empty():
        return ()
    found = [stand_in(*absence) for absence in _absences(kind, rows, present, is_cclf)]
    return (*found, *_blanks(kind, rows, present))


def of_newly_assigned(marks: pl.Series, year: int | None, supply: str) -> tuple[StandIn, ...]:
    """A blank is a gap only where other rows say that a person is not new."""
    if (year or 0) > _LAST_YEAR_OF_NEWLY_ASSIGNED or not marks.has_nulls() or marks.all():
        return ()
    message = "the list leaves blank whether some people are newly assigned, and they are taken not to be."
    return (StandIn("blank_newly_assigned", message, supply),)


def _absences(
    kind: str, rows: pl.DataFrame, present: Collection[str], is_cclf: bool
) -> Iterator[tuple[str, list[str], str]]:
    def absent(*names: str) -> list[str]:
        return [name for name in names if name not in present]

    is_raw = is_cclf or len(absent(*_DENIALS)) < len(_DENIALS)
    if absent("adjustment_type") and (is_raw or _has_versions(rows, present)):
        yield "no_adjustment_types", ["adjustment_type"], "none is taken for a cancellation"
    denials = absent("denial_code", "processing_indicator")
    if kind == "part_a":
        denials = absent("non_payment_reason")
        if "non_payment_reason" in present and rows["claim_type"].is_in(_BY_FACILITY).any():
            denials = absent("facility_type")
        if absent(*IME_DSH) and rows["claim_type"].is_in(INPATIENT_TYPES).any():
            yield "no_ime_dsh", absent(*IME_DSH), "that much of IME and DSH stays in inpatient spending"
        if absent("provider_ccn") and _has_ime_dsh(rows):
            yield "no_provider_ccn", ["provider_ccn"], "IME and DSH are removed for Maryland's hospitals too"
    if is_raw and denials:
        yield "no_denial_codes", denials, "a claim that this would deny is counted"


def _blanks(kind: str, rows: pl.DataFrame, present: Collection[str]) -> Iterator[StandIn]:
    """A blank is a gap only where other rows spell out what it is taken to mean."""
    adjustments = rows["adjustment_type"]
    if adjustments.has_nulls() and (adjustments == "0").any():
        message = "some claims have a blank adjustment type, and are taken for originals."
        yield StandIn("blank_adjustment_types", message, "claims.adjustment_type")
    if kind != "part_a":
        indicators = rows["processing_indicator"]
        if 0 < indicators.null_count() < rows.height and (indicators == "A").any():
            message = "some lines have a blank processing indicator, and are taken as allowed."
            yield StandIn("blank_processing_indicators", message, "claims.processing_indicator")
    elif "provider_ccn" in present and _has_ime_dsh(rows.filter(pl.col("provider_ccn").is_null())):
        message = "some claims with IME or DSH have no CCN, and are taken to be from outside Maryland."
        yield StandIn("no_provider_ccn", message, "claims.provider_ccn")


def _has_versions(rows: pl.DataFrame, present: Collection[str]) -> bool:
    """Whether a claim or line comes with several effective dates, as an original and its cancellation do."""
    if "effective_date" not in present:
        return False
    line = ("claim_id", "line_number")
    return rows.n_unique([*line, "effective_date"]) > rows.n_unique(list(line))


def _has_ime_dsh(rows: pl.DataFrame) -> bool:
    return any((rows[name] != 0).any() for name in IME_DSH)
