"""What 425.658 would give each ACO if it renewed, for each start that is open to it.

Each start is laid out as a year of a new agreement, and goes through the same sheets as a real one.
"""

import polars as pl

from mssp.formulas.benchmark.adjustment import PARAMETERS, population_adjustment
from mssp.formulas.prior_savings.history import HISTORY_SCHEMA, history_of, history_without_agreement
from mssp.formulas.prior_savings.prior_savings import (
    CAP_IS_ROUGH,
    ROUGH_CAP,
    UNSETTLED,
    adjustment_for,
    prior_savings,
)
from mssp.formulas.prior_savings.prior_years import prior_years
from mssp.formulas.sheets.arithmetic import choose, holds
from mssp.formulas.sheets.rules import Tables, with_parameters
from mssp.formulas.years.shape import with_agreement_end
from mssp.schemas.common import BENCHMARK_YEARS, KEY

c = pl.col
# The further savings per person-year whose worth is shown.
STEP = 100.0
_YEAR = c("performance_year")
_ACO_YEAR = ["aco_id", "performance_year"]
_START = ["aco_id", "agreement_start"]
# What belongs to one agreement, and so is unknown for the next.
_OF_THE_AGREEMENT = (
    r"^by\d_(stated_.*|person_years|national_per_capita|national_seed)$",
    "supplied_prior_savings_adjustment",
    "predecessor_aco_id",
)
# What is taken to stay as it last was.
_HELD = ("regional_adjustment", "lis_dual_share", "max_sharing_rate", "person_years")


def renewals(
    settled: pl.DataFrame,
    notes: pl.DataFrame,
    historical: pl.DataFrame,
    projections: pl.DataFrame,
    years: pl.DataFrame,
    agreements: pl.DataFrame,
    tables: Tables,
) -> pl.DataFrame:
    """One row per ACO and start. `notes` are the settlement's, and `projections` stand in for years to come."""
    settled = settled.drop_nulls("agreement_start")
    history = pl.concat([history_without_agreement(years), history_of(settled, notes)])
    frame = _as_new_agreements(_starts(history, years, agreements, tables), historical)
    earlier = prior_years(frame, _with_forecasts(history, projections), years, agreements, tables)
    is_forecast = holds(c("earlier_provisional")) & c("stated_savings").is_null()
    earlier = earlier.with_columns(
        was_reconciled=pl.coalesce("was_reconciled", pl.when(is_forecast).then(True))
    )
    forecasts = earlier.group_by(KEY).agg(
        forecast_years=c("prior_year").filter(is_forecast & c("was_reconciled"))
    )
    held = settled.sort(KEY).group_by("aco_id").agg(c(_HELD).drop_nulls().last())
    rows = (
        prior_savings(frame, earlier, tables)
        .table.with_columns(rough_cap=pl.when(CAP_IS_ROUGH).then(ROUGH_CAP))
        .unique(KEY, keep="first")
        .rename({name: f"own_{name}" for name in ("regional_adjustment", "lis_dual_share")})
        .drop(_HELD, strict=False)
        .join(forecasts, on=KEY)
        .join(held, on="aco_id")
        .with_columns(
            regional_is_held=c("own_regional_adjustment").is_null(),
            regional_adjustment=pl.coalesce("own_regional_adjustment", "regional_adjustment"),
            lis_dual_share=pl.coalesce("own_lis_dual_share", "lis_dual_share"),
        )
    )
    return _published(_with_worth(rows, tables)).sort(_START)


def _starts(
    history: pl.DataFrame, years: pl.DataFrame, agreements: pl.DataFrame, tables: Tables
) -> pl.DataFrame:
    """Each year from the one after the ACO's latest result to the one after its agreement ends."""
    is_result = c("savings").is_not_null() & ~c("provisional")
    results = history.group_by("aco_id").agg(
        latest=_YEAR.filter(is_result).max(), first=_YEAR.min(), last_open=_YEAR.filter("provisional").max()
    )
    listed = years.group_by("aco_id").agg(
        last_row=_YEAR.max(), published=c("from_results").sort_by(_YEAR).last()
    )
    # CMS's file lists every ACO that it reconciled, so one that a later file lacks has left.
    has_left = c("published") & (
        c("last_row") < pl.lit(tables["results_facts"]["performance_year"].max(), pl.Int64)
    )
    ends = pl.min_horizontal(c("termination_date", "agreement_end")).dt.year()
    last_year = pl.max_horizontal("last_row", pl.when(~holds(has_left)).then(ends))
    rule_began = tables["benchmark_methods"].filter(method="425.652")["effective_from"].dt.year().min()
    return (
        agreements.sort(_START)
        .unique("aco_id", keep="last")
        .select("aco_id", "termination_date", "agreement_end")
        .join(results, on="aco_id")
        .join(listed, on="aco_id")
        .select(
            "aco_id",
            now=pl.coalesce(pl.max_horizontal(c("latest") + 1, "last_open"), "first"),
            start_year=pl.int_ranges(
                pl.max_horizontal(pl.coalesce("latest", "first") + 1, pl.lit(rule_began)), last_year + 2
            ),
        )
        .explode("start_year")
        .drop_nulls("start_year")
    )


