"""The small tables that leave dbt, cached by unit. None has a row for a claim or a beneficiary."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from mssp.errors import MsspError
from mssp.schemas.common import KEY
from mssp.warehouse.claims.folders import drafted, keep_only
from mssp.warehouse.claims.store import write_parquet
from mssp.warehouse.claims.units import Unit
from mssp.warehouse.database import connect, literal

_PERIOD = {"aco_id": pl.String, "performance_year": pl.Int64, "period_start": pl.Date, "period": pl.String}
_TYPE = _PERIOD | {"enrollment_type": pl.String}
_NATIONAL = "national_expenditures"


def _floats(*names: str) -> dict[str, type[pl.DataType]]:
    return dict.fromkeys(names, pl.Float64)


# By dbt model. Each table's key is its leading columns.
OUTPUTS = {
    name: pl.Schema(schema)
    for name, schema in {
        "truncated_expenditures": _TYPE
        | {"calendar_year": pl.Int64, "assigned_beneficiaries": pl.Int64}
        | _floats("person_years", "per_capita_expenditure", "hcc_score", "demographic_score")
        | _floats("new_person_years", "new_hcc_score", "continuing_hcc_score", "continuing_demographic_score")
        | _floats("truncation_threshold", "completion_factor", "paid_amount", "sequestration_added")
        | _floats("ime_dsh_removed", "other_payments", "untruncated_expenditure", "truncated_amount")
        | {"truncated_beneficiaries": pl.Int64},
        "category_expenditures": _TYPE | {"service_category": pl.String, "amount": pl.Float64},
        "county_person_years": _TYPE | {"county": pl.String, "person_years": pl.Float64},
        "claim_ledger": _PERIOD | {"disposition": pl.String, "records": pl.Int64, "amount": pl.Float64},
        _NATIONAL: {"performance_year": pl.Int64, "calendar_year": pl.Int64, "enrollment_type": pl.String}
        | {"population": pl.String, "beneficiaries": pl.Int64}
        | _floats("person_years", "truncation_threshold")
        | _floats("per_capita_expenditure", "truncated_per_capita_expenditure"),
        "data_quality": _PERIOD
        | {"check_name": pl.String, "severity": pl.String, "records": pl.Int64}
        | {"amount": pl.Float64, "message": pl.String},
    }.items()
}


def harvest(units: Sequence[Unit], project_dir: Path, cache_dir: Path) -> None:
    """Cache what dbt built for these units."""
    scratch = project_dir / "harvested.parquet"
    built = {}
    with connect(project_dir) as database:
        for name, schema in OUTPUTS.items():
            database.execute(f"copy {name} to {literal(scratch.absolute())}")
            built[name] = pl.read_parquet(scratch.read_bytes()).select(*schema).cast(schema)
    scratch.unlink()
    for unit in units:
        periods = _periods([unit]).drop("calendar_year")
        national = built[_NATIONAL].filter(pl.col("calendar_year") == unit.calendar_year, unit.is_national)
        with drafted(cache_dir / unit.fingerprint) as draft:
            for name, frame in built.items():
                rows = national if name == _NATIONAL else frame.join(periods, on=periods.columns, how="semi")
                write_parquet(rows, draft / f"{name}.parquet")


def collect(units: Sequence[Unit], cache_dir: Path) -> dict[str, pl.DataFrame]:
    """Every output of these units, typed and sorted. All of them must have been built."""
    fingerprints = [unit.fingerprint for unit in units if not unit.is_national]
    national = [unit.fingerprint for unit in units if unit.is_national]
    tables = {
        name: _read(name, national if name == _NATIONAL else fingerprints, cache_dir) for name in OUTPUTS
    }
    # A doubt about the national population is a caveat on every period of that year.
    doubts = _read("data_quality", national, cache_dir).filter(pl.col("severity") != "info")
    doubts = doubts.with_columns(calendar_year=pl.col("period").cast(pl.Int64))
    shared = _periods([unit for unit in units if not unit.is_national])
    shared = shared.join(doubts, on=["performance_year", "calendar_year"])
    shared = shared.with_columns(check_name="national_" + pl.col("check_name"), severity=pl.lit("warning"))
    tables["data_quality"] = pl.concat([tables["data_quality"], shared.select(*OUTPUTS["data_quality"])])
    return {name: frame.sort(pl.all()) for name, frame in tables.items()}


def earlier_national(units: Sequence[Unit], cache_dir: Path) -> pl.DataFrame:
    """The national figures that these units need and that are not being built with them."""
    needed = {unit.national for unit in units if unit.national} - {unit.fingerprint for unit in units}
    return _read(_NATIONAL, sorted(needed), cache_dir)


def prune_cache(units: Sequence[Unit], cache_dir: Path) -> None:
    """Forget all other units. Nothing may be building."""
    keep_only(cache_dir, {unit.fingerprint for unit in units})


def _periods(units: Sequence[Unit]) -> pl.DataFrame:
    rows = [
        (unit.aco_id, period.performance_year, period.period_start, period.period, unit.calendar_year)
        for unit in units
        for period in unit.periods
    ]
    schema = {name: _PERIOD[name] for name in (*KEY, "period")} | {"calendar_year": pl.Int64}
    return pl.DataFrame(rows, schema, orient="row")


def _read(name: str, fingerprints: Sequence[str], cache_dir: Path) -> pl.DataFrame:
    paths = [cache_dir / fingerprint / f"{name}.parquet" for fingerprint in fingerprints]
    if not all(path.is_file() for path in paths):
        raise MsspError(
            f"{cache_dir}: results of the claims stage are missing. Delete this folder and run again."
        )
    return pl.read_parquet(paths, glob=False, hive_partitioning=False) if paths else OUTPUTS[name].to_frame()
