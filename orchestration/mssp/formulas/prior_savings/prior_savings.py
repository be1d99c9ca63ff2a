"""The prior savings adjustment: 425.658."""

from dataclasses import replace

import polars as pl

from mssp.formulas.benchmark.national import needs_national, with_projected_national
from mssp.formulas.benchmark.terms import BUILT_HERE, ERA_2024, any_type, unsupplied
from mssp.formulas.expenditures.populations import needs
from mssp.formulas.prior_savings.counted_years import NOT_FOLLOWED, YEARS
from mssp.formulas.prior_savings.prior_years import BY3_PUBLISHED, HAS_HISTORY, NO_POPULATION
from mssp.formulas.sheets.arithmetic import (
    choose,
    holds,
    lesser,
    ordinarily,
    ratio,
    total,
    weighted_mean,
)
from mssp.formulas.sheets.citations import by_method
from mssp.formulas.sheets.notes import IS_ASSUMPTION, Assumption, Problem, as_notes, notes_on
from mssp.formulas.sheets.rules import Tables, with_parameters
from mssp.formulas.sheets.steps import Result, Sheet, Step, combine, rule
from mssp.schemas.common import BENCHMARK_YEARS, KEY

c = pl.col
UNSETTLED = "Prior savings use results that are provisional"
_ELIGIBLE = c("average_per_capita_savings") > 0
# CMS's results files lack the national figure, and so does an agreement that has no benchmark report yet.
_ROUGH = c("from_results") | NO_POPULATION
_NO_MIX = NO_POPULATION & c("latest_person_years").is_null().all().over(KEY)
_LATEST_MIX = ordinarily(c("latest_person_years"), 0.0, "a blank type is too small to publish")
# Aged/non-dual is most of nearly every ACO, and the cheapest type, so its cap is the least that the cap can be.
_MIX = choose(
    _NO_MIX, c("enrollment_type") == "aged_non_dual", choose(NO_POPULATION, _LATEST_MIX, BY3_PUBLISHED)
)
_NATIONAL = pl.coalesce("by3_national_per_capita", pl.when(_ROUGH).then("by3_national_projected"))
CAP_IS_ROUGH = NO_POPULATION | (
    c("from_results") & any_type((c("cap_weight") != 0) & c("by3_national_per_capita").is_null())
)
ROUGH_CAP = pl.format(
    "The cap on prior savings is estimated from national spending in {}{}.",
    c("national_projected_from").min().over(KEY),
    pl.when(_NO_MIX).then(pl.lit(", for aged/non-dual people alone")).otherwise(pl.lit("")),
)
# An estimated cap can matter only near the adjustment.
_NEAR_CAP = c("prior_savings_before_cap") > 0.8 * c("prior_savings_cap")


def adjustment_for(average: pl.Expr) -> pl.Expr:
    """The adjustment that another average would give."""
    share = c("prior_savings_share_in_force") * c("proration_factor")
    return choose(average > 0, pl.min_horizontal(share * average, "prior_savings_cap"), 0.0)


def _as_benchmark_change(other: pl.Expr) -> pl.Expr:
    regional = c("regional_adjustment")
    change = pl.max_horizontal(other, regional) - pl.max_horizontal("prior_savings_adjustment", regional)
    return pl.when(change != 0).then(ratio(change, c("unadjusted_benchmark")))


_AT_STAKE = _as_benchmark_change(adjustment_for(c("average_per_capita_savings") + c("mean_at_stake")))


def _inherited(status: str, words: str, sized: pl.Expr) -> Assumption:
    years = c(f"{status}_years")
    return Assumption(
        f"{status}_prior_years",
        years != "",
        pl.format(words + ": {} {}.", "prior_savings_from", years),
        value=years,
        supply="performance_years.prior_savings_adjustment, or what those years' assumptions ask for",
        provisional=status == "provisional",
        benchmark_change=pl.when(sized).then(_AT_STAKE),
    )


