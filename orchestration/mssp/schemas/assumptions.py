"""The stand-ins that readers declare. Only they fill this table."""

from mssp.schemas.common import ACO_ID, PERFORMANCE_YEAR, PERIOD_START, optional
from mssp.schemas.table import Column, Table

INPUT_ASSUMPTIONS = Table(
    "input_assumptions",
    "What a reader had to assume.",
    (
        optional(ACO_ID, "Blank for every ACO."),
        optional(PERFORMANCE_YEAR, "Blank for every year."),
        optional(PERIOD_START, "Blank for both halves of 2019."),
        Column(
            "topic",
            "text",
            "expenditure, benchmark, regional, prior_savings, msr or quality, where a supplied figure would "
            "make it moot. Blank where it always bears on the amount.",
        ),
        Column("assumption", "text", "Its name.", required=True),
        Column("message", "text", "One sentence.", required=True),
        Column("value", "text", "What stood in."),
        Column("supply", "text", "The table and column, or the file, that would replace it."),
        Column("provisional", "boolean", "True where the data are unfinished."),
        Column("spending_change", "number", "How far spending could be off, as a fraction."),
        Column("benchmark_change", "number", "How far the benchmark could be off, as a fraction."),
        Column("quality_score_change", "number", "How far the quality score could be off."),
    ),
)
