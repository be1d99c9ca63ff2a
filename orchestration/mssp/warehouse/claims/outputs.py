"""The small tables that leave dbt, cached by unit. None has a row for a claim or a beneficiary."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from mssp.errors import MsspError
from mssp.schemas.claim_totals import OUTPUTS, conformed
from mssp.schemas.common import KEY
from mssp.warehouse.claims.checksums import seal
from mssp.warehouse.claims.folders import drafted, keep_only
from mssp.warehouse.claims.parts import write_parquet
from mssp.warehouse.claims.units import Unit
from mssp.warehouse.database import connect, literal

_NATIONAL = "national_expenditures"
_CHECKS = "data_quality"
_PERIOD = {name: OUTPUTS[_CHECKS][name] for name in (*KEY, "period")}


def harvest(units: Sequence[Unit], project_dir: Path, cache_dir: Path) -> None:
    """Cache what dbt built for these units."""
    scratch = project_dir / "harvested.parquet"
    built = {}
    with connect(project_dir) as database:
        for name in OUTPUTS:
            database.execute(f"copy {name} to {literal(scratch.absolute())}")
            built[name] = conformed(name, pl.read_parquet(scratch.read_bytes()))
    scratch.unlink()
    national = built.pop(_NATIONAL)
    by_aco = {name: frame.partition_by("aco_id", as_dict=True) for name, frame in built.items()}
    for unit in units:
        periods = _periods([unit]).drop("calendar_year")
        with drafted(cache_dir / unit.fingerprint) as draft:
            rows = national.filter(pl.col("calendar_year") == unit.calendar_year, unit.is_national)
            write_parquet(rows, draft / f"{_NATIONAL}.parquet")
            for name, frames in by_aco.items():
                rows = frames.get((unit.aco_id,), built[name].clear())
                write_parquet(rows.join(periods, on=periods.columns, how="semi"), draft / f"{name}.parquet")
            seal(draft)


def collect(
    units: Sequence[Unit], cache_dir: Path, unused: pl.DataFrame | None = None
) -> dict[str, pl.DataFrame]:
    """Every output of these units, which must all have been built. `unused` completes the ledger."""
    nation = [unit for unit in units if unit.is_national]
    acos = [unit for unit in units if not unit.is_national]
    tables = {name: _read(name, _keys(nation if name == _NATIONAL else acos), cache_dir) for name in OUTPUTS}
    national = pl.concat([_read(_CHECKS, _keys(nation), cache_dir), _readers_checks(nation)])
    tables[_CHECKS] = pl.concat([tables[_CHECKS], _readers_checks(acos), _shared(national, acos)])
    if unused is not None:
        totals = unused.group_by("aco_id", "calendar_year", "disposition").agg(
            pl.col("records").sum(), amount=pl.col("cents").sum() / 100
        )
        tables["claim_ledger"] = pl.concat([tables["claim_ledger"], conformed("claim_ledger", totals)])
    return {name: frame.sort(pl.all()) for name, frame in tables.items()}


def _keys(units: Sequence[Unit]) -> list[str]:
    return [unit.fingerprint for unit in units]


def _readers_checks(units: Sequence[Unit]) -> pl.DataFrame:
    """What the readers had to assume about each period's claims and list."""
    rows = [
        {
            "aco_id": unit.aco_id,
            "performance_year": use.performance_year,
            "period_start": use.period_start,
            "period": use.period,
            "check_name": stand_in.name,
            "label": f"{'National population' if unit.is_national else use.period} ({unit.calendar_year}): ",
            "message": stand_in.message,
            "supply": stand_in.supply,
            "is_about_list": part.kind == "assignments",
        }
        for unit in units
        for use in unit.periods
        for part in (*unit.own_parts, *use.assignment_list.parts)
        for stand_in in part.assumptions
    ]
    if not rows:
        return OUTPUTS[_CHECKS].to_frame()
    checks = (
        pl.DataFrame(rows)
        .group_by(*_PERIOD, "check_name")
        .agg(
            pl.col("is_about_list").any(),
            severity=pl.lit("warning"),
            message=pl.col("label").first() + pl.col("message").unique().sort().str.join(" Also, "),
            supply=pl.col("supply").unique().sort().str.join("; "),
        )
    )
    return conformed(_CHECKS, checks)


def _shared(national: pl.DataFrame, acos: Sequence[Unit]) -> pl.DataFrame:
    """A check on the national population bears on every period of that year."""
    raised = national.filter(pl.col("severity") != "info").with_columns(
        calendar_year=pl.col("period").cast(pl.Int64),
        check_name="national_" + pl.col("check_name"),
        severity=pl.lit("warning"),
        at_stake=None,
    )
    return conformed(_CHECKS, _periods(acos).join(raised, on=["performance_year", "calendar_year"]))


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
    schema = _PERIOD | {"calendar_year": pl.Int64()}
    return pl.DataFrame(rows, schema, orient="row")


def _read(name: str, fingerprints: Sequence[str], cache_dir: Path) -> pl.DataFrame:
    paths = [cache_dir / fingerprint / f"{name}.parquet" for fingerprint in fingerprints]
    if not all(path.is_file() for path in paths):
        raise MsspError(
            f"{cache_dir}: results of the claims stage are missing. Delete this folder and run again."
        )
    return pl.read_parquet(paths, glob=False, hive_partitioning=False) if paths else OUTPUTS[name].to_frame()
