"""A quarterly report's figures, carried from its window to the calendar year.

The ACO, its region and the nation are all carried before the benchmark is built. A window that has moved only a
quarter past BY3 would otherwise be blended with a whole year of the ACPT.
"""

import polars as pl

from mssp.formulas.forecast.terms import METHOD, month_end, month_of, smallness, summed
from mssp.formulas.sheets.arithmetic import bounded, holds, ratio
from mssp.formulas.sheets.rules import Tables
from mssp.formulas.sheets.steps import Sheet, Step, Unit
from mssp.schemas.common import ENROLLMENT_TYPES, KEY

c = pl.col
_YEAR = c("performance_year")
_REPORT = ["aco_id", "performance_year", "quarter"]
# Growth outside these is more likely a fault of a short window than a trend.
GROWTH_BOUNDS = (-0.05, 0.15)
_PEOPLE = c("report_person_years")
_SEEN = c("months_of_year") / 12


def _mean(value: pl.Expr, weight: pl.Expr) -> pl.Expr:
    """Over the types that have the value."""
    weight = pl.when(value.is_not_null()).then(weight)
    return ratio(summed(value * weight), summed(weight)).over("snapshot")


def _dollar_mean(value: pl.Expr) -> pl.Expr:
    return _mean(value, _PEOPLE * c("reported_per_capita"))


def _read(name: str, unit: Unit, meaning: str, per_type: bool = True) -> Step:
    return Step(name, unit, METHOD, meaning, c(name), per_type=per_type)


def _yearly(ratio: str, to_carry: str) -> pl.Expr:
    return _dollar_mean(c(ratio)) ** (1 / (c("years_from_by3") - c(to_carry))) - 1


SHEET = Sheet(
    "Forecast from reports",
    11,
    "expenditure",
    (
        _read("quarter", "count", "the latest quarterly expenditure report", per_type=False),
        _read("report_window", "text", "the period that the report covers", per_type=False),
        _read("reported_per_capita", "per_capita", "the ACO's spending in the report"),
        _read("reported_regional_trend", "factor", "regional spending in the report / its figure for BY3"),
        _read(
            "reported_national_trend", "factor", "national spending in the report / in BY3's annual report"
        ),
        _read(
            "years_to_carry",
            "factor",
            "from the middle of the window to the middle of the year",
            per_type=False,
        ),
        Step(
            "usual_growth",
            "rate",
            METHOD,
            "reported_regional_trend, or else reported_national_trend, as a yearly rate; or else the default",
            pl.coalesce(
                bounded(
                    pl.coalesce(
                        _yearly("reported_regional_trend", "years_to_carry"),
                        _yearly("reported_national_trend", "national_years_to_carry"),
                    ),
                    *GROWTH_BOUNDS,
                ),
                "usual_growth",
            ),
        ),
        Step(
            "carried_per_capita",
            "per_capita",
            METHOD,
            "reported_per_capita x (1 + usual_growth, or the spending_growth given) ^ years_to_carry",
            c("reported_per_capita")
            * (1 + pl.coalesce("given_spending_growth", "usual_growth")) ** c("years_to_carry"),
            per_type=True,
        ),
        Step(
            "carried_regional_trend",
            "factor",
            METHOD,
            "reported_regional_trend x (1 + usual_growth) ^ years_to_carry",
            c("reported_regional_trend") * (1 + c("usual_growth")) ** c("years_to_carry"),
            per_type=True,
        ),
        Step(
            "carried_national_trend",
            "factor",
            METHOD,
            "reported_national_trend, carried in the same way from the national window",
            c("reported_national_trend") * (1 + c("usual_growth")) ** c("national_years_to_carry"),
            per_type=True,
        ),
        Step(
            "carried_person_years",
            "person_years",
            METHOD,
            "the report's person-years, for a window of 12 months and less the deaths to come",
            _PEOPLE
            * 12
            / c("window_months")
            * c("default_monthly_survival") ** ((12 - c("window_months")) / 2),
            per_type=True,
        ),
        Step(
            "report_forecast",
            "per_capita",
            METHOD,
            "carried_per_capita, weighted by person-years",
            # A type that is left out would change the mix, so every type with people needs its figure.
            pl.when(
                ((_PEOPLE == 0) | (_PEOPLE * c("carried_per_capita")).is_not_null())
                .all(ignore_nulls=False)
                .over("snapshot")
            ).then(_mean(c("carried_per_capita"), _PEOPLE)),
        ),
        Step(
            "report_chance_sd",
            "rate",
            METHOD,
            "how far the year can differ by chance from the window, from its size and the months that they share",
            c("default_sampling_sd")
            * (
                smallness(summed(c("carried_person_years")).over("snapshot"))
                * (1 + 12 / c("window_months") - 2 * _SEEN * 12 / c("window_months")).clip(0)
            ).sqrt(),
        ),
        Step(
            "report_sd",
            "rate",
            METHOD,
            "report_chance_sd, with the error of a quarter's list, run-out and thresholds",
            (c("report_chance_sd") ** 2 + c("default_report_sd") ** 2).sqrt(),
        ),
    ),
    takes={
        "expenditure_reports": "quarter",
        "forecast.evidence": "given_spending_growth snapshot usual_growth",
        "forecast.from_reports": "months_of_year national_years_to_carry report_person_years report_window "
        "reported_national_trend reported_per_capita reported_regional_trend window_months years_from_by3 "
        "years_to_carry",
        "forecast.terms": "default_least_beneficiaries default_monthly_survival default_report_sd "
        "default_sampling_sd",
    },
)
# The two-way growth that the report foretells, and the share of its window that lies in earlier years.
OUTSIDE_GROWTH = _dollar_mean(
    pl.coalesce(
        c("report_market_share") * c("carried_national_trend")
        + (1 - c("report_market_share")) * c("carried_regional_trend"),
        "carried_regional_trend",
    )
)
OVERLAP = 1 - c("months_of_year") / c("window_months")


