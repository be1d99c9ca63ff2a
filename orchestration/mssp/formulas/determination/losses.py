"""Shared losses, and their limit: 425.606(f) and (g), and their like."""

import polars as pl

from mssp.formulas.determination.paragraphs import LIMIT, LOSS_RATE
from mssp.formulas.determination.payment import BY_CMS, ENDS_EARLY, FAILED, LEFT_MID_YEAR
from mssp.formulas.determination.savings import TWO_SIDED
from mssp.formulas.sheets.arithmetic import bounded, choose, holds, lesser, ratio, reaches
from mssp.formulas.sheets.citations import by_track
from mssp.formulas.sheets.notes import Assumption
from mssp.formulas.sheets.steps import Sheet, Step, rule
from mssp.formulas.years.agreements import MID_2019
from mssp.formulas.years.years import ENDS_THIS_YEAR, needs_cell

c = pl.col

OWES = holds(c("reaches_mlr"))
_LEAVES_LATE = c("termination_date").dt.month() > c("prorated_loss_after_month")
_PRORATED = c("prorated_loss_after_month").is_not_null() & (
    BY_CMS | ((c("period_start") != MID_2019) & _LEAVES_LATE)
)
# 425.221(b)(2): an early termination can cancel losses, and then nothing is needed to size them.
LIABLE = OWES & (~ENDS_EARLY | _PRORATED)
SCORE_SETS_LOSS_RATE = c("min_loss_rate") < c("max_loss_rate")
_TRACK2 = c("track") == "2"
_LIMIT_BINDS_EARLY = (c("track_year") < 3) & (c("loss_limit") < c("shared_losses"))
_REVENUE = c("participant_revenue")
# Under Track 1+ only some ACOs have the revenue limit, and giving revenue says that this one does.
_REVENUE_LIMITED = c("revenue_limit_rate").is_not_null() & (
    (c("track") != "1+") | pl.coalesce("revenue_limited", _REVENUE.is_not_null())
)
_REVENUE_UNPUBLISHED = c("from_results") & _REVENUE.is_null()
_MONTHS, _SHARE = c("disaster_months"), c("disaster_beneficiary_share")
_EMERGENCY = pl.when(c("nationwide_disaster") == 1).then("nationwide_disaster_months")
# The COVID-19 emergency reached everyone. It fills a blank cell that the other cell does not contradict.
DISASTER_MONTHS = pl.coalesce(_MONTHS, pl.when(_SHARE.is_null() | (_SHARE == 1)).then(_EMERGENCY))
DISASTER_SHARE = pl.coalesce(_SHARE, pl.when(DISASTER_MONTHS == _EMERGENCY).then(1.0))
# Whatever the losses come to, none is owed.
WAIVED = c("supplied_disaster_relief").is_null() & holds(
    pl.coalesce(
        "supplied_disaster_relief_share", DISASTER_MONTHS / c("disaster_year_months") * DISASTER_SHARE
    )
    >= 1
)
_SIZED = LIABLE & ~WAIVED
_YEAR_OF_AGREEMENT = c("performance_year") - c("first_track2_year") + 1
_COUNTED = _SIZED & _TRACK2 & c("supplied_track_year").is_null()


def _track2_rate(year: pl.Expr) -> pl.Expr:
    return choose(
        year == 1,
        c("track2_limit_year_1"),
        choose(year == 2, c("track2_limit_year_2"), c("track2_limit_year_3")),
    )


def _limited_in(year: pl.Expr) -> pl.Expr:
    return lesser(c("shared_losses"), _track2_rate(year) * c("total_benchmark"))


# These are sized in dollars owed, so the last sheet raises them.
_OWED_SHARE = ratio(-c("amount"), c("limited_losses"))
OF_TRACK_YEAR = (
    Assumption(
        "track_year",
        _COUNTED & c("track2_history_unknown") & _LIMIT_BINDS_EARLY,
        "The limit on losses assumes that the ACO entered Track 2 with this renewal. Give track_year.",
        value=c("track_year"),
        supply="performance_years.track_year",
        effect=(_limited_in(pl.lit(3)) - c("limited_losses")) * _OWED_SHARE,
    ),
    Assumption(
        "track_year",
        _COUNTED & c("left_track2"),
        "The limit on losses counts the ACO's years in Track 2 before it left. CMS may count afresh.",
        value=c("track_year"),
        supply="performance_years.track_year",
        effect=(c("limited_losses") - _limited_in(_YEAR_OF_AGREEMENT)) * _OWED_SHARE,
    ),
)

