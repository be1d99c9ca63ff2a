"""Each ACO's calendar year of claims as small arrays, which are quicker to learn from than rows."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mssp.formulas.expenditures.populations import Claims
from mssp.formulas.forecast.open_years import CALENDAR_YEAR, TELLING_MONTHS
from mssp.formulas.forecast.terms import LAST_MONTH
from mssp.schemas.common import ENROLLMENT_TYPES, KEY

c = pl.col
Array = NDArray[np.float64]
Flags = NDArray[np.bool_]
# A month's loads, as a share of a usual month's.
_NEXT_TO_NONE, _SWOLLEN = 0.1, 1.5


@dataclass(frozen=True)
class ClaimYear:
    aco_id: str
    year: int
    # Dollars by kind of claim, month of service, and the month by whose end they were loaded.
    loaded: Array
    # Person-years by enrollment type and month, and by month those whose claims the files hold.
    person_years: Array
    covered: Array
    # Dollars past each rung of the ladder, by enrollment type, month of load and rung.
    excess: Array
    # Whether its load dates show a lag.
    is_monthly: bool
    is_whole: bool

    def months_missing(self, loaded: int, served: int) -> tuple[Flags, Flags]:
        """Of the months so far, those of load and those of service whose claims seem never to have come."""
        of_load, of_service = np.zeros(loaded, bool), np.zeros(served, bool)
        if not loaded or self.covered.max() * 12 < TELLING_MONTHS:
            return of_load, of_service
        of_service = self.loaded[:, :served, loaded - 1].sum(axis=0) == 0
        loads = np.diff(self.loaded.sum(axis=(0, 1)), prepend=0)[: min(loaded, served + 1)]
        if self.is_monthly and loads.size > 3:
            usual = np.median(loads)
            empty = loads < _NEXT_TO_NONE * usual
            # Loads must have begun, and a delivery that only came late swells the next one.
            of_load[1 : loads.size - 1] = (
                empty[1:-1] & (~empty[:-2]).cumsum().astype(bool) & (loads[2:] < _SWOLLEN * usual)
            )
        return of_load, of_service


@dataclass(frozen=True)
class ClaimYears:
    kinds: list[str]
    rungs: Array
    years: dict[tuple[str, int], ClaimYear]


def claim_years(claims: Claims, reach: pl.DataFrame) -> ClaimYears:
    """A calendar year that serves several periods is taken once: as a performance year, if it is one."""
    period = [*KEY, "period"]
    chosen = (
        claims["monthly_person_years"]
        .select(*period, "calendar_year")
        .unique()
        .sort(*CALENDAR_YEAR, c("period") == "PY", "period_start")
        .unique(CALENDAR_YEAR, keep="last", maintain_order=True)
        .join(reach, on=CALENDAR_YEAR, how="left", maintain_order="left")
        .with_row_index("index")
    )

    def rows(name: str) -> pl.DataFrame:
        table = claims[name]
        return table.join(chosen.select(*period, "index", "is_monthly"), on=period).sort(table.columns)

    lags, people, ladder = rows("claim_lags"), rows("monthly_person_years"), rows("truncation_by_load")
    kinds, rungs = sorted(set(lags["claim_kind"])), sorted(set(ladder["truncation_threshold"].drop_nulls()))
    count, types = chosen.height, _place("enrollment_type", ENROLLMENT_TYPES)
    # A claim whose lag is unknown is there whenever its month of service is.
    load = (
        pl.when("is_monthly")
        .then(pl.max_horizontal("load_month", "service_month"))
        .otherwise("service_month")
    )
    loaded = _array(
        lags,
        c("expenditure"),
        (count, len(kinds), 12, LAST_MONTH),
        _place("claim_kind", kinds),
        c("service_month") - 1,
        load.clip(1, LAST_MONTH) - 1,
    ).cumsum(axis=3)
    shape = (count, len(ENROLLMENT_TYPES), 12)
    person_years = _array(people, c("person_years"), shape, types, c("month") - 1)
    excluded = _array(people, c("excluded_person_years"), shape, types, c("month") - 1)
    excess = _array(
        ladder,
        c("excess"),
        (count, len(ENROLLMENT_TYPES), LAST_MONTH, len(rungs)),
        types,
        c("load_month") - 1,
        _place("truncation_threshold", rungs),
    )
    years = {
        (row["aco_id"], row["calendar_year"]): ClaimYear(
            row["aco_id"],
            row["calendar_year"],
            loaded[index],
            person_years[index],
            (person_years[index] - excluded[index]).sum(axis=0),
            excess[index],
            bool(row["is_monthly"]),
            row["is_partial"] is False and row["months_served"] == 12,
        )
        for index, row in enumerate(chosen.iter_rows(named=True))
    }
    return ClaimYears(kinds, np.array(rungs, dtype=float), years)


def _place(column: str, values: list[str] | list[float] | tuple[str, ...]) -> pl.Expr:
    return c(column).replace_strict(values, list(range(len(values))), default=None, return_dtype=pl.Int64)


def _array(rows: pl.DataFrame, value: pl.Expr, shape: tuple[int, ...], *places: pl.Expr) -> Array:
    array = np.zeros(shape)
    if rows.height and array.size:
        named = (place.alias(str(axis)) for axis, place in enumerate(places))
        *indices, values = rows.select("index", *named, value=value).drop_nulls()
        np.add.at(array, tuple(index.to_numpy() for index in indices), values.to_numpy())
    return array
