"""Measure each speed target, and print Markdown tables."""

import argparse
import filecmp
import os
import platform
import shutil
import sys
from collections.abc import Callable
from csv import DictReader
from functools import cached_property, partial
from pathlib import Path

import psutil

from mssp.warehouse.project import prepare
from perf.measure import Failed, Measured, measure, medians
from perf.workers import workers
from perf.workload import Workload, write_years

BIN = Path(sys.executable).parent
GIB = 2**30


def row(name: str, measured: Measured, against: Measured | None = None, of: str = "", goal: str = "") -> None:
    ratio = f"{measured.seconds / against.seconds:.2f} x {of}" if against else ""
    figures = f"{measured.seconds:.1f} | {measured.core_seconds:.1f} | {measured.peak_bytes / GIB:.2f}"
    print(f"| {name} | {figures} | {ratio} | {goal} |", flush=True)


def mssp(*args: object, out: Path, fresh: bool = False) -> Measured:
    if fresh:
        shutil.rmtree(out, ignore_errors=True)
    return measure([sys.executable, "-m", "mssp", *args, "--out", out])


def require_same(out: Path, other: Path, pattern: str = "*.csv") -> None:
    for table in out.glob(pattern):
        if not filecmp.cmp(table, other / table.name, shallow=False):
            raise Failed(f"{other / table.name} differs from {table}.")


