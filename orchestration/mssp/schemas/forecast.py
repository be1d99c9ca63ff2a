"""The input table that sets what a forecast would otherwise assume."""

from mssp.schemas.common import ACO_ID, PERFORMANCE_YEAR
from mssp.schemas.table import Column, Table

SETTINGS = (
    Column(
        "spending_growth",
        "number",
        "Yearly growth in the ACO's own spending, for the months that are not yet seen.",
        minimum=-0.5,
        maximum=0.5,
    ),
    Column(
        "threshold_growth",
        "number",
        "Yearly growth in the truncation thresholds since the last known ones.",
        minimum=-0.5,
        maximum=0.5,
    ),
    Column("regional_trend", "number", "Regional spending / BY3's, such as 1.12.", minimum=0.5, maximum=2),
    Column("national_trend", "number", "National spending / BY3's, such as 1.12.", minimum=0.5, maximum=2),
    Column("hcc_ratio", "number", "The ACO's HCC score / BY3's, before the cap.", minimum=0.5, maximum=2),
    Column("acpt_growth", "number", "The ACPT, cumulative from BY3.", minimum=-0.5, maximum=1),
)

FORECAST_ASSUMPTIONS = Table(
    "forecast_assumptions",
    "Your own view of what an open year cannot know yet. Each is used only where the input lacks the real "
    "figure. A row, even a blank one, also says that CMS has not settled the year.",
    (ACO_ID, PERFORMANCE_YEAR, *SETTINGS),
    key=("aco_id", "performance_year"),
)

TABLES = (FORECAST_ASSUMPTIONS,)
