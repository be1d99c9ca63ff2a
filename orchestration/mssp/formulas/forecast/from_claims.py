"""A whole year's spending a head, from the claims so far: completed, extended, truncated and set to CMS's level."""

import polars as pl

from mssp.formulas.forecast.terms import METHOD, smallness, summed
from mssp.formulas.sheets.arithmetic import bounded, greater, ordinarily
from mssp.formulas.sheets.citations import by_track
from mssp.formulas.sheets.notes import Assumption
from mssp.formulas.sheets.steps import Sheet, Step, Unit

c = pl.col
_SECTION = "Forecast from claims"
_TRUNCATION = by_track("(a)(4)", track1="(a)(4)", basic="(a)(3)")
_COMPLETION = by_track("(a)(5)", track1="(a)(5)", basic="(a)(4)")
_SEEN = c("share_of_year_seen")
_GAP_MEASURED = c("measured_gap").is_not_null()


def _total(value: pl.Expr) -> pl.Expr:
    return summed(value).over("snapshot")


def _learnt(name: str, unit: Unit, meaning: str) -> Step:
    return Step(name, unit, METHOD, meaning, c(name))


BY_KIND = Sheet(
    _SECTION,
    12,
    "expenditure",
    (
        _learnt(
            "spending_so_far",
            "dollars",
            "this kind's part of untruncated_expenditure, in whole months of loads",
        ),
        _learnt("share_loaded", "rate", "how much of those months' claims is in by now, by the lag triangle"),
        _learnt("usual_share", "rate", "this kind's share of spending, in closed years and in this one"),
        Step(
            "still_to_load",
            "dollars",
            METHOD,
            "usual_share x (1 - share_loaded) x all spending_so_far / the sum of usual_share x share_loaded",
            c("usual_share")
            * (1 - c("share_loaded"))
            * _total(c("spending_so_far"))
            / _total(c("usual_share") * c("share_loaded")),
        ),
    ),
    item="claim_kind",
    takes={
        "forecast.development": "share_loaded spending_so_far usual_share",
        "forecast.evidence": "snapshot",
    },
)

_TO_LOAD = _total(c("still_to_load")) / c("completed_spending")
_PATTERN_VARIANCE = (
    (1 - _SEEN) ** 2 * (c("default_trend_sd") ** 2 + ((1 - c("season_learnt")) * c("default_season_sd")) ** 2)
    + c("sampling_sd") ** 2 * c("season_noise") * (1 - _SEEN) / _SEEN
    + (_TO_LOAD * c("default_lag_sd") * (1 - c("lag_learnt") * 3 / 4)) ** 2
)
_GAP_VARIANCE = (
    pl.when(_GAP_MEASURED)
    .then(c("default_gap_sd") ** 2 * smallness(c("whole_person_years")))
    .otherwise(c("default_unmeasured_gap_sd") ** 2)
)

