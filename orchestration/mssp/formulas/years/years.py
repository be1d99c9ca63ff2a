"""The ACO-years to determine: each with its agreement, its track's terms and its defaults."""

import polars as pl

from mssp.formulas.sheets.arithmetic import choose, holds, ordinarily
from mssp.formulas.sheets.notes import Assumption, Caveat, Problem, as_notes, notes_on
from mssp.formulas.sheets.rules import Tables, with_parameters, with_rule
from mssp.formulas.sheets.steps import Result, combine
from mssp.formulas.years import shape
from mssp.formulas.years.agreements import MID_2019, place, with_agreement
from mssp.formulas.years.declared import readers_assumptions
from mssp.schemas.common import KEY

# Figures that the engine can compute, and that win when performance_years gives them.
SUPPLIED = (
    "assigned_beneficiaries",
    "person_years",
    "total_benchmark",
    "total_expenditure",
    "minimum_savings_rate",
    "regional_adjustment",
    "prior_savings_adjustment",
    "guardrail",
    "quality_score",
    "quality_standard",
    "compliant",
    "disaster_relief",
    "disaster_relief_share",
    "track_year",
    "advance_outstanding",
    "prepaid_outstanding",
)
# ACOs that began in 2012 had one long first year, which CMS calls 2013.
FIRST_YEAR = 2013
_LAST_LIKELY_YEAR = 2199

c = pl.col
_JANUARY = pl.date(c("performance_year"), 1, 1)
_IS_JULY = c("period_start") == MID_2019
LONG_FIRST_YEAR = (c("performance_year") == FIRST_YEAR) & (c("agreement_start").dt.year() < FIRST_YEAR)
ENDS_THIS_YEAR = holds(c("termination_date").is_between("period_start", "period_end"))

# CMS's relief in dollars belongs to the losses that CMS published, so a revised row cannot keep it.
_AS_PUBLISHED = (
    c("supplied_total_benchmark") - c("supplied_total_expenditure") == c("published_savings")
) & pl.all_horizontal(c("disaster_months", "supplied_disaster_relief_share").is_null())
# Where all losses were waived, CMS's dollars say only that, and may be of a limit that it does not publish.
_WAIVED = holds((c("nationwide_disaster") == 1) & (c("nationwide_disaster_months") >= 12))


def _problem(when: pl.Expr, cause: str, *values: str) -> Problem:
    return Problem(when, pl.format("{}: " + cause, "year_place", *values))


def needs_cell(when: pl.Expr, column: str, purpose: str) -> Problem:
    """The problem to report when a cell of performance_years is wanted and blank."""
    return _problem(when & c(column).is_null(), f"{column} is needed {purpose}")


_NOTES = (
    _problem(c("repeated"), "a second row for the same ACO and period"),
    _problem(
        c("agreement_start").is_null(),
        "agreements has no row for {} that began by {}",
        "aco_id",
        "period_start",
    ),
    _problem(
        c("track_origin").is_null() & c("reconciled"), "track {} was not open on {}", "track", "period_start"
    ),
    _problem(
        c("performance_year") < FIRST_YEAR,
        "there was no performance year 2012; the first year of a 2012 starter is 2013",
    ),
    _problem(
        (c("period_start") != _JANUARY) & ~(_IS_JULY & (c("performance_year") == MID_2019.year)),
        "period_start must be January 1 of the year, or July 1 in 2019",
    ),
    _problem(
        _IS_JULY & ((c("agreement_start") != MID_2019) | (c("months") != 6)),
        "July to December 2019 is a year of 6 months, under an agreement that began on July 1",
    ),
    _problem(
        (c("months") != 12)
        & ~((c("months") == 6) & (c("performance_year") == MID_2019.year))
        & ~(c("months").is_in([18, 21]) & LONG_FIRST_YEAR),
        "months is {}; it is 12, or 6 in 2019, or 18 or 21 in the first year of a 2012 starter",
        "months",
    ),
    _problem(
        LONG_FIRST_YEAR
        & (c("supplied_total_benchmark").is_null() | c("supplied_total_expenditure").is_null()),
        "the long first year of a 2012 starter needs total_benchmark and total_expenditure supplied",
    ),
    Problem(
        ENDS_THIS_YEAR & c("terminated_by").is_null(),
        pl.format("{}: termination_date needs terminated_by", "agreement_place"),
    ),
    Problem(
        c("termination_date") < c("agreement_start"),
        pl.format("{}: termination_date is before start_date", "agreement_place"),
    ),
    _problem(
        c("notification_date").dt.year() > _LAST_LIKELY_YEAR,
        "notification_date is {}. Leave it blank if there has been no notice",
        "notification_date",
    ),
    Caveat(c("notification_date") < c("period_end"), "notification_date is before the year ended."),
    Assumption(
        "rules",
        c("performance_year") > c("last_year_on_file"),
        "This year is later than the rules on file. A newer rule may change the result.",
        value=pl.format("those of {}", c("last_year_on_file").cast(pl.Int64)),
        supply="overrides of the seeds, with parameters.last_year_on_file",
    ),
    Assumption(
        "termination_date",
        c("terminated_by").is_not_null()
        & c("termination_date").is_null()
        & (c("period_start") == c("period_start").max().over("aco_id", "agreement_start")),
        pl.format(
            "{}: terminated_by has no termination_date, so this year is taken to be whole.", "agreement_place"
        ),
        value="after this year",
        supply="agreements.termination_date",
    ),
    *shape.NOTES,
)


