"""dbt's documentation as one page that works offline."""

from pathlib import Path

import polars as pl

from mssp.formulas.engine import Engine, Plan
from mssp.pipeline.results import RESULTS
from mssp.readers.layers import with_rules
from mssp.schemas.claim_totals import with_claim_totals
from mssp.warehouse import claims, marts
from mssp.warehouse.claims.store import write_parquet
from mssp.warehouse.project import prepare, run_dbt

# dbt's page asks the server for these templates before it has filled them in.
_REPAIRS = {
    b'<use xlink:href="{{ getIcon': b'<use xlink:href="#" ng-href="{{ getIcon',
    b"${require('./assets/favicons/favicon.ico')}": b"data:,",
}


def generate(folder: Path) -> bytes:
    """Every model is built on empty sources, so the catalog has each column's type and no claim."""
    project_dir, tables = prepare(folder), with_rules({})
    claims.stage([], tables, folder, project_dir)
    engine = Engine(Plan(tables), with_claim_totals({}))
    empty: dict[str, pl.DataFrame] = {
        name: frame for asset in RESULTS.values() for name, frame in asset.tables_of(engine).items()
    }
    for name, frame in empty.items():
        write_parquet(frame, folder / f"{name}.parquet")
    marts.stage(project_dir, {name: folder / f"{name}.parquet" for name in empty}, {})
    run_dbt(project_dir, "run")
    run_dbt(project_dir, "docs", "generate", "--static")
    page = (project_dir / "target" / "static_index.html").read_bytes()
    for broken, mended in _REPAIRS.items():
        page = page.replace(broken, mended)
    return page
