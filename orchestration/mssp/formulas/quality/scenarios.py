"""Quality as it would be at another score, or with one measure at another rate."""

from datetime import date

import polars as pl

from mssp.errors import InputError
from mssp.formulas.quality.bounds import held, standard_at
from mssp.formulas.quality.common import MEASURE, carried
from mssp.formulas.quality.rates.rules import MIPS_MEASURE
from mssp.formulas.quality.score import Quality, score_quality
from mssp.formulas.quality.status import FIRST_MIPS_YEAR
from mssp.formulas.sheets.notes import IS_PROBLEM
from mssp.formulas.sheets.rules import Tables
from mssp.formulas.years.agreements import resolve_agreements
from mssp.formulas.years.years import resolve_years, with_period_start
from mssp.schemas.common import KEY

c = pl.col
Key = tuple[str, int, date]
Scenario = tuple[dict[str, pl.DataFrame], list[str]]
_MEANING = ("least_score", "score_for_standard", "standard_if_reached", "standard_if_short")
# Supplied figures that a rate bears on, in the order in which one leads to the next.
_FOLLOW_A_RATE = (
    (
        "quality_reporting",
        (
            "mips_quality_score",
            "best_outcome_percentile",
            "second_outcome_percentile",
            "best_other_percentile",
        ),
    ),
    ("quality_reporting", ("incentive_met",)),
    ("performance_years", ("quality_score",)),
    ("performance_years", ("quality_standard",)),
)


def at_score(changes: pl.DataFrame, scores: pl.DataFrame) -> pl.DataFrame:
    """Each row's quality_score, held from the floor to 100%, and the quality_standard that it gives."""
    frame = changes.join(scores.select(*KEY, *_MEANING), on=KEY, how="left", maintain_order="left")
    score = held(c("quality_score"))
    return frame.with_columns(quality_score=score, quality_standard=standard_at(score)).drop(_MEANING)


def with_floor(tables: Tables, key: Key) -> Scenario:
    """Raise the ACO-year's supplied quality_score to its floor, where one applies."""
    row = _quality(tables, key).scores.table.filter(_is(key)).row(0, named=True)
    floor = row["least_score"]
    if floor is None or row["quality_score"] is None or row["quality_score"] >= floor:
        return dict(tables), []
    why = "a disaster" if row["disaster_affected"] else "a measure that MIPS could not score"
    caveat = f"Because of {why}, this ACO cannot score under {floor:.2%}. The scenario uses that floor."
    return _with_cells(tables, "performance_years", key, {"quality_score": floor}), [caveat]


def with_rate(tables: Tables, key: Key, setting: str, rate: float) -> Scenario:
    """Set the rate of a measure, named as `236`, `ACO-13` or `236:ecqm`.

    A supplied figure would mask the change, so it moves as ours does. That keeps what only CMS knows, such as a bonus.
    """
    before = _quality(tables, key)
    changed = _with_measure(tables, key, setting, rate, before)
    after = _quality(changed, key)
    if problems := after.malformed.filter(_is(key), IS_PROBLEM)["message"].to_list():
        raise InputError(problem.partition("): ")[2] or problem for problem in problems)
    moved: list[str] = []
    for table, names in _FOLLOW_A_RATE:
        cells = _moved_cells(_workings(before, key), _workings(after, key), names)
        if cells:
            changed = _with_cells(changed, table, key, cells)
            after = _quality(changed, key)
            moved += cells
    caveats = [
        f"The supplied {name} would mask the rate, so it is moved as far as the one computed from the rates moves."
        for name in moved
    ]
    was, now = (_workings(quality, key).row(0, named=True) for quality in (before, after))
    if was["own_score"] == now["own_score"]:
        caveats.append("That rate leaves the ACO's own quality score as it was.")
    elif was["score_source"] == now["score_source"] == "floor":
        caveats.append(
            f"The ACO's own score would be {now['own_score']:.2%}, and the floor still takes its place."
        )
    return changed, caveats


def _is(key: Key) -> pl.Expr:
    return pl.all_horizontal(c(name) == value for name, value in zip(KEY, key, strict=True))


def _quality(tables: Tables, key: Key) -> Quality:
    years = resolve_years(resolve_agreements(tables), tables).table.drop_nulls("agreement_start")
    return score_quality(years.filter(c("aco_id") == key[0], c("performance_year") <= key[1]), tables)