ADJUSTMENT = Sheet(
    "Prior savings",
    31,
    "prior_savings",
    (
        Step(
            "average_per_capita_savings",
            "per_capita",
            "425.658(b)(2)",
            "counted_per_capita, averaged over the three years, zeros included",
            c("mean_counted"),
        ),
        Step("prior_savings_eligible", "flag", "425.658(b)(3)(i)", "the average is positive", _ELIGIBLE),
        Step(
            "proration_factor",
            "factor",
            "425.658(b)(3)(ii)",
            "sum of reconciled_person_years / sum of benchmark_person_years, at most 1",
            lesser(ratio(c("sum_reconciled"), c("sum_benchmark")), 1.0),
        ),
        rule("prior_savings_share", "rate", "425.658(c)(1)(i)", "of the prorated average", when=_ELIGIBLE),
        Step(
            "prior_savings_before_cap",
            "per_capita",
            "425.658(c)(1)(i)",
            "prior_savings_share x average_per_capita_savings x proration_factor",
            c("prior_savings_share") * c("average_per_capita_savings") * c("proration_factor"),
        ),
        rule(
            "prior_savings_cap_share",
            "rate",
            "425.658(c)(1)(ii)",
            "of national per capita spending",
            when=HAS_HISTORY,
        ),
        Step(
            "prior_savings_cap",
            "per_capita",
            "425.658(c)(1)(ii)",
            "prior_savings_cap_share x BY3 national per capita, weighted by BY3 person-years",
            c("prior_savings_cap_share") * weighted_mean(_NATIONAL, c("cap_weight")),
        ),
        Step(
            "prior_savings_adjustment",
            "per_capita",
            by_method(None, "", "", "425.658(c)(1)", renewal_2016="(b)(2)"),
            "the lesser of prior_savings_before_cap and the cap; zero if not eligible",
            pl.when(ERA_2024).then(
                choose(
                    HAS_HISTORY & _ELIGIBLE,
                    lesser(c("prior_savings_before_cap"), c("prior_savings_cap")),
                    0.0,
                )
            ),
            when=c("method").is_in(["425.652", "425.603(b)"]),
            suppliable=True,
        ),
    ),
    (
        Problem(
            (c("method") == "425.603(b)") & c("prior_savings_adjustment").is_null(),
            pl.format(
                "{}: a 2016 renewal needs prior_savings_adjustment from CMS's benchmark report, even if 0",
                "year_place",
            ),
        ),
        *(
            needs(year, "person_years", _ELIGIBLE & c(f"{year.lower()}_unsized") & ~_ROUGH)
            for year in BENCHMARK_YEARS
        ),
        *needs_national("BY3", _ELIGIBLE & ~_ROUGH & (c("cap_weight") != 0)),
        _inherited("provisional", UNSETTLED, pl.lit(True)),
        _inherited("estimated", "Prior savings use results that are estimates", c("provisional_years") == ""),
        Assumption(
            "guardrail_year",
            _ELIGIBLE & (c("guarded_years") != ""),
            pl.format(
                "Prior savings count {} against the guardrail's benchmark, as a loss or as zero. "
                "The regulation does not say whether CMS does.",
                "guarded_years",
            ),
            value=c("guarded_years"),
            supply="benchmark_years.reconciled_savings",
        ),
        Assumption(
            "proration",
            _ELIGIBLE & _ROUGH & c("any_unsized"),
            choose(
                NO_POPULATION,
                "Proration is assumed to be 1, since there is no participant list for the new agreement yet.",
                "Prior savings are prorated on BY3's published person-years, since the rest are unpublished.",
            ),
            value=c("proration_factor").round(4),
            supply="benchmark_years.person_years",
        ),
        Assumption(
            "prior_savings_cap",
            CAP_IS_ROUGH & _NEAR_CAP,
            ROUGH_CAP,
            value=c("prior_savings_cap").round(2),
            supply="national.per_capita_expenditure and populations.person_years, for BY3",
        ),
    ),
    takes={
        "agreements": "entry",
        "benchmark_methods": "method",
        "parameters": "prior_savings_cap_share prior_savings_share",
        "benchmark.historical_benchmark": "latest_person_years unadjusted_benchmark",
        "benchmark.national": "by3_national_projected by3_national_seed national_projected_from",
        "benchmark.regional_adjustment": "regional_adjustment",
        "expenditures.populations": "by3_national_per_capita",
        "expenditures.sheet": "by1_per_capita_expenditure by1_person_years by2_per_capita_expenditure "
        "by2_person_years by3_per_capita_expenditure by3_person_years",
        "prior_savings.prior_savings": "any_unsized by1_unsized by2_unsized by3_unsized cap_weight "
        "estimated_years guarded_years mean_at_stake mean_counted prior_savings_from "
        "prior_savings_share_in_force provisional_years sum_benchmark sum_reconciled",
        "years.periods": "by1_calendar_year by2_calendar_year by3_calendar_year",
        "years.years": "from_results year_place",
    },
)


