"""Whether savings are shared, and how much: 425.606(c)-(e), and its like for the other tracks."""

import polars as pl

from mssp.formulas.determination.paragraphs import CAP, FIRST_DOLLAR, QUALIFICATION, SHARING
from mssp.formulas.sheets.arithmetic import choose, holds, lesser, ordinarily, reaches
from mssp.formulas.sheets.citations import BASIC, by_track
from mssp.formulas.sheets.steps import Sheet, Step, rule
from mssp.formulas.years.shape import needs_agreement
from mssp.formulas.years.years import ENDS_THIS_YEAR, needs_cell

c = pl.col

FAILED = c("quality_standard") == "failed"
COMPLIANT = ordinarily(pl.coalesce("supplied_compliant", ~FAILED), True, "an ACO is in good standing")
SCORE_SCALES_SHARING = (c("score_scales_sharing") == 1) | (c("quality_standard") == "alternative")

# A supplied benchmark is the guardrail's only if the input says so.
GUARDED = holds(choose(c("supplied_total_benchmark").is_null(), c("guardrail"), c("supplied_guardrail")))
ENDS_EARLY = ENDS_THIS_YEAR & (c("termination_date") < c("period_end"))
BY_CMS = ENDS_THIS_YEAR & (c("terminated_by") == "cms")
LEFT_MID_YEAR = holds(c("left_mid_year"))
_BELOW_MSR = (c("savings") > 0) & ~c("reaches_msr")
HALF_RATE_OPEN = c("track").is_in(BASIC) & c("half_rate_factor").is_not_null()
IS_LARGE = pl.coalesce(
    c("assigned_beneficiaries") >= c("half_rate_beneficiaries"),
    pl.when(c("person_years") >= c("half_rate_beneficiaries")).then(True),
)
HALF_RATE = holds(c("half_rate"))
_BARRED = GUARDED | c("savings_forfeited") | ~c("compliant")
IN_THE_MONEY = c("reaches_msr") | HALF_RATE
PAID = c("qualifies")


PAYMENT = Sheet(
    "Determination",
    70,
    "determination",
    (
        Step(
            "reaches_msr",
            "flag",
            by_track("(b)(2)", track1="(a)(7)", basic="(b)(3)"),
            "savings_rate is at or above the MSR",
            (c("savings") > 0) & reaches(c("savings_rate"), c("minimum_savings_rate")),
        ),
        Step(
            "half_rate",
            "flag",
            "425.605(h)(1)",
            "savings below the MSR, for a low revenue BASIC ACO of full size in an agreement from 2024",
            c("low_revenue") & IS_LARGE,
            when=HALF_RATE_OPEN & _BELOW_MSR,
        ),
        Step(
            "compliant",
            "flag",
            QUALIFICATION,
            "eligible to be paid; by default, unless the quality standard was failed",
            COMPLIANT,
            origin=choose(c("supplied_compliant").is_null(), "computed", "supplied"),
        ),
        Step(
            "savings_forfeited",
            "flag",
            "425.221(b)(1)",
            "CMS ended the agreement this year, or the ACO did before the year's last day",
            BY_CMS | ENDS_EARLY | LEFT_MID_YEAR,
        ),
        Step(
            "qualifies",
            "flag",
            QUALIFICATION,
            "reaches the MSR or the half rate, meets a quality standard, is compliant, and has no guardrail",
            IN_THE_MONEY & ~_BARRED & ~FAILED,
        ),
        rule(
            "max_sharing_rate",
            "rate",
            SHARING,
            "the track's highest sharing rate",
            seed="track",
            when=c("track_origin").is_not_null(),
        ),
        Step(
            "sharing_rate",
            "rate",
            SHARING.unless(HALF_RATE & ~GUARDED, "425.605(h)(2)"),
            "max_sharing_rate, x quality_score to 2020 or under the alternative standard, halved under "
            "the half rate; zero if the standard was failed",
            choose(
                FAILED,
                0.0,
                c("max_sharing_rate")
                * choose(SCORE_SCALES_SHARING, c("quality_score"), 1.0)
                * choose(HALF_RATE & ~GUARDED, c("half_rate_factor"), 1.0),
            ),
        ),
        Step(
            "shared_savings",
            "dollars",
            FIRST_DOLLAR,
            "savings x sharing_rate, from the first dollar",
            c("savings") * c("sharing_rate"),
            when=PAID,
        ),
        rule(
            "payment_sequestration", "rate", "Budget Control Act of 2011", "cut from the payment", when=PAID
        ),
        Step(
            "after_sequestration",
            "dollars",
            "Budget Control Act of 2011",
            "shared_savings x (1 - payment_sequestration)",
            c("shared_savings") * (1 - c("payment_sequestration")),
        ),
        rule("payment_cap_rate", "rate", CAP, "of the benchmark", seed="track", when=PAID),
        Step(
            "payment_cap",
            "dollars",
            CAP,
            "payment_cap_rate x total_benchmark",
            c("payment_cap_rate") * c("total_benchmark"),
        ),
        Step(
            "full_year_payment",
            "dollars",
            CAP,
            "the lesser of after_sequestration and payment_cap",
            lesser(c("after_sequestration"), c("payment_cap")),
        ),
    ),
    (
        needs_agreement(c("track").is_in(BASIC) & ~HALF_RATE_OPEN & _BELOW_MSR),
        needs_cell(
            HALF_RATE_OPEN & _BELOW_MSR & ~_BARRED & ~holds(~IS_LARGE),
            "low_revenue",
            "for the half rate",
        ),
        needs_cell(
            HALF_RATE_OPEN & _BELOW_MSR & ~_BARRED & c("low_revenue") & IS_LARGE.is_null(),
            "assigned_beneficiaries",
            "for the half rate",
        ),
        needs_cell(
            IN_THE_MONEY & ~_BARRED, "quality_standard", "to share savings, or the quality data behind it"
        ),
        needs_cell(
            ~holds(~PAID) & IN_THE_MONEY & SCORE_SCALES_SHARING,
            "quality_score",
            "for the sharing rate",
        ),
    ),
    takes={
        "agreements": "terminated_by termination_date",
        "parameters": "half_rate_beneficiaries half_rate_factor payment_sequestration score_scales_sharing",
        "performance_years": "low_revenue supplied_compliant supplied_guardrail supplied_total_benchmark "
        "track",
        "results_facts": "left_mid_year",
        "tracks": "max_sharing_rate payment_cap_rate",
        "determination.savings": "assigned_beneficiaries guardrail minimum_savings_rate person_years "
        "savings savings_rate total_benchmark",
        "quality.mips_score": "quality_score",
        "quality.mips_standard": "quality_standard",
        "years.agreements": "agreement_start",
        "years.shape": "latest_agreement_end",
        "years.years": "from_results period_end reconciled year_place",
    },
)
