"""What the rules that are only proposed would do to each amount."""

import polars as pl

from mssp.formulas.engine import Engine, Plan
from mssp.formulas.sheets.rules import dormant_seeds, rule_sets, with_rule_sets
from mssp.schemas.common import KEY

c = pl.col
_HALF_A_CENT = 0.005


def with_proposals(engine: Engine) -> pl.DataFrame:
    """The settlement's table, with `proposed_rules_effect` and a caveat wherever the amount would move."""
    settled, tables = engine.settlement.table, engine.plan.tables
    names = rule_sets(tables, dormant=True)
    if not names or not settled.select((c("performance_year") >= _first_year(engine)).any()).item():
        return settled
    proposed = with_rule_sets(tables, [*names, *rule_sets(tables, dormant=False)])
    other = Engine(Plan(proposed), engine.claims).settlement.table.select(*KEY, proposed_amount="amount")
    moved = c("proposed_amount") - c("amount")
    rows = settled.join(other, on=KEY, how="left", maintain_order="left").with_columns(
        proposed_rules_effect=pl.when(moved.abs() >= _HALF_A_CENT).then(moved)
    )
    options = " ".join(f"--rules {name}" for name in names)
    unsized = rows.select(c("amount").is_not_null() & c("proposed_amount").is_null()).to_series()
    sentences = [
        f"Proposed rules that are not applied could change the amount. `{options}` says what they need."
        if is_unsized
        else effect
        and f"Proposed rules that are not applied would {'raise' if effect > 0 else 'lower'} the amount by "
        f"${abs(effect):,.0f}. `{options}` applies them."
        for effect, is_unsized in zip(rows["proposed_rules_effect"], unsized, strict=True)
    ]
    caveat = pl.lit(pl.Series(sentences, dtype=pl.String))
    return rows.with_columns(caveats=pl.concat_list("caveats", caveat).list.drop_nulls())


def _first_year(engine: Engine) -> int:
    """No proposal reaches an earlier year, so an input that ends before it is not settled twice."""
    dated = c("effective_from").dt.year()
    return min(
        year
        for seed in dormant_seeds(engine.plan.tables)
        for year in seed.select(
            pl.max_horizontal(dated, *(name for name in ["first_performance_year"] if name in seed))
        ).to_series()
    )
