"""The Excel workbook: every published table, and each determination's worksheet."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

import polars as pl

from mssp.reports.comparison import audits
from mssp.reports.names import statement_name
from mssp.reports.xlsx import MAX_ROWS, Column, Sheet, write_xlsx
from mssp.schemas.common import KEY
from mssp.schemas.outputs import output_table

c = pl.col
# With more determinations than this, tabs are harder to use than a filter.
_MOST_TABS = 60
_NAME_LENGTH = 31
_WIDEST, _SAMPLE = 70, 2_000
_FIRST = ("determinations", "assumptions", "forecasts", "renewals", "undetermined", "benchmarks")
_AUDIT = (
    "For each ACO-year with a report of CMS's: how many of its figures agree with ours, and the first line that "
    "differs, with its dollars. cms_comparison has every line. An error is a ground for reopening (425.315)."
)
_NUMBER_FORMATS = {
    "text": "@",
    "plain": "General",
    "dollars": "$#,##0.00;-$#,##0.00",
    "rate": "0.0000%",
    "factor": "0.000000",
    "number": "#,##0.00",
    "count": "#,##0",
    "date": "yyyy-mm-dd",
}
_STYLES: dict[str, dict[str, object]] = {
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3A5F"},
    "word": {"num_format": "@", "align": "right"},
    **{name: {"num_format": pattern} for name, pattern in _NUMBER_FORMATS.items()},
}
_BY_KIND = {"integer": "count", "share": "rate", "boolean": "plain"}
# Columns whose declared type does not tell how they read.
_BY_NAME = dict.fromkeys(("performance_year", "calendar_year"), "plain") | {
    **dict.fromkeys(("hcc_score", "demographic_score", "proration_factor", "tolerance"), "factor"),
    **dict.fromkeys(("figures_compared", "figures_agreeing"), "count"),
}
_BY_UNIT = {
    **dict.fromkeys(("dollars", "per_capita"), "dollars"),
    **dict.fromkeys(("person_years", "points"), "number"),
    **{unit: unit for unit in ("rate", "factor", "count")},
}
_BY_FIGURE = {"quality_score": "rate"} | {
    **dict.fromkeys(("amount", "prior_savings_adjustment", "historical_benchmark"), "dollars")
}
_OF_UNIT = c("unit").replace_strict(_BY_UNIT, default=None)
_OF_FIGURE = c("figure").replace_strict(_BY_FIGURE, default="word")
# Text columns that hold figures, with the style of each row.
_MIXED = {
    "worksheet": {"value": _OF_UNIT.fill_null("word")},
    "cms_comparison": dict.fromkeys(("ours", "published"), pl.coalesce(_OF_UNIT, _OF_FIGURE)),
}


def write_workbook(tables: Mapping[str, pl.DataFrame], path: Path, about: Mapping[str, str]) -> None:
    names = [
        *_FIRST,
        *sorted(set(tables) - {*_FIRST, "worksheet"}),
        "worksheet",
    ]
    described = [
        (sheet, output_table(name).description) for name in names for sheet in _table(name, tables[name])
    ]
    if (audited := audits(tables["cms_comparison"])).height:
        columns = _columns("cms_comparison", audited)
        described.insert(1, (Sheet("audit", audited, columns, 2), _AUDIT))
    if tables["determinations"].height <= _MOST_TABS:
        described += _worksheets(tables["determinations"], tables["worksheet"])
    write_xlsx([_contents(described, about), *(sheet for sheet, _ in described)], _STYLES, path)


def _contents(described: list[tuple[Sheet, str]], about: Mapping[str, str]) -> Sheet:
    made_by = f"mssp-ledger {about['product_version']}, rules {about['rules_version']}."
    rows = [
        ("about", None, f"Computed by {made_by} This is not CMS's determination."),
        *((sheet.name, sheet.frame.height, description) for sheet, description in described),
    ]
    frame = pl.DataFrame(rows, {"sheet": pl.String, "rows": pl.Int64, "holds": pl.String}, orient="row")
    layout = (("sheet", 26, "text"), ("rows", 11, "count"), ("holds", 150, "text"))
    return Sheet(
        "about", frame, [Column(name, width, [c(name)], pl.lit(style)) for name, width, style in layout]
    )


def _table(name: str, frame: pl.DataFrame) -> Iterator[Sheet]:
    """A table too long for one sheet goes on to `name 2`, and so on."""
    columns = _columns(name, frame)
    for number, start in enumerate(range(0, max(frame.height, 1), MAX_ROWS), 1):
        yield Sheet(name if number == 1 else f"{name} {number}", frame.slice(start, MAX_ROWS), columns, 2)


def _worksheets(determinations: pl.DataFrame, worksheet: pl.DataFrame) -> Iterator[tuple[Sheet, str]]:
    steps = worksheet.partition_by(KEY, as_dict=True, include_key=False)
    columns = _columns("worksheet", worksheet.drop(KEY))
    for number, row in enumerate(determinations.sort(KEY).iter_rows(named=True), 1):
        name = statement_name(row)
        if len(name) > _NAME_LENGTH or not re.fullmatch("[A-Z0-9-]+", name):
            name = f"determination {number}"
        description = f"The worksheet of {row['aco_id']} for the period from {row['period_start']}."
        yield Sheet(name, steps[tuple(row[column] for column in KEY)], columns), description


def _columns(table: str, frame: pl.DataFrame) -> list[Column]:
    kinds = {column.name: column.kind for column in output_table(table).columns}
    sample = frame.gather_every(frame.height // _SAMPLE + 1)
    lengths = sample.select(pl.all().cast(pl.String).str.len_chars().max().fill_null(0)).row(0, named=True)
    columns = []
    for name in frame.columns:
        style = _BY_NAME.get(name) or _BY_KIND.get(kinds[name], kinds[name])
        # Room for the filter's button beside a header, and for a figure's sign and separators.
        width = min(max(len(name) + 4, lengths[name] + 2, 19 if style == "dollars" else 0), _WIDEST)
        if (mixed := _MIXED.get(table, {}).get(name)) is not None:
            figure = pl.when(mixed != "word").then(c(name).cast(pl.Float64, strict=False))
            columns.append(Column(name, 22, [figure, c(name)], mixed))
        else:
            columns.append(Column(name, width, [c(name)], pl.lit(style)))
    return columns
