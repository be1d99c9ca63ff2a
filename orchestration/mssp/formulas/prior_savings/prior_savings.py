"""The prior savings adjustment: 425.658."""

import polars as pl

from mssp.formulas.benchmark.historical_benchmark import ERA_2024
from mssp.formulas.expenditures.populations import needs
from mssp.formulas.prior_savings.prior_years import BY3_PUBLISHED, HAS_HISTORY
from mssp.formulas.sheets.arithmetic import choose, lesser, ratio, total, weighted_mean
from mssp.formulas.sheets.rules import Tables, with_parameters
from mssp.formulas.sheets.steps import Note, Result, Sheet, Step, combine, notes_on, rule
from mssp.schemas.common import BENCHMARK_YEARS, KEY

c = pl.col


def _about_year(text: str, *values: str) -> pl.Expr:
    return pl.format("Prior savings use {} {}, " + text, "source_aco_id", "prior_year", *values)


YEARS = Sheet(
    "Prior savings",
    30,
    "prior_savings",
    (
        Step(
            "source_aco_id",
            "text",
            "425.658(b)(1)(iii)",
            "the ACO, or a re-entering ACO's predecessor",
            c("source_aco_id"),
        ),
        Step(
            "was_reconciled",
            "flag",
            "425.658(b)(1)(i)",
            "whether CMS reconciled the year",
            c("was_reconciled"),
        ),
        Step(
            "generated_per_capita",
            "per_capita",
            "425.658(b)(1)",
            "(total benchmark - total expenditure) / person-years, as that year was determined",
            ratio(c("earlier_savings"), c("earlier_person_years")),
            when=c("was_reconciled"),
        ),
        Step(
            "counted_per_capita",
            "per_capita",
            "425.658(b)(1)(i)-(ii)",
            "generated_per_capita; zero if not reconciled, or for savings in a year of noncompliance",
            choose(
                ~c("was_reconciled") | ((c("generated_per_capita") > 0) & ~c("earlier_compliant")),
                0.0,
                c("generated_per_capita"),
            ),
        ),
        Step(
            "reconciled_person_years",
            "person_years",
            "425.658(b)(3)(ii)",
            "person-years as reconciled",
            choose(c("was_reconciled"), c("earlier_person_years"), 0.0),
        ),
        Step(
            "benchmark_person_years",
            "person_years",
            "425.658(b)(3)(ii)",
            "person-years of the same year as a benchmark year, if it was reconciled",
            choose(c("was_reconciled"), pl.coalesce("year_person_years", "stand_in_person_years"), 0.0),
        ),
    ),
    (
        Note(
            "problem",
            c("source_aco_id").is_null(),
            pl.format(
                "{}: a re-entering ACO needs predecessor_aco_id, or participant lists that show one",
                "agreement_place",
            ),
        ),
        Note(
            "problem",
            c("was_reconciled").is_null(),
            _about_year(
                "for which performance_years has no row. "
                "If CMS did not reconcile it, add one with reconciled false"
            ),
        ),
        Note(
            "problem",
            c("was_reconciled") & c("generated_per_capita").is_null(),
            pl.coalesce(
                _about_year("which cannot be computed: {}", "earlier_first_problem"),
                _about_year("for which performance_years has no person_years"),
            ),
        ),
        Note("provisional", c("earlier_provisional"), _about_year("which is provisional.")),
        Note(
            "caveat", c("earlier_terminated"), _about_year("in full, though the agreement ended that year.")
        ),
        Note(
            "estimate",
            c("was_reconciled") & c("year_person_years").is_null() & c("from_results"),
            "Prior savings are prorated on BY3's published person-years, since the rest are unpublished.",
        ),
    ),
    item="prior_year",
    shown=c("counted_per_capita").is_not_null(),
)

_UNMOVED = Note(
    "estimate",
    c("from_results") & c("earlier_revised"),
    _about_year("which was revised. This year's total_benchmark is supplied, so it does not follow."),
)

_ELIGIBLE = c("average_per_capita_savings") > 0
_UNCAPPED = c("from_results") & c("prior_savings_cap").is_null()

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
            c("prior_savings_cap_share") * weighted_mean(c("by3_national_per_capita"), BY3_PUBLISHED),
        ),
        Step(
            "prior_savings_adjustment",
            "per_capita",
            "425.658(c)(1), 425.603(b)(2)",
            "the lesser of prior_savings_before_cap and the cap; zero if not eligible",
            pl.when(ERA_2024).then(
                choose(
                    HAS_HISTORY & _ELIGIBLE,
                    choose(
                        _UNCAPPED,
                        c("prior_savings_before_cap"),
                        lesser(c("prior_savings_before_cap"), c("prior_savings_cap")),
                    ),
                    0.0,
                )
            ),
            when=c("method").is_in(["425.652", "425.603(b)"]),
            suppliable=True,
        ),
    ),
    (
        Note(
            "problem",
            (c("method") == "425.603(b)") & c("prior_savings_adjustment").is_null(),
            pl.format(
                "{}: a 2016 renewal needs prior_savings_adjustment from CMS's benchmark report, even if 0",
                "year_place",
            ),
        ),
        *(
            needs(year, "person_years", _ELIGIBLE & c(f"{year.lower()}_reconciled") & ~c("from_results"))
            for year in BENCHMARK_YEARS
        ),
        Note(
            "estimate",
            _ELIGIBLE & _UNCAPPED,
            "Prior savings are not capped, since national spending is unpublished.",
        ),
    ),
)


def prior_savings(frame: pl.DataFrame, prior_years: pl.DataFrame, tables: Tables) -> Result:
    """Add the adjustment to a frame of ACO-years by enrollment type."""
    earlier = YEARS.run(prior_years)
    sums = earlier.table.select(
        *KEY,
        mean_counted=total(c("counted_per_capita")) / len(BENCHMARK_YEARS),
        sum_reconciled=total(c("reconciled_person_years")),
        sum_benchmark=total(c("benchmark_person_years")),
        **{
            f"{year.lower()}_reconciled": (c("was_reconciled") & (c("period") == year)).any().over(KEY)
            for year in BENCHMARK_YEARS
        },
        prior_savings_from="source_aco_id",
    ).unique(KEY)
    frame = frame.join(sums, on=KEY, how="left", maintain_order="left")
    frame = with_parameters(
        frame, tables["parameters"], "agreement_start", "prior_savings_share", "prior_savings_cap_share"
    )
    adjusted = ADJUSTMENT.run(frame)
    # Under a topic of its own, since a supplied benchmark silences the notes on prior savings.
    unmoved = Result(frame, combine(frame).worksheet, notes_on(earlier.table, "revision", [_UNMOVED]))
    return combine(adjusted.table, earlier, adjusted, unmoved)
