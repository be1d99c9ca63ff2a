"""Each domain's gate, bonus and score: 425.502(d) and (e)."""

import polars as pl

from mssp.formulas.quality.common import all_of, any_of, sheet, sum_of, with_quality_parameters
from mssp.formulas.sheets.arithmetic import choose, lesser
from mssp.formulas.sheets.rules import Tables, with_band
from mssp.formulas.sheets.steps import Result, Step, rule
from mssp.schemas.common import KEY

_points, _available = pl.col("domain_points"), pl.col("available_points")
_has_bonus = pl.col("max_bonus_points") > 0


def _counted(change: str) -> pl.Expr:
    return pl.col("change").list.count_matches(change).cast(pl.Int64)


DOMAIN_POINTS = sheet(
    50,
    [
        Step("domain_reported", "flag", "425.502(d)(2)(i)", "every measure is reported", all_of("reported")),
        Step(
            "measures_attained",
            "count",
            "425.502(d)(2)(ii)",
            "measures at minimum attainment, of which too few may bring a compliance action",
            sum_of("attained").cast(pl.Int64),
        ),
        Step(
            "domain_attained",
            "flag",
            "425.502(d)(2)(iii)",
            "at least one measure reaches minimum attainment",
            any_of("attained"),
        ),
        Step("domain_points", "points", "425.502(e)(2)", "the sum of the measures' points", sum_of("points")),
        Step(
            "available_points", "points", "425.502(e)(2)", "the sum of their maximums", sum_of("max_points")
        ),
        Step(
            "net_improvement",
            "count",
            "425.502(e)(4)(ii)",
            "measures that improved - measures that declined",
            _counted("improved") - _counted("declined"),
        ),
        Step(
            "net_improvement_share",
            "rate",
            "425.502(e)(4)(iii)",
            "net_improvement / the number of measures in the domain",
            pl.col("net_improvement") / pl.col("measures"),
        ),
    ],
    [],
    item="domain",
    takes={
        "quality_measure_set": "max_points",
        "quality.domains": "measures",
        "quality.improvement": "change",
        "quality.measures": "attained points reported",
    },
)

BONUS_POINTS = choose(_has_bonus, lesser(pl.col("scale_points"), pl.col("max_bonus_points")), 0.0)


def domain_score(bonus_points: pl.Expr) -> pl.Expr:
    return lesser(_points + bonus_points, _available) / _available


# Where a measure's change is unknown, the bonus could be anything up to the most.
BONUS_CAN_MOVE = _has_bonus & (_points < _available) & (pl.col("changes_unknown") > 0)
BONUS_ROOM = choose(BONUS_CAN_MOVE, domain_score(pl.col("max_bonus_points")) - pl.col("domain_score"), 0.0)

DOMAIN_SCORES = sheet(
    51,
    [
        rule("max_bonus_points", "points", "425.502(e)(4)(i)", "the most bonus points in a domain"),
        rule(
            "scale_points",
            "points",
            "425.502(e)(4)(iii)",
            "the bonus scale at net_improvement_share",
            when=_has_bonus,
        ),
        Step("bonus_points", "points", "425.502(e)(4)(i)", "scale_points, to max_bonus_points", BONUS_POINTS),
        Step(
            "domain_score_before_bonus",
            "rate",
            "425.502(e)(2)",
            "domain_points / available_points",
            _points / _available,
        ),
        Step(
            "domain_score",
            "rate",
            "425.502(e)(2) and (4)(iv)",
            "the lesser of domain_points + bonus_points and available_points, / available_points",
            domain_score(pl.col("bonus_points")),
        ),
    ],
    [],
    item="domain",
    takes={
        "quality_parameters": "max_bonus_points",
        "quality.domains": "available_points domain_points scale_points",
    },
)


def with_bonus_scale(frame: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Join the highest step of the bonus scale that net_improvement_share reaches. Below all, no points."""
    share, step = "net_improvement_share", "net_improvement_from"
    frame = with_band(frame, tables["quality_bonus_scale"], "scale_points", "period_start", share, step)
    points = choose(pl.col(share) >= pl.col(step), pl.col("bonus_points"), 0.0)
    return with_quality_parameters(frame.with_columns(scale_points=points), tables, "max_bonus_points")


def score_domains(measures: pl.DataFrame, tables: Tables) -> tuple[Result, Result]:
    grouped = measures.group_by(*KEY, "domain", maintain_order=True).agg(
        "reported",
        "attained",
        "points",
        "max_points",
        "change",
        measures=pl.len().cast(pl.Int64),
        changes_unknown=(pl.col("reported") & pl.col("change").is_null()).sum(),
        whole=pl.col("listed").all(),
    )
    points = DOMAIN_POINTS.run(grouped)
    return points, DOMAIN_SCORES.run(with_bonus_scale(points.table, tables))