def quarterly_reports(years: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """One row per ACO-year, quarter and enrollment type."""
    reports = tables["expenditure_reports"]
    quarters = reports.drop_nulls("quarter").filter(c("year") == _YEAR)
    by3 = (
        reports.filter(c("quarter").is_null())
        .drop_nulls("national_per_capita")
        .sort(_YEAR)
        .unique(["aco_id", "year", "enrollment_type"], keep="last")
        .select("aco_id", "enrollment_type", by3_year="year", by3_national="national_per_capita")
    )
    method = tables["report_facts"].group_by("aco_id", _YEAR).agg(c("assignment_method").drop_nulls().first())
    dates = ("window_start", "window_end", "national_window_start", "national_window_end", "claims_through")
    whole = quarters.group_by(_REPORT).agg(c(*dates, "delivered", "assigned_beneficiaries").max())
    rows = (
        years.select(*KEY, by3_year=c("agreement_start").dt.year().cast(pl.Int64) - 1)
        .join(whole, on=_REPORT[:2])
        .join(method, on=_REPORT[:2], how="left")
        .join(pl.DataFrame({"enrollment_type": ENROLLMENT_TYPES}), how="cross")
        .join(
            quarters.drop(*dates, "delivered", "assigned_beneficiaries"),
            on=[*_REPORT, "enrollment_type"],
            how="left",
        )
        .join(by3, on=["aco_id", "by3_year", "enrollment_type"], how="left")
        .with_columns(end=pl.coalesce("window_end", month_end(_YEAR, 3 * c("quarter"))))
    )
    last = month_of(c("end"), _YEAR)
    usual_first = pl.when(holds(c("assignment_method") == "prospective")).then(1).otherwise(last - 11)
    first = pl.coalesce(month_of(c("window_start"), _YEAR), usual_first)
    national_middle = pl.coalesce(
        month_of(c("national_window_start"), _YEAR) + month_of(c("national_window_end"), _YEAR), first + last
    )
    return (
        rows.filter(first <= last, last.is_between(1, 12), last - first < 12)
        .select(
            *KEY,
            "quarter",
            "enrollment_type",
            report_end="end",
            report_date=pl.coalesce("delivered", "claims_through", "end"),
            report_window=pl.format("{} to {}", month_end(_YEAR, first - 1) + pl.duration(days=1), "end"),
            window_is_stated=c("window_start").is_not_null() | c("assignment_method").is_not_null(),
            window_months=last - first + 1,
            months_of_year=last - first.clip(1) + 1,
            years_to_carry=(13 - first - last) / 24,
            national_years_to_carry=(13 - national_middle) / 24,
            years_from_by3=_YEAR - c("by3_year"),
            report_beneficiaries="assigned_beneficiaries",
            # A type with no row has nobody in it.
            report_person_years=pl.when(c("year").is_null()).then(0.0).otherwise("person_years"),
            reported_per_capita="per_capita_expenditure",
            reported_regional_trend=_positive(ratio(c("regional_per_capita"), c("by3_regional_per_capita"))),
            reported_national_trend=_positive(ratio(c("national_per_capita"), c("by3_national"))),
            report_market_share="market_share",
        )
        .sort(*KEY, "quarter", c("enrollment_type").cast(pl.Enum(ENROLLMENT_TYPES)))
    )


def _positive(value: pl.Expr) -> pl.Expr:
    return pl.when(value > 0).then(value)
