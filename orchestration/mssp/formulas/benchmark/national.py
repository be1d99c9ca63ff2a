"""National figures that ship with the engine, standing in where the input has none."""

import polars as pl

from mssp.formulas.benchmark.terms import BLEND_ERA, NATIONAL_ERA
from mssp.formulas.expenditures.populations import needs
from mssp.formulas.sheets.arithmetic import holds
from mssp.formulas.sheets.notes import AnyNote, Assumption
from mssp.formulas.sheets.rules import Tables
from mssp.formulas.sheets.steps import Step
from mssp.schemas.common import PERIODS

c = pl.col
_FIGURE = "national_per_capita"


def with_national_on_file(frame: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Fill each period's blank national per capita from the seed, and keep it as `<period>_national_seed`."""
    for period in map(str.lower, PERIODS):
        figure, seed = f"{period}_{_FIGURE}", f"{period}_national_seed"
        on_file = tables["national_figures"].select(
            "enrollment_type",
            c("year").alias(f"{period}_calendar_year"),
            c("per_capita_expenditure").alias(f"{period}_national_seed"),
        )
        frame = frame.join(
            on_file, on=["enrollment_type", f"{period}_calendar_year"], how="left", maintain_order="left"
        ).with_columns(pl.when(c(figure).is_null()).then(seed).alias(seed), pl.coalesce(figure, seed))
    truncated, stated = c("by3_national_truncated_per_capita"), tables["national"]
    frame = frame.with_columns(pl.coalesce(truncated, "by3_national_per_capita"))
    return frame.with_columns(
        by3_national_is_untruncated=holds(truncated == c("by3_national_per_capita"))
        & ~truncated.is_in(stated["truncated_per_capita_expenditure"].implode())
    )


def national_on_file(period: str) -> Step:
    prefix = period.lower()
    return Step(
        f"{prefix}_national_on_file",
        "per_capita",
        "CMS's PY2022 settlement report",
        f"{period} national per capita spending from national_figures, since the input has none",
        c(f"{prefix}_national_seed"),
        when=NATIONAL_ERA | BLEND_ERA,
        per_type=True,
        origin="rule",
    )


def needs_national(period: str, when: pl.Expr) -> tuple[AnyNote, ...]:
    """The problem where a period's national spending is wanted and absent, or the stand-in for it."""
    prefix = period.lower()
    year = c(f"{prefix}_calendar_year")
    return (
        needs(period, _FIGURE, when),
        Assumption(
            "national_spending_on_file",
            when & c(f"{prefix}_national_seed").is_not_null(),
            pl.format("National spending in {} is the figure on file, which CMS may have restated.", year),
            value="the figures of CMS's PY2022 settlement report",
            supply="national.per_capita_expenditure",
        ),
    )


def with_projected_national(frame: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Add `by3_national_projected`: the latest figure up to BY3, grown as a forecast grows spending.

    `national_projected_from` is that figure's year.
    """
    columns = ("year", "enrollment_type", "per_capita_expenditure")
    known = (
        pl.concat(
            [tables["national_figures"].select(columns), tables["national"].select(columns).sort(columns)]
        )
        .drop_nulls()
        .unique(["year", "enrollment_type"], keep="last")
    )
    growth = 1 + tables["forecast_defaults"].filter(name="spending_growth")["value"][-1]
    on = ["by3_calendar_year", "enrollment_type"]
    projected = (
        frame.select(on)
        .unique()
        .join(known, on="enrollment_type")
        .filter(c("year") <= c("by3_calendar_year"))
        .sort("year")
        .unique(on, keep="last")
        .select(
            *on,
            by3_national_projected=c("per_capita_expenditure")
            * growth ** (c("by3_calendar_year") - c("year")),
            national_projected_from="year",
        )
    )
    return frame.join(projected, on=on, how="left", maintain_order="left")
