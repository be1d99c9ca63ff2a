"""CMS's monthly exclusion file (BNEX): the beneficiaries whose claims are left out of CCLF."""

from collections.abc import Iterable, Iterator
from typing import IO
from xml.parsers import expat

import polars as pl

from mssp.errors import InputError
from mssp.readers.cms.links import links_in
from mssp.readers.cms.origins import ORIGIN_COLUMNS, by_origin
from mssp.readers.files import limits
from mssp.readers.files.source import Source
from mssp.readers.tables.grids import read_batches
from mssp.readers.tables.headers import place, squash
from mssp.readers.tables.messages import row_messages
from mssp.readers.tables.parsing import parse_columns
from mssp.schemas.claim_store import Batch
from mssp.schemas.table import Column

_COLUMNS = {
    "MBI": Column("mbi", "code", "The beneficiary's identifier."),
    "HICN": Column("hicn", "code", "The identifier before 2018."),
    "BeneExcReasons": Column("reasons", "code", "Why, as codes."),
    "BeneExcReason": Column("reason", "code", "Why, as a code."),
    **ORIGIN_COLUMNS,
}
_SCHEMA = {"mbi": pl.String, "hicn": pl.String, "reasons": pl.String, "source_row": pl.Int64}
# What an editor can put before the first tag: a byte order mark, wide characters' zeros, and blanks.
_BEFORE_XML = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"


def is_exclusions(headers: Iterable[str]) -> bool:
    return any(squash(name).startswith("beneexcreason") for name in headers)


def read_exclusions(source: Source, sheet: str | None, warnings: list[str]) -> Iterator[Batch]:
    """From CMS's XML, or a table of it. Names and birth dates are never kept."""
    with source.open() as stream:
        if stream.read(1024).lstrip(_BEFORE_XML).startswith(b"<"):
            stream.seek(0)
            yield from _batches(_Document(source.name).read(stream), source.name, None)
            return
    grid = None
    for grid in read_batches(source, _COLUMNS, columns=_COLUMNS, sheet=sheet):
        if not {"mbi", "hicn"} & set(grid.names):
            raise InputError(f"{grid.place}: the required column MBI is missing.")
        parsed = parse_columns(grid, _COLUMNS, protected=True)
        warnings += parsed.warnings
        if parsed.problems:
            raise InputError(parsed.problems)
        for origin, rows in by_origin(parsed.frame):
            yield from _batches(
                rows.with_columns(reasons=pl.coalesce("reasons", "reason")), grid.place, origin
            )
    if grid is None:
        raise InputError(
            f"{place(source.name, sheet)}: not an exclusion file as CMS sends it. Download it again."
        )


def _batches(people: pl.DataFrame, where: str, origin: str | None) -> Iterator[Batch]:
    people = people.with_columns(beneficiary_id=pl.coalesce("mbi", "hicn"))
    nameless = people.filter(pl.col("beneficiary_id").is_null())["source_row"]
    if problems := row_messages(where, nameless, lambda _: "the beneficiary has no MBI."):
        raise InputError(problems)
    # Only a code is kept, so that a shifted cell can never bring a name into the store.
    codes = pl.col("reasons").str.extract_all(r"\b[A-Z]{2}\b")
    reasons = people.select("beneficiary_id", reason=codes).explode("reason", empty_as_null=True)
    yield Batch("exclusions", reasons.unique(maintain_order=True), origin=origin)
    yield Batch("crosswalk", links_in(people), origin=origin, is_derived=True)


class _Document:
    """Goes by the names of elements, wherever they lie."""

    def __init__(self, name: str) -> None:
        self.name, self.text, self.stated = name, "", ""
        self.people: list[tuple[str | None, str | None, str | None, int]] = []
        self.person: dict[str, str] = {}
        self.is_recognised = False
        self.parser = expat.ParserCreate()
        self.parser.StartDoctypeDeclHandler = self._refuse_doctype
        self.parser.StartElementHandler = self._start
        self.parser.CharacterDataHandler = self._add_text
        self.parser.EndElementHandler = self._end

    def read(self, stream: IO[bytes]) -> pl.DataFrame:
        try:
            self.parser.ParseFile(stream)
        except (expat.ExpatError, LookupError, ValueError):
            line = self.parser.CurrentLineNumber
            raise InputError(
                f"{self.name}, line {line}: the XML is damaged or cut short. Download it again."
            ) from None
        if self.person or not self.is_recognised:
            raise InputError(
                f"{self.name}: no Beneficiary elements, so not an exclusion file as CMS sends it."
            )
        if self.stated.isdigit() and int(self.stated) > len(self.people):
            raise InputError(
                f"{self.name}: it has {len(self.people):,} beneficiaries, but its trailer counts "
                f"{int(self.stated):,}. Download it again."
            )
        return pl.DataFrame(self.people, _SCHEMA, orient="row")

    def _refuse_doctype(self, *_: object) -> None:
        # Its entities could expand without bound.
        raise InputError(f"{self.name}: it has a DOCTYPE, so it is not an exclusion file as CMS sends it.")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self.text = ""
        self.is_recognised |= any(word in tag.lower() for word in ("bene", "exclusion"))

    def _add_text(self, text: str) -> None:
        self.text = (self.text + text.strip())[:100]

    def _end(self, tag: str) -> None:
        name, text, self.text = squash(tag.rpartition(":")[2]), self.text.upper(), ""
        if name == "beneficiary":
            person, self.person = self.person, {}
            line = self.parser.CurrentLineNumber
            self.people.append((person.get("mbi"), person.get("hicn"), person.get("reasons"), line))
            if len(self.people) > limits.TABLE_ROWS:
                raise InputError(f"{self.name}: over the limit of {limits.TABLE_ROWS:,} beneficiaries.")
        elif name == "recordcount":
            self.stated = text
        elif text and name in ("mbi", "hicn"):
            self.person[name] = text
        elif text and name.startswith("beneexcreason"):
            self.person["reasons"] = f"{self.person.get('reasons', '')} {text}"[-100:]
