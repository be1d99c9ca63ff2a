"""What the expenditures rest on. A stand-in bears only on a period that takes a figure from it."""

from collections.abc import Callable, Sequence
from typing import Any

import polars as pl

from mssp.formulas.expenditures.gap import first_mismatches, sum_of
from mssp.formulas.expenditures.sheet import FIGURES, FROM_CLAIMS, IS_PY
from mssp.formulas.expenditures.stand_ins import CAVEATS, STAND_INS
from mssp.formulas.sheets.arithmetic import holds, ratio
from mssp.formulas.sheets.notes import AnyNote, Assumption, Caveat, as_notes, notes_on
from mssp.schemas.common import KEY

c = pl.col
_PERIOD = (*KEY, "period")
_NATIONAL = "national_"
_LABEL = pl.format("{} ({})", "period", "calendar_year")
_CMS_FIGURE = "CMS's expenditure report, or populations.per_capita_expenditure"
# Nothing says how much CCLF omits until it is measured, so the effect is that of this share.
_OMITTED_SHARE = 0.01
# The fraction by which a period's spending could be off, as the size of an assumption.
_Size = Callable[[pl.Expr], dict[str, Any]]


def expenditure_notes(populations: pl.DataFrame, data_quality: pl.DataFrame) -> pl.DataFrame:
    listed = populations.filter(c("our_person_years").is_not_null())
    return as_notes(
        *(_about_claims(_periods(listed), data_quality) if listed.height else ()),
        notes_on(populations, "benchmark", _CARRIED),
        _about_counties(populations),
    )


def _is_ours(*figures: str) -> pl.Expr:
    return pl.any_horizontal(
        c(f"supplied_{name}").is_null() & c(f"our_{name}").is_not_null() for name in figures
    )


def _periods(listed: pl.DataFrame) -> pl.DataFrame:
    """One row per period that has a list: what it takes from list and claims, and how much is stood in for."""

    def ours(value: pl.Expr) -> pl.Expr:
        return sum_of(value.filter(FROM_CLAIMS))

    people, spent = c("person_years"), c("per_capita_expenditure") * c("person_years")
    listed_people, unclaimed = c("our_person_years"), c("our_unclaimed_person_years")
    excluded = c("excluded_per_capita") * c("excluded_person_years") / listed_people / c("claims_per_capita")
    uses_claims = c("supplied_per_capita_expenditure").is_null() & (listed_people > 0)
    periods = listed.group_by(_PERIOD, maintain_order=True).agg(
        c("calendar_year", "method", "weight", "gap_years").first(),
        claims=uses_claims.any(),
        list=_is_ours("person_years", "hcc_score", "demographic_score", "new_person_years").any(),
        hcc=_is_ours("hcc_score", "new_hcc_score", "continuing_hcc_score").any(),
        demographic=_is_ours("demographic_score", "continuing_demographic_score").any(),
        shipped_threshold=(FROM_CLAIMS & c("is_threshold_shipped")).any(),
        national_threshold=(FROM_CLAIMS & c("truncation_threshold").is_null()).any(),
        national_spending=(
            c("national_per_capita").is_null() & c("our_national_per_capita").is_not_null()
        ).any(),
        from_cclf=(FROM_CLAIMS & c("from_cclf")).any(),
        untruncated=sum_of(c("our_untruncated_expenditure")),
        has_gap=(c("gap_factor") != 1).any(),
        gap_share=ratio(ours(spent * (1 - 1 / c("gap_factor"))), sum_of(spent)),
        excluded_people=ours(c("excluded_person_years")),
        excluded_share=ratio(ours(pl.when(people > 0, spent != 0).then(spent * excluded)), sum_of(spent)),
        unclaimed_people=ours(unclaimed),
        unclaimed_share=ratio(ours(unclaimed), sum_of(listed_people - unclaimed)),
    )
    return periods.join(first_mismatches(listed), on="aco_id", how="left", maintain_order="left")


