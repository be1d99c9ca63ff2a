"""CMS's own results, taken as inputs only where the report lacks the figures to compute them from.

Each is the earliest that will do, so that everything after it is still ours, and can be checked.
"""

from collections.abc import Iterator
from datetime import date

from mssp.readers.cms.reports.figures import Figure
from mssp.readers.cms.reports.given import Given, Row, Year, taken
from mssp.readers.cms.reports.kinds import SETTLEMENT
from mssp.readers.cms.reports.populations import person_years
from mssp.readers.cms.reports.report import MID_2019
from mssp.readers.cms.reports.terms import entry_of
from mssp.schemas.benchmarks import BENCHMARK_STEPS, BENCHMARK_YEARS_TABLE
from mssp.schemas.common import BENCHMARK_YEARS, ENROLLMENT_TYPES
from mssp.schemas.financial import PERFORMANCE_YEARS

_ERA_2024, _HEALTH_EQUITY = date(2024, 1, 1), date(2025, 1, 1)


class _Steps:
    """What one enrollment type's figures reach, and the results of CMS's that it takes to get there."""

    def __init__(self, year: Year, enrollment_type: str) -> None:
        self.year, self.enrollment_type = year, enrollment_type
        self.cells: list[Given] = []

    def has(self, name: str, *periods: str | None) -> bool:
        number = self.year.report.number
        values = [number(name, period, self.enrollment_type) for period in periods or [None]]
        return all(value is not None and (value != 0 or name == "market_share") for value in values)

    def reach(self, step: str, computable: bool, name: str | None = None, period: str | None = None) -> bool:
        figure = self.year.report.get(name or step, period, self.enrollment_type)
        if step == "acpt_factor":
            figure = figure or self.year.report.get(step, self.year.column, self.enrollment_type)
        if not computable:
            self.cells += taken(step, figure)
        return computable or figure is not None

    def historical(self, adjustment_known: bool) -> bool:
        has, year = self.has, self.year
        trends = [
            self.reach(
                f"{period.lower()}_trend",
                has("national_per_capita", period, "BY3")
                and has("regional_per_capita", period, "BY3")
                and has("market_share", "BY3"),
                "trend",
                period,
            )
            for period in BENCHMARK_YEARS[:2]
        ]
        restated = has("per_capita_expenditure", *BENCHMARK_YEARS) and has("hcc_score", *BENCHMARK_YEARS)
        base = self.reach("type_benchmark", restated and all(trends))
        offset = not year.began_by(_ERA_2024) or year.report.get("dual_person_years") is not None
        regional = (
            base
            and offset
            and all(has(n, "BY3") for n in ("regional_per_capita", "national_per_capita", "hcc_score"))
        )
        # Before 2024 nothing follows the cap.
        last = "type_regional_adjustment" if year.began_by(_ERA_2024) else "regional_limited"
        regional = self.reach("type_regional_adjustment", regional, last)
        return self.reach("adjusted_type_benchmark", base and regional and adjustment_known)

    def update(self, scores_known: bool) -> bool:
        has, from_2024 = self.has, self.year.began_by(_ERA_2024)
        risk = self.reach("risk_ratio", scores_known)
        blends = has("national_per_capita", "BY3", "PY") and has("market_share", "PY")
        # From 2024 regional growth is corrected by the region's risk scores, which no report shows.
        regional = blends and self.reach(
            "regional_growth", not from_2024 and has("regional_per_capita", "BY3", "PY")
        )
        two_way = self.reach("two_way_growth", regional)
        if not from_2024:
            return risk and two_way
        growth = self.year.report.get("acpt_growth", self.year.column, self.enrollment_type) is not None
        acpt = self.reach(
            "acpt_factor", growth and has("national_truncated_per_capita") and has("hcc_score", "BY3")
        )
        # Without the table of growth, the ACPT's weight has no row to stand in.
        return self.reach("three_way_growth", two_way and acpt and growth) and two_way and risk