WHOLE_YEAR = Sheet(
    _SECTION,
    13,
    "expenditure",
    (
        _learnt("months_loaded", "count", "whole months of loads from January; 13 to 15 are the run-out"),
        _learnt("months_served", "count", "months of service that both the claims and the list reach"),
        Step(
            "completed_spending",
            "dollars",
            METHOD,
            "spending_so_far + still_to_load, over all kinds",
            _total(c("spending_so_far") + c("still_to_load")),
        ),
        _learnt(
            "covered_person_years", "person_years", "of those months, less people whose claims CMS withholds"
        ),
        _learnt("monthly_survival", "factor", "share of one month's people still eligible in the next"),
        _learnt(
            "whole_person_years", "person_years", "the list's months, and later ones at monthly_survival"
        ),
        Step(
            "spending_growth",
            "rate",
            METHOD,
            "yearly: the region's so far, or else the nation's latest, or else the default",
            c("spending_growth"),
        ),
        _learnt(
            "season_and_trend",
            "factor",
            "a whole year's spending a head / that of the months so far, in closed years or by spending_growth",
        ),
        Step(
            "untruncated_per_capita",
            "per_capita",
            METHOD,
            "completed_spending / covered_person_years x season_and_trend",
            c("completed_spending") / c("covered_person_years") * c("season_and_trend"),
        ),
        _learnt(
            "share_of_year_seen", "rate", "the share of a whole year's dollars that is usually in by now"
        ),
        _learnt("excess_so_far", "dollars", "dollars already past a whole year's truncation threshold"),
        _learnt("paced_excess", "dollars", "the same at a threshold lowered for share_of_year_seen"),
        _learnt(
            "truncation_correction", "rate", "how far that fell short of the truncated share in closed years"
        ),
        Step(
            "truncated_share",
            "rate",
            _TRUNCATION,
            "paced_excess / spending_so_far + truncation_correction, but at least excess_so_far of the whole year",
            bounded(
                greater(
                    c("paced_excess") / _total(c("spending_so_far")) + c("truncation_correction"),
                    c("excess_so_far") / _total(c("spending_so_far")) * _SEEN,
                ),
                0.0,
                1.0,
            ),
        ),
        Step(
            "gap_to_cms",
            "factor",
            METHOD,
            "gap_factor over all types, from the ACO's closed years, or else from other ACOs', or else 1",
            ordinarily(c("measured_gap"), 1.0, "the forecast declares it, and widens its range"),
        ),
        Step(
            "claims_forecast",
            "per_capita",
            _COMPLETION,
            "untruncated_per_capita x (1 - truncated_share) x the completion factor x gap_to_cms",
            c("untruncated_per_capita")
            * (1 - c("truncated_share"))
            * c("completion_factor")
            * c("gap_to_cms"),
        ),
        Step(
            "claims_chance_sd",
            "rate",
            METHOD,
            "how far the rest of the year can differ by chance, from its size and share_of_year_seen",
            c("sampling_sd") * (smallness(c("whole_person_years")) * (1 - _SEEN) / _SEEN).sqrt(),
        ),
        Step(
            "claims_sd",
            "rate",
            METHOD,
            "claims_chance_sd, with the errors of the lags, the season, the trend and the gap",
            (c("claims_chance_sd") ** 2 + _PATTERN_VARIANCE + _GAP_VARIANCE).sqrt(),
        ),
    ),
    (
        Assumption(
            "missing_months",
            c("months_missing") > 0,
            pl.format(
                "Months so far have next to no loads or no claims ({}). A delivery seems to be missing, "
                "so the other months stand in for it.",
                "months_missing",
            ),
            value="the other months",
            supply="the missing claim files",
            provisional=True,
            spending_change=-c("months_missing") / c("months_served"),
        ),
    ),
    takes={
        "performance_years": "track",
        "forecast.development": "covered_person_years excess_so_far lag_learnt monthly_survival "
        "months_missing paced_excess sampling_sd season_and_trend season_learnt season_noise "
        "share_of_year_seen truncation_correction whole_person_years",
        "forecast.evidence": "measured_gap snapshot spending_growth",
        "forecast.from_claims": "spending_so_far still_to_load",
        "forecast.open_years": "months_loaded months_served",
        "forecast.terms": "default_gap_sd default_lag_sd default_least_beneficiaries default_season_sd "
        "default_trend_sd default_unmeasured_gap_sd",
        "years.periods": "completion_factor",
    },
)

# What `development.py` gives for each kind of claim.
DEVELOPED = {"claim_kind": pl.String(), "months_missing": pl.Int64()} | dict.fromkeys(
    (
        "spending_so_far",
        "share_loaded",
        "usual_share",
        "covered_person_years",
        "monthly_survival",
        "whole_person_years",
        "season_and_trend",
        "share_of_year_seen",
        "paced_excess",
        "excess_so_far",
        "truncation_correction",
        "sampling_sd",
        "lag_learnt",
        "season_learnt",
        "season_noise",
    ),
    pl.Float64(),
)
