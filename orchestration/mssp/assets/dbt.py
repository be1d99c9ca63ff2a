"""The dbt models as assets, and their tests as asset checks.

DbtCliResource is not used to run dbt: it asks PyPI for dbt's latest version, and it copies dbt's errors to the
log, where they could quote a claim.
"""

import dagster as dg
from dagster_dbt import DagsterDbtTranslator, DagsterDbtTranslatorSettings, DbtProject, dbt_assets

from mssp.assets.common import YEARLY, Events, Steps, events
from mssp.warehouse.builds import Node
from mssp.warehouse.project import manifest

MANIFEST = manifest()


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


@dbt_assets(manifest=MANIFEST, select="tag:claims", dagster_dbt_translator=TRANSLATOR, **YEARLY)
def claims_models(context: dg.AssetExecutionContext, run: dg.ResourceParam[Steps]) -> Events:
    """The private database starts empty, so the whole block is built even where only a part is selected."""
    yield from events(context, run, "claims_models")


@dbt_assets(manifest=MANIFEST, select="tag:marts", dagster_dbt_translator=TRANSLATOR, **YEARLY)
def marts(context: dg.AssetExecutionContext, run: dg.ResourceParam[Steps]) -> Events:
    yield from events(context, run, "marts")


ASSETS = (claims_models, marts)
