"""The asset graph, and dbt's view of it."""

import dagster as dg
import pytest

from mssp.assets.dbt import MANIFEST, TRANSLATOR
from mssp.definitions import defs
from mssp.formulas.prior_savings.prior_years import years_linked_to
from mssp.pipeline.results import RESULTS
from mssp.pipeline.steps import STEPS
from support.books import agreement, engine, year

pytestmark = pytest.mark.xdist_group("definitions")
MODELS = {name: node for name, node in MANIFEST["nodes"].items() if node["resource_type"] == "model"}


@pytest.fixture(scope="module")
def graph():
    return defs.resolve_asset_graph()


def test_the_definitions_load():
    dg.Definitions.validate_loadable(defs)
    assert defs.resolve_job_def("reconcile").partitions_def.get_partition_keys()[0] == "2013"


def test_every_asset_is_yearly_grouped_and_described_with_its_columns(graph):
    for asset in graph.asset_nodes:
        assert asset.is_partitioned and asset.group_name != "default", asset.key
        assert asset.metadata["dagster/column_schema"].columns, asset.key
        assert "425." in asset.description, asset.key


def test_the_graph_runs_from_raw_claims_to_the_published_output(graph):
    upstream = {
        key.to_user_string() for key in graph.get_ancestor_asset_keys(dg.AssetKey("published_output"))
    }
    named = "raw_claims net_claims truncated_expenditures historical_benchmarks"
    named += " prior_savings_adjustments updated_benchmarks quality_scores determinations"
    assert {*named.split(), "marts/determinations"} <= upstream


def test_dbt_tests_are_asset_checks(graph):
    checks = {key.name for key in graph.asset_check_keys}
    tests = {node["name"] for node in MANIFEST["nodes"].values() if node["resource_type"] == "test"}
    ours = [check.name for asset in RESULTS.values() for check in asset.checks]
    assert sorted(checks) == sorted([*tests, *ours, "every_year_is_determined"])


def test_the_command_line_takes_every_step_that_dagster_does_and_none_before_its_inputs():
    job = defs.resolve_job_def("reconcile")
    assert set(STEPS) == set(job.graph.node_dict)
    for place, name in enumerate(STEPS):
        earlier = {
            output.node_name for output in job.dependency_structure.all_upstream_outputs_from_node(name)
        }
        assert earlier <= set(list(STEPS)[:place]), name


def test_dbts_view_of_the_polars_steps_equals_dagsters(graph):
    stand_ins = {
        name: node["config"]["meta"]["polars_asset"]
        for name, node in MODELS.items()
        if "polars_asset" in node["config"]["meta"]
    }
    known_to_dbt = {*map(dg.AssetKey, stand_ins.values()), *map(TRANSLATOR.get_asset_key, MODELS.values())}
    assert set(stand_ins.values()) == set(RESULTS)
    for model, asset in stand_ins.items():
        key = dg.AssetKey(asset)
        assert TRANSLATOR.parents(model) - {key} == graph.get(key).parent_keys & known_to_dbt, model


def test_dbts_lineage_is_unbroken_from_raw_claims_to_the_determinations_mart():
    ancestors = ["model.mssp.determinations"]
    for node in ancestors:
        ancestors += set(MANIFEST["parent_map"][node]) - set(ancestors)
    assert {
        "source.mssp.raw.part_a_claims",
        "source.mssp.raw.part_b_lines",
        "source.mssp.raw.assignments",
    } <= set(ancestors)


def test_every_table_model_has_a_key_test():
    tested = {node["attached_node"] for node in MANIFEST["nodes"].values() if node["name"].endswith("_key")}
    tables = {name for name, node in MODELS.items() if node["config"]["materialized"] != "ephemeral"}
    # It has no key. The test that every dollar is counted once shows a row of it that is repeated.
    assert tables - tested == {"model.mssp.int_period_spending"}


def test_a_year_is_linked_to_those_it_needs_and_affects_through_several_renewals():
    terms = [agreement("2020-01-01"), agreement("2024-01-01", "renewal"), agreement("2026-01-01", "renewal")]
    years = engine(
        agreements=terms, performance_years=[year(when, "A") for when in range(2020, 2028)]
    ).plan.years.table
    # 425.658(a): 2024 and 2025 use 2021 to 2023, and 2026 and 2027 use 2023 to 2025.
    assert years_linked_to(2020, years) == {2020}
    assert years_linked_to(2021, years) == {2021, 2024, 2025, 2026, 2027}
    assert years_linked_to(2026, years) == {2021, 2022, 2023, 2024, 2025, 2026}
