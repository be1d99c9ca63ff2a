"""One ACO's page, assembled from the published tables."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from mssp.reports.aco.history import history_charts
from mssp.reports.aco.outlook import fan, movement, odds
from mssp.reports.aco.peers import Peers, strips
from mssp.reports.changes.split import CAUSES, Side, split
from mssp.reports.figures import signed, year_label
from mssp.reports.names import statement_path
from mssp.reports.notice import distinct_sentences, how_sure
from mssp.reports.pages import template
from mssp.reports.published import Published, Row, key_of

_MOST_ASSUMPTIONS, _MOST_CHANGES = 5, 5


class Standing(NamedTuple):
    """An ACO's rows. An open year has both a determination and a forecast."""

    aco_id: str
    years: list[Row]
    closed: list[Row]
    forecasts: list[Row]

    @property
    def name(self) -> str | None:
        return self.years[-1]["aco_name"] if self.years else None


class Changes(NamedTuple):
    """A column for each step from one year to the next, and a row for each cause that moved any."""

    title: str
    headers: list[str]
    causes: list[tuple[str, str, list[str]]]
    totals: list[str]


def standings(published: Published) -> list[Standing]:
    """Every ACO that has a result, a forecast or a renewal outlook."""
    tables = (published.tables[name] for name in ("determinations", "forecasts", "renewals"))
    found = []
    for aco_id in sorted({aco_id for table in tables for aco_id in table["aco_id"]}):
        years = [
            row | {"year": year_label(row), "file": statement_path(row)}
            for row in published.of_aco("determinations", aco_id)
        ]
        closed = [year for year in years if not published.of_year("forecasts", year)]
        found.append(Standing(aco_id, years, closed, published.of_aco("forecasts", aco_id)))
    return found


class AcoPages:
    def __init__(self, published: Published, about: Mapping[str, str]) -> None:
        self.published, self.about, self.peers = published, about, Peers(published)

    def render(self, aco: Standing) -> str:
        def rows(name: str) -> list[Row]:
            return self.published.of_aco(name, aco.aco_id)

        latest = aco.closed[-1] if aco.closed else None
        current = [year for year in reversed(aco.years) if year is latest or year not in aco.closed]
        assumed = [(year, self.published.of_year("assumptions", year)) for year in current]
        return template("aco.html").render(
            about=self.about,
            aco=aco,
            latest=latest,
            how_sure=latest and how_sure(latest["status"], self.published.of_year("assumptions", latest)),
            forecasts=[self._forecast(forecast, aco) for forecast in aco.forecasts],
            charts=history_charts(aco.years) if aco.years else {},
            changes=self._changes(aco.years[-_MOST_CHANGES - 1 :]),
            fan=fan(aco.closed, aco.forecasts) if aco.forecasts else None,
            replays=rows("forecast_replays"),
            assumed=[(year, listed[:_MOST_ASSUMPTIONS], len(listed)) for year, listed in assumed if listed],
            renewals=rows("renewals"),
            renewal_caveats=distinct_sentences(row["caveats"] for row in rows("renewals")),
            peers=strips([place for year in reversed(aco.closed) if (place := self.peers.place(year))]),
            undetermined=[(year_label(row), row["cause"]) for row in rows("undetermined")],
        )

    def _forecast(self, forecast: Row, aco: Standing) -> Row:
        year = forecast["performance_year"]
        path = [
            row
            for row in self.published.of_aco("forecast_path", aco.aco_id)
            if row["performance_year"] == year
        ]
        return forecast | {
            "determination": next((row for row in aco.years if key_of(row) == key_of(forecast)), None),
            "assumptions": len(self.published.of_year("assumptions", forecast)),
            "odds": None if forecast["chance_of_savings"] is None else odds(forecast),
            "path": path,
            "movement": movement(path, forecast),
        }

    def _changes(self, years: Sequence[Row]) -> list[Changes]:
        sides = [Side(year, self.published.worksheet(year)) for year in years]
        splits = [split(old, new, places=0) for old, new in pairwise(sides)]
        headers = [f"{old['year']} to {new['year']}" for old, new in pairwise(years)]
        figures = {
            "Change in the amount": [change.amount for change in splits],
            "Change in savings, before sharing": [change.savings for change in splits],
        }
        return [
            Changes(
                title,
                headers,
                [
                    (label, meaning, [signed(part[cause]) for part in parts])
                    for cause, (label, meaning) in CAUSES.items()
                    if any(part[cause] for part in parts)
                ],
                [signed(sum(part.values())) for part in parts],
            )
            for title, parts in figures.items()
            if any(any(part.values()) for part in parts)
        ]