def _as_new_agreements(starts: pl.DataFrame, historical: pl.DataFrame) -> pl.DataFrame:
    """Four rows for each start: those of its agreement if the input has it, or else the latest year's, cleared."""
    begun = historical.filter(
        c("entry") != "initial", c("period_start") == c("period_start").min().over(_START)
    ).join(
        starts,
        left_on=["aco_id", c("agreement_start").dt.year().cast(pl.Int64)],
        right_on=["aco_id", "start_year"],
        coalesce=False,
    )
    begun = begun.drop("aco_id_right")
    start = c("start_year")
    coming = (
        historical.filter(c("period_start") == c("period_start").max().over("aco_id"))
        .join(starts.join(begun, on=["aco_id", "start_year"], how="anti"), on="aco_id")
        .with_columns(
            *(
                pl.when(False).then(c(name)).name.keep()
                for name in (*_OF_THE_AGREEMENT, "regional_adjustment")
            ),
            *(
                (start - len(BENCHMARK_YEARS) + place).alias(f"{year.lower()}_calendar_year")
                for place, year in enumerate(BENCHMARK_YEARS)
            ),
            agreement_start=pl.date(start, 1, 1),
            method=pl.lit("425.652"),
            entry=pl.lit("renewal"),
        )
    )
    return (
        pl.concat([begun, coming], how="diagonal_relaxed")
        .with_columns(performance_year=start, period_start="agreement_start")
        .sort(*KEY, "enrollment_type")
    )


def _with_forecasts(history: pl.DataFrame, projections: pl.DataFrame) -> pl.DataFrame:
    """A forecast takes the place of each year that has no savings yet."""
    forecasts = projections.join(history.drop_nulls("savings"), on=_ACO_YEAR, how="anti").select(
        *KEY,
        "person_years",
        savings=c("savings_rate") * c("total_benchmark"),
        compliant=True,
        guarded=False,
        provisional=True,
    )
    rows = [history.join(forecasts, on=_ACO_YEAR, how="anti"), forecasts]
    return pl.concat(rows, how="diagonal_relaxed").cast(pl.Schema(HISTORY_SCHEMA))


def _with_worth(rows: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """What a further STEP per person-year, saved in the year `now`, adds to the applied adjustment."""
    rows = with_parameters(
        rows, tables["parameters"], "agreement_start", *PARAMETERS, "payment_sequestration"
    )
    rows = with_agreement_end(rows.drop("agreement_end", "latest_agreement_end"), tables).with_columns(
        counts_now=c("forecast_years").list.contains(c("now")),
        raised=adjustment_for(c("average_per_capita_savings") + STEP / len(BENCHMARK_YEARS)),
    )

    def applied(prior: pl.Expr) -> pl.Expr:
        """425.652(a)(8)(ii). An adjustment that is not known takes no part."""
        higher = pl.max_horizontal(prior, "regional_adjustment")
        national = c("prior_savings_cap") / c("prior_savings_cap_share")
        return pl.max_horizontal(
            higher, population_adjustment(c("health_equity_scaler_share") * national - higher)
        )

    known = c("computed_prior_savings_adjustment")
    rows = rows.with_columns(before=applied(known), after=applied(c("raised")))
    gain = pl.when(known.is_not_null()).then(choose(c("counts_now"), c("after") - c("before"), 0.0))
    length = c("agreement_end").dt.year() - c("start_year") + 1
    return rows.with_columns(adjustment_per_100=gain, benchmark_per_100=gain * c("person_years") * length)


def _published(rows: pl.DataFrame) -> pl.DataFrame:
    regional, is_nothing = c("regional_adjustment"), c("adjustment_per_100") <= 0
    why_nothing = (
        pl.when(c("forecast_years").list.len() == 0)
        .then(pl.lit("Its three years are settled."))
        .when(~c("counts_now"))
        .then(pl.format("{} is not one of the years that count.", "now"))
        .when(c("raised") == 0)
        .then(pl.lit("The three years would still average a loss."))
        .when(c("computed_prior_savings_adjustment") >= c("prior_savings_cap"))
        .then(pl.lit("The adjustment is at its cap."))
        .when(regional >= c("raised"))
        .then(pl.lit("The regional adjustment is higher."))
        .otherwise(pl.lit("The population adjustment is higher."))
    )
    about_regional = pl.when(c("counts_now") & c("regional_is_held")).then(
        choose(
            regional.is_null(),
            "The regional adjustment is not known, and a higher one would be applied instead.",
            "The regional adjustment is taken to stay as it last was.",
        )
    )
    # One sentence for every start, since years_forecast says how many.
    own = c("prior_savings_caveats").list.eval(
        pl.element().str.replace(f"^{UNSETTLED}.*", "Years that are not settled are forecasts.")
    )
    caveats = pl.concat_list(own, "rough_cap", about_regional).list.drop_nulls()
    sentences = caveats.list.unique(maintain_order=True).list.eval(
        pl.element().str.replace(r"([^.])$", "${1}.")
    )
    return rows.select(
        *_START,
        "average_per_capita_savings",
        "proration_factor",
        "regional_adjustment",
        "adjustment_per_100",
        "benchmark_per_100",
        cap="prior_savings_cap",
        adjustment="prior_savings_adjustment",
        years_forecast=c("forecast_years").list.len(),
        saved_in="now",
        payment_per_100=c("benchmark_per_100") * c("max_sharing_rate") * (1 - c("payment_sequestration")),
        why_nothing=pl.when(is_nothing).then(why_nothing),
        caveats=sentences.list.join(" ").replace("", None),
    )
