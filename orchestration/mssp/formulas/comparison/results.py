"""Our results beside those that CMS published, with a cause for each miss."""

import polars as pl

from mssp.formulas.determination.losses import SCORE_SETS_LOSS_RATE
from mssp.formulas.determination.payment import SCORE_SCALES_SHARING
from mssp.formulas.prior_savings.prior_years import HAS_HISTORY
from mssp.formulas.sheets.arithmetic import holds
from mssp.formulas.sheets.notes import Text, as_text
from mssp.schemas.common import KEY
from mssp.schemas.table import PROVENANCE

c = pl.col
# Half the last published digit of a dollar figure, of a quality score and of a risk score.
_DOLLAR, _SCORE, _RISK_SCORE = 0.5, 0.00005, 0.0005
_PUBLISHED = c("published")


def _figure(
    frame: pl.DataFrame, name: str, tolerance: pl.Expr | None, *causes: tuple[pl.Expr, Text]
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
        cause=pl.when(~matches).then(pl.coalesce(pl.when(when).then(as_text(text)) for when, text in causes)),
    )


def _amount_tolerance() -> pl.Expr:
    """The rounding of each published input, carried through the formula."""
    paid, owes = c("qualifies"), holds(c("reaches_mlr"))
    rate = pl.when(paid).then("sharing_rate").when(owes).then("loss_rate").otherwise(0)
    scaled = (paid & SCORE_SCALES_SHARING) | (owes & SCORE_SETS_LOSS_RATE)
    rounding = pl.max_horizontal("score_rounding", _SCORE)
    from_score = pl.when(scaled).then(c("savings").abs() * c("max_sharing_rate") * rounding * c("year_share"))
    from_relief = pl.when(c("disaster_relief") > 0).then(_DOLLAR)
    return pl.sum_horizontal(_DOLLAR + 2 * _DOLLAR * rate, from_score, from_relief)


def _whole_dollars(amount: pl.Expr) -> pl.Expr:
    digits = amount.round().cast(pl.Int64, strict=False).cast(pl.String)
    return "$" + digits.str.reverse().str.replace_all(r"(\d{3})\B", "${1},").str.reverse()


_OWES_LESS = (c("amount") < _PUBLISHED) & (_PUBLISHED < 0)
_MONTHS_OWED = 12 * _PUBLISHED / c("amount")
# What CMS's losses were before relief, which comes after the limit.
_BEFORE_RELIEF = -_PUBLISHED / c("year_share") + c("disaster_relief")
_REVISED = holds((c("savings") - c("published_savings")).abs() > 4 * _DOLLAR)
_UNEXPLAINED = (pl.lit(True), "Unexplained: the inputs as read do not give CMS's figure.")
_AMOUNT_CAUSES = (
    (_REVISED, "The input gives other totals than those that CMS published."),
    (
        _OWES_LESS & c("left_mid_year") & ((_MONTHS_OWED - _MONTHS_OWED.round()).abs() < 0.01),
        pl.format(
            "The ACO left during the year on an unpublished date, and CMS's losses are {} twelfths of ours.",
            _MONTHS_OWED.round().cast(pl.Int64, strict=False),
        ),
    ),
    (
        (_PUBLISHED == 0) & (c("amount") < 0) & c("left_mid_year"),
        "The ACO left during the year on an unpublished date, and CMS billed no losses, as for leaving by June 30.",
    ),
    (
        _OWES_LESS
        & c("revenue_limit_rate").is_not_null()
        & c("participant_revenue").is_null()
        & ~holds(c("left_mid_year")),
        pl.format(
            "CMS's losses are lower. The track has a limit based on revenue, which is unpublished, "
            "and revenue of {} would give them.",
            _whole_dollars(_BEFORE_RELIEF / c("revenue_limit_rate")),
        ),
    ),
    (
        ((_PUBLISHED == 0) != (c("amount") == 0))
        & ((c("savings_rate").abs() - c("minimum_savings_rate")).abs() < _SCORE),
        "The savings rate is within published rounding of the minimum rate.",
    ),
    ((_PUBLISHED == 0) & (c("amount") > 0), "Unexplained: CMS paid nothing, and the file shows no reason."),
    _UNEXPLAINED,
)
_IMPLIED_PRORATION = _PUBLISHED / (c("prior_savings_share") * c("average_per_capita_savings"))
_PRIOR_SAVINGS_CAUSES = (
    (
        c("prior_savings_is_estimate")
        & (c("prior_savings_cap") < c("prior_savings_before_cap"))
        & (_IMPLIED_PRORATION <= 1),
        "Ours is held to a cap that is an estimate, since national spending is unpublished.",
    ),
    (
        c("prior_savings_is_estimate") & _IMPLIED_PRORATION.is_between(0, 1, closed="right"),
        pl.format(
            "Ours is an estimate, since the person-years of BY1 and BY2 are unpublished. "
            "A proration factor of {} would give CMS's figure, and ours is {}.",
            _IMPLIED_PRORATION.round(3),
            c("proration_factor").round(3),
        ),
    ),
    (pl.lit(True), "Unexplained: no proration factor leads from the earlier years as read to CMS's figure."),
)


def compare(determinations: pl.DataFrame, answers: pl.DataFrame) -> pl.DataFrame:
    """One row per figure that CMS published and that we have too."""
    theirs = answers.select(*KEY, pl.exclude(*KEY, *PROVENANCE).name.prefix("published_"))
    frame = determinations.join(theirs, on=KEY, maintain_order="left")
    either_is_prior = (c("applied_adjustment") == "prior_savings") | (_PUBLISHED == "prior_savings")
    amount_differs = (c("amount") - c("published_amount")).abs() > _amount_tolerance()
    return pl.concat(
        [
            _figure(frame, "amount", _amount_tolerance(), *_AMOUNT_CAUSES),
            _figure(
                frame.filter(HAS_HISTORY),
                "prior_savings_adjustment",
                pl.lit(2 * _DOLLAR),
                *_PRIOR_SAVINGS_CAUSES,
            ),
            _figure(
                frame,
                "applied_adjustment",
                None,
                (
                    either_is_prior & c("prior_savings_is_estimate"),
                    "Our choice rests on an estimate of prior savings.",
                ),
                _UNEXPLAINED,
            ),
            _figure(
                frame,
                "historical_benchmark",
                2 * _DOLLAR + 2 * _RISK_SCORE * c("historical_benchmark"),
                _UNEXPLAINED,
            ),
            *(
                _figure(
                    frame,
                    name,
                    _amount_tolerance() + _DOLLAR,
                    (amount_differs, "It is taken from the payment, which differs from CMS's."),
                    _UNEXPLAINED,
                )
                for name in ("advance_recouped", "advance_carried_forward")
            ),
        ]
    )
