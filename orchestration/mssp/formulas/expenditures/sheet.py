"""The Expenditures sheet: one row per ACO-year, period and enrollment type."""

import polars as pl

from mssp.formulas.expenditures import gap
from mssp.formulas.sheets.citations import by_method, by_track
from mssp.formulas.sheets.steps import Cite, Sheet, Step, Unit
from mssp.schemas.common import KEY

c = pl.col
IS_PY = c("period") == "PY"
HAS_CLAIMS = c("our_paid_amount").is_not_null()
# The per capita figure is ours, and no supplied total takes its place.
FROM_CLAIMS = (
    HAS_CLAIMS & c("supplied_per_capita_expenditure").is_null() & ~(IS_PY & c("cms_total").is_not_null())
)


def _by_period(performance_year: Cite, paragraphs: str, s603: str) -> Cite:
    """A benchmark year follows its agreement's benchmark section, whatever the track."""
    return performance_year.unless(~IS_PY, by_method(paragraphs, s603, paragraphs, paragraphs))


_SPECIFICATIONS = "CMS specifications v11 section 3.1"
_OMISSIONS = "CCLF Information Packet section 3.7"
_FROM_2019 = c("method").is_in(["425.601", "425.652"])
_RISK = _by_period(
    by_track("(a)(1)-(3)", track1="(a)(1)-(3)", basic="(a)(1)-(2)", enhanced="(a)(1) and (3)"),
    "(a)(3)",
    "(c)(3)",
)
_RISK = _RISK.unless(c("track").is_in(["3", "ENHANCED"]) & _FROM_2019, "425.610(a)(2)-(3)")
_PAYMENTS = _by_period(by_track("(a)(6)", track1="(a)(6)", basic="(a)(5)"), "(a)(1)", "(c)(1)")
_TRUNCATION = _by_period(by_track("(a)(4)", track1="(a)(4)", basic="(a)(3)"), "(a)(4)", "(c)(4)")
_RUN_OUT = by_track("(a)(5)", track1="(a)(5)", basic="(a)(4)")
_COMPLETION = _by_period(_RUN_OUT, "(a)(1)", "(c)(1)")
_PER_CAPITA = _by_period(_RUN_OUT, "(a)(1) and (4)", "(c)(1) and (4)")
_REGION = by_method(None, "(e)-(f)", "(c)-(d)", "425.654")
_SHARE = Cite("method", {"425.601": "425.601(b)(4)(i)", "425.652": "425.652(b)(2)(iv)"}).unless(
    ~IS_PY, Cite("method", {"425.601": "425.601(a)(5)(v)", "425.652": "425.652(a)(5)(v)"})
)
_NATIONAL = Cite(
    "method",
    dict.fromkeys(("425.602", "425.603(b)"), "425.602(b)")
    | {"425.601": "425.601(b)(2)", "425.652": "425.652(b)(2)(i)"},
).unless(
    ~IS_PY,
    Cite(
        "method",
        dict.fromkeys(("425.602", "425.603(b)"), "425.602(a)(5)")
        | {"425.601": "425.601(a)(5)(ii)", "425.652": "425.652(a)(5)(ii)"},
    ),
)
_COUNTIES = "county figures weighted by the ACO's person-years"


def _from_claims(name: str, citation: str | Cite, formula: str, when: pl.Expr = HAS_CLAIMS) -> Step:
    return Step(name, "dollars", citation, formula, c(f"our_{name}"), when=when, per_type=True)


def _figure(name: str, unit: Unit, citation: str | Cite, formula: str) -> Step:
    return Step(name, unit, citation, formula, c(f"our_{name}"), per_type=True, suppliable=True)


def _national(name: str, unit: Unit, citation: Cite, meaning: str, when: pl.Expr, ours: pl.Expr) -> Step:
    origin = pl.when(c(name).is_null()).then(ours).otherwise(pl.lit("supplied"))
    value = pl.coalesce(name, f"our_{name}")
    return Step(f"{name}_used", unit, citation, meaning, value, when=when, per_type=True, origin=origin)


def _gap(name: str, unit: Unit, formula: str, value: pl.Expr) -> Step:
    return Step(name, unit, _OMISSIONS, formula, value, when=FROM_CLAIMS, per_type=True)


