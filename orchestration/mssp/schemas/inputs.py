"""Every table that a user can put in the input folder, other than an overridden seed."""

from mssp.schemas import benchmarks, claims, financial, forecast, quality, reports
from mssp.schemas.table import Table

INPUT_TABLES: dict[str, Table] = {
    table.name: table
    for module in (financial, benchmarks, reports, quality, forecast, claims)
    for table in module.TABLES
}
