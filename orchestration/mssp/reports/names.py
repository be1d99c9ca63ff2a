"""The pages' file names. An identifier can be any text, so an unusual one is cut down and told apart by a hash."""

import re
from collections.abc import Mapping
from functools import cache
from hashlib import sha256
from typing import Any

STATEMENTS, ACOS = "statements", "acos"
_STEM_LENGTH = 24
# Windows takes these for devices, whatever their extension.
_DEVICE = re.compile(r"CON|PRN|AUX|NUL|(COM|LPT)\d")


def statement_name(row: Mapping[str, Any]) -> str:
    """`A1234-2024`."""
    half = "" if row["period_start"].month == 1 else f"-{row['period_start']:%m}"
    return f"{_stem(row['aco_id'])}-{row['performance_year']}{half}"


def statement_path(row: Mapping[str, Any]) -> str:
    return f"{STATEMENTS}/{statement_name(row)}.html"


def aco_path(aco_id: str) -> str:
    stem = _stem(aco_id)
    return f"{ACOS}/{stem}{'-' if _DEVICE.fullmatch(stem) else ''}.html"


@cache
def _stem(aco_id: str) -> str:
    stem = re.sub("[^A-Z0-9]", "", aco_id)[:_STEM_LENGTH]
    return stem if stem == aco_id else f"{stem}_{sha256(aco_id.encode()).hexdigest()[:16]}"
