"""Inputs for the quality formulas: small ones by hand, the worked example and CMS's results files."""

import re
from datetime import date

import polars as pl

from mssp.formulas.quality import score_quality
from mssp.formulas.sheets.notes import IS_ASSUMPTION, KEY_SCHEMA
from mssp.readers.cms.results.quality import is_quality_column, quality_tables
from mssp.readers.seeds import read_rules, seed_tables
from mssp.schemas import quality

YEARS_SCHEMA = KEY_SCHEMA | {
    "track": pl.String,
    "agreement_start": pl.Date,
    "entry": pl.String,
    "reconciled": pl.Boolean,
    "supplied_quality_score": pl.Float64,
    "supplied_quality_standard": pl.String,
    "disaster_beneficiary_share": pl.Float64,
    "quality_disaster_share": pl.Float64,
    "entity_in_disaster_area": pl.Boolean,
    "from_results": pl.Boolean,
}


# From 2020 to 2023 every ACO had the disaster's floor, unless its input says otherwise.
UNAFFECTED = {"entity_in_disaster_area": False, "quality_disaster_share": 0.0}


def year(performance_year, **facts):
    """A row of `years`: by default, a renewal that began that January."""
    start = date(performance_year, 1, 1)
    return {
        "aco_id": "A1",
        "performance_year": performance_year,
        "period_start": start,
        "track": "2",
        "agreement_start": start,
        "entry": "renewal",
        "reconciled": True,
        "from_results": False,
    } | facts


def tables(**given):
    """Every quality table and seed, with the given rows or frames in them."""

    def typed(table):
        rows = given.get(table.name, [])
        if isinstance(rows, pl.DataFrame):
            return table.conform(rows)
        origin = {"source_file": f"{table.name}.csv"}
        return table.frame(origin | {"source_row": number} | row for number, row in enumerate(rows, 2))

    overrides = {name: typed(table) for name, table in seed_tables().items() if name in given}
    if "rule_sets" in given:
        overrides["rule_sets"] = pl.DataFrame({"name": given["rule_sets"]})
    return read_rules(overrides) | {table.name: typed(table) for table in quality.TABLES}


def score(*years, **given):
    return score_quality(pl.DataFrame(list(years), schema=YEARS_SCHEMA), tables(**given))


def outcome(result):
    """The score and the standard of the last ACO-year."""
    return result.scores.table.select("quality_score", "quality_standard").row(-1)


def small_set(performance_year, **changes):
    """A user's set of one measure in each domain, A to D, with `changes` to measure A."""
    common = {"year": performance_year, "scored_from_aco_year": 2, "max_points": 2, "lower_is_better": False}
    rows = [common | {"measure": m, "domain": d} for m, d in zip("ABCD", quality.DOMAINS, strict=True)]
    return [rows[0] | changes, *rows[1:]]


def cut_points(performance_year, measure, rates=range(30, 100, 10)):
    cuts = {f"p{percentile}": rate for percentile, rate in zip(range(30, 100, 10), rates, strict=True)}
    return {"year": performance_year, "measure": measure} | cuts


def small_rules(performance_year, **changes):
    """The small set with flat percentages."""
    return {
        "quality_measure_set": small_set(performance_year, **changes),
        "quality_cut_points": [cut_points(performance_year, measure) for measure in "ABCD"],
    }


def row(performance_year, measure, rate, **cells):
    return {"aco_id": "A1", "performance_year": performance_year, "measure": measure, "rate": rate} | cells


def small_rows(performance_year, rate, **cells):
    """Measure A at this rate, and B to D at full points."""
    return [row(performance_year, "A", rate, **cells), *(row(performance_year, m, 95) for m in "BCD")]


def full_rows(performance_year, cells=None):
    """Every measure of the shipped set at its best, but for `cells`, which is keyed by measure."""
    measures = read_rules()["quality_measure_set"].filter(year=performance_year)
    return [
        row(performance_year, measure, 0 if lower_is_better else 100) | (cells or {}).get(measure, {})
        for measure, lower_is_better in measures.select("measure", "lower_is_better").rows()
    ]


