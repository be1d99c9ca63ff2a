"""The input's file and cell behind each line of the worksheet.

A supplied step is matched to the cell that holds its figure, and a computed step to the filled cells that its
expression reads. A cell that holds another figure is never named.
"""

import re
from collections.abc import Iterator
from functools import cache

import polars as pl

from mssp.formulas.lineage.reads import AS_COMPUTED, columns_read, of_period
from mssp.formulas.sheets.rules import Tables
from mssp.schemas.common import BENCHMARK_YEARS, KEY
from mssp.schemas.inputs import INPUT_TABLES

c = pl.col
# What can tell the rows of an input table apart. A blank, or a column that the table lacks, fits any line.
_KEYS: dict[str, pl.DataType] = {
    **dict.fromkeys(("aco_id", "period", "enrollment_type", "measure"), pl.String()),
    **dict.fromkeys(("performance_year", "year", "agreement_year"), pl.Int64()),
    **dict.fromkeys(("period_start", "start_date"), pl.Date()),
}
# The formulas' names for input columns, where they differ.
_RENAMED = {
    "national.per_capita_expenditure": "national_per_capita",
    "national.truncated_per_capita_expenditure": "national_truncated_per_capita",
    "results_facts.published_relief": "disaster_relief",
}
# The expenditure reports share column names with populations, but feed only a forecast.
_TABLES = {*INPUT_TABLES, "results_facts"} - {"expenditure_reports"}
_LOCATED_BY = ("table", "column", *(name for name in _KEYS if name not in ("measure", "agreement_year")))
_NAME = c("step").str.extract(r"^[^\[]*", 0)
_SUMMED = (
    ("regional|market", "CMS's county files, weighted by the assignment list"),
    ("person_years|score", "the assignment list"),
    ("", "the claim files"),
)
_WANTED_SCHEMA = {
    **dict.fromkeys(("section", "name", "reads", "read_period"), pl.String),
    **dict.fromkeys(("has_item", "is_supplied"), pl.Boolean),
}


