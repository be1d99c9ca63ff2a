"""One set of tables from three: the user's own win, then CMS's reports, then CMS's public results files."""

from collections.abc import Mapping

import polars as pl

from mssp.readers.layers import aligned, formula_tables, overlay
from mssp.schemas.assumptions import INPUT_ASSUMPTIONS
from mssp.schemas.benchmarks import NATIONAL
from mssp.schemas.common import KEY
from mssp.schemas.reports import FIGURE_SOURCES, REPORT_FACTS, REPORT_FIGURES
from mssp.schemas.table import PROVENANCE, Table

Tables = Mapping[str, pl.DataFrame]

c = pl.col
_CELL = ["source_file", "sheet", "cell"]
_PLACE = [*PROVENANCE, "sheet", "cell", "line"]
_REPORTS, _OWN = 1, 2
_TRACED = (
    "agreements",
    "performance_years",
    "populations",
    "national",
    "acpt",
    "benchmark_steps",
    "benchmark_years",
)


def merge_layers(results: Tables, reports: Tables, own: Tables) -> dict[str, pl.DataFrame]:
    """Each table cell by cell, with figure_sources to say where every merged cell was read."""
    results = _without_answers(results, reports)
    read_at = reports.get(FIGURE_SOURCES.name, FIGURE_SOURCES.frame())
    tables, sources = {}, []
    for name, table in formula_tables().items():
        if table is FIGURE_SOURCES or not any(name in layer for layer in (results, reports, own)):
            continue
        lowest, reported, typed = (layer.get(name, table.frame()) for layer in (results, reports, own))
        lower = overlay(table, lowest, reported)
        typed = aligned(table, lower, typed)
        if table is NATIONAL:
            typed = _narrowed(typed, reported)
        tables[name] = overlay(table, lower, typed)
        is_merged = reported.height or (lowest.height and typed.height)
        if is_merged and name in _TRACED:
            sources.append(_cells(table, lowest, reported, typed, read_at.filter(table=name)))
    if INPUT_ASSUMPTIONS.name in tables and "performance_years" in own:
        tables[INPUT_ASSUMPTIONS.name] = _still_assumed(
            tables[INPUT_ASSUMPTIONS.name], own["performance_years"]
        )
    if sources:
        cells = pl.concat(sources, how="diagonal")
        tables[FIGURE_SOURCES.name] = FIGURE_SOURCES.conform(cells.filter("wins"))
        if REPORT_FIGURES.name in tables:
            tables[REPORT_FIGURES.name] = _with_replacements(tables[REPORT_FIGURES.name], cells)
    return tables


def _without_answers(results: Tables, reports: Tables) -> Tables:
    """A results file's rounded totals would win over what a report's own figures give."""
    if REPORT_FIGURES.name not in reports or "performance_years" not in results:
        return results
    audited = reports[REPORT_FACTS.name].join(
        reports[REPORT_FIGURES.name], on=KEY, how="semi", nulls_equal=True
    )

    def without(name: str, when: pl.Expr, *columns: str) -> pl.DataFrame:
        rows = results[name].join(
            audited.select(*KEY, "settled"), on=KEY, how="left", nulls_equal=True, maintain_order="left"
        )
        return rows.with_columns(
            pl.when(when).then(None).otherwise(column).alias(column) for column in columns
        ).drop("settled")

    results = {
        **results,
        "performance_years": without("performance_years", c("settled").is_not_null(), "regional_adjustment"),
    }
    return {
        **results,
        "performance_years": without(
            "performance_years", c("settled"), "total_benchmark", "total_expenditure"
        ),
        "results_facts": without("results_facts", c("settled"), "published_savings", "published_relief"),
    }


def _still_assumed(assumptions: pl.DataFrame, typed: pl.DataFrame) -> pl.DataFrame:
    """A reader's stand-in is gone once the user gives the cell that it asks for."""
    year = ["aco_id", "performance_year"]
    cells = typed.with_columns(pl.exclude(year).cast(pl.String)).unpivot(index=year).drop_nulls("value")
    supplied = cells.select(*year, supply="performance_years." + c("variable"))
    return assumptions.join(supplied, on=[*year, "supply"], how="anti", maintain_order="left")


def _narrowed(typed: pl.DataFrame, reported: pl.DataFrame) -> pl.DataFrame:
    """In national the narrowest row wins, so a typed row is repeated for each report's row that it covers."""
    narrow = reported.select(NATIONAL.key).rename({name: f"for_{name}" for name in KEY})
    covered = (
        typed.join(narrow, on=["year", "enrollment_type"])
        .filter(
            c(name).is_null() | c(f"for_{name}").is_null() | (c(name) == c(f"for_{name}")) for name in KEY
        )
        .sort([c(name).is_not_null() for name in KEY], maintain_order=True)
        .with_columns(pl.coalesce(f"for_{name}", name).alias(name) for name in KEY)
    )
    rows = pl.concat([NATIONAL.conform(covered), typed])
    return (
        NATIONAL.conform(rows.group_by(NATIONAL.key, maintain_order=True).agg(pl.all().drop_nulls().last()))
        if covered.height
        else typed
    )


def _cells(
    table: Table, lowest: pl.DataFrame, reported: pl.DataFrame, typed: pl.DataFrame, read_at: pl.DataFrame
) -> pl.DataFrame:
    """Each layer's filled cells in the rows that a report gives or that several layers do, and which one wins."""
    key = list(table.key)
    both = lowest.join(typed, on=key, how="semi", nulls_equal=True)
    merged = pl.concat([reported.select(key), both.select(key)])
    values = [column.name for column in table.columns if column.name not in key]
    layers = [
        layer.join(merged, on=key, how="semi", nulls_equal=True)
        .with_columns(c(values).cast(pl.String), layer=pl.lit(rank))
        .unpivot(values, index=[*key, *PROVENANCE, "layer"], variable_name="column")
        .drop_nulls("value")
        for rank, layer in enumerate((lowest, reported, typed))
    ]
    year = {"agreement_year": "year"} if "agreement_year" in key else {}
    layers = [layer.rename(year) for layer in layers]
    cell = [*(year.get(name, name) for name in key), "column"]
    layers[_REPORTS] = (
        layers[_REPORTS].drop(PROVENANCE).join(read_at.select(*cell, *_PLACE), on=cell, nulls_equal=True)
    )
    cells = pl.concat(layers, how="diagonal")
    # A typed copy of a report's figure, as `mssp init` writes, is still the report's.
    of_report = c("value").filter(c("layer") == _REPORTS).first().over(cell)
    cells = cells.filter((c("layer") != _OWN) | c("value").ne_missing(of_report))
    return cells.with_columns(
        table=pl.lit(table.name),
        wins=c("layer") == c("layer").max().over(cell),
        winner=c("source_file").sort_by("layer").last().over(cell),
    )


def _with_replacements(figures: pl.DataFrame, cells: pl.DataFrame) -> pl.DataFrame:
    lost = cells.filter(c("layer") == _REPORTS, ~c("wins")).select(*_CELL, replaced_by="winner").unique(_CELL)
    return REPORT_FIGURES.conform(
        figures.drop("replaced_by").join(lost, on=_CELL, how="left", maintain_order="left")
    )
