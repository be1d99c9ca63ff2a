"""The rows of agreements and performance_years that a report gives."""

import re
from collections.abc import Iterator
from fractions import Fraction

from mssp.readers.cms.reports.given import Given, Row, Year, stated, taken
from mssp.readers.cms.reports.parameters import Parameter
from mssp.readers.cms.reports.report import MID_2019, RECONCILED, Report, cover_names
from mssp.schemas.financial import AGREEMENTS, PERFORMANCE_YEARS

_ELECTIONS = {0.0: "0", 0.005: "0.005", 0.01: "0.01", 0.015: "0.015", 0.02: "0.02"}
_ONE_SIDED = ("1", "A", "B")
# Below this, the MSR is on the sliding scale whatever the ACO elected (425.110(b)(3)).
_SMALL = 5000
_TRACKS = {
    "enhanced": "ENHANCED",
    r"1 ?(\+|plus)": "1+",
    **{rf"(^|basic|level|track)\W*\b{level.lower()}\b": level for level in "ABCDE"},
    **{rf"^(track )?{track}\b": track for track in "123"},
}


def track_of(report: Report) -> tuple[Parameter | None, str | None]:
    found = report.parameters.find("(aco )?track")
    text = found.cell.text.lower() if found else ""
    matches = {track for pattern, track in _TRACKS.items() if re.search(pattern, text)}
    return found, "1+" if "1+" in matches else matches.pop() if len(matches) == 1 else None


def assignment_method(report: Report) -> tuple[Parameter | None, str | None]:
    found = report.parameters.find("(aco )?assignment methodology")
    text = found.cell.words if found else ""
    if "preliminary" in text or "retrospective" in text:
        return found, "retrospective"
    return found, "prospective" if "prospective" in text else None


def agreement_rows(year: Year) -> Iterator[Row]:
    report, find = year.report, year.report.parameters.find
    if report.agreement is None:
        return
    cells = list(entry_of(report))
    if (named := cover_names(report.parameters)) and named[1]:
        cells.append(Given("aco_name", named[1], named[2]))
    rounds = find("aco agreement period subject to regional adjustment")
    cells += stated("regional_round", rounds, rounds and rounds.cell.number)
    msr = report.get("minimum_savings_rate")
    people = report.number("assigned_beneficiaries", "PY")
    if msr and track_of(report)[1] not in _ONE_SIDED and not (people and people < _SMALL):
        election = _ELECTIONS.get(round(float(msr.value), 10))
        cells.append(
            Given("msr_election", election or "variable", msr.cell, msr.line, msr if election else None)
        )
    start, cell = report.agreement
    yield Row(
        AGREEMENTS, {"aco_id": report.aco_id, "start_date": start}, [Given("start_date", start, cell), *cells]
    )


def entry_of(report: Report) -> Iterator[Given]:
    """Only a first agreement weights its benchmark years unequally."""
    find = report.parameters.find
    prior = find("prior aco with which a majority.*")
    predecessor = prior and re.search(r"\bA\d{4,5}\b", prior.cell.text.upper())
    if predecessor and predecessor[0] != report.aco_id:
        yield from stated("entry", prior, "re-entering")
        yield from stated("predecessor_aco_id", prior, predecessor[0])
        return
    weight = find("benchmark year 3.*", "benchmark year weights?")
    if weight and (share := _share(weight)):
        yield from stated("entry", weight, "initial" if share > Fraction(1, 2) else "renewal")
    elif (count := find("aco agreement period")) and count.cell.number:
        yield from stated("entry", count, "initial" if count.cell.number == 1 else "renewal")


def _share(weight: Parameter) -> float | None:
    if written := re.fullmatch(r"(\d+)/([1-9]\d*)", weight.cell.text):
        return int(written[1]) / int(written[2])
    share = weight.cell.number
    return share if share and share <= 1 else None


def year_rows(year: Year) -> Iterator[Row]:
    report, get, find = year.report, year.report.get, year.report.parameters.find
    cells = [*stated("track", *track_of(report)), *_quality(report), *_losses(report)]
    cells += stated("assignment_method", *assignment_method(report))
    cells += taken("assigned_beneficiaries", get("assigned_beneficiaries", "PY"))
    cells += taken("person_years", get("person_years", "PY"))
    cells += taken("lis_dual_share", get("lis_dual_share"))
    dual, everyone = report.number("dual_person_years"), report.number("person_years", "BY3")
    if dual is not None and everyone:
        cells += taken("by3_dual_share", get("dual_person_years"), dual / everyone)
    if report.number("advance_outstanding"):
        cells += taken(
            "advance_outstanding", get("advance_outstanding"), abs(report.number("advance_outstanding") or 0)
        )
    revenue = find("aco high or low revenue")
    if revenue and (size := re.match("low|high", revenue.cell.words)):
        cells += stated("low_revenue", revenue, size[0] == "low")
    elif report.says_yes("half_rate") is not None and report.get("realized") and not _reaches(report):
        cells += taken("low_revenue", get("half_rate"), report.says_yes("half_rate"))
    period = find(RECONCILED)
    if period and period.dates and period.dates[-1] == MID_2019.replace(month=6, day=30):
        cells += stated("months", period, 6)
    yield Row(PERFORMANCE_YEARS, year.key, cells)


def _reaches(report: Report) -> bool:
    savings, least = report.number("savings"), report.number("minimum_savings")
    return savings is None or least is None or not 0 < savings < least


def _quality(report: Report) -> Iterator[Given]:
    if (score := report.number("quality_score")) is not None:
        yield from taken("quality_score", report.get("quality_score"), score / 100 if score > 1 else score)
    met, alternative = report.says_yes("met_standard"), report.says_yes("met_alternative")
    if alternative and not met:
        yield from taken("quality_standard", report.get("met_alternative"), "alternative")
    elif met is not None:
        yield from taken("quality_standard", report.get("met_standard"), "met" if met else "failed")


def _losses(report: Report) -> Iterator[Given]:
    limit, total = report.number("loss_limit"), report.number("total_benchmark")
    # Only some Track 1+ ACOs have the revenue-based limit, and a limit below 4% of the benchmark shows it.
    if track_of(report)[1] != "1+" or (limit and total and abs(limit) < 0.04 * total - 1):
        yield from taken("participant_revenue", report.get("participant_revenue"))
    elif limit:
        yield from taken("has_revenue_limit", report.get("loss_limit"), False)
    yield from taken("disaster_beneficiary_share", report.get("disaster_beneficiary_share"))
    if (share := report.number("disaster_year_share")) is not None:
        yield from taken("disaster_months", report.get("disaster_year_share"), share * 12)
