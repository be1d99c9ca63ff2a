"""The three years behind a prior savings adjustment: whose they are, and what is known of each."""

import polars as pl

from mssp.formulas.benchmark.terms import ERA_2024
from mssp.formulas.sheets.arithmetic import holds, ordinarily, total
from mssp.formulas.sheets.rules import Tables
from mssp.formulas.years.agreements import with_agreement
from mssp.schemas.common import BENCHMARK_YEARS, KEY

c = pl.col
# 425.658(a): only a renewing or re-entering ACO has prior savings.
HAS_HISTORY = holds(ERA_2024 & (c("entry") != "initial"))
# Nothing is known of the benchmark years' population, as before there is a participant list.
NO_POPULATION = c("by3_person_years").is_null().all().over(KEY)
BY3_PUBLISHED = (
    pl.when(c("from_results") & ~NO_POPULATION)
    .then(ordinarily(c("by3_person_years"), 0.0, "a suppressed cell holds at most ten people"))
    .otherwise("by3_person_years")
)
_EARLIER = ("source_aco_id", "prior_year")


def prior_years(
    frame: pl.DataFrame, history: pl.DataFrame, years: pl.DataFrame, agreements: pl.DataFrame, tables: Tables
) -> pl.DataFrame:
    """Three rows for each ACO-year that has a history. `history` holds the years settled so far."""
    rows = _earlier_years(frame.filter(HAS_HISTORY), agreements)
    reconciled = _reconciled(rows.select(_EARLIER).unique(), years, agreements, tables["results_facts"])
    outcomes = history.select(
        pl.exclude(KEY).name.prefix("earlier_"), source_aco_id="aco_id", prior_year="performance_year"
    )
    rows = rows.join(reconciled, on=_EARLIER, how="left").join(
        outcomes.unique(_EARLIER), on=_EARLIER, how="left"
    )
    # CMS's file lists every ACO that it reconciled. A user's own year needs a row for each under an agreement.
    absent = c("unlisted") & (c("from_results") | ~c("under_agreement"))
    stated = pl.coalesce(c("stated_person_years") > 0, pl.when(c("stated_savings") != 0).then(True))
    return rows.with_columns(
        was_reconciled=pl.coalesce(stated, "was_reconciled", pl.when(absent).then(False))
    ).sort(*KEY, "prior_year")


def _earlier_years(frame: pl.DataFrame, agreements: pl.DataFrame) -> pl.DataFrame:
    """The years before each agreement, and whose results they take."""
    first_starts = agreements.group_by("aco_id").agg(first_start=c("agreement_start").min())
    new_entity = (c("entry") == "re-entering") & (c("agreement_start") == c("first_start"))
    source = pl.coalesce("predecessor_aco_id", pl.when(~new_entity).then("aco_id"))
    frame = frame.join(first_starts, on="aco_id", how="left", maintain_order="left")
    return pl.concat(
        frame.select(
            *KEY,
            "agreement_place",
            "from_results",
            source_aco_id=source,
            period=pl.lit(year),
            prior_year=f"{year.lower()}_calendar_year",
            year_person_years=pl.coalesce(
                f"{year.lower()}_stated_person_years", total(c(f"{year.lower()}_person_years"))
            ),
            stand_in_person_years=pl.when("from_results").then(total(BY3_PUBLISHED)),
            no_population=NO_POPULATION,
            stated_savings=f"{year.lower()}_stated_reconciled_savings",
            stated_person_years=f"{year.lower()}_stated_reconciled_person_years",
        ).unique(KEY)
        for year in BENCHMARK_YEARS
    )


def _reconciled(
    wanted: pl.DataFrame, years: pl.DataFrame, agreements: pl.DataFrame, published: pl.DataFrame
) -> pl.DataFrame:
    """Whether each year was reconciled: null where the input does not say, since absence is not zero."""
    begins = (c("entry") == "initial") | c("predecessor_aco_id").is_not_null()
    joined = agreements.group_by("aco_id").agg(
        joined=pl.when(begins.sort_by("agreement_start").first()).then(c("agreement_start").min().dt.year())
    )
    rows = (
        wanted.select(aco_id="source_aco_id", performance_year="prior_year")
        .with_columns(year_end=pl.date(c("performance_year"), 12, 31))
        .pipe(with_agreement, agreements.select("aco_id", "agreement_start", "termination_date"), "year_end")
        .join(joined, on="aco_id", how="left")
        .join(
            years.select("aco_id", "performance_year", "reconciled"),
            on=["aco_id", "performance_year"],
            how="left",
        )
    )
    outside = (c("performance_year") < c("joined")) | (
        c("performance_year") > c("termination_date").dt.year()
    )
    unlisted = c("performance_year").is_in(published["performance_year"].unique().implode()) & c(
        "aco_id"
    ).is_in(published["aco_id"].unique().implode())
    return rows.select(
        source_aco_id="aco_id",
        prior_year="performance_year",
        was_reconciled=pl.coalesce("reconciled", pl.when(outside).then(False)),
        unlisted=unlisted,
        under_agreement=c("agreement_start").is_not_null(),
    ).unique(_EARLIER)


def years_linked_to(year: int, years: pl.DataFrame) -> set[int]:
    """A year, those that its prior savings need, and those that it affects, through any number of renewals."""
    start = c("agreement_start").dt.year()
    uses = years.filter(HAS_HISTORY).select(
        "performance_year", earlier=pl.int_ranges(start - len(BENCHMARK_YEARS), start)
    )
    links = set(uses.explode("earlier").rows())
    needed, affected = {year}, {year}
    for later, earlier in sorted(links, reverse=True):
        if later in needed:
            needed.add(earlier)
    for later, earlier in sorted(links):
        if earlier in affected:
            affected.add(later)
    return needed | affected
