"""A forecast from history alone: the last known savings rate, shrunk toward the mean of all ACOs."""

from collections.abc import Iterable

import polars as pl

from mssp.formulas.forecast.terms import USUAL_SIZE, defaults, smallness, summed, with_defaults
from mssp.formulas.sheets.arithmetic import holds
from mssp.formulas.sheets.rules import Tables

c = pl.col
# The program changes, so older years would teach a spread that no longer holds.
_TRAINING_YEARS = 3
# The shares of the variance at the usual size that no size removes, among which the likeliest is taken.
_COMMON_SHARES = [step / 20 for step in range(1, 20)]
_FITTED = ("persistence", "common_sd", "size_sd")
_YEAR = c("performance_year")


def known_rates(settled: pl.DataFrame) -> pl.DataFrame:
    """One row per ACO and year that has a savings rate. An open year's has an error, `savings_rate_sd`."""
    has_totals = c("supplied_total_benchmark").is_not_null() & c("supplied_total_expenditure").is_not_null()
    return (
        settled.filter(c("savings_rate").is_not_null(), c("amount").is_not_null() | has_totals)
        .select(
            "aco_id",
            "performance_year",
            "period_start",
            "agreement_start",
            "is_open",
            "savings_rate",
            "savings_rate_sd",
            "total_benchmark",
            "person_years",
            beneficiaries=pl.coalesce("assigned_beneficiaries", "person_years"),
        )
        .sort("aco_id", "period_start")
        .unique(["aco_id", "performance_year"], keep="last", maintain_order=True)
    )


def from_history(targets: pl.DataFrame, known: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Add `history_rate` and `history_sd`, with the last known year as `last_...` and the model behind them.

    `targets` have aco_id, performance_year, agreement_start, beneficiaries, and `fit_year`: only years before
    that one are learnt from.
    """
    last = known.select("aco_id", pl.exclude("aco_id").name.prefix("last_"))
    rows = (
        targets.with_row_index("_order")
        .sort("fit_year")
        .join_asof(
            last.sort("last_performance_year"),
            left_on="fit_year",
            right_on="last_performance_year",
            by="aco_id",
            allow_exact_matches=False,
            check_sortedness=False,
        )
        .join(fit_history(targets["fit_year"].unique(), known, tables), on="fit_year", how="left")
        .sort("_order")
        .drop("_order")
        .pipe(with_defaults, tables)
    )
    small = smallness(pl.coalesce("last_beneficiaries", "beneficiaries", USUAL_SIZE))
    renews = holds(c("agreement_start") > c("last_agreement_start"))

    def variance(prefix: str) -> pl.Expr:
        return c(f"{prefix}common_sd") ** 2 + c(f"{prefix}size_sd") ** 2 * small

    # Each year shrinks the rate again and adds its own error. A new agreement is taken as the last such year.
    between, usual = _YEAR - c("last_performance_year") - 1, c("persistence")
    final = pl.when(renews).then("renewal_persistence").otherwise(usual)
    lasting = final * usual**between
    errors_between = pl.when(usual < 1).then((1 - usual ** (2 * between)) / (1 - usual**2)).otherwise(between)
    spread = (
        pl.when(renews).then(variance("renewal_")).otherwise(variance(""))
        + final**2 * errors_between * variance("")
        + (lasting * c("last_savings_rate_sd")) ** 2
    )
    newcomer = c("default_newcomer_sd") ** 2 + c("size_sd") ** 2 * small
    mean = c("mean_savings_rate")
    return rows.with_columns(history_persistence=lasting).with_columns(
        history_rate=pl.coalesce(mean + lasting * (c("last_savings_rate") - mean), mean),
        history_sd=pl.coalesce(spread, newcomer).sqrt(),
    )


def fit_history(years: Iterable[int], known: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """The model for each of these years, from closed years before it. With too few, the seeds stand in."""
    default = defaults(tables)
    least = max(default["least_to_fit"], 2)
    closed = known.filter(~c("is_open")).with_columns(
        mean=summed(c("savings_rate")).over(_YEAR) / pl.len().over(_YEAR), acos=pl.len().over(_YEAR)
    )
    means = dict(closed.filter(c("acos") >= least).select(_YEAR, "mean").unique().rows())
    stated = dict(tables["forecast_means"].select("year", "savings_rate").rows())
    earlier = closed.filter(c("acos") >= least).select(
        "aco_id",
        _YEAR + 1,
        "mean",
        lead=c("savings_rate") - c("mean"),
        earlier_start="agreement_start",
        small=USUAL_SIZE / c("beneficiaries").clip(default["least_beneficiaries"]),
    )
    pairs = (
        closed.drop("mean")
        .join(earlier.drop_nulls("small"), on=["aco_id", "performance_year"], maintain_order="left")
        .with_columns(outcome=c("savings_rate") - c("mean"), renews=c("agreement_start") > c("earlier_start"))
    )
    rows = []
    for year in sorted(years):
        recent = pairs.filter(_YEAR.is_between(year - _TRAINING_YEARS, year - 1))
        # The latest mean wins, and the input's own where the seed has the same year.
        before = {known_year: mean for known_year, mean in (stated | means).items() if known_year < year}
        row = {"fit_year": year, "mean_savings_rate": before[max(before)] if before else 0.0}
        for prefix, renews in (("", False), ("renewal_", True)):
            own = recent.filter(renews=renews)
            training = own if own.height >= least else recent
            fitted = _fitted(training) if training.height >= least else None
            row |= {prefix + name: fitted[name] if fitted else default[prefix + name] for name in _FITTED}
        rows.append(row)
    names = ["mean_savings_rate", *(prefix + name for prefix in ("", "renewal_") for name in _FITTED)]
    return pl.DataFrame(rows, {"fit_year": pl.Int64} | dict.fromkeys(names, pl.Float64))


def _fitted(pairs: pl.DataFrame) -> dict[str, float] | None:
    """Persistence by least squares, and the error's two parts by maximum likelihood."""
    slope = summed(c("lead") * c("outcome")) / summed(c("lead") ** 2)
    shape = c("share") + (1 - c("share")) * c("small")
    best = (
        pairs.with_columns(persistence=slope.clip(0, 1))
        .filter(c("persistence").is_finite())
        .select("persistence", "small", error=c("outcome") - c("persistence") * c("lead"))
        .join(pl.DataFrame({"share": _COMMON_SHARES}), how="cross", maintain_order="left_right")
        .group_by("share", "persistence")
        .agg(scale=summed(c("error") ** 2 / shape) / pl.len(), width=summed(shape.log()) / pl.len())
        .filter(c("scale") > 0)
        .sort(c("scale").log() + c("width"), "share")
        .select(
            "persistence",
            common_sd=(c("scale") * c("share")).sqrt(),
            size_sd=(c("scale") * (1 - c("share"))).sqrt(),
        )
    )
    return best.row(0, named=True) if best.height else None
