"""Telling which files are about beneficiaries, and what each holds."""

from collections.abc import Collection, Sequence
from pathlib import PurePosixPath

from mssp.readers.cms import names as cms_names
from mssp.readers.cms.cclf.layouts import LAYOUTS
from mssp.readers.cms.cclf.tables import number_by_headers
from mssp.readers.cms.exclusions import is_exclusions
from mssp.readers.cms.lists import is_list
from mssp.readers.cms.payments import is_payments
from mssp.readers.files.source import Source
from mssp.readers.tables.grids import Header, peek_headers
from mssp.readers.tables.headers import squash
from mssp.readers.tables.parsing import table_for
from mssp.schemas.claims import CLAIMS, PLAIN_TABLES

# Any other kind is `cclf1` and the like, or the name of a plain table.
ASSIGNMENT_LIST = "assignment_list"
NCBP = "ncbp"
EXCLUSIONS = "bnex"
MBI_CHANGES = "mbi_changes"
SUMMARY = "cclf0"
BROKEN_DELIVERY = "broken_delivery"
UNUSED = "unused"

_WORKBOOKS = (".xlsx", ".xlsm", ".xls")


def kind_of(source: Source, headers: Sequence[str]) -> str | None:
    """By the file's name, or else by its normalised headers. A workbook is judged a sheet at a time."""
    if not _is_workbook(source):
        return _by_name(source) or (_by_headers(source, headers) if headers else None)
    sheets = peek_headers(source) if headers else []
    return next((_by_sheet(source, sheet) for sheet in sheets if sheet.names == list(headers)), None)


def contents(source: Source) -> list[tuple[str, str | None]]:
    """The kind and sheet of each table in a file."""
    if kind := kind_of(source, []):
        # A table of CCLF may well be called claims.
        headers = peek_headers(source, CLAIMS.schema) if kind == CLAIMS.name else []
        number = headers and "beneficiary_id" not in headers[0].names and number_by_headers(headers[0].names)
        return [(_cclf(number) if number else kind, None)]
    return [(kind, header.sheet) for header in peek_headers(source) if (kind := _by_sheet(source, header))]


def _by_name(source: Source) -> str | None:
    name = source.file_name
    if number := cms_names.cclf_number(name):
        # A warehouse's table of CCLF0 holds the counts of many deliveries.
        return SUMMARY if number == "0" and not name.lower().endswith(".csv") else _cclf(number)
    if cms_names.is_exclusions(name):
        return EXCLUSIONS
    if cms_names.is_mbi_changes(name):
        return MBI_CHANGES
    if cms_names.is_delivery(name):
        # A whole one is a zip, and only its members are sources.
        return BROKEN_DELIVERY
    if list_table := cms_names.list_table(name):
        return ASSIGNMENT_LIST if list_table == "1-1" else UNUSED
    if report := cms_names.report_code(name):
        return NCBP if report == "NCBP" else UNUSED
    table = table_for(name, PLAIN_TABLES)
    return table.name if table else None


def _by_sheet(source: Source, header: Header) -> str | None:
    if table := table_for(header.sheet or "", PLAIN_TABLES):
        return table.name
    # A workbook named for one table can have sheets of notes, or of other tables.
    is_about_people = {"beneficiaryid", "previousid", "benembiid", "mbi"} & set(map(squash, header.names))
    return (is_about_people and _by_name(source)) or _by_headers(source, header.names)


def _by_headers(source: Source, headers: Collection[str]) -> str | None:
    if is_list(headers):
        return ASSIGNMENT_LIST
    if is_payments(headers):
        return NCBP
    if is_exclusions(headers):
        return EXCLUSIONS
    if number := number_by_headers(headers):
        return _cclf(number)
    if "bene_mbi_id" in headers and "bene_1st_name" in headers:
        return UNUSED
    # A warehouse exports a large table as a folder of files.
    table = table_for(PurePosixPath(source.name).parent.name, PLAIN_TABLES)
    return table.name if table and "beneficiary_id" in headers else None


def _cclf(number: str) -> str:
    return f"cclf{number}" if number in LAYOUTS else UNUSED


def _is_workbook(source: Source) -> bool:
    return source.file_name.lower().endswith(_WORKBOOKS)
