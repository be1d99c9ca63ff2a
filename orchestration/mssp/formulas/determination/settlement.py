"""Prior savings, updated benchmarks and determinations, settled together with years ascending.

An agreement's prior savings come from earlier determinations. Every run settles every year afresh, so a
revised year reaches each later one that used it (425.658(e)).
"""

from dataclasses import dataclass
from functools import cached_property

import polars as pl

from mssp.formulas.assumptions.listing import list_assumptions
from mssp.formulas.benchmark.updated_benchmark import updated_benchmarks
from mssp.formulas.comparison.notes import report_notes
from mssp.formulas.determination.cash import recoup
from mssp.formulas.determination.conclusion import conclude, needed, with_caveats
from mssp.formulas.determination.determination import determine
from mssp.formulas.determination.savings import measure_savings
from mssp.formulas.prior_savings.history import history_of, history_without_agreement
from mssp.formulas.prior_savings.prior_savings import prior_savings
from mssp.formulas.prior_savings.prior_years import HAS_HISTORY, prior_years
from mssp.formulas.sheets.rules import Tables
from mssp.formulas.sheets.steps import combine
from mssp.schemas.common import KEY

c = pl.col
_OF_QUALITY = (
    "quality_score",
    "quality_standard",
    "quality_given",
    "least_score",
    "score_for_standard",
    "standard_if_reached",
    "standard_if_short",
    "^(worst|best)_(score|standard)$",
)


@dataclass(frozen=True)
class Settlement:
    # One row per reconciled ACO-year, with every step as a column. `problems` says why `amount` is null.
    table: pl.DataFrame
    worksheet: pl.LazyFrame
    # One row per ACO-year and enrollment type, with the benchmark's steps.
    by_type: pl.DataFrame
    # Those that bear on an amount.
    notes: pl.DataFrame

    @cached_property
    def assumptions(self) -> pl.DataFrame:
        return list_assumptions(self.table, self.notes)


def settle(
    years: pl.DataFrame,
    agreements: pl.DataFrame,
    historical: pl.DataFrame,
    quality: pl.DataFrame,
    notes: pl.DataFrame,
    tables: Tables,
) -> Settlement:
    """`notes` are those of the earlier stages."""
    frame = historical.join(quality.select(*KEY, *_OF_QUALITY), on=KEY, how="left", maintain_order="left")
    frame = frame.with_columns(wave=pl.when(HAS_HISTORY).then(c("agreement_start").dt.year()).otherwise(0))
    history = history_without_agreement(years)
    results, by_type = [], []
    for wave in sorted({0, *frame["wave"].unique()}):
        rows = frame.filter(c("wave") == wave)
        prior = prior_savings(rows, prior_years(rows, history, years, agreements, tables), tables)
        updated = updated_benchmarks(prior.table, tables)
        savings = measure_savings(updated.table, tables)
        result = combine(savings.table, prior, updated, savings)
        notes = pl.concat([notes, result.notes])
        history = pl.concat([history, history_of(savings.table, needed(notes, savings.table))])
        results.append(result)
        by_type.append(updated.table)
    determined = determine(
        pl.concat([result.table for result in results], how="vertical_relaxed").sort(KEY), tables
    )
    notes = pl.concat([notes, determined.notes, report_notes(determined.table, tables)])
    table, notes = conclude(years, determined.table, notes)
    cash = recoup(table, years)
    return Settlement(
        with_caveats(cash.table, pl.concat([notes, cash.notes])),
        combine(table, *results, determined, cash).worksheet,
        pl.concat(by_type, how="vertical_relaxed"),
        notes,
    )
