"""The published tables, as the YAML beside each dbt mart declares them."""

from functools import cache

import yaml

from mssp.schemas.shipped import MODELS
from mssp.schemas.table import Column, Kind, Table

_KINDS: dict[str, Kind] = {
    "varchar": "text",
    "integer": "integer",
    "date": "date",
    "boolean": "boolean",
    "decimal(18, 2)": "dollars",
    "decimal(18, 10)": "share",
    "decimal(18, 6)": "number",
}
# Decimal places on output, by kind.
PLACES = {"dollars": 2, "share": 10, "number": 6}


@cache
def output_table(name: str) -> Table:
    text = (MODELS / "marts" / f"{name}.yml").read_bytes()
    mart = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))["models"][0]
    columns = (
        Column(column["name"], _KINDS[column["data_type"]], column["description"])
        for column in mart["columns"]
    )
    return Table(name, mart["description"], tuple(columns))


@cache
def output_names() -> tuple[str, ...]:
    return tuple(path.stem for path in sorted((MODELS / "marts").glob("*.sql")))


def output_tables() -> list[Table]:
    return [output_table(name) for name in output_names()]
