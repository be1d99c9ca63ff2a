"""What each of the three years before an agreement counts for: 425.658(b)."""

import polars as pl

from mssp.formulas.sheets.arithmetic import choose, holds, lesser, ratio
from mssp.formulas.sheets.notes import Assumption, Caveat, Problem
from mssp.formulas.sheets.steps import Sheet, Step

c = pl.col
_STATED = c("stated_savings").is_not_null()
_PERSON_YEARS = pl.coalesce("stated_person_years", "earlier_person_years")
# The guardrail's benchmark can soften a loss, but never makes savings (425.652(b)(5)(ii)).
_OURS = choose(c("earlier_guarded"), lesser(c("earlier_savings"), 0.0), c("earlier_savings"))
_SAVED = ~_STATED & (c("counted_per_capita") > 0)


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
            "(total benchmark - total expenditure) / person-years, as that year was determined; "
            "at most zero under the guardrail",
            ratio(pl.coalesce("stated_savings", _OURS), _PERSON_YEARS),
            when=c("was_reconciled"),
            origin=choose(_STATED, "supplied", "computed"),
        ),
        Step(
            "counted_per_capita",
            "per_capita",
            "425.658(b)(1)(i)-(ii)",
            "generated_per_capita; zero if not reconciled, or for savings in a year of noncompliance",
            choose(
                ~c("was_reconciled") | ((c("generated_per_capita") > 0) & holds(~c("earlier_compliant"))),
                0.0,
                c("generated_per_capita"),
            ),
        ),
        Step(
            "reconciled_person_years",
            "person_years",
            "425.658(b)(3)(ii)",
            "person-years as reconciled",
            choose(c("was_reconciled"), _PERSON_YEARS, 0.0),
        ),
        Step(
            "benchmark_person_years",
            "person_years",
            "425.658(b)(3)(ii)",
            "person-years of the same year as a benchmark year, if it was reconciled",
            choose(
                c("was_reconciled"),
                pl.coalesce(
                    "year_person_years", "stand_in_person_years", pl.when("no_population").then(_PERSON_YEARS)
                ),
                0.0,
            ),
        ),
    ),
    (
        Problem(
            c("source_aco_id").is_null() & c("counted_per_capita").is_null(),
            pl.format(
                "{}: a re-entering ACO needs predecessor_aco_id, or participant lists that show one",
                "agreement_place",
            ),
        ),
        Problem(
            c("was_reconciled").is_null(),
            _about_year(
                "for which performance_years has no row. "
                "If CMS did not reconcile it, add one with reconciled false"
            ),
        ),
        Problem(
            c("was_reconciled") & c("generated_per_capita").is_null(),
            pl.coalesce(
                pl.when(_STATED).then(
                    _about_year("for which benchmark_years has no reconciled_person_years")
                ),
                _about_year("which cannot be computed: {}", "earlier_first_problem"),
                pl.when(c("earlier_savings").is_null()).then(
                    _about_year("for which benchmark_years has no reconciled_savings")
                ),
                _about_year("for which performance_years has no person_years"),
            ),
        ),
        Problem(
            (c("stated_person_years") == 0) & (c("stated_savings") != 0),
            _about_year("for which benchmark_years has savings but no reconciled person-years"),
        ),
        Assumption(
            "prior_year_cut_short",
            _SAVED & c("earlier_left_early"),
            _about_year("in full, though the ACO left during that year and was not paid for it."),
            value="counted in full",
            supply="performance_years.compliant or reconciled, for that year",
        ),
        Assumption(
            "prior_year_compliant",
            _SAVED & c("earlier_standing_unknown"),
            _about_year("which is taken to have met the quality standard."),
            value="compliant",
            supply="performance_years.quality_standard or compliant, for that year",
        ),
        Caveat(
            ~c("earlier_provisional")
            & c("earlier_assumed").is_null()
            & c("earlier_compliant")
            & ((c("stated_savings") - _OURS).abs() > 1),
            _about_year("as benchmark_years states it, which differs from that year's own determination."),
        ),
    ),
    item="prior_year",
    shown=c("counted_per_capita").is_not_null(),
    takes={
        "prior_savings.prior_years": "earlier_assumed earlier_compliant earlier_first_problem "
        "earlier_guarded earlier_left_early earlier_person_years earlier_provisional earlier_savings "
        "earlier_standing_unknown no_population prior_year source_aco_id stand_in_person_years "
        "stated_person_years stated_savings was_reconciled year_person_years",
        "years.agreements": "agreement_place",
    },
)

NOT_FOLLOWED = Assumption(
    "benchmark_before_revision",
    c("from_results") & c("earlier_revised"),
    _about_year("which was revised. This year's total_benchmark is supplied, so it does not follow."),
    value="CMS's published benchmark",
    supply="performance_years.total_benchmark",
)
