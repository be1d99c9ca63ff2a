"""The dbt models as assets, and their tests as asset checks."""

from collections.abc import Iterator, Mapping
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

import dagster as dg
import polars as pl
from dagster_dbt import DagsterDbtTranslator, DagsterDbtTranslatorSettings, DbtProject, dbt_assets

from mssp.assets.common import YEARLY, Run, describe, preview, years_of
from mssp.warehouse.project import manifest

MANIFEST = manifest()
Node = Mapping[str, Any]
Event = dg.MaterializeResult[None] | dg.AssetCheckResult
_TOTALS = {
    "truncated_expenditures": {"dollars_truncated": pl.col("truncated_amount").filter(period="PY").sum()},
    "claim_ledger": {"dollars_read": pl.col("amount").filter(period="PY").sum()},
}


def node_of(unique_id: str) -> Node:
    return dict(MANIFEST["nodes"].get(unique_id) or MANIFEST["sources"][unique_id])


class Translator(DagsterDbtTranslator):
    def get_asset_key(self, dbt_resource_props: Node) -> dg.AssetKey:
        node = dbt_resource_props
        key = super().get_asset_key(node)
        return (
            key.with_prefix("marts")
            if node["fqn"][1] == "marts" and node["resource_type"] == "model"
            else key
        )

    def get_group_name(self, dbt_resource_props: Node) -> str:
        if dbt_resource_props["fqn"][1] == "marts":
            return "marts"
        return "expenditures" if dbt_resource_props["name"].endswith("_expenditures") else "claims"

    def get_description(self, dbt_resource_props: Node) -> str:
        return str(dbt_resource_props["description"])

    def get_asset_spec(self, manifest: Node, unique_id: str, project: DbtProject | None) -> dg.AssetSpec:
        spec = super().get_asset_spec(manifest, unique_id, project)
        return spec.replace_attributes(deps=sorted(self.parents(unique_id) - {spec.key}, key=str))

    def parents(self, unique_id: str) -> set[dg.AssetKey]:
        """The assets that a node reads."""
        reads = node_of(unique_id).get("depends_on", {}).get("nodes", ())
        return {key for parent in reads for key in self._assets_of(parent)}

    def _assets_of(self, unique_id: str) -> set[dg.AssetKey]:
        node = node_of(unique_id)
        if node["resource_type"] == "seed":
            return {dg.AssetKey("rules")}
        # A staging model over a polars asset stands for that asset in dbt's lineage.
        if polars_asset := node["config"].get("meta", {}).get("polars_asset"):
            return {dg.AssetKey(polars_asset)}
        if node["config"].get("materialized") == "ephemeral":
            return self.parents(unique_id)
        return {self.get_asset_key(node)}


TRANSLATOR = Translator(
    DagsterDbtTranslatorSettings(enable_duplicate_source_asset_keys=True, enable_source_metadata=False)
)


def _events(context: dg.AssetExecutionContext, project_dir: Path | None) -> Iterator[Event]:
    """The selected models and tests, from dbt's run results. With no folder, every model was cached.

    DbtCliResource is not used to run dbt: it asks PyPI for dbt's latest version, and it copies dbt's
    errors to the log, where they could quote a claim.
    """
    results = {}
    if project_dir:
        ran = context.resources.run.pipeline.outcomes
        results = {
            o.name: {"unique_id": o.unique_id, "status": o.status, "failures": o.failures} for o in ran
        }
    for key in TopologicalSorter(context.assets_def.asset_deps).static_order():
        if key in context.selected_asset_keys:
            seconds = results.get(key.path[-1], {}).get("execution_time")
            yield dg.MaterializeResult(
                asset_key=key, metadata={"seconds": round(seconds, 3)} if seconds else None
            )
    for check in sorted(context.selected_asset_check_keys, key=lambda check: check.name):
        if result := results.get(check.name):
            yield dg.AssetCheckResult(
                passed=result["status"] == "pass",
                asset_key=check.asset_key,
                check_name=check.name,
                severity=dg.AssetCheckSeverity.WARN
                if result["status"] == "warn"
                else dg.AssetCheckSeverity.ERROR,
                metadata={"failing_rows": result["failures"], **_findings(context, result)},
            )
        elif not project_dir:
            # Results enter the cache only once their tests have passed.
            yield dg.AssetCheckResult(
                passed=True, asset_key=check.asset_key, check_name=check.name, metadata={"cached": True}
            )


def _findings(context: dg.AssetExecutionContext, result: Node) -> dict[str, dg.MetadataValue]:
    """A data quality check that fails shows its rows."""
    arguments = (node_of(result["unique_id"]).get("test_metadata") or {}).get("kwargs", {})
    if not result["failures"] or "check_name" not in arguments:
        return {}
    findings = context.resources.run.pipeline.claim_tables["data_quality"]
    return {"rows": preview(findings.filter(check_name=arguments["check_name"]))}


@dbt_assets(manifest=MANIFEST, select="tag:claims", dagster_dbt_translator=TRANSLATOR, **YEARLY)
def claims_models(context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]) -> Iterator[Event]:
    """The private database starts empty, so the whole block is built even where only a part is selected."""
    with run.stage("Netting and truncating claims") as pipeline:
        project_dir, tables = pipeline.claims_project, pipeline.claim_tables
    reused = sum(unit.is_cached for unit in pipeline.units)
    for key in context.selected_asset_keys:
        name = key.path[-1]
        context.add_asset_metadata(
            {"aco_years_built": len(pipeline.units) - reused, "aco_years_reused": reused}, asset_key=key
        )
        if name in tables and "performance_year" in tables[name].columns:
            describe(context, key, tables[name], **_TOTALS.get(name, {}))
    yield from _events(context, project_dir)


@dbt_assets(manifest=MANIFEST, select="tag:marts", dagster_dbt_translator=TRANSLATOR, **YEARLY)
def marts(context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]) -> Iterator[Event]:
    with run.stage("Building the marts") as pipeline:
        pipeline.require(years_of(context))
        project_dir, tables = pipeline.marts_project, run.publisher.tables
    for key in context.selected_asset_keys:
        describe(context, key, tables[key.path[-1]])
    yield from _events(context, project_dir)


ASSETS = (claims_models, marts)