_CLAIMS = (
    _from_claims("paid_amount", _PAYMENTS, "net Parts A and B payments in eligible months"),
    _from_claims("sequestration_added", _SPECIFICATIONS, "payments / (1 - sequestration) - payments"),
    _from_claims("ime_dsh_removed", _PAYMENTS, "IME, DSH and uncompensated care"),
    _from_claims(
        "payment_reductions_added",
        _SPECIFICATIONS,
        "what population-based payments withheld from claims",
        c("our_payment_reductions_added") != 0,
    ),
    _from_claims("other_payments", _PAYMENTS, "demonstration and pilot payments"),
    _from_claims(
        "untruncated_expenditure",
        _PAYMENTS,
        "paid_amount + sequestration_added - ime_dsh_removed + any payment_reductions_added + other_payments",
    ),
    _national(
        "truncation_threshold",
        "per_capita",
        _TRUNCATION,
        "national 99th percentile",
        HAS_CLAIMS,
        pl.when("is_threshold_shipped").then(pl.lit("rule")).otherwise(pl.lit("computed")),
    ),
    _from_claims("truncated_amount", _TRUNCATION, "annualized spending past the threshold"),
    Step(
        "completion_factor_used",
        "factor",
        _COMPLETION,
        "for three months of run-out",
        c("completion_factor"),
        when=HAS_CLAIMS,
        per_type=True,
        origin=c("completion_factor_origin"),
    ),
    _figure("person_years", "person_years", _SPECIFICATIONS, "eligible months / 12"),
    Step(
        "excluded_person_years",
        "person_years",
        _OMISSIONS,
        "eligible months whose claims CMS withholds / 12",
        c("our_excluded_person_years"),
        when=gap.HAS_EXCLUDED,
        per_type=True,
    ),
    Step(
        "excluded_per_capita",
        "per_capita",
        _OMISSIONS,
        "truncated and completed spending of the others of this type, which stands in for theirs",
        gap.EXCLUDED_PER_CAPITA,
        when=gap.HAS_EXCLUDED,
        per_type=True,
    ),
    Step(
        "claims_per_capita",
        "per_capita",
        _PER_CAPITA,
        "((untruncated_expenditure - truncated_amount) x completion factor + any excluded_person_years x "
        "excluded_per_capita) / listed person-years",
        gap.with_stand_in(c("excluded_per_capita"), c("excluded_person_years")),
        per_type=True,
    ),
    _gap("gap_measured_in", "text", "earlier years with both claims and CMS's figure", c("gap_years")),
    _gap("earlier_cms_expenditure", "dollars", "CMS's spending in those years", c("gap_cms_expenditure")),
    _gap("earlier_claims_expenditure", "dollars", "the same from claims", c("gap_our_expenditure")),
    _gap(
        "gap_factor",
        "factor",
        "earlier_cms_expenditure / earlier_claims_expenditure",
        gap.gap_factor(c("earlier_cms_expenditure"), c("earlier_claims_expenditure")),
    ),
    Step(
        "per_capita_expenditure",
        "per_capita",
        _PER_CAPITA,
        "claims_per_capita x any gap_factor",
        gap.closed(c("claims_per_capita"), c("gap_factor")),
        per_type=True,
        suppliable=True,
    ),
)
_SCORES_AND_REGION = (
    _figure("hcc_score", "factor", _RISK, "mean HCC score, by person-years"),
    _figure("demographic_score", "factor", _RISK, "mean demographic score, by person-years"),
    _figure("new_person_years", "person_years", _RISK, "eligible months of the newly assigned / 12"),
    _figure("new_hcc_score", "factor", _RISK, "mean HCC score of the newly assigned"),
    _figure("continuing_hcc_score", "factor", _RISK, "mean HCC score of the continuously assigned"),
    _figure("continuing_demographic_score", "factor", _RISK, "their mean demographic score"),
    _figure("regional_per_capita", "per_capita", _REGION, f"risk-adjusted {_COUNTIES}"),
    _figure("market_share", "rate", _SHARE, _COUNTIES),
    _figure("regional_hcc_score", "factor", "425.655(c)", _COUNTIES),
    _figure("regional_demographic_score", "factor", "425.655(c)", _COUNTIES),
    Step(
        "regional_suppressed_share",
        "rate",
        _REGION,
        "share of person-years in counties with no usable figure",
        c("our_regional_suppressed_share"),
        when=c("supplied_regional_per_capita").is_null(),
        per_type=True,
    ),
    _national(
        "national_per_capita",
        "per_capita",
        _NATIONAL,
        "national per capita spending",
        pl.lit(True),
        pl.lit("computed"),
    ),
)

SHEET = Sheet(
    "Expenditures",
    10,
    "populations",
    (*_CLAIMS, *_SCORES_AND_REGION),
    item="period",
    # A results file's own figures say nothing new until national ones let a benchmark be built on them.
    shown=~c("from_results") | (HAS_CLAIMS | c("national_per_capita_used").is_not_null()).any().over(KEY),
    takes={
        "benchmark_methods": "method",
        "performance_years": "track",
        "truncated_expenditures": "is_threshold_shipped",
        "expenditures.gap": "gap_cms_expenditure gap_our_expenditure gap_years",
        # Each `our_` column is the claims models', or else regional.py's, under that prefix.
        "expenditures.populations": "cms_total completion_factor_origin our_continuing_demographic_score "
        "our_continuing_hcc_score our_demographic_score our_excluded_person_years our_hcc_score "
        "our_ime_dsh_removed our_market_share our_national_per_capita our_new_hcc_score our_new_person_years "
        "our_other_payments our_paid_amount our_payment_reductions_added our_per_capita_expenditure "
        "our_person_years our_regional_demographic_score our_regional_hcc_score our_regional_per_capita "
        "our_regional_suppressed_share our_sequestration_added our_truncated_amount our_truncation_threshold "
        "our_untruncated_expenditure",
        "years.periods": "completion_factor national_per_capita period truncation_threshold",
        "years.years": "from_results",
    },
)
FIGURES = tuple(step.name for step in SHEET.steps if step.suppliable)
