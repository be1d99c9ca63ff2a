"""From what an ACO's claims show to what CMS counts.

CMS withholds the claims of some people, and every substance use claim. The people whom it names are stood in for
by their enrollment type. What is still missing is measured in earlier years that have both claims and CMS's figure.
"""

import polars as pl

from mssp.formulas.sheets.arithmetic import holds, ordinarily, ratio
from mssp.schemas.common import KEY

c = pl.col
_PERIOD = (*KEY, "period")
_YEAR = ("aco_id", "calendar_year")
_YEARS_POOLED = 3
# Further apart than this, the claims and CMS's figure do not describe the same people.
_WIDEST_FACTOR = 1.5
# CMS rounds per capita spending to the dollar, so a smaller gap is none.
_ROUNDING = 1e-4
GAP_SCHEMA = {"gap_years": pl.String, "gap_cms_expenditure": pl.Float64, "gap_our_expenditure": pl.Float64}


def sum_of(value: pl.Expr) -> pl.Expr:
    # Sorting fixes the order of addition, so the last digit is the same on every run.
    return value.sort().sum()


_LISTED, _EXCLUDED = c("our_person_years"), c("our_excluded_person_years")
_SEEN, _SPENT = _LISTED - _EXCLUDED, c("our_per_capita_expenditure") * _LISTED
HAS_EXCLUDED = holds(_EXCLUDED > 0)
# Where CMS withholds everyone of a type, the nation stands in for them, or else the ACO's other types.
EXCLUDED_PER_CAPITA = pl.coalesce(
    ratio(_SPENT, _SEEN),
    "national_per_capita",
    "our_national_per_capita",
    ratio(sum_of(_SPENT), sum_of(_SEEN)).over(_PERIOD),
)


def with_stand_in(excluded_per_capita: pl.Expr, excluded_person_years: pl.Expr) -> pl.Expr:
    added = excluded_per_capita * excluded_person_years / _LISTED
    return c("our_per_capita_expenditure") + pl.when(HAS_EXCLUDED).then(added).otherwise(0.0)


def _is_plausible(cms: pl.Expr, ours: pl.Expr) -> pl.Expr:
    return holds(ratio(cms, ours).is_between(1 / _WIDEST_FACTOR, _WIDEST_FACTOR))


def measured_gaps(populations: pl.DataFrame) -> pl.DataFrame:
    """CMS's dollars and ours, by ACO, calendar year and enrollment type, wherever a closed year has both.

    Where CMS's figure is a total, each type takes its share.
    """
    return (
        _compared(populations)
        .filter("is_plausible")
        # A year that was a performance year is measured as one. PY sorts after the benchmark years.
        .filter(c("period") == c("period").max().over(_YEAR))
        .filter(c("period_start") == c("period_start").max().over(_YEAR))
        .select(*_YEAR, "period", "enrollment_type", "cms_expenditure", "our_expenditure")
        .sort(*_YEAR, "enrollment_type")
    )


def first_mismatches(populations: pl.DataFrame) -> pl.DataFrame:
    """By ACO, the first performance year whose claims are too far from CMS's figure to measure a gap."""
    return (
        _compared(populations)
        .filter(~c("is_plausible"), period="PY")
        .group_by("aco_id")
        .agg(mismatched_year=c("calendar_year").min())
    )


def _compared(populations: pl.DataFrame) -> pl.DataFrame:
    people = pl.coalesce("supplied_person_years", "our_person_years")
    ours = c("our_expenditure")
    cms_per_capita = ratio(c("cms_total"), pl.coalesce("cms_person_years", sum_of(people).over(_PERIOD)))
    scale = cms_per_capita * ratio(sum_of(people), sum_of(ours)).over(_PERIOD)
    is_whole = (ours.is_not_null().all()).over(_PERIOD)
    return (
        populations.filter("is_comparable")
        .with_columns(our_expenditure=with_stand_in(EXCLUDED_PER_CAPITA, _EXCLUDED) * people)
        .filter(people > 0)
        .with_columns(
            cms_expenditure=pl.coalesce(
                c("supplied_per_capita_expenditure") * people,
                pl.when(c("period") == "PY", is_whole).then(ours * scale),
            )
        )
        .drop_nulls(["cms_expenditure", "our_expenditure"])
        .with_columns(is_plausible=_is_plausible(sum_of(c("cms_expenditure")), sum_of(ours)).over(_PERIOD))
    )


def with_gap(populations: pl.DataFrame) -> pl.DataFrame:
    """Adds the columns of GAP_SCHEMA: the dollars from which each ACO-year's gap is taken."""
    measured = measured_gaps(populations) if populations["is_comparable"].any() else None
    if measured is None or measured.is_empty():
        return populations.with_columns(pl.lit(None, kind).alias(name) for name, kind in GAP_SCHEMA.items())
    year, was_py = ("aco_id", "performance_year"), c("period") == "PY"
    recency = c("calendar_year").rank("dense", descending=True).over(year)
    earlier = (
        populations.select(year)
        .unique()
        .join(measured, on="aco_id")
        .filter(c("calendar_year") < c("performance_year"))
        # Claims of a benchmark year lack the people who had died or left, so only the latest serves, at need.
        .filter(was_py | ~was_py.any().over(year))
        .filter(recency <= pl.when(was_py).then(_YEARS_POOLED).otherwise(1))
    )
    cms, ours = sum_of(c("cms_expenditure")), sum_of(c("our_expenditure"))
    overall = earlier.group_by(year).agg(
        gap_years=c("calendar_year").unique().sort().cast(pl.String).str.join(", "),
        all_cms=cms,
        all_ours=ours,
    )
    by_type = (
        earlier.group_by(*year, "enrollment_type")
        .agg(type_cms=cms, type_ours=ours)
        .filter(_is_plausible(c("type_cms"), c("type_ours")))
    )
    return (
        populations.join(overall, on=year, how="left", maintain_order="left")
        .join(by_type, on=[*year, "enrollment_type"], how="left", maintain_order="left")
        .with_columns(
            gap_cms_expenditure=pl.coalesce("type_cms", "all_cms"),
            gap_our_expenditure=pl.coalesce("type_ours", "all_ours"),
        )
        .drop("type_cms", "type_ours", "all_cms", "all_ours")
    )


def gap_factor(cms: pl.Expr, ours: pl.Expr) -> pl.Expr:
    return pl.when((cms / ours - 1).abs() < _ROUNDING).then(1.0).otherwise(cms / ours)


def closed(claims_per_capita: pl.Expr, factor: pl.Expr) -> pl.Expr:
    return claims_per_capita * ordinarily(factor, 1.0, "no gap was measured, which claims_omitted declares")
