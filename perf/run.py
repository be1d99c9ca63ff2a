"""Measure each speed target, and print Markdown tables."""

import argparse
import filecmp
import os
import platform
import shutil
import sys
from pathlib import Path

import psutil

from mssp.warehouse.project import prepare
from perf.measure import Measured, measure, medians
from perf.workers import workers
from perf.workload import write_workload, write_years

BIN = Path(sys.executable).parent
GIB = 2**30


def row(name: str, measured: Measured, against: Measured | None = None, of: str = "") -> None:
    ratio = f"{measured.seconds / against.seconds:.2f} x {of}" if against else ""
    print(f"| {name} | {measured.seconds:.1f} | {measured.peak_bytes / GIB:.2f} | {ratio} |", flush=True)


def mssp(*args: object, out: Path, fresh: bool = False) -> Measured:
    if fresh:
        shutil.rmtree(out, ignore_errors=True)
    return measure([BIN / "mssp", *args, "--out", out])


def cold_parse(folder: Path) -> Measured:
    project_dir = prepare(folder)
    shutil.rmtree(project_dir / "target")
    return measure([BIN / "dbt", "parse"], cwd=project_dir)


def fixed_costs(folder: Path, results: Path | None, repeats: int) -> None:
    out = folder / "out-demo"
    runs = {"`mssp demo`": lambda: mssp("demo", out=out, fresh=True)}
    if results:
        runs["CMS's results files"] = lambda: mssp("run", results, out=folder / "out-results", fresh=True)
    parse, *measured, what_if, usage = medians(
        repeats,
        lambda: cold_parse(folder / "parse"),
        *runs.values(),
        lambda: mssp("what-if", "A9103", 2024, "--set", "spending=-1%", out=out),
        lambda: measure([BIN / "mssp", "--help"]),
    )
    row("Cold `dbt parse`", parse)
    for name, each in zip(runs, measured, strict=True):
        row(name, each, parse, "parse")
    row("`mssp what-if`", what_if)
    row("`mssp --help`", usage)


def claims(folder: Path, acos: int, memory_limit: str, repeats: int) -> Measured:
    small, large, out = folder / "input-1", folder / f"input-{acos}", folder / "out"
    write_workload(small, 1)
    write_workload(large, acos)
    ids = sorted(path.name.split(".")[1] for path in (large / "alr").iterdir())
    write_years(large, ids, quality_score=0.9)
    files = sorted((large / "cclf").glob("*.ZC5*"))
    # The first pass brings the files into the page cache, for every contender alike.
    measure(["wc", "-l", *(large / "cclf").iterdir()])
    counted = measure(["wc", "-l", *files])
    size = sum(path.stat().st_size for path in files) / GIB
    row(f"`wc -l`: {int(counted.output.split()[-2]):,} physician lines, {size:.1f} GiB", counted)
    bare, one, full = medians(
        repeats,
        lambda: measure([sys.executable, "-m", "perf.bare_query", large]),
        lambda: mssp("run", small, out=out, fresh=True),
        lambda: mssp("run", large, out=out, fresh=True),
    )
    row("Bare DuckDB query", bare)
    row("`mssp run`, 1 ACO", one)
    row(f"`mssp run`, {acos} ACOs", full, bare, f"bare query; {full.seconds / one.seconds:.2f} x 1 ACO")
    row("Again, nothing changed", mssp("run", large, out=out), full, "first")
    limited = folder / "out-limited"
    # A new limit makes dbt parse the project again, once for each machine.
    mssp("run", small, "--memory-limit", memory_limit, out=limited, fresh=True)
    row(
        f"With `--memory-limit {memory_limit}`",
        mssp("run", large, "--memory-limit", memory_limit, out=limited, fresh=True),
        full,
        "first",
    )
    require_same(out, limited)
    if shutil.which("redis-server"):
        on_workers(large, acos, folder, full)
    write_years(large, ids, quality_score=0.8)
    row("One input table changed", mssp("run", large, out=out), full, "first")
    row("One more delivery for one ACO", one_more_delivery(large, ids[0], out), full, "first")
    return full


def require_same(out: Path, other: Path) -> None:
    if not all(filecmp.cmp(table, other / table.name, shallow=False) for table in out.glob("*.csv")):
        raise SystemExit(f"{other} differs from {out}.")


def on_workers(input: Path, acos: int, folder: Path, full: Measured) -> None:
    cores, out = os.cpu_count() or 1, folder / "out-sharded"
    with workers(cores, folder) as broker:
        sharded = mssp("run", input, "--broker", broker, out=out, fresh=True)
    require_same(folder / "out", out)
    seconds = next(stage.seconds for stage in sharded.stages if "workers" in stage.name)
    ratio = f"{sharded.seconds / full.seconds:.2f} x first; {seconds * cores / acos:.1f} core-seconds a shard"
    print(f"| On {cores} Celery workers | {sharded.seconds:.1f} | | {ratio} |", flush=True)


def one_more_delivery(input: Path, aco_id: str, out: Path) -> Measured:
    latest = list((input / "cclf").glob(f"P.{aco_id}.*R??.D*"))
    for path in latest:
        path.rename(path.with_name(f".{path.name}"))
    try:
        mssp("run", input, out=out)
    finally:
        for path in latest:
            path.with_name(f".{path.name}").rename(path)
    return mssp("run", input, out=out)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--acos", type=int, default=10, help="Usual ACOs, at 2 million lines and 0.8 GB each."
    )
    parser.add_argument("--results", type=Path, help="A folder of CMS's results files, to time as well.")
    parser.add_argument("--memory-limit", default="200MB")
    parser.add_argument("--repeats", type=int, default=3, help="Rounds of the first runs, for their medians.")
    parser.add_argument("--folder", type=Path, default=Path(".bench"))
    options = parser.parse_args()
    memory = psutil.virtual_memory().total / GIB
    print(
        f"{os.cpu_count()} cores, {platform.machine()}, {memory:.0f} GiB, Python {platform.python_version()}\n"
    )
    print("| run | seconds | peak GiB | ratio |\n| --- | --- | --- | --- |")
    fixed_costs(options.folder.absolute(), options.results, options.repeats)
    full = claims(options.folder.absolute(), options.acos, options.memory_limit, options.repeats)
    print(f"\n| stage, {options.acos} ACOs | seconds | peak GiB |\n| --- | --- | --- |")
    for stage in filter(lambda stage: stage.seconds >= 0.3, full.stages):
        print(f"| {stage.name} | {stage.seconds:.1f} | {stage.peak_bytes / GIB:.2f} |")


if __name__ == "__main__":
    main()