def _about_claims(periods: pl.DataFrame, data_quality: pl.DataFrame) -> list[pl.DataFrame]:
    checks = _declared(data_quality).join(periods, on=_PERIOD, maintain_order="left")
    about, is_national = c("about"), c("check_name").str.starts_with(_NATIONAL)
    on_spending = (
        pl.when(is_national)
        .then("national_threshold")
        .otherwise(about.is_in(["claims", "list"]) & c("claims") | (about == "list") & c("list"))
    )
    # Demographic scores compare BY3 with the performance year, and 425.601 has no use for them.
    uses_demographic = c("demographic") & c("period").is_in(["BY3", "PY"]) & (c("method") != "425.601")
    on_benchmark = (
        (on_spending & (~IS_PY | (about == "list")))
        | (is_national & c("national_spending"))
        | ((about == "hcc") & c("hcc"))
        | ((about == "demographic") & uses_demographic)
    )

    def of_spending(share: pl.Expr) -> dict[str, Any]:
        return {"spending_change": share}

    def of_benchmark(share: pl.Expr) -> dict[str, Any]:
        return {"benchmark_change": share * c("weight")}

    return [
        notes_on(checks.filter(on_spending, IS_PY), "expenditure", _from_checks(of_spending)),
        notes_on(checks.filter(on_benchmark), "benchmark", _from_checks(of_benchmark)),
        notes_on(periods.filter(IS_PY), "expenditure", _omissions(of_spending)),
        notes_on(periods.filter(~IS_PY), "benchmark", _omissions(of_benchmark)),
    ]


def _declared(data_quality: pl.DataFrame) -> pl.DataFrame:
    """Each check that was raised, with its stand-in. A reader's check brings its own."""
    name = c("check_name")
    is_national = name.str.starts_with(_NATIONAL)

    def declared(field: str, otherwise: pl.Expr) -> pl.Expr:
        values = {check: getattr(stand_in, field) for check, stand_in in STAND_INS.items()}
        return pl.coalesce(name.replace_strict(values, default=None, return_dtype=pl.String), otherwise)

    # People with no claims are declared with the other omissions.
    return data_quality.filter(c("severity") != "info", name != "beneficiaries_without_claims").with_columns(
        value=declared("value", pl.lit("the records as they are")),
        supply=pl.when(is_national)
        .then(pl.lit("national.truncation_threshold and national.per_capita_expenditure"))
        .otherwise(pl.coalesce("supply", declared("supply", pl.lit(_CMS_FIGURE)))),
        about=declared("about", pl.when("is_about_list").then(pl.lit("list")).otherwise(pl.lit("claims"))),
    )


def _from_checks(sized: _Size) -> Sequence[AnyNote]:
    is_provisional = c("severity") == "provisional"
    is_caveat = ~is_provisional & c("check_name").is_in(CAVEATS)
    size = sized(ratio(c("at_stake"), c("untruncated")))
    return [
        Caveat(is_caveat, c("message")),
        *(
            Assumption(
                c("check_name"),
                ~is_caveat & (is_provisional == provisional),
                c("message"),
                value=c("value"),
                supply=c("supply"),
                provisional=provisional,
                **size,
            )
            for provisional in (False, True)
        ),
    ]


