"""Every table that a user can put in the input folder, other than an overridden seed."""

from mssp.schemas import benchmarks, claims, financial, quality, reports
from mssp.schemas.table import Table

INPUT_TABLES: dict[str, Table] = {
    table.name: table
    for module in (financial, benchmarks, reports, quality, claims)
    for table in module.TABLES
}
