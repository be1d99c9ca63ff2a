"""What the ACO is paid or owes for its period, and when: 425.606(h) and (j), 425.221(b) and 425.609."""

from datetime import MAXYEAR

import polars as pl

from mssp.formulas.determination.losses import LIABLE, LOSSES, OF_TRACK_YEAR, OWES, WAIVED
from mssp.formulas.determination.payment import (
    ENDS_EARLY,
    FAILED,
    GUARDED,
    HALF_RATE,
    HALF_RATE_OPEN,
    IN_THE_MONEY,
    IS_LARGE,
    PAID,
    PAYMENT,
)
from mssp.formulas.determination.relief import OF_DISASTER, RELIEF
from mssp.formulas.determination.savings import GENERAL_RULE, MINIMUM, TWO_SIDED
from mssp.formulas.sheets.arithmetic import choose, greater, holds, lesser
from mssp.formulas.sheets.citations import by_track
from mssp.formulas.sheets.notes import Assumption
from mssp.formulas.sheets.rules import Tables, with_parameters
from mssp.formulas.sheets.steps import Result, Sheet, Step, rule, run_sheets

_BY_YEAR = (
    "score_scales_sharing",
    "payment_sequestration",
    "track2_limit_year_1",
    "track2_limit_year_2",
    "track2_limit_year_3",
    "disaster_year_months",
    "prorated_loss_after_month",
    "repayment_days",
)
_BY_AGREEMENT = ("half_rate_factor", "half_rate_beneficiaries")
_SMALL_ACO_LIMITS_YEAR = 2027

c = pl.col
_REPAYMENT = by_track("(h)(3)", basic="(e)(3)")
_YEAR_SHARE = lesser(c("months") / 12, 1.0)
_MONTHS_LIABLE = c("termination_date").dt.month() - c("period_start").dt.month() + 1
# It can be minus zero.
_SIGNED = choose(PAID, c("full_year_payment"), choose(LIABLE, -c("full_year_losses"), 0.0)) * c("year_share")
_AMOUNT = c("amount")
_MSR = c("minimum_savings_rate")
_UNGUARDED = pl.coalesce("supplied_total_benchmark", c("benchmark_before_guardrail") * c("person_years"))
_TWO_WAY = pl.coalesce("supplied_total_benchmark", c("two_way_benchmark") * c("person_years"), _UNGUARDED)
OUTCOME = Sheet(
    "Determination",
    73,
    "determination",
    (
        Step(
            "savings_begin_at",
            "dollars",
            MINIMUM,
            "the spending at which savings reach the MSR, or any savings count for the half rate",
            _UNGUARDED * (1 - choose(HALF_RATE_OPEN & holds(c("low_revenue") & IS_LARGE), 0.0, _MSR)),
        ),
        Step(
            "losses_begin_at",
            "dollars",
            MINIMUM,
            "the spending at which losses reach the MLR, against the guardrail's benchmark too",
            greater(_UNGUARDED, _TWO_WAY) * (1 + _MSR),
            when=TWO_SIDED,
        ),
        Step(
            "year_share",
            "factor",
            "425.609, 425.221(b)(2)",
            "months / 12; for losses after an early termination, the months that the ACO is liable for / 12",
            choose(
                OWES & ENDS_EARLY,
                choose(LIABLE, _MONTHS_LIABLE / 12, 0.0),
                _YEAR_SHARE,
            ),
        ),
        Step(
            "amount",
            "dollars",
            GENERAL_RULE,
            "full_year_payment, or -full_year_losses, x year_share; otherwise zero",
            choose(_SIGNED == 0, 0.0, _SIGNED),
        ),
        Step(
            "outcome",
            "text",
            by_track("(h)", track1="(f)", basic="(e)"),
            "by the sign of amount",
            choose(_AMOUNT > 0, "shared_savings", choose(_AMOUNT < 0, "shared_losses", "none")),
        ),
        rule("repayment_days", "count", _REPAYMENT, "days to repay, from the notice", when=_AMOUNT < 0),
        Step(
            "due_date",
            "text",
            _REPAYMENT,
            "notification_date + repayment_days",
            c("notification_date") + pl.duration(days=c("repayment_days").cast(pl.Int64)),
            # A placeholder such as 9999-12-31 is refused, and must not overflow meanwhile.
            when=(_AMOUNT < 0) & (c("notification_date").dt.year() < MAXYEAR),
        ),
    ),
    (
        *OF_TRACK_YEAR,
        OF_DISASTER,
        Assumption(
            "july_2019_agreement",
            (c("termination_date") == c("period_end"))
            & (c("period_end").dt.month() == 6)
            & ~c("halved")
            # An agreement of 2016 ran out on that day of its own accord.
            & (c("agreement_end") != c("period_end")),
            "With no agreement of July 2019, leaving on June 30 can forfeit the year (425.221(b)(3)(i)).",
            value="one followed",
            supply="agreements.start_date",
            effect=_AMOUNT,
        ),
        Assumption(
            "small_aco_limits",
            (c("agreement_start").dt.year() >= _SMALL_ACO_LIMITS_YEAR)
            & (c("assigned_beneficiaries") < c("small_aco_beneficiaries"))
            & (_AMOUNT != 0),
            "From 2027 an ACO under 5,000 beneficiaries has lower caps, whose formula is not on file.",
            value="the track's usual caps",
            supply="tracks.payment_cap_rate and benchmark_limit_rate",
        ),
    ),
    takes={
        "agreements": "terminated_by termination_date",
        "parameters": "disaster_year_months half_rate_beneficiaries half_rate_factor nationwide_disaster "
        "nationwide_disaster_months prorated_loss_after_month repayment_days small_aco_beneficiaries "
        "track2_limit_year_1 track2_limit_year_2 track2_limit_year_3",
        "performance_years": "entity_in_disaster_area low_revenue notification_date quality_disaster_share "
        "supplied_disaster_relief_share supplied_total_benchmark supplied_track_year track",
        "tracks": "max_loss_rate",
        "benchmark.updated_benchmark": "benchmark_before_guardrail two_way_benchmark",
        "determination.determination": "entered_disaster_beneficiary_share entered_disaster_months",
        "determination.losses": "limited_losses loss_limit reaches_mlr shared_losses track_year",
        "determination.payment": "full_year_payment qualifies",
        "determination.relief": "disaster_beneficiary_share disaster_months full_year_losses",
        "determination.savings": "assigned_beneficiaries minimum_savings_rate person_years total_benchmark",
        "years.agreements": "agreement_start",
        "years.shape": "agreement_end",
        "years.years": "first_track2_year from_results halved left_track2 months period_end "
        "supplied_disaster_relief track2_history_unknown",
    },
)

