"""Our results beside those that CMS published, with a cause for each miss."""

import polars as pl

from mssp.formulas.determination.losses import SCORE_SETS_LOSS_RATE
from mssp.formulas.determination.payment import SCORE_SCALES_SHARING
from mssp.formulas.prior_savings.prior_years import HAS_HISTORY
from mssp.schemas.common import KEY

c = pl.col
# Half the last published digit of a dollar figure, of a quality score and of a risk score.
_DOLLAR, _SCORE, _RISK_SCORE = 0.5, 0.00005, 0.0005
_PUBLISHED = c("published")


def _figure(
    frame: pl.DataFrame, name: str, tolerance: pl.Expr | None, *causes: tuple[pl.Expr, str]
) -> pl.DataFrame:
    """A text figure has no tolerance. The first cause that holds explains a miss."""
    both = frame.with_columns(published=f"published_{name}").drop_nulls([name, "published"])
    matches = c(name) == _PUBLISHED if tolerance is None else (c(name) - _PUBLISHED).abs() <= tolerance + 1e-6

    def shown(column: str) -> pl.Expr:
        if tolerance is None:
            return c(column)
        return c(column).round(6).round(2, mode="half_away_from_zero").cast(pl.Decimal(18, 2)).cast(pl.String)

    return both.select(
        *KEY,
        figure=pl.lit(name),
        ours=shown(name),
        published=shown("published"),
        tolerance=pl.lit(None, pl.Float64) if tolerance is None else tolerance,
        matches=matches,
        cause=pl.when(~matches).then(
            pl.coalesce(pl.when(holds).then(pl.lit(text)) for holds, text in causes)
        ),
    )


def _amount_tolerance() -> pl.Expr:
    """The rounding of each published input, carried through the formula."""
    paid, owes = c("qualifies"), c("reaches_mlr").fill_null(False)
    rate = pl.when(paid).then("sharing_rate").when(owes).then("loss_rate").otherwise(0)
    scaled = (paid & SCORE_SCALES_SHARING) | (owes & SCORE_SETS_LOSS_RATE)
    from_score = (
        pl.when(scaled)
        .then(c("savings").abs() * c("max_sharing_rate") * _SCORE * c("year_share"))
        .otherwise(0)
    )
    from_relief = pl.when(c("disaster_relief") > 0).then(_DOLLAR).otherwise(0)
    return _DOLLAR + 2 * _DOLLAR * rate + from_score + from_relief


def compare(determinations: pl.DataFrame, answers: pl.DataFrame) -> pl.DataFrame:
    """One row per figure that CMS published and that we have too."""
    theirs = answers.select(*KEY, pl.exclude(*KEY, "source_file", "source_row").name.prefix("published_"))
    frame = determinations.join(theirs, on=KEY, maintain_order="left")
    renewals = frame.filter(HAS_HISTORY)
    otherwise = pl.lit(True)
    owes_less = (c("amount") < 0) & (_PUBLISHED > c("amount"))
    near_msr = (c("savings_rate").abs() - c("minimum_savings_rate")).abs() < _SCORE
    return pl.concat(
        [
            _figure(
                frame,
                "amount",
                _amount_tolerance(),
                (
                    owes_less & c("left_mid_year"),
                    "CMS prorated the losses to a termination date that is unpublished.",
                ),
                (
                    owes_less & c("revenue_limit_rate").is_not_null(),
                    "CMS's figure fits a revenue-based loss limit, and revenue is unpublished.",
                ),
                (near_msr, "The savings rate is within published rounding of the minimum rate."),
                (
                    (_PUBLISHED == 0) & (c("amount") > 0),
                    "CMS paid nothing, for a reason of eligibility that the file does not show.",
                ),
                (otherwise, "Unexplained: the inputs as read do not give CMS's figure."),
            ),
            _figure(
                renewals,
                "prior_savings_adjustment",
                pl.lit(2 * _DOLLAR),
                (
                    c("prior_savings_cap").is_null() & (_PUBLISHED < c("prior_savings_adjustment")),
                    "An estimate: the national cap and the person-years of BY1 and BY2 are unpublished.",
                ),
                (
                    otherwise,
                    "An estimate: the person-years of BY1 and BY2, and any revised year, are unpublished.",
                ),
            ),
            _figure(
                frame,
                "applied_adjustment",
                None,
                (otherwise, "The choice rests on an estimate of prior savings."),
            ),
            _figure(
                frame,
                "historical_benchmark",
                2 * _DOLLAR + 2 * _RISK_SCORE * c("historical_benchmark"),
                (
                    otherwise,
                    "The national or regional figures given differ from those that CMS used for this ACO.",
                ),
            ),
        ]
    )
