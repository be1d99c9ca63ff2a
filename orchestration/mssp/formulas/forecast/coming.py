"""The years after an ACO's last: their savings from history alone, and the first of them as input to determine."""

import polars as pl

from mssp.formulas.determination.determination import determine
from mssp.formulas.determination.savings import SPENDING, measure_savings
from mssp.formulas.forecast.facts import CARRIED
from mssp.formulas.forecast.history import from_history, known_rates
from mssp.formulas.forecast.terms import defaults, percent
from mssp.formulas.sheets.arithmetic import holds
from mssp.formulas.sheets.citations import BASIC
from mssp.formulas.sheets.rules import Tables
from mssp.formulas.years.agreements import resolve_agreements, with_agreement
from mssp.formulas.years.shape import tracks_open
from mssp.formulas.years.years import resolve_years
from mssp.schemas.financial import AGREEMENTS, PERFORMANCE_YEARS

c = pl.col
_YEAR = c("performance_year")
# An agreement of five years, and the year that follows it.
_YEARS_AHEAD = 6
# The nearest terms that an ACO can take once its own track is closed to it.
_SUCCESSORS = {"1": "B", "1+": "E", "2": "E", "3": "ENHANCED", "A": "C", "B": "C"}


def years_ahead(settled: pl.DataFrame, agreements: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Each ACO's years after its last known one, at its last size. An agreement that ends is taken to be renewed."""
    known = known_rates(settled)
    targets = (
        known.group_by("aco_id", maintain_order=True)
        .agg(_YEAR.last(), c("beneficiaries").last())
        .join(
            pl.DataFrame({"years_ahead": range(1, _YEARS_AHEAD + 1)}),
            how="cross",
            maintain_order="left_right",
        )
        .with_columns(_YEAR + c("years_ahead"), fit_year=_YEAR + 1)
        .with_columns(period_start=pl.date(_YEAR, 1, 1))
        .pipe(
            with_agreement,
            agreements.select("aco_id", "agreement_start", "agreement_end", "termination_date"),
            "period_start",
        )
        .with_columns(is_renewed=holds(c("agreement_end") < c("period_start")))
        .with_columns(
            agreement_start=pl.when("is_renewed")
            .then(pl.date(_YEAR.filter("is_renewed").min().over("aco_id"), 1, 1))
            .otherwise("agreement_start")
        )
    )
    growth = (1 + c("default_spending_growth")) ** c("years_ahead")
    return (
        from_history(targets, known, tables)
        .select(
            "aco_id",
            "performance_year",
            "period_start",
            "years_ahead",
            "agreement_start",
            "is_renewed",
            has_left=holds(c("termination_date") < c("period_start")),
            savings_rate="history_rate",
            savings_rate_sd="history_sd",
            total_benchmark=c("last_total_benchmark") * growth,
            total_expenditure=c("last_total_benchmark") * growth * (1 - c("history_rate")),
            person_years="last_person_years",
            assigned_beneficiaries=c("last_beneficiaries").round().cast(pl.Int64),
        )
        .sort("aco_id", "performance_year")
    )


def with_terms(coming: pl.DataFrame, settled: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Rows of `years_ahead`, with the track, election, quality and revenue of the ACO's last year, and `caveats`."""
    last = (
        settled.sort("period_start")
        .group_by("aco_id")
        .agg(c("aco_name", *CARRIED).drop_nulls().last(), last_track=c("track").last())
    )
    rows = coming.join(last, on="aco_id", maintain_order="left")
    choices = [
        (start, day, track, track if track in open_tracks else _SUCCESSORS.get(track, track))
        for (start, day), group in rows.group_by("agreement_start", "period_start")
        for open_tracks in [tracks_open(tables, start, day)]
        for track in group["last_track"].unique()
    ]
    on = ["agreement_start", "period_start", "last_track"]
    chosen = pl.DataFrame(
        choices, {name: rows.schema[name] for name in on} | {"track": pl.String}, orient="row"
    )
    default = defaults(tables)
    rows = rows.join(chosen, on=on, how="left", maintain_order="left").with_columns(
        quality_score=pl.coalesce("quality_score", default["quality_score"]),
        quality_standard=pl.coalesce("quality_standard", pl.lit("met")),
    )
    two_sided = ~c("track").is_in(["1", "A", "B"])
    sentences = (
        pl.format("The ACO is taken to stay, in track {}, at its last size.", "track"),
        pl.when("is_renewed").then(pl.lit("Its agreement ends first, and is taken to be renewed.")),
        pl.format(
            "The benchmark is the last one, grown by {} a year.", percent(pl.lit(default["spending_growth"]))
        ),
        pl.format(
            "Quality is put at {}, with the standard taken as {}.",
            percent(c("quality_score")),
            "quality_standard",
        ),
        pl.when(two_sided & c("msr_election").is_null()).then(
            pl.lit("The MSR is taken to be the variable one.")
        ),
        pl.when(two_sided & c("track").is_in(BASIC) & c("participant_revenue").is_null()).then(
            pl.lit("No revenue is given, so the revenue-based limit on losses is not applied.")
        ),
        pl.when(c("track").is_in(BASIC) & c("low_revenue").is_null()).then(
            pl.lit("The ACO is taken not to have low revenue.")
        ),
    )
    return rows.with_columns(caveats=pl.concat_str(sentences, separator=" ", ignore_nulls=True)).with_columns(
        msr_election=pl.coalesce("msr_election", pl.lit("variable")),
        low_revenue=holds(c("low_revenue")),
        # Revenue as large as the benchmark never sets the lower limit.
        participant_revenue=pl.coalesce("participant_revenue", "total_benchmark"),
    )


def as_input(coming: pl.DataFrame, tables: Tables) -> dict[str, pl.DataFrame]:
    """The rules, with these rows of `with_terms` as the only years to determine."""
    agreements = coming.select(
        "aco_id", "aco_name", "msr_election", start_date="agreement_start", entry=pl.lit("initial")
    )
    own = {name: table.clear() for name, table in tables.items() if "aco_id" in table.columns}
    return {
        **tables,
        **own,
        "agreements": AGREEMENTS.conform(agreements),
        "performance_years": PERFORMANCE_YEARS.conform(coming),
    }


def determine_totals(tables: Tables, settled: pl.DataFrame) -> pl.DataFrame:
    """The years of `as_input`, determined. They have their totals, so no earlier stage need run."""
    years = resolve_years(resolve_agreements(tables), tables).table
    unknown = (SPENDING.reads | {"benchmark_before_guardrail", "two_way_benchmark"}) - set(years.columns)
    frame = years.with_columns(
        *(pl.lit(None, settled.schema[name]).alias(name) for name in sorted(unknown)),
        quality_score="supplied_quality_score",
        quality_standard="supplied_quality_standard",
    )
    return determine(measure_savings(frame, tables).table, tables).table
