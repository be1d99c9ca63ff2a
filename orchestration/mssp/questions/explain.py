"""Why is this number so? One determination of an output folder, and the steps behind any of its figures."""

from difflib import get_close_matches
from pathlib import Path

from mssp.errors import InputError, MsspError
from mssp.formulas.lineage.reads import Ref
from mssp.output.tables import one_year
from mssp.reports.published import Published, Row
from mssp.reports.worksheet import Worksheet

_TABLES = ("determinations", "undetermined", "worksheet", "assumptions", "forecasts", "cms_comparison")


def published_aco(aco_id: str, out: Path) -> Published:
    return Published.read(out, *_TABLES, aco_id=aco_id.strip().upper())


def determinations(published: Published, aco_id: str, year: int, half: int | None) -> list[Row]:
    """Two rows for an ACO with both halves of 2019, unless `half` picks one."""
    determined = published.tables["determinations"]
    if year not in determined["performance_year"]:
        if causes := [
            row["cause"] for row in published.all("undetermined") if row["performance_year"] == year
        ]:
            raise InputError(f"{aco_id} {year} was not determined: {cause}" for cause in causes)
        if any(row["performance_year"] == year for row in published.all("forecasts")):
            raise MsspError(f"No determination for {aco_id} in {year}. `mssp forecast` has its forecast.")
    return one_year(determined, aco_id, year, half).sort("period_start").to_dicts()


def year_before(published: Published, determination: Row) -> Row | None:
    earlier = [
        row for row in published.all("determinations") if row["period_start"] < determination["period_start"]
    ]
    return earlier[-1] if earlier else None


def trace(sheet: Worksheet, step: str, *, deep: bool = True) -> list[Ref]:
    """The step, then what it was computed from, nearest first. A name without brackets takes all its items."""
    wanted, reads = step.strip().lower(), sheet.computed_from
    exact = [ref for ref in reads if str(ref).lower() == wanted]
    found = exact or [ref for ref in reads if ref.name == wanted]
    if not found:
        names = dict.fromkeys(str(ref) if "[" in wanted else ref.name for ref in reads)
        close = get_close_matches(wanted, names)
        hint = f"Did you mean {' or '.join(close)}?" if close else "Leave out --step to see them all."
        raise MsspError(f"This worksheet has no step {step}. {hint}")
    # A list that grows as it is read gives the nearest steps first.
    for ref in found if deep else found.copy():
        found.extend(read for read in reads[ref] if read not in found)
    return found
