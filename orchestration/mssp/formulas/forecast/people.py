"""An open year's whole person-years, and how its spending lies among the enrollment types."""

import polars as pl

from mssp.formulas.forecast.terms import METHOD, TYPED, latest_before
from mssp.formulas.sheets.arithmetic import choose, ordinarily, ratio, weighted_mean
from mssp.formulas.sheets.notes import Assumption
from mssp.formulas.sheets.steps import Result, Sheet, Step
from mssp.schemas.common import ENROLLMENT_TYPES, KEY

c = pl.col
_PEOPLE = c("forecast_person_years")
_OF_THE_YEAR = pl.coalesce("supplied_person_years", "listed_person_years", "carried_person_years")


def _known(person_years: str) -> pl.Expr:
    blank = ordinarily(c(person_years), 0.0, "CMS's results files leave out a type with next to nobody in it")
    return pl.when(c(person_years).is_not_null().any().over(KEY)).then(blank)


# With only a total, no benchmark is built by type, so it does not matter which type holds it.
_TOTAL_ONLY = c("total_person_years") * (c("enrollment_type") == ENROLLMENT_TYPES[-1])
_SO_FAR = ratio(c("untruncated_expenditure"), c("person_years"))
_LEVEL = pl.coalesce(
    pl.when(_SO_FAR > 0).then(_SO_FAR), "carried_per_capita", "last_per_capita", "by3_per_capita"
)
_KNOWN_LEVEL = ordinarily(
    pl.coalesce(_LEVEL, _LEVEL.min().over(KEY)), 1.0, "the split among types moves no total"
)

SHEET = Sheet(
    "Forecast of people",
    14,
    "forecast",
    (
        Step(
            "forecast_person_years",
            "person_years",
            METHOD,
            "as supplied, or the list carried to December, or carried_person_years, or an earlier year's",
            pl.coalesce(_OF_THE_YEAR, _known("last_person_years"), _known("by3_person_years"), _TOTAL_ONLY),
            per_type=True,
        ),
        Step(
            "relative_spending",
            "factor",
            METHOD,
            "the type's spending a head / that of all types: so far, or else in an earlier year",
            choose(_PEOPLE == 0, None, ratio(_KNOWN_LEVEL, weighted_mean(_KNOWN_LEVEL, _PEOPLE))),
            per_type=True,
        ),
    ),
    (
        Assumption(
            "person_years",
            _OF_THE_YEAR.is_null() & _PEOPLE.is_not_null() & ~c("size_is_stated"),
            "No list or report gives the year's people, so an earlier year's stand in.",
            value=_PEOPLE.sum().over(KEY).round(2),
            supply="an assignment list, a quarterly report, or performance_years.person_years",
            provisional=True,
        ),
    ),
    takes={
        "populations": "supplied_person_years",
        "expenditures.sheet": "person_years untruncated_expenditure",
        "forecast.development": "listed_person_years",
        "forecast.from_reports": "carried_per_capita carried_person_years",
        "forecast.people": "by3_per_capita by3_person_years last_per_capita last_person_years "
        "size_is_stated total_person_years",
    },
)


def project_people(seen: pl.DataFrame, years: pl.DataFrame, populations: pl.DataFrame) -> Result:
    """`seen` has the open years by enrollment type."""
    in_year = populations.filter(period="PY")
    closed = in_year.join(seen, on=KEY, how="anti").filter(c("person_years").is_not_null().any().over(KEY))
    last = closed.select(
        "aco_id",
        "enrollment_type",
        "calendar_year",
        last_person_years="person_years",
        last_per_capita="per_capita_expenditure",
    )
    by3 = populations.filter(period="BY3").select(
        *TYPED, by3_person_years="person_years", by3_per_capita="per_capita_expenditure"
    )
    totals = years.select(
        *KEY,
        total_person_years=c("supplied_person_years").forward_fill().over("aco_id"),
        size_is_stated=c("supplied_person_years").is_not_null(),
    )
    own = (
        "supplied_person_years",
        "supplied_per_capita_expenditure",
        "person_years",
        "untruncated_expenditure",
    )
    frame = seen
    for other, on in ((in_year.select(*TYPED, *own), TYPED), (by3, TYPED), (totals, KEY)):
        frame = frame.join(other, on=on, how="left", maintain_order="left")
    return SHEET.run(latest_before(frame, last, ["aco_id", "enrollment_type"]))


def with_whole_years(populations: pl.DataFrame, people: pl.DataFrame) -> pl.DataFrame:
    """The populations with each open year's whole person-years, and none of its spending so far."""
    open_years = people.select(*TYPED, _PEOPLE, period=pl.lit("PY"), _is_open=True)
    rows = populations.join(open_years, on=[*TYPED, "period"], how="left", maintain_order="left")

    def when_open(value: pl.Expr, column: str) -> pl.Expr:
        return pl.when(c("_is_open").is_not_null()).then(value).otherwise(column).alias(column)

    scale = ordinarily(ratio(_PEOPLE, c("person_years")), 1.0, "with nobody so far there is nothing to scale")
    return rows.with_columns(
        when_open(_PEOPLE, "person_years"),
        when_open(c("new_person_years") * scale, "new_person_years"),
        when_open(c("supplied_per_capita_expenditure"), "per_capita_expenditure"),
    ).select(populations.columns)
