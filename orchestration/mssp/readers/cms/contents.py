"""The reader for each kind of file about beneficiaries."""

from collections.abc import Callable, Iterator

from mssp.errors import InputError
from mssp.readers.cms import kinds
from mssp.readers.cms.cclf.layouts import LAYOUTS
from mssp.readers.cms.cclf.records import read_cclf
from mssp.readers.cms.cclf.tables import read_table
from mssp.readers.cms.exclusions import read_exclusions
from mssp.readers.cms.links import read_mbi_changes
from mssp.readers.cms.lists import read_list
from mssp.readers.cms.names import Details
from mssp.readers.cms.payments import read_payments
from mssp.readers.files.source import Source
from mssp.readers.plain_claims import read_plain
from mssp.schemas.claim_store import Batch
from mssp.schemas.claims import PLAIN_TABLES

# By kind of file.
CCLF = {f"cclf{number}": number for number in LAYOUTS}
PLAIN = {table.name: table for table in PLAIN_TABLES}


def read_contents(
    source: Source,
    kind: str,
    sheet: str | None,
    details_of: Callable[[str | None], Details],
    warnings: list[str],
) -> Iterator[Batch]:
    if kind in CCLF and sheet:
        return read_table(source, sheet, CCLF[kind], warnings)
    if kind in CCLF:
        return read_cclf(source, CCLF[kind], warnings)
    if kind in PLAIN:
        return read_plain(source, sheet, PLAIN[kind], warnings)
    if kind == kinds.NCBP:
        return read_payments(source, sheet, warnings)
    if kind == kinds.ASSIGNMENT_LIST:
        return read_list(source, sheet, details_of, warnings)
    if kind == kinds.EXCLUSIONS:
        return read_exclusions(source, sheet, warnings)
    if kind == kinds.MBI_CHANGES:
        return read_mbi_changes(source, warnings)
    raise InputError(f"{source.name}: named as a CCLF delivery, but not a zip. Download it again.")