_REASONS = (
    (PAID & (c("sharing_rate") == 0), "Savings qualified, but a quality score of zero shares none of them."),
    (PAID & HALF_RATE, "Savings were below the minimum savings rate, and are shared at the half rate."),
    (PAID & (c("payment_cap") < c("after_sequestration")), "Savings are shared up to the payment cap."),
    (PAID, "Savings reached the minimum savings rate."),
    (OWES & (c("year_share") == 0), "The agreement ended early, and no losses are owed for the year."),
    (OWES & WAIVED, "Losses reached the minimum loss rate, but disaster relief takes all of them."),
    (OWES & (_AMOUNT == 0), "Disaster relief or the limit on losses leaves nothing to repay."),
    (OWES & (c("loss_limit") < c("shared_losses")), "Losses are shared up to the loss recoupment limit."),
    (OWES, "Losses reached the minimum loss rate."),
    ((c("savings") > 0) & GUARDED, "The guardrail removed the losses, and it never yields a payment."),
    (IN_THE_MONEY & FAILED, "Savings are not shared, because the quality standard was failed."),
    (IN_THE_MONEY & c("savings_forfeited"), "Savings are not shared, because the agreement was terminated."),
    (IN_THE_MONEY, "Savings are not shared, because the ACO was not compliant."),
    (c("savings") > 0, "Savings were below the minimum savings rate."),
    (c("savings") == 0, "Spending equalled the benchmark."),
    (TWO_SIDED, "Losses were below the minimum loss rate."),
    (~TWO_SIDED, "Spending was above the benchmark, and a one-sided ACO owes no losses."),
)


REASON = pl.coalesce(pl.when(when).then(pl.lit(text)) for when, text in _REASONS)
SHEETS = (PAYMENT, LOSSES, RELIEF, OUTCOME)
# The inputs that a step of the same name blanks where it does not apply, such as the cap in a year of losses.
_BLANKED = [step.name for sheet in SHEETS for step in sheet.steps if step.name in sheet.reads]


def determine(frame: pl.DataFrame, tables: Tables) -> Result:
    """Add the payment or loss to ACO-years whose savings and quality are known."""
    frame = with_parameters(frame, tables["parameters"], "period_start", *_BY_YEAR)
    frame = with_parameters(frame, tables["parameters"], "agreement_start", *_BY_AGREEMENT)
    return run_determination(
        frame.with_columns(c("supplied_disaster_relief").abs(), c(_BLANKED).name.prefix("entered_"))
    )


def run_determination(frame: pl.DataFrame) -> Result:
    result = run_sheets(frame, *SHEETS)
    return Result(result.table.with_columns(reason=REASON), result.worksheet, result.notes)


def restored(determined: pl.DataFrame) -> pl.DataFrame:
    """Determined rows, fit to be determined again."""
    return determined.with_columns(c(f"entered_{name}").alias(name) for name in _BLANKED)
