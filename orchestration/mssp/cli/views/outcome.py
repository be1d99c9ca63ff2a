"""One determination at a glance: its outcome, what that rests on, and its main steps."""

from collections.abc import Sequence

from rich.text import Text

from mssp.cli.console import plain
from mssp.cli.views.differences import causes
from mssp.cli.views.paging import paragraph, titled
from mssp.reports.changes.split import Side, split
from mssp.reports.comparison import audit
from mssp.reports.figures import long_date, money, percent, places_for, step_label, track_name, year_label
from mssp.reports.notice import cash, other_caveats, outlook, verdict
from mssp.reports.published import Published, Row
from mssp.reports.waterfall import waterfall
from mssp.reports.worksheet import Worksheet


def heading(determination: Row) -> Text:
    name = f" {determination['aco_name']}" if determination["aco_name"] else ""
    about = f"{year_label(determination)}, {track_name(determination['track'])}"
    return plain(f"{determination['aco_id']}{name}, {about}", "bold")


def outcome(published: Published, determination: Row, earlier: Row | None) -> list[Text]:
    sheet = published.worksheet(determination)
    forecasts = published.of_year("forecasts", determination)
    said = " ".join(verdict(determination, bool(forecasts)))
    due = f" Payment is due by {long_date(determination['due_date'])}." if determination["due_date"] else ""
    lines = [
        heading(determination),
        paragraph(f"{said} ({determination['status']}).", style="bold"),
        paragraph(determination["reason"] + due),
        *(paragraph(outlook(forecast)) for forecast in forecasts),
        *_assumed(determination, published.of_year("assumptions", determination)),
        *_main_steps(determination, sheet),
    ]
    if advances := cash(determination):
        lines += _figures("Cash", advances)
    if audited := audit(published.of_year("cms_comparison", determination)):
        lines += [*titled("Audit of CMS's report"), paragraph(audited.summary, 2)]
    if earlier:
        places = min(places_for(row["status"]) for row in (earlier, determination))
        change = split(Side(earlier, published.worksheet(earlier)), Side(determination, sheet), places)
        title = (
            f"The change from {year_label(earlier)}, when the amount was {money(earlier['amount'], places)}"
        )
        lines += [*titled(title), *causes(change, places)]
    return [
        *lines,
        plain(""),
        plain("`--step NAME` shows a step with all that it was computed from.", "dim"),
        plain(""),
    ]


def _assumed(determination: Row, assumptions: list[Row]) -> list[Text]:
    lines = titled("Assumptions, largest effect first") if assumptions else []
    for row in assumptions:
        stake = "not sized" if row["effect"] is None else money(row["effect"], 0)
        said = row["message"] + (f" To replace it, give {row['supply']}." if row["supply"] else "")
        lines.append(plain(f"{stake:>13}", "yellow") + paragraph(said, 15)[13:])
    if caveats := other_caveats(determination["caveats"], assumptions):
        lines += [*titled("Caveats"), paragraph(caveats, 2, "yellow")]
    return lines


def _main_steps(determination: Row, sheet: Worksheet) -> list[Text]:
    *benchmark, savings, share = (
        (panel.title, [(bar.label, bar.amount, bar.step) for bar in panel.bars])
        for panel in waterfall(determination, sheet)
    )
    savings[1].extend(
        (step_label(name), percent(determination[name]), name)
        for name in ("savings_rate", "minimum_savings_rate", "quality_score")
        if determination[name] is not None
    )
    return [line for title, rows in (*benchmark, savings, share) for line in _figures(title, rows)]


def _figures(title: str, rows: Sequence[tuple[str, ...]]) -> list[Text]:
    """Each row is a label, its figure and, if it has one, the name of its step."""
    width = max(len(label) + len(figure) for label, figure, *_ in rows)
    return titled(title) + [
        plain(f"  {label}  {figure:>{width - len(label)}}")
        + plain("".join(f"  {name}" for name in step), "dim")
        for label, figure, *step in rows
    ]
