"""The published tables of a small run, without Dagster or dbt, and the text of its pages."""

from datetime import date
from functools import cache
from html.parser import HTMLParser

import polars as pl

from mssp.formulas.determination.payoff import payoff_curves
from mssp.output.tables import shaped
from mssp.output.workspace import OUTPUT_MARKER, RUN_RECORD
from mssp.pipeline.results import RESULTS
from mssp.reports.site import write_report
from mssp.schemas.outputs import PLACES, output_table, output_tables
from mssp.schemas.table import DTYPES

ABOUT = {"product_version": "1.2.3", "rules_version": "abc123"}
c = pl.col


@cache
def published(engine):
    """Every table by name, rounded as the marts round. Those that look ahead are slow, and are left empty."""
    number = (
        pl.when(c("unit").is_in(["dollars", "per_capita"]))
        .then(c("number").round(2).cast(pl.String))
        .when(c("unit") == "count")
        .then(c("number").cast(pl.Int64).cast(pl.String))
        .otherwise(c("number").round(10).cast(pl.String))
    )
    assets = (asset for asset in RESULTS.values() if not asset.name.startswith(("forecast", "renewal")))
    frames = {name: frame for asset in assets for name, frame in asset.tables_of(engine).items()}
    frames["worksheet"] = frames["worksheet"].with_columns(value=pl.coalesce("text", number))
    return {table.name: rows(table.name) for table in output_tables()} | {
        name: shaped(name, frame).with_columns(
            c(column.name).round(PLACES[column.kind])
            for column in output_table(name).columns
            if column.kind in PLACES
        )
        for name, frame in frames.items()
    }


def rows(name, *records):
    """A published table of these rows, blank wherever they are silent."""
    return pl.DataFrame(records, {column.name: DTYPES[column.kind] for column in output_table(name).columns})


@cache
def curves(engine):
    return payoff_curves(engine.settlement.table.drop_nulls("amount"))


def report(engine, folder, **replaced):
    write_report(published(engine) | replaced, curves(engine), folder, ABOUT)
    return folder


def of(aco_id, performance_year, **cells):
    """A row about one ACO-year."""
    key = {
        "aco_id": aco_id,
        "performance_year": performance_year,
        "period_start": date(performance_year, 1, 1),
    }
    return key | cells


def audited(aco_id, performance_year):
    """Rows of cms_comparison for a report whose second line is $50 too high, and whose amount follows it."""
    report = of(aco_id, performance_year, source_file="STLMT.xlsx", source_sheet="Table 2", unit="per_capita")
    agreeing = {"figure": "type_benchmark", "ours": "9000", "published": "9000", "matches": True}
    first = {"figure": "updated_type_benchmark", "line": "[G] Updated", "enrollment_type": "disabled"}
    first |= {"ours": "10000", "published": "10050", "dollars": -65_000, "first_difference": True}
    following = {"figure": "amount", "ours": "1", "published": "2", "dollars": -1}
    return [
        report | {"matches": False, "line_number": number, "source_cell": f"D{36 + number}"} | line
        for number, line in enumerate((agreeing, first, following), 1)
    ]


def output_folder(tables, out):
    """As much of an output folder as `explain` and `diff` read."""
    out.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        table.write_csv(out / f"{name}.csv")
    for name in (RUN_RECORD, OUTPUT_MARKER):
        (out / name).write_text('{"format_version": 1}')
    return out


class Page(HTMLParser):
    """A page as a reader meets it: its words, its table rows by section, and its tags."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.rows, self.ids = [], [], {}, set()
        self._words, self._section, self._in_cell = [], None, False
        self.feed(path.read_text("utf-8"))
        self.text = " ".join("".join(self._words).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.links += [value for name, value in attrs if name in ("href", "src")]
        self.ids |= {value for name, value in attrs if name == "id"}
        if tag == "section":
            self._section = dict(attrs)["id"]
        elif tag == "tr":
            self.rows.setdefault(self._section, []).append([])
        elif tag in ("th", "td"):
            self.rows[self._section][-1].append("")
            self._in_cell = True

    def handle_endtag(self, tag):
        if tag in ("th", "td"):
            row = self.rows[self._section][-1]
            row[-1], self._in_cell = " ".join(row[-1].split()), False

    def handle_data(self, data):
        if self.lasttag not in ("style", "script"):
            self._words.append(data)
        if self._in_cell:
            self.rows[self._section][-1][-1] += f" {data}" if self.lasttag == "small" else data
