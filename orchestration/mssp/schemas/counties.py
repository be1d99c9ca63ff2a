"""CMS's two public county files, with a row for each enrollment type."""

from mssp.schemas.common import ACO_ID, ENROLLMENT_TYPE, YEAR
from mssp.schemas.table import Column, Table

_COUNTY = Column("county", "code", "The five-digit SSA state and county code.", required=True)
_SUPPRESSED = Column("suppressed", "boolean", "True where CMS withheld the figures of a small group.")
_FILE = Column("file", "text", "The file that it is from, since CMS reissues them.")

COUNTY_EXPENDITURES = Table(
    "county_expenditures",
    "Spending and risk scores of each county's assignable beneficiaries.",
    (
        YEAR,
        _COUNTY,
        ENROLLMENT_TYPE,
        Column("per_capita_expenditure", "dollars", "Truncated and completed, but not risk adjusted."),
        Column("hcc_score", "number", "Mean CMS-HCC score.", minimum=0, maximum=100),
        Column("demographic_score", "number", "Mean demographic score.", minimum=0, maximum=100),
        Column("person_years", "number", "0 where there are none, and empty where suppressed.", minimum=0),
        _SUPPRESSED,
        Column("first_start_year", "integer", "The earliest agreement start that this version serves."),
        Column("last_start_year", "integer", "The latest."),
        Column("offset_window", "boolean", "True for prospective assignment's window; false for the year's."),
        _FILE,
    ),
    key=("year", "county", "enrollment_type", "file"),
)

ACO_COUNTIES = Table(
    "aco_counties",
    "Each ACO's assigned person-years by county.",
    (
        ACO_ID,
        YEAR,
        _COUNTY,
        ENROLLMENT_TYPE,
        Column("person_years", "number", "0 where there are none, and empty where suppressed.", minimum=0),
        Column("total_person_years", "number", "The ACO's in this county, over all four types.", minimum=0),
        _SUPPRESSED,
        Column("second_half", "boolean", "True for the year that began on July 1, 2019."),
        _FILE,
    ),
    key=("aco_id", "year", "county", "enrollment_type", "file"),
)

TABLES = (COUNTY_EXPENDITURES, ACO_COUNTIES)