class Bench:
    """Each case is a method. A reference is measured once, when the first case needs it."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.options, self.folder = options, options.folder.absolute()
        self.usual, self.large = Workload(self.folder, 1), Workload(self.folder, options.acos)
        self.first_runs: dict[str, Measured] = {}

    def median(self, run: Callable[[], Measured]) -> Measured:
        return medians(self.options.repeats, run)[0]

    def out(self, name: str) -> Path:
        return self.folder / f"out-{name}"

    @cached_property
    def parse(self) -> Measured:
        def cold() -> Measured:
            project_dir = prepare(self.folder / "parse")
            shutil.rmtree(project_dir / "target", ignore_errors=True)
            return measure([BIN / "dbt", "parse"], cwd=project_dir)

        row("Cold `dbt parse`", measured := self.median(cold))
        return measured

    @cached_property
    def warmed(self) -> None:
        """The first run after an install or a change compiles the SQL, once for each machine."""
        mssp("run", self.usual.input("zipped"), out=self.out("usual"), fresh=True)

    def runner(self, form: str) -> Callable[[], Measured]:
        """Its files are first brought into the page cache, as they are for the bare query."""
        _ = self.warmed
        for path in filter(Path.is_file, self.large.input(form).rglob("*")):
            with path.open("rb", buffering=0) as stream:
                while stream.read(1 << 20):
                    pass
        return partial(mssp, "run", self.large.input(form), out=self.out(form), fresh=True)

    def first_run(self, form: str) -> Measured:
        if form not in self.first_runs:
            self.first_runs[form] = self.median(self.runner(form))
        return self.first_runs[form]

    def unzipped(self) -> None:
        folder = self.large.input("unzipped")
        query = partial(measure, [sys.executable, "-m", "perf.bare_query", folder])
        bare, self.first_runs["unzipped"] = medians(self.options.repeats, query, self.runner("unzipped"))
        size = sum(path.stat().st_size for path in folder.rglob("*.ZC5*"))
        row(f"The bare query: {size // 389:,} physician lines, {size / GIB:.1f} GiB", bare)
        row(
            f"{self.large.acos} ACOs, unzipped",
            self.first_run("unzipped"),
            bare,
            "the bare query",
            "1.25 x; 2 GiB",
        )

    def form(self, form: str, name: str, goal: str) -> None:
        size = sum(path.stat().st_size for path in self.large.input(form).rglob("*")) / GIB
        row(f"{name}, {size:.1f} GiB", self.first_run(form), self.first_run("unzipped"), "unzipped", goal)
        require_same(self.out("unzipped"), self.out(form), "expenditures.csv")

    def zipped(self) -> None:
        self.form("zipped", "Zipped, with revenue, Part D and beneficiary files", "1.2 x")

    def csv(self) -> None:
        self.form("csv", "As one CSV table", "1.5 x")

    def parquet(self) -> None:
        self.form("parquet", "As one Parquet table", "1.5 x")

    def scale(self) -> None:
        large = self.first_run("zipped")
        usual = self.median(
            partial(mssp, "run", self.usual.input("zipped"), out=self.out("usual"), fresh=True)
        )
        row("1 ACO, zipped", usual)
        row(f"{self.large.acos} ACOs, zipped", large, usual, "1 ACO", f"{self.large.acos} x")

    def limit(self) -> None:
        first, limit, out = (
            self.first_run("zipped"),
            ("--memory-limit", self.options.memory_limit),
            self.out("limit"),
        )
        # A new limit can make dbt parse the project again, once for each machine.
        mssp("run", self.usual.input("zipped"), *limit, out=out, fresh=True)
        limited = mssp("run", self.large.input("zipped"), *limit, out=out, fresh=True)
        row(f"Zipped, with `{' '.join(limit)}`", limited, first, "zipped", "Finishes, with the same tables")
        require_same(self.out("zipped"), out)

    def workers(self) -> None:
        if not shutil.which("redis-server"):
            raise Failed("There is no redis-server.")
        first, cores, out = self.first_run("zipped"), os.cpu_count() or 1, self.out("workers")
        with workers(cores, self.folder) as broker:
            sharded = mssp("run", self.large.input("zipped"), "--broker", broker, out=out, fresh=True)
        seconds = next(stage.seconds for stage in sharded.stages if "workers" in stage.name)
        each = f"{seconds * cores / self.large.acos:.1f} core-seconds a shard"
        ratio = f"{sharded.seconds / first.seconds:.2f} x zipped; {each}"
        print(f"| On {cores} Celery workers | {sharded.seconds:.1f} | | | {ratio} | |")
        require_same(self.out("zipped"), out)

    def edits(self) -> None:
        """The loop that an analyst sits in, on the zipped input."""
        first, folder, ids = self.first_run("zipped"), self.large.input("zipped"), self.large.ids
        run, scores = partial(mssp, "run", folder, out=self.out("zipped")), iter(range(89, 0, -1))
        (latest,) = folder.glob(f"cclf/P.{ids[0]}.*.ZCY??.D??1201.*")

        def edited() -> Measured:
            write_years(folder, ids, next(scores) / 100)
            return run()

        def delivered() -> Measured:
            hidden = latest.rename(latest.with_name(f".{latest.name}"))
            try:
                run()
            finally:
                hidden.rename(latest)
            return run()

        row("Again, with nothing changed", self.median(run), first, "zipped")
        try:
            row("One table edited", self.median(edited), self.parse, "the parse", "1.0 x")
            row("One more monthly delivery", self.median(delivered), self.parse, "the parse", "1.5 x")
        finally:
            write_years(folder, ids, 0.9)

    @cached_property
    def demo_run(self) -> Measured:
        _ = self.warmed
        return self.median(partial(mssp, "demo", out=self.out("demo"), fresh=True))

    def demo(self) -> None:
        row("`mssp demo`", self.demo_run, self.parse, "the parse")

    def questions(self) -> None:
        _, out = self.demo_run, self.out("demo")

        def first(table: str) -> str:
            with (out / f"{table}.csv").open(encoding="utf-8-sig") as file:
                return next(DictReader(file))["aco_id"]

        for command in (
            ("what-if", "A9103", 2024, "--set", "spending=-1%"),
            ("explain", "A9103", 2024),
            ("forecast", first("forecasts")),
            ("renewal", first("renewals")),
        ):
            row(f"`mssp {command[0]}`", self.median(partial(mssp, *command, out=out)), goal="About a second")
        row("`mssp --help`", self.median(partial(measure, [sys.executable, "-m", "mssp", "--help"])))

    def results(self) -> None:
        if self.options.results:
            _ = self.warmed
            run = partial(mssp, "run", self.options.results, out=self.out("results"), fresh=True)
            row("CMS's results files", self.median(run), self.parse, "the parse")


# In the order that they run: `edits` changes the output that `limit` and `workers` compare with.
CASES = (
    "unzipped",
    "zipped",
    "csv",
    "parquet",
    "scale",
    "limit",
    "workers",
    "edits",
    "demo",
    "questions",
    "results",
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--acos", type=int, default=10, help="Usual ACOs, at 2 million lines and 1.3 GB each."
    )
    parser.add_argument(
        "--only", nargs="*", choices=CASES, default=CASES, help="With none, only write the input."
    )
    parser.add_argument("--skip", nargs="+", choices=CASES, default=())
    parser.add_argument("--repeats", type=int, default=3, help="Rounds of each run, for their median.")
    parser.add_argument("--results", type=Path, help="A folder of CMS's results files, to time as well.")
    parser.add_argument("--memory-limit", default="200MB")
    parser.add_argument("--folder", type=Path, default=Path(".bench"))
    options = parser.parse_args()
    bench, failures = Bench(options), []
    bench.usual.write()
    bench.large.write()
    memory = psutil.virtual_memory().total / GIB
    print(
        f"{os.cpu_count()} cores, {platform.machine()}, {memory:.0f} GiB, Python {platform.python_version()}\n"
    )
    print("| run | seconds | core-seconds | peak GiB | ratio | goal |\n" + "| --- " * 6 + "|")
    for case in (case for case in CASES if case in options.only and case not in options.skip):
        try:
            getattr(bench, case)()
        except (Failed, OSError) as error:
            failures.append(f"{case}: {error}")
    print("\n| input | stage | seconds | peak GiB |\n" + "| --- " * 4 + "|")
    for form, measured in bench.first_runs.items():
        for stage in filter(lambda stage: stage.seconds >= 0.3, measured.stages):
            print(f"| {form} | {stage.name} | {stage.seconds:.1f} | {stage.peak_bytes / GIB:.2f} |")
    raise SystemExit("\n".join(failures) or 0)


if __name__ == "__main__":
    main()
