"""Each stage's working columns, shaped as the published tables. Rounding is left to the output."""

import re
from collections.abc import Collection, Sequence

import polars as pl

from mssp.formulas.benchmark.terms import ERA_2024
from mssp.formulas.determination.payment import GUARDED
from mssp.formulas.sheets.arithmetic import holds
from mssp.formulas.sheets.rules import Tables
from mssp.schemas.claim_store import NATIONAL
from mssp.schemas.common import ENROLLMENT_TYPES, KEY

c = pl.col
_LISTED = 6
_ACO_YEAR = pl.format("{} {}", "aco_id", "performance_year")
_LACK = re.compile(
    rf"(?P<table>\w+) has no (?P<what>\w+) for (?P<when>\d{{4}}|\w+ \(\d{{4}}\))"
    rf"(?:, (?P<type>{'|'.join(ENROLLMENT_TYPES)}))?(?P<advice>(?:[,.] .*)?)"
)
_ABOUT_AN_ACO = (
    "populations",
    "national",
    "benchmark_steps",
    "benchmark_years",
    "forecast_assumptions",
    "quality_measures",
    "quality_rates",
    "quality_reporting",
)


def expenditures(populations: pl.DataFrame) -> pl.DataFrame:
    origin = (
        pl.when(c("supplied_per_capita_expenditure").is_null())
        .then(pl.lit("computed"))
        .otherwise(pl.lit("supplied"))
    )
    known = c("person_years").is_not_null() | c("per_capita_expenditure").is_not_null()
    return populations.filter(known).with_columns(origin=origin)


def historical_benchmarks(by_type: pl.DataFrame) -> pl.DataFrame:
    return by_type.drop_nulls("unadjusted_benchmark")


def benchmarks(settled: pl.DataFrame) -> pl.DataFrame:
    return settled.with_columns(guardrail=pl.when(ERA_2024).then(GUARDED))


def prior_savings(settled: pl.DataFrame) -> pl.DataFrame:
    return settled.filter(ERA_2024).with_columns(
        source_aco_id="prior_savings_from",
        cap="prior_savings_cap",
        adjustment="prior_savings_adjustment",
        is_estimate=holds(c("prior_savings_is_estimate")),
        caveats=_joined("prior_savings_caveats"),
    )


def determinations(settled: pl.DataFrame) -> pl.DataFrame:
    return settled.drop_nulls("amount").with_columns(caveats=_joined("caveats"))


def undetermined(settled: pl.DataFrame) -> pl.DataFrame:
    failed = settled.filter(c("amount").is_null(), ~c("history_only"))
    return failed.select(*KEY, cause="problems").explode("cause")


def worksheet(*stages: pl.LazyFrame) -> pl.DataFrame:
    return (
        pl.concat(stages)
        .sort(*KEY, "position")
        .with_columns(line=pl.int_range(1, pl.len() + 1).over(KEY))
        .collect()
    )


def _joined(sentences: str) -> pl.Expr:
    text = c(sentences).list.eval(pl.element().str.replace(r"([^.])$", "${1}.")).list.join(" ")
    return pl.when(text != "").then(text)


def causes(undetermined: pl.DataFrame) -> list[str]:
    """One message per cause, with the ACO-years that it stops. What one table lacks is asked for once."""
    rows = undetermined.select("cause", which=_ACO_YEAR).rows()
    grouped: dict[str, list[tuple[str, str]]] = {}
    for cause, which in rows:
        lack = _LACK.fullmatch(cause)
        grouped.setdefault(lack["table"] if lack else cause, []).append((cause, which))
    return [
        f"{_asked_once(list(dict.fromkeys(cause for cause, _ in group))).rstrip('.')}. "
        f"It stops {_listed(list(dict.fromkeys(which for _, which in group)))}."
        for group in grouped.values()
    ]


def _asked_once(causes: Sequence[str]) -> str:
    """Several lacks of one table as one sentence, without their enrollment types where all four lack alike."""
    lacks = [lack for cause in causes if (lack := _LACK.fullmatch(cause))]
    if len(lacks) < 2:
        return causes[0]
    types: dict[tuple[str, str], set[str]] = {}
    for lack in lacks:
        types.setdefault((lack["what"], lack["when"]), set()).add(lack["type"])
    periods: dict[str, list[str]] = {}
    for (what, when), kinds in types.items():
        some = [kind for kind in ENROLLMENT_TYPES if kind in kinds]
        is_all = len(some) in (0, len(ENROLLMENT_TYPES))
        periods.setdefault(what, []).append(when if is_all else f"{when}, {'/'.join(some)}")
    wanted = "; no ".join(f"{what} for {_in_words(when)}" for what, when in periods.items())
    advice = dict.fromkeys(lack["advice"] for lack in lacks)
    return f"{lacks[0]['table']} has no {wanted}{''.join(advice)}"


def _in_words(names: Sequence[str]) -> str:
    *most, last = sorted(names)
    return f"{', '.join(most)} or {last}" if most else last


def left_out(
    years: pl.DataFrame, settled: pl.DataFrame, tables: Tables, listed_acos: Collection[str]
) -> list[str]:
    """Warnings about input that leads to no determination, as a mistyped identifier would."""
    known = set(years["aco_id"])
    strays = {name: set(tables[name]["aco_id"].drop_nulls()) - known for name in _ABOUT_AN_ACO}
    strays["assignment lists"] = set(listed_acos) - known - {NATIONAL}
    warnings = [
        f"{name}: performance_years has no row for {_listed(sorted(acos))}, so nothing here about them is used."
        for name, acos in strays.items()
        if acos
    ]
    for rows, why in (
        (years.filter(c("termination_date") < c("period_start")), "the agreement had ended"),
        (settled.filter("history_only"), "bare totals serve prior savings, but a determination needs more"),
    ):
        if rows.height:
            warnings.append(
                f"Not determined, since {why}: {_listed(rows.select(_ACO_YEAR).to_series().to_list())}."
            )
    return warnings


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _LISTED:,} more" if len(names) > _LISTED else ""
    return ", ".join(names[:_LISTED]) + more


def provisional_warnings(settled: pl.DataFrame) -> list[str]:
    """Why each provisional determination is not final."""
    rows = settled.filter(status="provisional").select(_ACO_YEAR, _joined("caveats").alias("caveats"))
    return [f"{year} is provisional. {caveats}" for year, caveats in rows.rows()]


def readiness(settled: pl.DataFrame) -> pl.DataFrame:
    """Whether each part of each ACO-year is supplied, computed, forecast or missing."""

    def source(figure: str) -> pl.Expr:
        supplied = pl.when(c(f"supplied_{figure}").is_not_null()).then(pl.lit("supplied"))
        is_known = holds(c("quality_given")) & (figure == "quality_score")
        forecast = pl.when(holds(c("is_open")) & c(figure).is_not_null() & ~is_known).then(pl.lit("forecast"))
        return pl.coalesce(
            supplied,
            forecast,
            pl.when(c(figure).is_not_null()).then(pl.lit("computed")),
            pl.lit("missing"),
        )

    stopped = pl.when("history_only").then(pl.lit("history only")).otherwise(pl.lit("not possible"))
    return settled.select(
        *KEY,
        "months",
        spending=source("total_expenditure"),
        benchmark=source("total_benchmark"),
        quality=source("quality_score"),
        determination=pl.when(c("amount").is_null()).then(stopped).otherwise("status"),
    )