def result_rows(year: Year) -> Iterator[Row]:
    report, get = year.report, year.report.get
    cells, prior_savings_known = _prior_savings(year)
    equity_known = not year.began_by(_HEALTH_EQUITY) or get("lis_dual_share") is not None
    present = [_Steps(year, kind) for kind in ENROLLMENT_TYPES if _has_people(year, kind)]
    scores = ("hcc_score", "demographic_score") if year.began_by(_ERA_2024) else ("hcc_score",)
    scores_known = all(steps.has(name, "BY3", "PY") for steps in present for name in scores)
    # From 2024 the other adjustments are capped by national spending.
    caps_known = not year.began_by(_ERA_2024) or all(
        steps.has("national_per_capita", "BY3") for steps in present
    )
    reached = [steps.historical(prior_savings_known and equity_known and caps_known) for steps in present]
    if report.kind == SETTLEMENT:
        # An earlier agreement's risk and growth follow other rules, in a layout that has never been seen.
        reached += [year.began_by(MID_2019) and steps.update(scores_known) for steps in present]
        sized = all(person_years(report, "PY", kind) for kind in ENROLLMENT_TYPES)
        if not (
            sized and all(reached) and all(person_years(report, "BY3", kind) for kind in ENROLLMENT_TYPES)
        ):
            cells += _total_benchmark(year)
        spent = (
            s.has("per_capita_expenditure", "PY")
            for s in present
            if _has_people(year, s.enrollment_type, "PY")
        )
        if not (sized and all(spent)):
            cells += taken("total_expenditure", get("total_expenditure"))
    yield Row(PERFORMANCE_YEARS, year.key, cells)
    for steps in present:
        yield Row(BENCHMARK_STEPS, year.key | {"enrollment_type": steps.enrollment_type}, steps.cells)
    for period in BENCHMARK_YEARS:
        totals = [*taken("person_years", get("person_years", period)), *_reconciled(year, period)]
        yield Row(
            BENCHMARK_YEARS_TABLE, year.key | {"period": period}, totals if year.began_by(_ERA_2024) else []
        )


def _has_people(year: Year, enrollment_type: str, *periods: str) -> bool:
    known = [person_years(year.report, period, enrollment_type) for period in periods or ("BY3", "PY")]
    return not any(known) or any(given.value for given in known if given)


def _total_benchmark(year: Year) -> Iterator[Given]:
    report = year.report
    guarded = bool(report.says_yes("guardrail"))
    yield from taken("total_benchmark", report.get("two_way_total" if guarded else "total_benchmark"))
    if guarded:
        yield from taken("guardrail", report.get("guardrail"), True)


def _prior_years(year: Year) -> dict[str, tuple[Figure, Figure]]:
    """The savings and person-years of each reconciled year, if the report gives both or neither for all three."""
    pairs = {
        period: (
            year.report.get("reconciled_savings", period),
            year.report.get("reconciled_person_years", period),
        )
        for period in BENCHMARK_YEARS
    }
    whole = {period: (savings, people) for period, (savings, people) in pairs.items() if savings and people}
    return whole if all(period in whole or not any(pair) for period, pair in pairs.items()) else {}


def _reconciled(year: Year, period: str) -> Iterator[Given]:
    known = _prior_years(year)
    if period in known:
        savings, people = known[period]
        # CMS counts no savings for a year in which the ACO was not compliant (425.658(b)(1)(ii)).
        forfeited = float(savings.value) > 0 and year.report.number("prior_per_capita", period) == 0
        yield from taken("reconciled_savings", savings, 0.0 if forfeited else None)
        yield from taken("reconciled_person_years", people)
    elif known:
        # CMS leaves blank a year that it did not reconcile.
        cell = next(iter(known.values()))[0].cell
        yield from (Given(column, 0.0, cell) for column in ("reconciled_savings", "reconciled_person_years"))


def _prior_savings(year: Year) -> tuple[list[Given], bool]:
    """CMS's adjustment where its years are not shown, and whether the report settles it either way."""
    report = year.report
    sized = all(report.get("person_years", period) for period in BENCHMARK_YEARS)
    if not year.began_by(_ERA_2024) or (sized and _prior_years(year)):
        return [], True
    if adjustment := report.get("prior_savings_adjustment"):
        return list(taken("prior_savings_adjustment", adjustment)), True
    if report.says_yes("prior_savings_eligible") is False:
        return list(taken("prior_savings_adjustment", report.get("prior_savings_eligible"), 0.0)), True
    return [], any(given.value == "initial" for given in entry_of(report))
