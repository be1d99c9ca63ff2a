"""The quality columns of a CMS results file, as rows of the quality input tables."""

import re

import polars as pl

from mssp.formulas.quality.status import FIRST_MIPS_YEAR
from mssp.schemas.common import KEY
from mssp.schemas.quality import QUALITY_MEASURES, QUALITY_RATES, QUALITY_REENTRIES, QUALITY_REPORTING
from mssp.schemas.table import PROVENANCE

_MEASURE = re.compile(r"aco_?(\d+)|(dm)_comp(?:osite)?")
_FACT = re.compile(r"report_\w+|met_incentive|met_ssp_quality_reporting\w*")
_RATE = re.compile(r"(cahps_\d+)|measure_(\d+|mcc1)|qualityid_(\d+)(?:_(\w+))?")
_COLLECTION_TYPES = {
    None: "web_interface",
    "wi": "web_interface",
    "ecqm": "ecqm",
    "mipscqm": "mips_cqm",
    "medicarecqm": "medicare_cqm",
    "medicareecqm": "medicare_ecqm",
    # 2021's file has one column for both, and a flag that tells them apart.
    "ecqm_cqm": "mips_cqm",
}
_AGREEMENT_PERIOD = "agreement_period_num"
# Published beside the diabetes composite, which is what is scored.
_COMPOSITE_PARTS = ("27", "41")
# In the Web Interface every year. An ACO with a rate for none of them did not report.
_WEB_INTERFACE = ("13", "14", "18", "19", "20")


def is_quality_column(name: str) -> bool:
    return name == _AGREEMENT_PERIOD or any(pattern.fullmatch(name) for pattern in (_MEASURE, _FACT, _RATE))


def _measures(rows: pl.DataFrame) -> pl.DataFrame:
    matches = filter(None, map(_MEASURE.fullmatch, rows.columns))
    columns = {(match[1] or match[2]).upper(): match[0] for match in matches}
    if "DM" in columns:
        columns = {measure: name for measure, name in columns.items() if measure not in _COMPOSITE_PARTS}
    if not columns:
        return QUALITY_MEASURES.frame()
    has_rate = pl.col("rate").is_not_null()
    # A blank is otherwise a measure that was waived, or that had no eligible patient.
    reported = has_rate | (has_rate & pl.col("measure").is_in(_WEB_INTERFACE)).any().over(KEY)
    rates = {measure: pl.col(name).cast(pl.Float64) for measure, name in columns.items()}
    return QUALITY_MEASURES.conform(
        rows.select(*KEY, *PROVENANCE, **rates)
        .unpivot(index=[*KEY, *PROVENANCE], variable_name="measure", value_name="rate")
        .with_columns(reported=reported)
    )


def _rates(rows: pl.DataFrame) -> pl.DataFrame:
    columns = [
        (
            match[0],
            (match[1] or match[2] or match[3]).upper(),
            "cahps" if match[1] else "claims" if match[2] else _COLLECTION_TYPES.get(match[4]),
        )
        for match in filter(None, map(_RATE.fullmatch, rows.columns))
    ]
    if not columns:
        return QUALITY_RATES.frame()
    named = pl.DataFrame(
        columns, dict.fromkeys(("column", "measure", "collection_type"), pl.String), orient="row"
    )
    is_ecqm = pl.col("report_ecqm") == 1 if "report_ecqm" in rows else pl.lit(False)
    kind, has_rate = pl.col("collection_type"), pl.col("rate").is_not_null()
    rates = (
        rows.select(*KEY, *PROVENANCE, pl.col(named["column"]).cast(pl.Float64), is_ecqm=is_ecqm)
        .unpivot(index=[*KEY, *PROVENANCE, "is_ecqm"], variable_name="column", value_name="rate")
        .join(named.drop_nulls(), on="column", maintain_order="left")
        .with_columns(
            collection_type=pl.when(pl.col("column").str.ends_with("ecqm_cqm") & pl.col("is_ecqm"))
            .then(pl.lit("ecqm"))
            .otherwise(kind)
        )
    )
    # A blank beside other Web Interface rates was not reported. CMS's own measures are blank where excluded.
    unreported = (kind == "web_interface") & ~has_rate & has_rate.any().over(*KEY, kind)
    excluded = kind.is_in(["claims", "cahps"]) & ~has_rate
    return QUALITY_RATES.conform(
        rates.filter(has_rate | unreported | excluded).with_columns(
            data_complete=pl.when(kind.is_in(["claims", "cahps"]).not_()).then(has_rate),
            excluded=pl.when(excluded).then(pl.lit("case_minimum")),
            # The file does not say. Most of CMS's 2021 scores have the bonus for these types, and none for MIPS CQMs.
            end_to_end=pl.when(pl.col("performance_year") == FIRST_MIPS_YEAR).then(
                kind.is_in(["web_interface", "ecqm"])
            ),
        )
    )


def _reporting(rows: pl.DataFrame) -> pl.DataFrame:
    def columns(pattern: str) -> list[pl.Expr]:
        found = [pl.col(name) for name in rows.columns if re.fullmatch(pattern, name)]
        return found or [pl.lit(None, pl.Float64)]

    def flag(pattern: str) -> pl.Expr:
        return pl.any_horizontal(column == 1 for column in columns(pattern))

    def filled(pattern: str) -> pl.Expr:
        return pl.any_horizontal(column.is_not_null() for column in columns(pattern))

    web_interface, electronic = flag("report_wi"), flag(r"report_e?cqm\w*")
    collection_type = (
        pl.when(electronic & (filled("qualityid_236_ecqm") | flag("report_ecqm")))
        .then(pl.lit("ecqm"))
        .when(electronic & filled("qualityid_236_medicarecqm") & ~filled("qualityid_236_mipscqm"))
        .then(pl.lit("medicare_cqm"))
        .when(electronic)
        .then(pl.lit("mips_cqm"))
        .when(web_interface)
        .then(pl.lit("web_interface"))
        .when(~web_interface & ~electronic)
        .then(pl.lit("none"))
    )
    return QUALITY_REPORTING.conform(
        rows.select(
            *KEY,
            *PROVENANCE,
            collection_type=collection_type,
            data_complete=pl.coalesce(~flag("report_inc"), flag(r"met_ssp_quality_reporting\w*")),
            cahps_survey=pl.when(filled(r"cahps_\d+")).then(pl.lit("administered")),
            incentive_met=flag("met_incentive"),
        )
    )


def _agreement_periods(rows: pl.DataFrame) -> pl.DataFrame:
    periods = rows.rename({_AGREEMENT_PERIOD: "agreement_period"}, strict=False)
    return QUALITY_REENTRIES.conform(periods).drop_nulls("agreement_period")


def quality_tables(rows: pl.DataFrame) -> dict[str, pl.DataFrame]:
    """From one file's rows, with its columns lower-cased and parsed as numbers."""
    under_mips = pl.col("performance_year") >= FIRST_MIPS_YEAR
    return {
        QUALITY_MEASURES.name: _measures(rows.filter(~under_mips)),
        QUALITY_RATES.name: _rates(rows.filter(under_mips)),
        QUALITY_REPORTING.name: _reporting(rows.filter(under_mips)),
        QUALITY_REENTRIES.name: _agreement_periods(rows),
    }