def _without_idle(earlier: Result, adjusted: pl.DataFrame) -> Result:
    """A year's standing could only lower the adjustment, so it is no assumption where there is none to lower."""
    none = adjusted.filter(c("prior_savings_adjustment") == 0).select(pl.struct(KEY)).to_series().implode()
    of_standing = holds(c("assumption").is_in(["prior_year_compliant", "prior_year_cut_short"]))
    return replace(earlier, notes=earlier.notes.filter(~(of_standing & pl.struct(KEY).is_in(none))))


def prior_savings(frame: pl.DataFrame, prior_years: pl.DataFrame, tables: Tables) -> Result:
    """Add the adjustment to a frame of ACO-years by enrollment type."""
    earlier = YEARS.run(prior_years)
    frame = with_parameters(
        frame.join(_summed(earlier.table), on=KEY, how="left", maintain_order="left"),
        tables["parameters"],
        "agreement_start",
        "prior_savings_share",
        "prior_savings_cap_share",
    ).with_columns(prior_savings_share_in_force="prior_savings_share", cap_weight=_MIX.cast(pl.Float64))
    adjusted = ADJUSTMENT.run(with_projected_national(frame, tables))
    result = combine(adjusted.table, _without_idle(earlier, adjusted.table), adjusted)
    # The published adjustment keeps its own caveats, even where the determination does not use it.
    about = result.notes.group_by(KEY).agg(
        prior_savings_caveats=c("message").unique().sort(), prior_savings_is_estimate=IS_ASSUMPTION.any()
    )
    table = adjusted.table.join(about, on=KEY, how="left", maintain_order="left").with_columns(
        ordinarily(c("prior_savings_caveats"), pl.lit([], pl.List(pl.String)), "there is nothing to say"),
        prior_savings_is_estimate=holds(c("prior_savings_is_estimate"))
        & unsupplied("prior_savings_adjustment"),
    )
    used = result.notes.join(table.filter(BUILT_HERE), on=KEY, how="semi", maintain_order="left")
    # Under a topic of its own, since a supplied benchmark silences the notes on prior savings.
    return replace(
        result, table=table, notes=as_notes(used, notes_on(earlier.table, "revision", [NOT_FOLLOWED]))
    )


def _summed(years: pl.DataFrame) -> pl.DataFrame:
    """The three years' figures, as one row for each ACO-year."""
    unsized = c("was_reconciled") & c("year_person_years").is_null()
    ours = c("was_reconciled") & c("stated_savings").is_null()
    named = pl.format("{} ({})", "prior_year", "earlier_assumed")
    at_stake = pl.when(ours).then(ratio(c("earlier_savings_at_stake"), c("earlier_person_years")))

    def listed(year: pl.Expr, when: pl.Expr) -> pl.Expr:
        return year.cast(pl.String).filter(ours & when).str.join(", ").over(KEY)

    return years.select(
        *KEY,
        mean_counted=total(c("counted_per_capita")) / len(BENCHMARK_YEARS),
        mean_at_stake=at_stake.sum().over(KEY) / len(BENCHMARK_YEARS),
        sum_reconciled=total(c("reconciled_person_years")),
        sum_benchmark=total(c("benchmark_person_years")),
        **{
            f"{year.lower()}_unsized": (unsized & (c("period") == year)).any().over(KEY)
            for year in BENCHMARK_YEARS
        },
        any_unsized=unsized.any().over(KEY),
        provisional_years=listed(c("prior_year"), c("earlier_provisional")),
        estimated_years=listed(named, ~c("earlier_provisional") & c("earlier_assumed").is_not_null()),
        guarded_years=listed(c("prior_year"), c("earlier_guarded")),
        prior_savings_from="source_aco_id",
    ).unique(KEY)
