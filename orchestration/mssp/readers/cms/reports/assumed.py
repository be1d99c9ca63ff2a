"""What a year's reports stand in for until its settlement comes."""

from collections.abc import Iterator
from typing import Any

from mssp.readers.cms.reports.given import Year
from mssp.readers.cms.reports.kinds import BENCHMARK, SETTLEMENT


def assumed_rows(years: list[Year]) -> Iterator[dict[str, Any]]:
    """Rows of input_assumptions."""
    settled = [year.key for year in years if year.report.kind == SETTLEMENT]
    for year in (year for year in years if year.key not in settled):
        report = year.report
        row = year.key | {"value": report.file.rpartition("/")[2], "source_file": report.file}
        if report.kind == BENCHMARK and report.parameters.says(
            "report is preliminary|preliminary historical"
        ):
            yield row | {
                "topic": "benchmark",
                "assumption": "preliminary_benchmark",
                "message": "The benchmark report is a preliminary one, which CMS revises in its final report.",
                "supply": "CMS's final benchmark report (BNMRK)",
            }
        people = [float(figure.value) for figure in report.figures if figure.name == "person_years"]
        is_own_year = report.year == report.performance_year and report.quarter is None
        if is_own_year and people and all(number.is_integer() for number in people):
            yield row | {
                "topic": "expenditure",
                "assumption": "annual_report_rounding",
                "message": "Spending rests on the annual expenditure report, whose person-years are rounded.",
                "supply": "CMS's settlement report (STLMT)",
            }
