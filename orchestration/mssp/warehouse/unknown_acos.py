"""How a message or a table names the ACO of stored records.

An `aco_id` read from a table about beneficiaries could be anything, a beneficiary's identifier included, as when
two columns have changed places. It is shown only where something that describes no beneficiary has it too.
"""

import re
from collections.abc import Collection, Mapping

import polars as pl

from mssp.schemas.claim_store import NATIONAL

UNKNOWN_ACO = "(unknown ACO)"


def known_acos(tables: Mapping[str, pl.DataFrame]) -> set[str]:
    """The ACOs of the tables that the formulas read, none of which describes a beneficiary."""
    named = (frame["aco_id"].drop_nulls() for frame in tables.values() if "aco_id" in frame.columns)
    return {NATIONAL}.union(*named)


def shown_aco(aco_id: str, source: str, known: Collection[str]) -> str:
    """`source` is the name of the file that the records came from. CMS puts the ACO there."""
    in_name = aco_id in re.findall(r"(?<![A-Z0-9])A\d{4}(?![A-Z0-9])", source.upper())
    return aco_id if aco_id in known or in_name else UNKNOWN_ACO
