"""Links between one person's identifiers, from any of CMS's files that gives more than one."""

import re
from collections.abc import Iterator

import polars as pl

from mssp.errors import InputError
from mssp.readers.files import limits
from mssp.readers.files.source import Source
from mssp.readers.tables.delimited import text_lines
from mssp.schemas.claim_store import Batch

_MBI, _HICN, _EQUITABLE, _RRB, _CURRENT = map(pl.col, ("mbi", "hicn", "equitable", "rrb", "current_id"))
# A HICN begins with the wage earner's nine digits.
_ACCOUNT = 9
# Nobody has had more than a few. What more lead to is a placeholder, or a column out of place.
_MOST_IDENTIFIERS = 8
_DAY = r"(\d{4}-?\d\d-?\d\d| {0,10})"
# Year, month, current MBI, previous MBI, and the days that the previous one began and ended.
_CHANGE = re.compile(r"[|,\t]?".join((r"20\d\d", r"[01]\d", "([0-9A-Z]{11})", "([0-9A-Z]{11})", _DAY, _DAY)))
_NOT_A_CHANGE = ("HDR", "TRL")


def links_in(rows: pl.DataFrame) -> pl.DataFrame:
    """From whichever of the columns mbi, hicn, equitable, and rrb with current_id, the rows have.

    Each points from an older kind of identifier to a newer, so a placeholder that many share joins nobody.
    """
    pairs: list[tuple[pl.Expr, pl.Expr]] = []
    if "hicn" in rows and rows["hicn"].null_count() < rows.height:
        newer = _MBI if "mbi" in rows else pl.lit(None, pl.String)
        if "equitable" in rows:
            is_same_account = _HICN.str.head(_ACCOUNT) == _EQUITABLE.str.head(_ACCOUNT)
            pairs.append((pl.when(is_same_account).then(_EQUITABLE), newer))
            newer = pl.coalesce(newer, pl.when(is_same_account).then(_EQUITABLE))
        pairs.append((_HICN, newer))
    if "rrb" in rows:
        pairs.append((_RRB, _CURRENT))
    if not pairs:
        return pl.DataFrame()
    links = pl.concat(rows.lazy().select(previous_id=older, current_id=newer) for older, newer in pairs)
    links = links.filter(pl.col("previous_id") != _CURRENT).unique(maintain_order=True)
    return links.filter(pl.len().over(_CURRENT) <= _MOST_IDENTIFIERS).collect()


def read_mbi_changes(source: Source, warnings: list[str]) -> Iterator[Batch]:
    """The monthly crosswalk of excluded beneficiaries, whom CCLF9 leaves out."""
    changes, unread = [], []
    with source.open() as stream:
        for number, line in text_lines(stream, source.name, warnings):
            text = line.replace('"', "").strip().upper()
            if found := _CHANGE.fullmatch(text):
                changes.append(found.groups())
            elif any(map(str.isdigit, text)) and not text.startswith(_NOT_A_CHANGE):
                unread.append(number)
            if number > limits.TABLE_ROWS:
                raise InputError(f"{source.name}: over the limit of {limits.TABLE_ROWS:,} rows.")
    layout = "a year, a month, the current MBI, the previous MBI and two dates"
    if unread and changes:
        raise InputError(f"{source.name}, line {unread[0]}: not {layout}. Download the file again.")
    if unread:
        warnings.append(
            f"{source.name}: not read, since no line is {layout}. Use the table identifier_changes."
        )
    names = ("current_id", "previous_id", "effective_date", "obsolete_date")
    days = pl.col(names[2:]).str.replace_all("-", "").str.to_date("%Y%m%d", strict=False)
    yield Batch(
        "crosswalk", pl.DataFrame(changes, dict.fromkeys(names, pl.String), orient="row").with_columns(days)
    )