def with_period_start(frame: pl.DataFrame, agreements: pl.DataFrame) -> pl.DataFrame:
    """Fill a blank period_start: January 1, or July 1, 2019 for an ACO that began that day."""
    first = agreements.group_by("aco_id").agg(first_start=c("agreement_start").min())
    july = (c("performance_year") == MID_2019.year) & (c("first_start") == MID_2019)
    stated = pl.when(c("period_start").dt.year() >= FIRST_YEAR).then("period_start")
    return (
        frame.join(first, on="aco_id", how="left", maintain_order="left")
        .with_columns(period_start=pl.coalesce(stated, pl.when(july).then(pl.lit(MID_2019)), _JANUARY))
        .drop("first_start")
    )


def resolve_years(agreements: pl.DataFrame, tables: Tables) -> Result:
    """One row per ACO-year of performance_years, in key order."""
    facts = with_period_start(tables["results_facts"], agreements).drop("source_file", "source_row")
    july_starters = agreements.filter(c("agreement_start") == MID_2019)["aco_id"].implode()
    years = (
        with_period_start(tables["performance_years"], agreements)
        .rename({name: f"supplied_{name}" for name in SUPPLIED})
        .with_columns(year_place=place("performance_years"), repeated=pl.len().over(KEY) > 1)
        .drop("source_file", "source_row")
        .unique(KEY, keep="last")
        .join(facts.with_columns(from_results=True), on=KEY, how="left")
        .pipe(with_agreement, agreements, "period_start")
        .sort(KEY)
    )
    # 425.221(b)(3)(i): a new agreement on July 1 cuts the year that began in January to six months.
    halved = (c("performance_year") == MID_2019.year) & ~_IS_JULY & c("aco_id").is_in(july_starters)
    # An agreement of 2016 ran out on the same day.
    is_half = _IS_JULY | holds(c("agreement_end") == pl.date(c("performance_year"), 6, 30))
    months = ordinarily(c("months"), choose(is_half, 6, 12), "a year is whole unless the rules cut it")
    by3_dual_share = c("by3_dual_share").forward_fill().over("aco_id", "agreement_start")
    years = years.with_columns(
        months=pl.when(halved).then(6).otherwise(months).cast(pl.Int64),
        halved=halved,
        from_results=holds(c("from_results")),
        msr_election=pl.coalesce("msr_election", "year_msr_election"),
        reconciled=ordinarily(c("reconciled"), True, "a year is listed in order to be reconciled")
        & ~holds(c("termination_date") < c("period_start")),
        by3_dual_share=by3_dual_share,
        by3_dual_share_carried=c("by3_dual_share").is_null() & by3_dual_share.is_not_null(),
        revenue_limited=pl.coalesce("has_revenue_limit", "revenue_limited"),
    ).with_columns(
        period_end=pl.when((c("months") == 6) & ~_IS_JULY)
        .then(pl.date(c("performance_year"), 6, 30))
        .otherwise(pl.date(c("performance_year"), 12, 31))
    )
    years = with_rule(_with_track2_history(years), tables["tracks"], "track", "period_start", ["track"])
    years = with_parameters(
        shape.with_track_choice(years, tables),
        tables["parameters"],
        "period_start",
        "last_year_on_file",
        "nationwide_disaster",
        "nationwide_disaster_months",
    )
    years = years.with_columns(
        supplied_disaster_relief=pl.coalesce(
            "supplied_disaster_relief", pl.when(_AS_PUBLISHED & ~_WAIVED).then("published_relief")
        )
    )
    notes = as_notes(notes_on(years, "year", _NOTES), readers_assumptions(years, tables))
    return Result(years, combine(years).worksheet, notes)


def _with_track2_history(years: pl.DataFrame) -> pl.DataFrame:
    """The years that each agreement's ACO had spent in Track 2 before it began."""
    agreement = ("aco_id", "agreement_start")
    first = c("agreement_start").dt.year().clip(FIRST_YEAR)
    last = pl.min_horizontal(
        c("termination_date").dt.year(),
        c("next_agreement_start").dt.year() - 1,
        c("latest_agreement_end").dt.year(),
    )
    span = last - first + 1
    before = (span.cum_sum() - span).over("aco_id")
    spells = (
        years.filter(c("track") == "2")
        .unique(agreement)
        .sort(agreement)
        .select(
            *agreement,
            first_track2_year=first,
            earlier_track2_years=before,
            left_track2=first.min().over("aco_id") + before < first,
        )
    )
    return years.join(spells, on=agreement, how="left", maintain_order="left").with_columns(
        # A renewal can continue a Track 2 agreement that the input does not show.
        track2_history_unknown=(c("entry") != "initial")
        & (c("agreement_start") == c("agreement_start").min().over("aco_id"))
    )