def _workings(quality: Quality, key: Key) -> pl.DataFrame:
    sections = (quality.reported, quality.measured.overall if quality.measured else None)
    return next(rows for section in sections if section and (rows := section.table.filter(_is(key))).height)


def _moved_cells(before: pl.DataFrame, after: pl.DataFrame, names: tuple[str, ...]) -> dict[str, object]:
    cells = {}
    for name in (name for name in names if f"supplied_{name}" in before):
        supplied, was, now = (
            frame[f"{whose}_{name}"].item()
            for frame, whose in ((before, "supplied"), (before, "computed"), (after, "computed"))
        )
        if None not in (supplied, was, now) and was != now:
            is_score = name.endswith("_score")
            cells[name] = pl.select(carried(*map(pl.lit, (supplied, was, now)))).item() if is_score else now
    return cells


def _rows(tables: Tables, table: str, key: Key) -> pl.Series:
    """Which rows of the table are the ACO-year's."""
    rows = tables[table]
    if table == "performance_years":
        return with_period_start(rows, resolve_agreements(tables)).select(_is(key)).to_series()
    this_year = (c("aco_id") == key[0]) & (c("performance_year") == key[1])
    own = this_year & c("period_start").eq_missing(key[2])
    return rows.select(own | (this_year & c("period_start").is_null() & ~own.any())).to_series()


def _with_cells(
    tables: Tables, table: str, key: Key, cells: dict[str, object], only: pl.Expr | bool = True
) -> dict[str, pl.DataFrame]:
    frame, rows = tables[table], pl.lit(_rows(tables, table, key)) & only
    changed = frame.with_columns(
        pl.when(rows).then(pl.lit(value, frame.schema[name])).otherwise(name).alias(name)
        for name, value in cells.items()
    )
    return {**tables, table: changed}


def _with_row(tables: Tables, key: Key, measure: str, rate: float) -> dict[str, pl.DataFrame]:
    """Give a rate to a claims measure or a part of the survey, whose row is blank or absent."""
    rates = tables["quality_rates"]
    of_year = pl.lit(_rows(tables, "quality_rates", key))
    row = rates.filter(of_year).head(1).select(*KEY, measure=pl.lit(measure), rate=pl.lit(rate, pl.Float64))
    others = rates.filter(~(of_year & MIPS_MEASURE.eq(measure)))
    return {**tables, "quality_rates": pl.concat([others, row], how="diagonal")}


def _with_measure(
    tables: Tables, key: Key, setting: str, rate: float, before: Quality
) -> dict[str, pl.DataFrame]:
    aco_id, year, _ = key
    table, spelt = (
        ("quality_rates", MIPS_MEASURE) if year >= FIRST_MIPS_YEAR else ("quality_measures", MEASURE)
    )
    name, _, collection_type = (part.strip() for part in setting.partition(":"))
    measure = pl.DataFrame({"measure": [name]}).select(spelt).item()
    scored = before.measures.filter(_is(key))
    if not _rows(tables, table, key).any():
        raise InputError(
            f"{aco_id} has no rows in {table} for {year}, so no rate can be set. Set quality_score."
        )
    if scored.is_empty() or _workings(before, key)["own_score"].item() is None:
        raise InputError(
            f"{aco_id}'s rates for {year} give no score, so one of them cannot be changed alone."
        )
    counted = scored.filter(measure=measure)
    if counted.is_empty():
        raise InputError(
            f"{aco_id} is not scored on measure {measure} in {year}. It has {', '.join(scored['measure'])}."
        )
    assessed_on = counted["assessed_on"].item()
    if assessed_on == "excluded: no rate":
        return _with_row(tables, key, measure, rate)
    if assessed_on != "performance" or not counted["reported"].item():
        why = "not reported" if assessed_on == "performance" else assessed_on
        raise InputError(f"Measure {measure} earns the same at any rate in {year} ({why}).")
    only = spelt == measure
    if year >= FIRST_MIPS_YEAR:
        usual = counted["collection_type"].item()
        only &= pl.coalesce("collection_type", pl.lit(usual)) == (collection_type.lower() or usual)
    elif collection_type:
        raise InputError(f"Measures have no collection type before {FIRST_MIPS_YEAR}.")
    if tables[table].filter(_rows(tables, table, key), only).is_empty():
        raise InputError(f"{table} has no {collection_type or 'rate'} row for measure {measure} in {year}.")
    return _with_cells(tables, table, key, {"rate": rate}, only)
