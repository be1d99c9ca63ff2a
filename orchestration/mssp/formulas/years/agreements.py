"""What follows from an ACO's agreement periods: benchmark method, predecessor and regional round."""

from datetime import date

import polars as pl

from mssp.formulas.sheets.arithmetic import holds, ordinarily
from mssp.formulas.sheets.rules import Tables, with_parameters, with_rule
from mssp.formulas.years.shape import with_agreement_end

# Agreements that began on this day gave 2019 two performance years (425.609).
MID_2019 = date(2019, 7, 1)
REGIONAL_METHODS = ("425.603(c)", "425.601", "425.652")
_AGREEMENT = ("aco_id", "agreement_start")
# A predecessor can have had a predecessor of its own. No chain in the program's life is longer.
_GENERATIONS = 3

c = pl.col


def resolve_agreements(tables: Tables) -> pl.DataFrame:
    """One row per agreement, with the rule of its benchmark and every default filled."""
    agreements = (
        tables["agreements"]
        .rename({"start_date": "agreement_start"})
        .sort(_AGREEMENT)
        .with_columns(
            agreement_kind=pl.when(c("entry") == "initial")
            .then(pl.lit("first"))
            .otherwise(pl.lit("subsequent")),
            aco_name=c("aco_name").forward_fill().backward_fill().over("aco_id"),
            agreement_place=place("agreements"),
            earlier_agreement_start=c("agreement_start").shift().over("aco_id"),
            next_agreement_start=c("agreement_start").shift(-1).over("aco_id"),
        )
        .drop("source_file", "source_row")
    )
    agreements = with_rule(
        agreements, tables["benchmark_methods"], "method", "agreement_start", ["agreement_kind"]
    )
    return _with_regional_round(_with_predecessor(with_agreement_end(agreements, tables), tables))


def place(table: str) -> pl.Expr:
    """Where a row was read, for a message."""
    return pl.coalesce(pl.format("{}, row {}", "source_file", "source_row"), "source_file", pl.lit(table))


def with_agreement(frame: pl.DataFrame, agreements: pl.DataFrame, on: str) -> pl.DataFrame:
    """Join the ACO's latest agreement that began on or before the date in column `on`."""
    return frame.sort(on, maintain_order=True).join_asof(
        agreements.sort("agreement_start"),
        left_on=on,
        right_on="agreement_start",
        by="aco_id",
        check_sortedness=False,
    )


def _with_predecessor(agreements: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """425.20: a new entity whose participants were mostly in one ACO in a recent year re-enters from it."""
    is_new_entity = (c("entry") == "re-entering") & (
        c("agreement_start") == c("agreement_start").min().over("aco_id")
    )
    seeking = agreements.filter(is_new_entity, c("predecessor_aco_id").is_null()).select(_AGREEMENT)
    seeking = with_parameters(
        seeking, tables["parameters"], "agreement_start", "predecessor_share", "predecessor_years"
    )
    lists = tables["participants"].select("aco_id", "performance_year", "tin")
    start_year = c("agreement_start").dt.year()
    found = (
        seeking.join(lists, on="aco_id")
        .filter(c("performance_year") == start_year)
        .with_columns(participants=pl.len().over(_AGREEMENT))
        .drop("performance_year")
        .join(lists.rename({"aco_id": "found"}), on="tin")
        .filter(
            c("found") != c("aco_id"),
            c("performance_year").is_between(start_year - c("predecessor_years"), start_year - 1),
        )
        .with_columns(share=pl.len().over(*_AGREEMENT, "found", "performance_year") / c("participants"))
        .filter(c("share") > c("predecessor_share"))
        .sort("performance_year", "share", "found")
        .unique(_AGREEMENT, keep="last")
        .select(*_AGREEMENT, "found")
    )
    return (
        agreements.join(found, on=_AGREEMENT, how="left", maintain_order="left")
        .with_columns(
            predecessor_found=c("found").is_not_null(),
            predecessor_aco_id=pl.when(c("entry") == "re-entering").then(
                pl.coalesce("predecessor_aco_id", "found")
            ),
        )
        .drop("found")
    )


def _with_regional_round(agreements: pl.DataFrame) -> pl.DataFrame:
    """Count agreements with a regional adjustment, from the last supplied count or a predecessor's."""
    is_regional = holds(c("method").is_in(REGIONAL_METHODS))
    # CMS's specifications, 4.1.5: an ACO that re-enters after a termination takes up the round that it left.
    cut_short = is_regional & holds(c("termination_date") < c("agreement_end"))
    repeats = (c("entry") == "re-entering") & holds(cut_short.shift().over("aco_id"))
    agreements = agreements.with_columns(is_new_round=(is_regional & ~repeats).cast(pl.Int64))
    counted = agreements.rename({"regional_round": "supplied_regional_round"}).with_columns(
        own_rounds=c("is_new_round").cum_sum().over("aco_id"), inherited=pl.lit(None, pl.Int64)
    )
    earlier = pl.coalesce(c("supplied_regional_round") - c("own_rounds"), "inherited")
    rounds = c("own_rounds") + ordinarily(
        earlier.forward_fill().over("aco_id"), 0, "regional_round_guessed marks a gap in the history"
    )
    for _ in range(_GENERATIONS if counted["predecessor_aco_id"].count() else 0):
        theirs = counted.select(predecessor_aco_id="aco_id", began="agreement_start", inherited=rounds)
        inherited = (
            counted.select(*_AGREEMENT, "predecessor_aco_id")
            .join(theirs, on="predecessor_aco_id")
            .filter(c("predecessor_aco_id") != c("aco_id"), c("began") < c("agreement_start"))
            .group_by(_AGREEMENT)
            .agg(c("inherited").max())
        )
        counted = counted.drop("inherited").join(inherited, on=_AGREEMENT, how="left", maintain_order="left")
    is_known = (c("entry") == "initial") | earlier.is_not_null() | (c("agreement_start") < MID_2019)
    # A renewal follows an agreement at once, so one is missing from between them.
    follows_gap = (c("entry") == "renewal") & (
        c("agreement_start") > c("latest_agreement_end").shift().dt.offset_by("1d")
    )
    guessed = (
        pl.when(is_known).then(False).when(follows_gap | c("earlier_agreement_start").is_null()).then(True)
    )
    return counted.with_columns(
        regional_round=rounds, regional_round_guessed=guessed.forward_fill().over("aco_id")
    ).drop("is_new_round", "own_rounds", "inherited")