def measure_of(result, measure):
    """The published row of a measure, in the last ACO-year."""
    return result.measures.filter(measure=measure).row(-1, named=True)


def messages(result, kind):
    return result.scores.notes.filter(pl.col("kind") == kind)["message"].to_list()


def assumptions(result, aco_id="A1"):
    """Each one's name, with the change in the score that is at stake."""
    listed = result.scores.notes.filter(IS_ASSUMPTION, aco_id=aco_id)
    return dict(listed.select("assumption", "quality_score_change").rows())


def _completed(years):
    filled = years.with_columns(period_start=pl.date("performance_year", 1, 1), reconciled=True)
    return pl.concat([pl.DataFrame(schema=YEARS_SCHEMA), filled], how="diagonal_relaxed").select(
        *YEARS_SCHEMA
    )


def example(folder):
    """The years and tables of an input folder in which each ACO has one agreement."""
    agreements = pl.read_csv(folder / "agreements.csv", try_parse_dates=True)
    years = pl.read_csv(folder / "performance_years.csv").join(agreements, on="aco_id")
    measures = pl.read_csv(folder / "quality_measures.csv", schema_overrides={"measure": pl.String})
    years = years.with_columns(agreement_start="start_date", from_results=False)
    return _completed(years), tables(quality_measures=measures)


def cms_results(path, performance_year):
    """The years and tables of one of CMS's results files from 2016 on."""

    def number(name):
        return pl.col(name).str.strip_chars(" %").cast(pl.Float64, strict=False)

    text = pl.read_csv(path, infer_schema=False, encoding="utf8-lossy")
    text = text.rename(lambda name: re.sub(r"\W", "_", name.lower()))
    text = text.with_columns(**{name: None for name in ("disaffqual", "met_altqps") if name not in text})
    start = pl.col("current_start_date").str.extract_groups(r"(\d+)/\d+/(\d+)").struct
    rows = text.select(
        *(number(name) for name in text.columns if is_quality_column(name)),
        aco_id="aco_id" if "aco_id" in text else "aco_num",
        performance_year=pl.lit(performance_year, pl.Int64),
        period_start=date(performance_year, 1, 1),
        source_file=pl.lit(path.name),
        source_row=pl.int_range(2, pl.len() + 2),
        agreement_start=pl.date(start[1].cast(int) % 2000 + 2000, start[0].cast(int), 1),
        entry=pl.col("agree_type").str.to_lowercase(),
        supplied_quality_score=number("qualscore") / (100 if performance_year >= 2019 else 1),
        supplied_quality_standard=pl.when(pl.col("met_qps") == "1")
        .then(pl.lit("met"))
        .when(pl.col("met_altqps") == "1")
        .then(pl.lit("alternative"))
        .otherwise(pl.lit("failed")),
        entity_in_disaster_area=pl.col("disaffqual") == "1",
        from_results=True,
    )
    return _completed(rows), tables(**quality_tables(rows))


def mips_case(performance_year, rates, facts=None, last_year=None, **about):
    """An ACO-year for `score_cases`. `rates` maps "measure type" to a rate, or to its row's cells."""
    return performance_year, rates, facts, last_year, about


def rate_rows(aco_id, performance_year, rates):
    return [
        dict(zip(("measure", "collection_type"), name.split(), strict=False))
        | {"aco_id": aco_id, "performance_year": performance_year}
        | (cells if isinstance(cells, dict) else {"rate": cells})
        for name, cells in rates.items()
        if cells is not None
    ]


def score_cases(cases, **given):
    """Every case at once, each as the ACO of its name, which is far quicker than one at a time."""
    years, rates, reporting = [], [], []
    for name, (number, own, facts, last_year, about) in cases.items():
        years.append(year(number, aco_id=name, **UNAFFECTED | about))
        rates += rate_rows(name, number, own) + rate_rows(name, number - 1, last_year or {})
        if facts is not None:
            reporting.append({"aco_id": name, "performance_year": number} | facts)
    return score(*years, quality_rates=rates, quality_reporting=reporting, **given)