LOSSES = Sheet(
    "Determination",
    71,
    "determination",
    (
        Step(
            "reaches_mlr",
            "flag",
            by_track("(b)(3)", basic="(b)(4)"),
            "savings_rate is at or below the MLR",
            (c("savings") < 0) & reaches(-c("savings_rate"), c("minimum_savings_rate")),
            when=TWO_SIDED,
        ),
        Step(
            "loss_rate",
            "rate",
            LOSS_RATE,
            "fixed, or 1 - max_sharing_rate x quality_score within the track's bounds; "
            "the highest if the standard was failed",
            choose(
                ~SCORE_SETS_LOSS_RATE | FAILED,
                c("max_loss_rate"),
                bounded(
                    1 - c("max_sharing_rate") * c("quality_score"), c("min_loss_rate"), c("max_loss_rate")
                ),
            ),
            when=TWO_SIDED,
        ),
        Step(
            "shared_losses",
            "dollars",
            LOSS_RATE,
            "-savings x loss_rate",
            -c("savings") * c("loss_rate"),
            when=OWES,
        ),
        Step(
            "track_year",
            "count",
            "425.606(g)",
            "performance years under the ACO's Track 2 agreements, this one included",
            c("earlier_track2_years") + _YEAR_OF_AGREEMENT,
            when=_TRACK2,
            suppliable=True,
        ),
        Step(
            "benchmark_limit_rate",
            "rate",
            LIMIT,
            "of the benchmark; for Track 2, by track_year",
            pl.coalesce("benchmark_limit_rate", pl.when(_TRACK2).then(_track2_rate(c("track_year")))),
            when=OWES,
            origin=choose(
                pl.any_horizontal(
                    c("track_origin") == "supplied",
                    _TRACK2
                    & (
                        pl.any_horizontal(
                            c(f"track2_limit_year_{year}_origin") == "supplied" for year in (1, 2, 3)
                        )
                    ),
                ),
                "supplied",
                "rule",
            ),
            seed="track",
        ),
        rule(
            "revenue_limit_rate",
            "rate",
            LIMIT,
            "of participants' revenue",
            seed="track",
            when=OWES & _REVENUE_LIMITED,
        ),
        Step(
            "participant_revenue",
            "dollars",
            LIMIT,
            "Parts A and B revenue",
            _REVENUE,
            when=_REVENUE_LIMITED,
            origin="supplied",
        ),
        Step(
            "loss_limit",
            "dollars",
            LIMIT,
            "benchmark_limit_rate x total_benchmark, or revenue_limit_rate x participant_revenue if less",
            choose(
                _REVENUE_LIMITED & ~_REVENUE_UNPUBLISHED,
                lesser(c("benchmark_limit_rate") * c("total_benchmark"), c("revenue_limit_rate") * _REVENUE),
                c("benchmark_limit_rate") * c("total_benchmark"),
            ),
        ),
        Step(
            "limited_losses",
            "dollars",
            LIMIT,
            "the lesser of shared_losses and loss_limit",
            lesser(c("shared_losses"), c("loss_limit")),
        ),
    ),
    (
        needs_cell(
            _SIZED & SCORE_SETS_LOSS_RATE,
            "quality_standard",
            "for the loss rate, or the quality data behind it",
        ),
        needs_cell(_SIZED & SCORE_SETS_LOSS_RATE & ~holds(FAILED), "quality_score", "for the loss rate"),
        needs_cell(
            _SIZED & _REVENUE_LIMITED & ~c("from_results"), "participant_revenue", "for the limit on losses"
        ),
        Assumption(
            "participant_revenue",
            _SIZED & _REVENUE_LIMITED & _REVENUE_UNPUBLISHED,
            "Revenue is unpublished, so the revenue-based limit on losses is not applied.",
            value="too large to limit losses",
            supply="performance_years.participant_revenue",
        ),
        Assumption(
            "revenue_limit",
            _SIZED & (c("track") == "1+") & _REVENUE.is_null() & c("revenue_limited").is_null(),
            "Some Track 1+ ACOs have a lower, revenue-based limit on losses, and this one is taken to have none.",
            value="none",
            supply="performance_years.has_revenue_limit, or participant_revenue",
        ),
        Assumption(
            "termination_date",
            _SIZED & LEFT_MID_YEAR & ~ENDS_THIS_YEAR,
            "The date of termination is unpublished, so losses are not prorated.",
            value="the year's end",
            supply="agreements.termination_date",
        ),
    ),
    takes={
        "agreements": "terminated_by termination_date",
        "parameters": "disaster_year_months nationwide_disaster nationwide_disaster_months "
        "prorated_loss_after_month track2_limit_year_1 track2_limit_year_1_origin track2_limit_year_2 "
        "track2_limit_year_2_origin track2_limit_year_3 track2_limit_year_3_origin",
        "performance_years": "disaster_beneficiary_share disaster_months participant_revenue "
        "supplied_disaster_relief_share track",
        "results_facts": "left_mid_year",
        "tracks": "benchmark_limit_rate max_loss_rate min_loss_rate revenue_limit_rate",
        "determination.payment": "max_sharing_rate",
        "determination.savings": "minimum_savings_rate savings savings_rate total_benchmark",
        "quality.mips_score": "quality_score",
        "quality.mips_standard": "quality_standard",
        "years.years": "earlier_track2_years first_track2_year from_results period_end revenue_limited "
        "supplied_disaster_relief year_place",
    },
)
