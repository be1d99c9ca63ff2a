"""Identifiers as 64-bit keys, which are quicker to store, join and sort than text.

Up to 17 digits, or up to 12 capitals and digits, pack without loss: leading zeros count, and no two share a
key. That covers CMS's claim numbers, MBIs and HICNs. Any other text gets a negative hash, and the store keeps
the text beside it to decide.
"""

import re

import polars as pl

# The first key of each length. Numbers lie below 2e17, and words between 1e18 and 6e18.
NUMBER_STARTS = [10**length for length in range(18)]
WORD_STARTS = [10**18 + sum(36**shorter for shorter in range(length)) for length in range(13)]

_TEXT = pl.col("text")


def _packed(pattern: str, value: pl.Expr, starts: list[int]) -> pl.Expr:
    longest = len(starts) - 1
    start = pl.lit(pl.Series(starts)).gather(_TEXT.str.len_bytes().clip(0, longest))
    return pl.when(_TEXT.str.contains(f"^{pattern}{{1,{longest}}}$")).then(value + start)


_WAYS = (
    _packed("[0-9]", _TEXT.cast(pl.Int64, strict=False), NUMBER_STARTS),
    _packed("[0-9A-Z]", _TEXT.str.to_integer(base=36, strict=False), WORD_STARTS),
    pl.when(_TEXT.is_not_null()).then(-1 - (_TEXT.hash() // 2).cast(pl.Int64)),
)


def keys(text: pl.Series) -> pl.Series:
    """Null where the text is."""
    frame = text.to_frame("text").with_columns(key=pl.lit(None, pl.Int64))
    for way in _WAYS:
        if frame["key"].null_count() > text.null_count():
            frame = frame.with_columns(pl.col("key").fill_null(way))
    return frame["key"].alias(text.name)


def is_quotable(aco_id: str) -> bool:
    """Whether a value from a table about beneficiaries has CMS's form of an ACO's identifier, and so is nobody's."""
    return bool(re.fullmatch(r"A\d{4}", aco_id))
