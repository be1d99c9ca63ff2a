"""Building the dbt models of one tag, and running their tests, in a database that has been staged.

Starting dbt costs more than most of our builds do. So `mssp run` executes the SQL that dbt compiled, in dbt's
order, and a run launched from Dagster calls dbt itself. Both give the same tables.
"""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

import duckdb

from mssp.errors import MsspError
from mssp.warehouse.database import connect, logged_failure
from mssp.warehouse.project import empty_project, furnish, manifest, run_dbt, run_results

__all__ = ["Build", "Outcome", "empty_project", "nodes_of", "with_compiled_sql", "with_dbt"]

Node = Mapping[str, Any]


@dataclass(frozen=True)
class Outcome:
    """Of one model or test, in dbt's words: `success`, `pass` or `warn`. Anything worse is raised."""

    unique_id: str
    status: str
    seconds: float
    failures: int | None = None

    @property
    def name(self) -> str:
        return self.unique_id.split(".")[2]


Build = Callable[[Path, str], list[Outcome]]


def with_dbt(project_dir: Path, tag: str) -> list[Outcome]:
    furnish(project_dir)
    # Seeds are never loaded by dbt, since users can override them.
    selection = (f"--select=tag:{tag}", "--indirect-selection=cautious", "--exclude-resource-type=unit_test")
    run_dbt(project_dir, "build", *selection, "--log-level-file=info")
    return [
        Outcome(row["unique_id"], row["status"], row["execution_time"], row["failures"])
        for row in run_results(project_dir)
    ]


def with_compiled_sql(project_dir: Path, tag: str) -> list[Outcome]:
    nodes, outcomes = nodes_of(tag), []
    with connect(project_dir) as database:
        for node in nodes:
            began = time.perf_counter()
            try:
                status, failures = _execute(database, node)
            except duckdb.Error as error:
                raise logged_failure(project_dir, str(error), node["name"]) from None
            if status == "fail":
                raise logged_failure(project_dir, f"The test found {failures} rows.", node["name"])
            outcomes.append(Outcome(node["unique_id"], status, time.perf_counter() - began, failures))
    return outcomes


@cache
def nodes_of(tag: str) -> list[Node]:
    """The models, each after those that it reads, and then the tests that read only them."""
    nodes = manifest()["nodes"]
    reads = {name: node.get("depends_on", {}).get("nodes", []) for name, node in sorted(nodes.items())}
    tagged = {
        name for name, node in nodes.items() if node["resource_type"] == "model" and tag in node["tags"]
    }
    tests = [
        name
        for name, parents in reads.items()
        if nodes[name]["resource_type"] == "test"
        and (models := {parent for parent in parents if not parent.startswith("source.")})
        and models <= tagged
    ]
    models_in_order = [name for name in TopologicalSorter(reads).static_order() if name in tagged]
    chosen = [nodes[name] for name in (*models_in_order, *tests)]
    return [node for node in chosen if node["config"]["materialized"] != "ephemeral"]


def _execute(database: duckdb.DuckDBPyConnection, node: Node) -> tuple[str, int | None]:
    config, sql = node["config"], node["compiled_code"]
    if config["materialized"] == "test":
        count = config["fail_calc"]
        query = f"select {count}, {count} {config['warn_if']}, {count} {config['error_if']} from (\n{sql}\n)"
        ((failures, warns, fails),) = database.execute(query).fetchall()
        is_fatal = fails and config["severity"].lower() == "error"
        return "fail" if is_fatal else "warn" if warns else "pass", failures
    if config["materialized"] not in ("table", "view") or config["pre-hook"] or config["post-hook"]:
        raise MsspError(f"The dbt model {node['name']} must be a table, a view or ephemeral, with no hook.")
    database.execute(f"create or replace {config['materialized']} {node['relation_name']} as (\n{sql}\n)")
    return "success", None