def _omissions(sized: _Size) -> Sequence[AnyNote]:
    def for_all_periods(when: pl.Expr, share: pl.Expr) -> dict[str, Any]:
        """One sentence serves every period, so its size is their sum."""
        return {name: sum_of(size.filter(when)).over(KEY) for name, size in sized(share).items()}

    is_measured = c("gap_years").is_not_null()
    unmeasured, measured = c("from_cclf") & ~is_measured, is_measured & (c("has_gap") | c("from_cclf"))
    return [
        Assumption(
            "shipped_threshold",
            c("shipped_threshold"),
            pl.format("{}: spending is truncated at the thresholds in CMS's report to another ACO.", _LABEL),
            value="the seed national_figures",
            supply="national.truncation_threshold",
        ),
        Assumption(
            "claims_omitted",
            unmeasured,
            "Spending is from CCLF files, which omit substance use claims and people who decline data sharing. "
            "No earlier year shows by how much, so the effect is that of 1% more spending.",
            value="no allowance for omitted claims",
            supply=_CMS_FIGURE,
            **for_all_periods(unmeasured, pl.repeat(_OMITTED_SHARE, pl.len())),
        ),
        Assumption(
            "gap_to_cms",
            measured,
            pl.format(
                "{}: spending from {} is moved by {}%, the gap to CMS's figure in {}.",
                _LABEL,
                pl.when("from_cclf")
                .then(pl.lit("CCLF files, which omit some claims,"))
                .otherwise(pl.lit("claims")),
                (100 * c("gap_share") / (1 - c("gap_share"))).round(2),
                "gap_years",
            ),
            value=pl.format("the gap of {}", "gap_years"),
            supply=_CMS_FIGURE,
            **sized(-c("gap_share")),
        ),
        Assumption(
            "claims_far_from_cms",
            c("claims") & ~is_measured & (c("mismatched_year") < c("performance_year")),
            pl.format(
                "The claims of {} are too far from CMS's figure to measure a gap by, so this year's may be "
                "incomplete too.",
                "mismatched_year",
            ),
            value="the claims as they are",
            supply=_CMS_FIGURE,
        ),
        Assumption(
            "excluded_beneficiaries",
            c("excluded_people") > 0,
            pl.format(
                "{}: CMS withholds the claims of {} person-years, so others of their enrollment type stand in.",
                _LABEL,
                c("excluded_people").round(2),
            ),
            value="their enrollment type's per capita spending",
            supply=_CMS_FIGURE,
            **sized(-c("excluded_share")),
        ),
        Assumption(
            "beneficiaries_without_claims",
            (c("unclaimed_people") > 0) & ~c("has_gap"),
            pl.format(
                "{}: people with no claims at all ({} person-years) count at zero.",
                _LABEL,
                c("unclaimed_people").round(2),
            ),
            value="no spending",
            supply=f"CMS's exclusion file (BNEX), {_CMS_FIGURE}",
            **sized(c("unclaimed_share")),
        ),
    ]


def _about_counties(populations: pl.DataFrame) -> pl.DataFrame:
    regional = [name for name in FIGURES if name.startswith("regional_") or name == "market_share"]
    rows = populations.filter(c("our_regional_suppressed_share").is_not_null())
    # A benchmark uses the market share from July 2019, and regional scores from 2024.
    is_used = (
        _is_ours("regional_per_capita") & ~c("method").is_in(["425.602", "425.603(b)"])
        | _is_ours("market_share") & c("method").is_in(["425.601", "425.652"])
        | _is_ours(*regional) & (c("method") == "425.652")
    )
    people = c("person_years")
    share = ratio(sum_of(c("our_regional_suppressed_share") * people), sum_of(people)).over(_PERIOD)
    left_out = Assumption(
        "regional_counties_left_out",
        is_used & (share > 0),
        pl.format(
            "{}: {}% of person-years are in counties that are blank, unknown or suppressed, so the regional "
            "figures are estimates.",
            "period",
            (share * 100).round(2),
        ),
        value="the other counties",
        supply="assignments.county, or populations.regional_per_capita",
    )
    other_file = Assumption(
        "county_file",
        is_used & c("county_file_assumed").is_not_null(),
        c("county_file_assumed"),
        value="the nearest file",
        supply="the county file that CMS uses for the ACO, or populations.regional_per_capita",
    )
    return notes_on(rows, "benchmark", [left_out, other_file])


_IS_RESCORED = ~IS_PY & (c("method") == "425.652") & (c("person_years") > 0)
_SCORED_FOR = (
    pl.when(c("supplied_hcc_score").is_not_null()).then("hcc_score_stated_for").otherwise("list_serves")
)
_HAS_OLD_SCORES = holds(_IS_RESCORED & c("hcc_score").is_not_null() & (_SCORED_FOR < c("performance_year")))
_CARRIED = (
    # 425.659(b)(1)(iii)
    Assumption(
        "benchmark_risk_scores_carried",
        _HAS_OLD_SCORES,
        pl.format(
            "The benchmark years' risk scores are those of {}. They were not restated for {}, whose model CMS "
            "applies to them.",
            _SCORED_FOR,
            "performance_year",
        ),
        value=pl.format("the scores of {}", _SCORED_FOR),
        supply="populations.hcc_score for BY1 to BY3 of this performance year, or its benchmark report",
    ),
    Caveat(
        (c("spending_stated_for") < c("performance_year")) & ~_HAS_OLD_SCORES.any().over(KEY),
        pl.format(
            "The benchmark years are as given for {}. If CMS has restated them since, give the new figures.",
            "spending_stated_for",
        ),
    ),
)
