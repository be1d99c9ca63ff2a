"""One ACO-year's statement, assembled from the published tables."""

from collections.abc import Mapping

import polars as pl

from mssp.reports.comparison import audit, beside_results
from mssp.reports.curve import Point, draw_curve
from mssp.reports.figures import money, percent, places_for
from mssp.reports.names import aco_path
from mssp.reports.notice import cash, other_caveats, outlook, verdict
from mssp.reports.pages import template
from mssp.reports.published import Published, Row, key_of
from mssp.reports.quality import domains, opportunities
from mssp.reports.spending import by_category, by_type
from mssp.reports.steps import folded
from mssp.reports.waterfall import waterfall
from mssp.reports.worksheet import Worksheet
from mssp.schemas.common import KEY

_PRIOR_STEPS = {
    "average_per_capita_savings": ("Average of the three years", money),
    "proration_factor": ("Proration for growth in the number of beneficiaries", percent),
    "prior_savings_share": ("Share that counts", percent),
    "prior_savings_cap": ("Cap, from national spending", money),
    "prior_savings_adjustment_as_computed": ("As computed, which the supplied figure replaces", money),
    "prior_savings_adjustment": ("Adjustment", money),
}


class Statements:
    def __init__(self, published: Published, payoff: pl.DataFrame, about: Mapping[str, str]):
        self.published, self.about = published, about
        self.curves = payoff.select(*KEY, *Point._fields).rows_by_key(KEY)
        tables = published.tables
        self.score_caveats = (
            tables["quality_scores"].select(*KEY, "caveats").drop_nulls().rows_by_key(KEY, unique=True)
        )
        self.spending = Published(
            {name: tables[name].filter(period="PY") for name in ("expenditures", "service_categories")}
        )

    def render(self, determination: Row) -> str:
        def rows(name: str) -> list[Row]:
            return self.published.of_year(name, determination)

        sheet, places = self.published.worksheet(determination), places_for(determination["status"])
        expenditures = self.spending.of_year("expenditures", determination)
        comparison = beside_results(rows("cms_comparison"))
        points = [Point(*row) for row in self.curves.get(key_of(determination), ())]
        return template("statement.html").render(
            determination,
            about=self.about,
            aco_page=f"../{aco_path(determination['aco_id'])}",
            verdict=verdict(determination, bool(rows("forecasts"))),
            outlooks=[outlook(forecast) for forecast in rows("forecasts")],
            assumptions=rows("assumptions"),
            other_caveats=other_caveats(determination["caveats"], rows("assumptions")),
            cash=cash(determination),
            notice=sheet.citation("outcome"),
            repayment_days=sheet.number("repayment_days"),
            panels=waterfall(determination, sheet),
            types=by_type(expenditures, sheet),
            categories=by_category(self.spending.of_year("service_categories", determination), expenditures),
            spending_is_supplied=sheet.is_supplied("total_expenditure")
            or any(row["origin"] == "supplied" for row in expenditures),
            score_is_supplied=sheet.is_supplied("quality_score"),
            score_source=sheet.text("score_source"),
            score_caveats=other_caveats(
                self.score_caveats.get(key_of(determination), ("",))[0], rows("assumptions")
            ),
            domains=domains(rows("quality_domains")),
            opportunities=opportunities(rows("quality_opportunities")),
            prior_savings=rows("prior_savings"),
            prior_steps=_prior_steps(sheet),
            benchmark_is_supplied=sheet.is_supplied("total_benchmark"),
            cms_differs=next((row for row in comparison if row.figure == "amount" and not row.matches), None),
            earlier_years=_earlier_years(sheet),
            applied_adjustment=sheet.text("applied_adjustment"),
            curve=draw_curve(determination, points),
            comparison=comparison,
            audit=audit(rows("cms_comparison")),
            worksheet=folded(sheet, places),
        )


def _earlier_years(sheet: Worksheet) -> list[tuple[str, float | None, float | None]]:
    """Each year behind the prior savings adjustment, with what it generated and what counted."""
    return [
        (year, sheet.number(f"generated_per_capita[{year}]"), sheet.number(f"counted_per_capita[{year}]"))
        for year in sheet.items("counted_per_capita")
    ]


def _prior_steps(sheet: Worksheet) -> list[tuple[str, str]]:
    return [
        (label, shown(value))
        for step, (label, shown) in _PRIOR_STEPS.items()
        if (value := sheet.number(step)) is not None
    ]
