"""CMS's file of non-claims-based payments (NCBP): demonstrations, pilots and time-limited programs."""

from collections.abc import Iterable, Iterator

import polars as pl

from mssp.errors import InputError
from mssp.readers.cms.links import links_in
from mssp.readers.cms.origins import ORIGIN_COLUMNS, by_origin
from mssp.readers.files.source import Source
from mssp.readers.tables.grids import read_batches
from mssp.readers.tables.headers import place, squash
from mssp.readers.tables.messages import row_messages
from mssp.readers.tables.parsing import parse_columns
from mssp.schemas.claim_store import Batch, StandIn
from mssp.schemas.claims import PAYMENT_AMOUNT
from mssp.schemas.table import Column

# F is left unread, since it could mean final or false.
_FINAL = dict.fromkeys(("y", "yes", "1", "true"), "final") | dict.fromkeys(
    ("n", "no", "0", "false"), "interim"
)
_COLUMNS = {
    "MBI": Column("mbi", "code", "The beneficiary's identifier."),
    "HICN": Column("hicn", "code", "The identifier before 2018."),
    "PROGID": Column("program", "code", "The demonstration."),
    "PYMTTYPE": Column("payment_type", "code", "The kind of payment within it."),
    "PAYAMT": PAYMENT_AMOUNT,
    "PYMTSTDT": Column("start", "date", "The first day paid for."),
    "PYMTENDDT": Column("end", "date", "The last day paid for."),
    "PYMTDT": Column("paid", "date", "The day of payment."),
    "PYMTFINAL": Column(
        "final", "choice", "Marks a final payment.", choices=("final", "interim"), aliases=_FINAL
    ),
    **ORIGIN_COLUMNS,
}
_MISSING = (".", "~", "1000-01-01", "9999-12-31", "12/31/9999")


def is_payments(headers: Iterable[str]) -> bool:
    return bool({"payamt", "pymtfinal"} & set(map(squash, headers)))


def read_payments(source: Source, sheet: str | None, warnings: list[str]) -> Iterator[Batch]:
    """Like a claim, a payment is dated by the last day that it pays for."""
    grid = None
    for grid in read_batches(source, _COLUMNS, columns=_COLUMNS, sheet=sheet):
        parsed = parse_columns(grid, _COLUMNS, missing_marks=_MISSING, protected=True)
        warnings += parsed.warnings
        payments = parsed.frame.with_columns(
            beneficiary_id=pl.coalesce("mbi", "hicn"),
            payment_date=pl.coalesce("end", "start", "paid"),
            is_final=pl.col("final").eq_missing("final"),
            program=pl.concat_str("program", "payment_type", separator=" ", ignore_nulls=True),
        )
        problems = parsed.problems or _empty_cells(payments, grid.place)
        if "pymtfinal" not in map(squash, grid.names):
            problems.append(f"{grid.place}: the required column PYMTFINAL is missing.")
        if problems:
            raise InputError(problems)
        for origin, rows in by_origin(payments):
            yield Batch("other_payments", rows, tuple(_stand_ins(rows)), origin)
            yield Batch("crosswalk", links_in(rows), origin=origin, is_derived=True)
    if grid is None:
        raise InputError(f"{place(source.name, sheet)}: no header row with the columns of an NCBP file.")


def _stand_ins(payments: pl.DataFrame) -> Iterator[StandIn]:
    # A file may mark its final payments alone.
    if payments["final"].has_nulls() and set(payments["final"].drop_nulls()) != {"final"}:
        message = "some payments are marked neither final nor interim, and are taken to be interim."
        yield StandIn("blank_final_marks", message, "NCBP PYMTFINAL")
    if (payments["end"].is_null() & payments["start"].is_null()).any():
        message = (
            "some payments do not say what days they pay for, and count for the day that they were paid."
        )
        yield StandIn("undated_payments", message, "NCBP PYMTENDDT")


def _empty_cells(payments: pl.DataFrame, where: str) -> list[str]:
    def lacking(name: str, cause: str) -> list[str]:
        return row_messages(where, payments.filter(pl.col(name).is_null())["source_row"], lambda _: cause)

    undated = lacking("payment_date", "PYMTENDDT, PYMTSTDT and PYMTDT are all empty.")
    return lacking("beneficiary_id", "MBI is empty.") + undated
