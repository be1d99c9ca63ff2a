"""Shared losses, their limit and disaster relief: 425.606(f), (g) and (i), and their like."""

import polars as pl

from mssp.formulas.determination.payment import BY_CMS, ENDS_EARLY, FAILED, LEFT_MID_YEAR
from mssp.formulas.determination.savings import TWO_SIDED
from mssp.formulas.sheets.arithmetic import bounded, choose, greater, lesser, ratio, reaches
from mssp.formulas.sheets.citations import by_track
from mssp.formulas.sheets.steps import Note, Sheet, Step, rule
from mssp.formulas.years.agreements import MID_2019
from mssp.formulas.years.years import ENDS_THIS_YEAR, needs_cell

c = pl.col
_LOSS_RATE = by_track("(f)", basic="(d)(1)")
_LIMIT = by_track("(g)", basic="(d)(1)")
_DISASTER = by_track("(i)", basic="(f)")

OWES = c("reaches_mlr").fill_null(False)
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
    (c("track") != "1+") | _REVENUE.is_not_null() | c("revenue_limited").fill_null(False)
)
_REVENUE_UNPUBLISHED = c("from_results") & _REVENUE.is_null()
_MONTHS, _SHARE = c("disaster_months"), c("disaster_beneficiary_share")
_NO_DISASTER_GIVEN = _MONTHS.is_null() & _SHARE.is_null()
_NO_RELIEF = c("disaster_year_months").is_null() | _NO_DISASTER_GIVEN | (_MONTHS == 0) | (_SHARE == 0)
_RELIEF_SUPPLIED = (
    c("supplied_disaster_relief").is_not_null() | c("supplied_disaster_relief_share").is_not_null()
)
_RELIEF_OPEN = LIABLE & _NO_RELIEF.is_null() & ~_RELIEF_SUPPLIED
_RELIEF_UNSTATED = LIABLE & _NO_DISASTER_GIVEN & ~_RELIEF_SUPPLIED
# CMS publishes whole dollars, so full relief can seem to leave a few cents.
_WHOLLY_RELIEVED = (c("supplied_disaster_relief") > 0).fill_null(False) & (
    c("limited_losses") - c("disaster_relief") < 1
)
# Relief in dollars belongs to one amount of losses. What carries over to another is its share of them.
RELIEF_SHARE = pl.coalesce(
    lesser(ratio(c("supplied_disaster_relief"), c("limited_losses")), 1.0), "supplied_disaster_relief_share"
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
            _LOSS_RATE,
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
            _LOSS_RATE,
            "-savings x loss_rate",
            -c("savings") * c("loss_rate"),
            when=OWES,
        ),
        Step(
            "track_year",
            "count",
            "425.606(g)",
            "years since the ACO's first Track 2 agreement began",
            c("performance_year") - c("first_track2_year") + 1,
            when=_TRACK2,
            suppliable=True,
        ),
        Step(
            "benchmark_limit_rate",
            "rate",
            _LIMIT,
            "of the benchmark; for Track 2, by track_year",
            pl.when(~_TRACK2)
            .then("benchmark_limit_rate")
            .when(c("track_year") == 1)
            .then("track2_limit_year_1")
            .when(c("track_year") == 2)
            .then("track2_limit_year_2")
            .when(c("track_year") >= 3)
            .then("track2_limit_year_3"),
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
            _LIMIT,
            "of participants' revenue",
            seed="track",
            when=OWES & _REVENUE_LIMITED,
        ),
        Step(
            "participant_revenue",
            "dollars",
            _LIMIT,
            "Parts A and B revenue",
            _REVENUE,
            when=_REVENUE_LIMITED,
            origin="supplied",
        ),
        Step(
            "loss_limit",
            "dollars",
            _LIMIT,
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
            _LIMIT,
            "the lesser of shared_losses and loss_limit",
            lesser(c("shared_losses"), c("loss_limit")),
        ),
        Step("disaster_months", "count", _DISASTER, "months affected", _MONTHS, when=OWES, origin="supplied"),
        Step(
            "disaster_beneficiary_share",
            "rate",
            _DISASTER,
            "beneficiaries affected",
            _SHARE,
            when=OWES,
            origin="supplied",
        ),
        Step(
            "disaster_relief_share",
            "rate",
            _DISASTER,
            "disaster_months / 12 x disaster_beneficiary_share, from 2017",
            pl.when(~_NO_DISASTER_GIVEN | ~_RELIEF_SUPPLIED).then(
                choose(_NO_RELIEF, 0.0, _MONTHS / c("disaster_year_months") * _SHARE)
            ),
            when=OWES,
            suppliable=True,
        ),
        Step(
            "disaster_relief",
            "dollars",
            _DISASTER,
            "limited_losses x disaster_relief_share",
            c("limited_losses") * c("disaster_relief_share"),
            when=OWES,
            suppliable=True,
        ),
        Step(
            "full_year_losses",
            "dollars",
            _DISASTER,
            "limited_losses - disaster_relief",
            choose(_WHOLLY_RELIEVED, 0.0, greater(c("limited_losses") - c("disaster_relief"), 0.0)),
        ),
    ),
    (
        needs_cell(
            LIABLE & SCORE_SETS_LOSS_RATE,
            "quality_standard",
            "for the loss rate, or the quality data behind it",
        ),
        needs_cell(
            LIABLE & SCORE_SETS_LOSS_RATE & ~FAILED.fill_null(False), "quality_score", "for the loss rate"
        ),
        needs_cell(
            LIABLE & _REVENUE_LIMITED & ~c("from_results"), "participant_revenue", "for the limit on losses"
        ),
        needs_cell(
            _RELIEF_UNSTATED & c("published_relief").is_not_null(),
            "disaster_months",
            "with disaster_beneficiary_share, since CMS's relief was for the totals that it published",
        ),
        needs_cell(_RELIEF_OPEN, "disaster_months", "beside disaster_beneficiary_share"),
        needs_cell(_RELIEF_OPEN, "disaster_beneficiary_share", "beside disaster_months"),
        Note(
            "estimate",
            _REVENUE_LIMITED & _REVENUE_UNPUBLISHED,
            "Revenue is unpublished, so the revenue-based limit on losses is not applied.",
        ),
        Note(
            "estimate",
            OWES & LEFT_MID_YEAR & ~ENDS_THIS_YEAR,
            "The date of termination is unpublished, so losses are not prorated.",
        ),
        Note(
            "estimate",
            LIABLE & _LIMIT_BINDS_EARLY & c("supplied_track_year").is_null() & c("track2_history_unknown"),
            "The limit on losses assumes that the ACO entered Track 2 with this renewal. Give track_year.",
        ),
        Note(
            "caveat",
            _RELIEF_UNSTATED & (c("nationwide_disaster") == 1),
            "No disaster_months are given, though CMS cut losses nationwide for the COVID-19 emergency in this year.",
        ),
    ),
)
