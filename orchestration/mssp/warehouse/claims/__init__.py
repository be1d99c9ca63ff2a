"""From claim files to truncated expenditures: ingest, plan, stage, run dbt, harvest, collect."""

from mssp.warehouse.claims.catalog import Catalog
from mssp.warehouse.claims.ingest import ingest_assignments, ingest_claims
from mssp.warehouse.claims.outputs import OUTPUTS, collect, harvest, prune_cache
from mssp.warehouse.claims.staging import DBT_BUILD, build, stage
from mssp.warehouse.claims.units import Unit, plan_units

__all__ = [
    "DBT_BUILD",
    "OUTPUTS",
    "Catalog",
    "Unit",
    "build",
    "collect",
    "harvest",
    "ingest_assignments",
    "ingest_claims",
    "plan_units",
    "prune_cache",
    "stage",
]
