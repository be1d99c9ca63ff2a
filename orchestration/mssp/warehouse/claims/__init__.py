"""From claim files to truncated expenditures: ingest, plan, stage, run dbt, harvest, collect."""

from mssp.schemas.claim_totals import OUTPUTS
from mssp.warehouse.claims.batches import build
from mssp.warehouse.claims.catalog import Catalog
from mssp.warehouse.claims.ingest import ingest_assignments, ingest_claims
from mssp.warehouse.claims.outputs import collect, harvest, prune_cache
from mssp.warehouse.claims.staging import stage
from mssp.warehouse.claims.units import Unit, plan_units
from mssp.warehouse.claims.unused import unused_claims, unused_warnings

__all__ = [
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
    "unused_claims",
    "unused_warnings",
]