def with_sources(worksheet: pl.DataFrame, years: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Add `source`. `years` has each ACO-year's agreement_start and track."""
    wanted = _wanted()
    cells = list(_cells(tables, set(wanted["reads"])))
    if not cells:
        return worksheet.with_columns(source=pl.lit(None, pl.String))
    about = years.lazy().select(
        *KEY,
        "agreement_start",
        "track",
        is_first_period=c("period_start") == c("period_start").min().over("aco_id", "performance_year"),
    )
    lines = (
        worksheet.lazy()
        .with_row_index("index")
        .with_columns(
            name=_NAME,
            item=c("step").str.extract(r"(?s)\[(.*)\]$"),
            has_item=c("step").str.ends_with("]"),
            is_supplied=c("origin") == "supplied",
        )
        .join(wanted.lazy(), on=["section", "name", "has_item", "is_supplied"])
        .select("index", *KEY, "enrollment_type", "number", "item", "is_supplied", "reads", "read_period")
        .join(about, on=KEY)
    )
    sources = (
        _placed(_matched(lines, pl.concat(cells)), tables)
        .sort("index", "place")
        .group_by("index")
        .agg(source=c("place").unique(maintain_order=True).str.join("; "))
    )
    indexed = worksheet.lazy().with_row_index("index")
    placed = indexed.join(sources, on="index", how="left", maintain_order="left").drop("index")
    return placed.with_columns(pl.coalesce("source", _summed_from())).collect()


def _summed_from() -> pl.Expr:
    """A sum over claims or people has no one cell, so it names the kind of file."""
    kinds = {
        line: next(files for words, files in _SUMMED if re.search(words, name))
        for (_, name, _), columns in columns_read().items()
        if columns == (f"our_{name}",)
        for line in (name, name + AS_COMPUTED)
    }
    return pl.when(c("origin") == "computed", c("step").str.ends_with("]")).then(
        _NAME.replace_strict(kinds, default=None)
    )


@cache
def _wanted() -> pl.DataFrame:
    """The input columns that may stand behind each step, when it is supplied and when it is not."""
    steps = {name.removesuffix("_used") for _, name, _ in columns_read()}
    rows = set()
    for (section, name, has_item), columns in columns_read().items():
        rows.add((section, name, name, None, has_item, True))
        for column in columns:
            # by1_weight is a step of its own, and no period's `weight`.
            period = None if column in steps else of_period(column)
            for reads, when in {(column, None), *([period] if period else ())}:
                figure = reads.removeprefix("supplied_")
                rows.add((section, name, figure, when, has_item, True))
                # A column that is a step has a line of its own, and its source is given there.
                if figure not in steps or column == name:
                    rows |= {
                        (section, line, figure, when, has_item, False) for line in (name, name + AS_COMPUTED)
                    }
    return pl.DataFrame(list(rows), _WANTED_SCHEMA, orient="row")


def _cells(tables: Tables, wanted: set[str]) -> Iterator[pl.LazyFrame]:
    """One row per filled cell. Its figure is NaN where it is no number."""
    for name, table in tables.items():
        is_seed = "origin" in table.columns
        if table.is_empty() or not (is_seed or name in _TABLES):
            continue
        if is_seed and not (table["origin"] == "supplied").any():
            continue
        rows = table.lazy().filter(origin="supplied") if is_seed else table.lazy()
        about = {f"cell_{key}": c(key) if key in table.columns else pl.lit(None) for key in (*_KEYS, "track")}
        about |= {"cell_from": c("effective_from") if "effective_from" in table.columns else pl.lit(None)}
        types = {f"cell_{key}": dtype for key, dtype in _KEYS.items()} | {
            "cell_track": pl.String,
            "cell_from": pl.Date,
        }
        keys = [about[key].cast(dtype).alias(key) for key, dtype in types.items()]
        index = [*types, "source_file", "source_row"]
        if is_seed and {"name", "value"} <= set(table.columns):
            long = rows.select(*keys, *index[-2:], column="name", figure=c("value").cast(pl.Float64))
        else:
            figures = [
                c(column).cast(pl.Float64)
                if dtype.is_numeric()
                else pl.when(c(column).is_not_null()).then(float("nan")).alias(column)
                for column, dtype in table.schema.items()
                if column not in _KEYS and _RENAMED.get(f"{name}.{column}", column) in wanted
            ]
            if not figures:
                continue
            long = rows.select(*keys, *index[-2:], *figures).unpivot(
                index=index, variable_name="column", value_name="figure"
            )
        renamed = {old.partition(".")[2]: new for old, new in _RENAMED.items() if old.startswith(f"{name}.")}
        yield long.drop_nulls("figure").with_columns(
            table=pl.lit(name), is_seed=is_seed, reads=c("column").replace(renamed) if renamed else "column"
        )


def _matched(lines: pl.LazyFrame, cells: pl.LazyFrame) -> pl.LazyFrame:
    """For each line and each column that it reads, the latest and narrowest cell that fits."""
    of_aco = c("cell_aco_id").is_not_null()
    pairs = pl.concat(
        [
            lines.join(cells.filter(of_aco).with_columns(aco_id="cell_aco_id"), on=["aco_id", "reads"]),
            lines.join(cells.filter(~of_aco), on="reads"),
        ]
    )
    period, start = pl.coalesce("read_period", "item"), c("agreement_start").dt.year()
    years_before = period.replace_strict(BENCHMARK_YEARS, (3, 2, 1), default=None, return_dtype=pl.Int64)
    # Disaster relief may be given with either sign.
    is_the_figure = (c("figure").abs() - c("number").abs()).abs() <= 1e-9 * c("figure").abs()
    holds_figure = c("figure").is_not_nan() & is_the_figure
    carried = (
        c("is_supplied") & holds_figure & c("cell_performance_year").is_between(start, "performance_year")
    )
    fits = {
        "enrollment_type": c("cell_enrollment_type") == c("enrollment_type"),
        "period": c("cell_period") == period,
        "measure": c("cell_measure") == c("item").str.extract(r"^\S+", 0),
        "year": c("cell_year") == pl.coalesce(start - years_before, "performance_year"),
        "agreement_year": c("cell_agreement_year") == start,
        "start_date": c("cell_start_date") == c("agreement_start"),
        "performance_year": (c("cell_performance_year") == c("performance_year")) | carried,
        "period_start": (c("cell_period_start") == c("period_start"))
        | (carried & (c("cell_period_start") < c("period_start"))),
        "track": ~c("is_seed") | (c("cell_track") == c("track")),
        "from": c("cell_from") <= c("period_start"),
    }
    # A blank period_start means the year's first period, except in a table that is not about one ACO-year.
    of_first_half = (
        c("cell_period_start").is_null()
        & of_aco
        & c("cell_performance_year").is_not_null()
        & c("cell_year").is_null()
    )
    is_word = c("figure").is_nan() & c("number").is_null()
    return (
        pairs.filter(
            *(c(f"cell_{key}").is_null() | fit for key, fit in fits.items()),
            ~of_first_half | c("is_first_period") | carried,
            pl.when("is_supplied").then(is_word | holds_figure).otherwise(~c("is_seed")),
        )
        .sort(of_aco, "cell_performance_year", "cell_period_start", "cell_from", "table", "source_row")
        .unique(["index", "reads", "read_period"], keep="last")
    )


def _placed(matched: pl.LazyFrame, tables: Tables) -> pl.LazyFrame:
    """A row that came from a workbook of CMS's, or from several files, has a place for each of its cells."""
    keys = {key: f"cell_{key}" for key in _LOCATED_BY[2:]} | {
        "year": pl.coalesce("cell_year", "cell_agreement_year")
    }
    located = tables["figure_sources"].lazy().unique(_LOCATED_BY, keep="last")
    cells = matched.select("index", "table", "column", row_file="source_file", row="source_row", **keys)
    return cells.join(located, on=_LOCATED_BY, how="left", nulls_equal=True).select(
        "index",
        place=pl.coalesce(
            pl.format("{}, sheet {}, cell {}", "source_file", "sheet", "cell"),
            pl.format("{}, row {}, {}", "source_file", "source_row", "column"),
            "source_file",
            pl.format("{}, row {}, {}", "row_file", "row", "column"),
            pl.format("{}, {}", "table", "column"),
        ),
    )
