"""The lines of CMS's settlement and benchmark reports, by their wording, and our name for each.

Letters and table numbers change from year to year, so only words are matched. `cells.words` gives their form.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

# A name, or one for each kind of column: BY (a benchmark year), PY, or "" (a column of results).
Names = str | dict[str, str]


@dataclass(frozen=True)
class Line:
    pattern: str
    # The name of its figures by enrollment type, and of its figure for all types.
    by_type: Names | None = None
    overall: Names | None = None


def _typed(pattern: str, name: Names) -> Line:
    return Line(pattern, by_type=name)


def _whole(pattern: str, name: Names) -> Line:
    return Line(pattern, overall=name)


_EQUITY = "(health equity( benchmark)?|population) adjustment"
_ADJUSTED = "(regionally adjusted historical benchmark|historical benchmark( expenditures)? after applying.*)"
_DIFFERENCE = "difference between aco risk adjusted regional.*"
_DISASTER = "(an )?extreme and uncontrollable circumstances?"
_GROWTH = "(trend|update|trend( factors)? and update) factors?"
_TWO_WAY = "benchmark expenditures two way blend"

_HISTORICAL = (
    _whole("(total )?assigned beneficiaries", "assigned_beneficiaries"),
    Line("(total )?person years", "person_years", "person_years"),
    Line("per capita expenditures( by enrollment type)?", "per_capita_expenditure", "per_capita_expenditure"),
    _typed("(aco )?cms hcc risk scores?", "hcc_score"),
    _typed("cms hcc risk ratio", {"BY": "restatement_ratio"}),
    _typed(f"national regional blended {_GROWTH}", {"BY": "trend", "PY": "two_way_growth"}),
    _typed("trended per capita expenditures", "restated"),
    Line(
        "historical benchmark( expenditures)? before .*",
        {"BY": "weighted_per_capita", "": "type_benchmark"},
        "unadjusted_benchmark",
    ),
    _typed("assigned beneficiary proportions?", "proportion"),
    _whole("adjustment applied to benchmark", "applied_adjustment"),
    _typed("adjustment by enrollment type", "type_adjustment"),
    Line(f"{_ADJUSTED}( expenditures)?", "adjusted_type_benchmark", "historical_benchmark"),
)
_REGIONAL = (
    _typed(
        "(risk adjusted regional expenditures after accounting|aco risk adjusted regional average).*",
        "regional_average",
    ),
    _typed("risk adjusted regional( per capita)? expenditures( before accounting.*)?", "regional_per_capita"),
    _typed(_DIFFERENCE, "regional_difference"),
    _whole(f"weighted average {_DIFFERENCE}", "mean_regional_difference"),
    _whole("regional adjustment weight", "regional_weight"),
    _typed("regional adjustment before applying cap.*", "regional_before_cap"),
    _typed("positive regional adjustment cap|regional adjustment cap absolute value", "regional_upper_cap"),
    _typed("negative regional adjustment cap", "regional_lower_cap"),
    _typed("regional adjustment after applying cap", "regional_limited"),
    _typed("dollar weights used to calculate.*", "dollar_weight"),
    _whole("dollar weighted average cms hcc risk score", "dollar_weighted_hcc_score"),
    _whole("dual eligible person years.*", "dual_person_years"),
    _whole("regional adjustment offset factor", "regional_offset"),
    _typed("regional adjustment after applying cap and offset.*", "type_regional_adjustment"),
    _whole("regional adjustment expressed as a single value", "regional_adjustment"),
)
_PRIOR_SAVINGS_AND_EQUITY = (
    _whole("total savings or losses", {"BY": "reconciled_savings"}),
    _whole("financial reconciliation person years", {"BY": "reconciled_person_years"}),
    _whole("per capita prior savings", {"BY": "prior_per_capita", "": "average_per_capita_savings"}),
    _whole("aco eligible for( the)? prior savings adjustment", "prior_savings_eligible"),
    _whole("numerator of proration factor.*", {"BY": "proration_year_numerator", "": "proration_numerator"}),
    _whole(
        "denominator of proration factor.*", {"BY": "proration_year_denominator", "": "proration_denominator"}
    ),
    _whole("proration factor", "proration_factor"),
    _whole("prorated average per capita prior savings", "prorated_savings"),
    _whole("prorated average per capita prior savings with .*", "prior_savings_before_cap"),
    _whole("cap on( the)? prior savings adjustment", "prior_savings_cap"),
    _whole("prior savings adjustment", "prior_savings_adjustment"),
    _whole("aco proportion of assigned beneficiaries enrolled in.*", "lis_dual_share"),
    _whole(f"aco eligible for( the)? {_EQUITY}", "health_equity_eligible"),
    _whole(f"{_EQUITY} scal[ae]r", "health_equity_scaler"),
    _whole(_EQUITY, "health_equity_adjustment"),
)
_UPDATE = (
    _typed("(oact )?national assignable ffs per capita expenditures", "national_per_capita"),
    _typed(f"national expenditure {_GROWTH}", {"BY": "national_trend", "PY": "national_growth"}),
    _typed(f"regional expenditure {_GROWTH}", {"BY": "regional_trend", "PY": "regional_growth"}),
    _typed("national( component)? weight", "market_share"),
    _typed("regional( component)? weight", "regional_share"),
    _typed("(aco )?cms hcc risk ratio capped|final risk ratio( capped)?", "risk_ratio"),
    _typed("risk adjusted historical benchmark", "risk_adjusted_benchmark"),
    _typed("(aco specific )?acpt( update factors?)?", {"PY": "acpt_factor"}),
    _typed("three way blended update factors?", {"PY": "three_way_growth"}),
    Line("updated benchmark( expenditures)?", "updated_type_benchmark", "benchmark_before_guardrail"),
    _typed("modified uspcc annualized growth rates?", {"PY": "annual_growth"}),
    _typed("cumulative modified uspcc growth rates?", {"PY": "acpt_growth"}),
    _typed(
        "oact truncated national assignable ffs per capita expenditures.*", "national_truncated_per_capita"
    ),
    _typed("flat dollar amount", {"PY": "acpt_flat_amount"}),
    _typed("aco risk adjusted flat dollar amount", {"PY": "acpt_risk_adjusted_amount"}),
    # The table of risk ratios has these above its columns.
    _typed("risk score weights?", "risk_weight"),
    _typed("(by3|py) cms hcc risk score", "hcc_score"),
    _typed("(by3|py) demographic risk score", "demographic_score"),
    Line("cms hcc risk ratio uncapped", "hcc_ratio", "aggregate_hcc_ratio"),
    Line("demographic risk ratio", "demographic_ratio", "aggregate_demographic_ratio"),
    Line("risk ratio cap|aggregate cap", "risk_ratio_cap", "risk_ratio_cap"),
)
_DETERMINATION = tuple(
    _whole(pattern, name)
    for pattern, name in (
        ("per capita benchmark expenditures", "benchmark_before_guardrail"),
        ("total expenditures", "total_expenditure"),
        ("total benchmark expenditures", "total_benchmark"),
        ("total benchmark expenditures minus total expenditures", "savings"),
        ("total savings", "total_savings"),
        ("total losses", "total_losses"),
        ("minimum savings rate dollars", "minimum_savings"),
        ("minimum loss rate dollars", "minimum_loss"),
        ("minimum savings rate", "minimum_savings_rate"),
        ("minimum loss rate", "minimum_loss_rate"),
        ("savings or losses realized", "realized"),
        (f"per capita {_TWO_WAY}", "two_way_benchmark"),
        (f"total {_TWO_WAY}", "two_way_total"),
        (f"total {_TWO_WAY} minus total expenditures", "two_way_savings"),
        ("guardrail applies", "guardrail"),
        ("total losses with guardrail", "guardrail_losses"),
        ("minimum loss rate with guardrail", "guardrail_minimum_loss"),
        ("losses realized with guardrail", "guardrail_realized"),
        ("maximum sharing rate", "max_sharing_rate"),
        ("(aco )?(health equity adjusted )?quality( performance)? score", "quality_score"),
        ("met quality performance standard", "met_standard"),
        ("met alternative quality performance standard", "met_alternative"),
        ("aco met criteria for .*low revenue.*", "half_rate"),
        ("final sharing rate", "sharing_rate"),
        ("(final )?shared loss rate", "loss_rate"),
        ("shared savings", "shared_savings"),
        ("shared savings cap", "payment_cap"),
        ("sequestration adjustment", "sequestration"),
        ("earned performance payment", "earned_payment"),
        ("applicable payment", "applicable_payment"),
        ("maximum recoupment.*", "advance_outstanding"),
        ("recoupment at py actual", "advance_recouped"),
        ("payment still owed to cms.*", "advance_carried_forward"),
        ("net earned performance payment", "net_payment"),
        ("shared losses", "shared_losses"),
        ("total medicare parts a and b ffs revenue.*", "participant_revenue"),
        ("shared losses cap", "loss_limit"),
        ("shared losses after applying cap", "limited_losses"),
        (f"share of beneficiaries in counties affected by {_DISASTER}", "disaster_beneficiary_share"),
        (f"share of year affected by {_DISASTER}", "disaster_year_share"),
        (f"{_DISASTER} adjustment", "disaster_relief"),
        ("payment due to cms", "payment_due"),
    )
)
# The sheet of thresholds has no line of its own, so its title stands for one.
_THRESHOLDS = _typed(".*truncation.*", "truncation_threshold")
_LINES = (*_HISTORICAL, *_REGIONAL, *_PRIOR_SAVINGS_AND_EQUITY, *_UPDATE, *_DETERMINATION)

# The figures that a report gives for more than one year.
BY_PERIOD = frozenset(
    (
        *("assigned_beneficiaries", "person_years", "proportion", "per_capita_expenditure"),
        *("hcc_score", "demographic_score", "restatement_ratio", "restated", "weighted_per_capita"),
        *("national_per_capita", "regional_per_capita", "market_share", "regional_share"),
        *("trend", "national_trend", "regional_trend", "truncation_threshold"),
        *("reconciled_savings", "reconciled_person_years", "prior_per_capita"),
        *("proration_year_numerator", "proration_year_denominator"),
    )
)
# The figures that are words.
ANSWERS = frozenset(
    (
        *("applied_adjustment", "prior_savings_eligible", "health_equity_eligible", "realized", "guardrail"),
        *("guardrail_realized", "met_standard", "met_alternative", "half_rate", "applicable_payment"),
    )
)


@lru_cache(maxsize=1024)
def line_of(words: str) -> Line | None:
    return next(
        (line for line in _LINES if re.fullmatch(f"({line.pattern})( dollars| percent)?", words)), None
    )


def line_of_title(words: str) -> Line | None:
    return _THRESHOLDS if re.fullmatch(_THRESHOLDS.pattern, words) else None
