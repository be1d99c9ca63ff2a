"""What the adjustment reads of each year that has been settled."""

import polars as pl

from mssp.formulas.sheets.arithmetic import choose, holds, ordinarily
from mssp.formulas.sheets.notes import IS_ASSUMPTION, IS_PROBLEM, KEY_SCHEMA
from mssp.formulas.years.years import ENDS_THIS_YEAR
from mssp.schemas.common import KEY

c = pl.col
HISTORY_SCHEMA = KEY_SCHEMA | {
    "savings": pl.Float64(),
    "person_years": pl.Float64(),
    "compliant": pl.Boolean(),
    # Neither `compliant` nor a quality standard is given, in a year when the standard could be failed.
    "standing_unknown": pl.Boolean(),
    # The ACO itself ended its agreement before the year's last day.
    "left_early": pl.Boolean(),
    "guarded": pl.Boolean(),
    "provisional": pl.Boolean(),
    # The names of the assumptions that its savings rest on, and how far they could move them, in dollars.
    "assumed": pl.String(),
    "savings_at_stake": pl.Float64(),
    # Whether the user has changed the totals that CMS published.
    "revised": pl.Boolean(),
    "first_problem": pl.String(),
}
# The topics whose notes bear on a year's payment, but not on its savings.
_OF_PAYMENT = c("topic").is_in(["year", "msr", "determination", "cash", "report"])

# 425.658(b)(1)(ii). A termination by CMS is for noncompliance, and bars that year's payment (425.221(b)(1)(ii)).
_BARRED = holds(c("quality_standard") == "failed") | holds(ENDS_THIS_YEAR & (c("terminated_by") == "cms"))
_STANDING = {
    "compliant": ordinarily(c("supplied_compliant"), ~_BARRED, "an ACO is in good standing"),
    "standing_unknown": c("supplied_compliant").is_null()
    & c("quality_standard").is_null()
    & c("nationwide_disaster").ne_missing(1),
    "left_early": c("supplied_compliant").is_null()
    & ~_BARRED
    & holds((ENDS_THIS_YEAR & (c("termination_date") < c("period_end"))) | c("left_mid_year")),
}


def history_of(settled: pl.DataFrame, notes: pl.DataFrame) -> pl.DataFrame:
    """`notes` are those that each year needs. A problem that stops only its payment does not hide its savings."""
    standard_is_ours = c("supplied_quality_standard").is_null() & c("supplied_compliant").is_null()
    could_fail = standard_is_ours & holds(c("savings") > 0) & c("nationwide_disaster").ne_missing(1)
    bears = ~_OF_PAYMENT & ((c("topic") != "quality") | could_fail)
    assumed = IS_ASSUMPTION & (bears | (c("kind") == "provisional"))
    # A benchmark computed under the wrong agreement is wrong too.
    misplaced = (c("topic") == "year") & c("supplied_total_benchmark").is_null()
    at_stake = (c("benchmark_change") * c("total_benchmark"), -c("spending_change") * c("total_expenditure"))
    about = (
        notes.join(
            settled.select(
                *KEY,
                "supplied_quality_standard",
                "supplied_compliant",
                "supplied_total_benchmark",
                "nationwide_disaster",
                "savings",
                "total_benchmark",
                "total_expenditure",
            ),
            on=KEY,
            maintain_order="left",
        )
        .with_columns(assumed=assumed, at_stake=pl.sum_horizontal(at_stake))
        .group_by(KEY)
        .agg(
            provisional=(c("kind") == "provisional").any(),
            assumed=c("assumption").filter("assumed").unique().sort().str.join(", "),
            savings_at_stake=c("at_stake").filter("assumed").sort().sum(),
            first_problem=c("message").filter(IS_PROBLEM & (~_OF_PAYMENT | misplaced)).first(),
        )
    )
    return (
        settled.join(about, on=KEY, how="left")
        .select(
            *KEY,
            savings=pl.when(c("first_problem").is_null()).then("savings"),
            person_years="person_years",
            **_STANDING,
            guarded=holds(
                choose(c("supplied_total_benchmark").is_null(), c("guardrail"), c("supplied_guardrail"))
            ),
            provisional=holds(c("provisional")),
            assumed=pl.when(c("assumed") != "").then("assumed"),
            savings_at_stake="savings_at_stake",
            revised=c("savings") != c("published_savings"),
            first_problem="first_problem",
        )
        .cast(pl.Schema(HISTORY_SCHEMA))
    )


def history_without_agreement(years: pl.DataFrame) -> pl.DataFrame:
    """Totals can stand behind prior savings even where the input lacks their agreement."""
    savings = c("supplied_total_benchmark") - c("supplied_total_expenditure")
    return (
        years.filter(c("agreement_start").is_null())
        .with_columns(quality_standard="supplied_quality_standard")
        .select(
            *KEY,
            savings=savings,
            person_years="supplied_person_years",
            **_STANDING,
            guarded=holds(c("supplied_guardrail")),
            provisional=False,
            assumed=None,
            savings_at_stake=None,
            revised=False,
            first_problem=pl.when(savings.is_null()).then(
                pl.lit("it has neither supplied totals nor an agreement")
            ),
        )
        .cast(pl.Schema(HISTORY_SCHEMA))
    )
