"""Sets of rates from 2021 whose points are easy to work by hand.

MIPS CQMs 001 and 236, the Web Interface from 2023, and Medicare CQMs in 2025 have flat benchmarks: a rate of 65 earns
7.5 points, or 4.5 where lower is better.
"""

from support.quality import mips_case

PARTS = [f"CAHPS_{number}" for number in (1, 2, 3, 4, 5, 6, 8, 9, 11)]
NO_SURVEY = {part: {"excluded": "case_minimum"} for part in PARTS}
NO_CLAIMS = {measure: {"excluded": "case_minimum"} for measure in ("479", "484")}
BEST_SURVEY = dict.fromkeys(PARTS, 100)
WEB_INTERFACE = ("001", "110", "112", "113", "134", "226", "236", "318", "370", "438")
# Everything that CMS does not publish is given.
KNOWN = {"data_complete": True, "improvement_points": 0, "health_equity_points": 0}

# 8.4 + 10 + 6.7 = 25.1 points of 30, in 2023 and 2024.
CQMS = {"001 mips_cqm": 26, "134 mips_cqm": 100, "236 mips_cqm": 57} | NO_CLAIMS | NO_SURVEY
# 8.4 + 5.2 + 6.7 + 7.9 = 28.2 points of 40, in 2025.
MEDICARE_CQMS = {
    "001 medicare_cqm": 26,
    "134 medicare_cqm": 42,
    "236 medicare_cqm": 57,
    "112 medicare_cqm": 69,
    "479": {"excluded": "case_minimum"},
} | NO_SURVEY


def web_interface(rate):
    """Eight scored measures, each of which earns 1 + rate / 10 points."""
    return {f"{m} web_interface": 100 - rate if m == "001" else rate for m in WEB_INTERFACE}


def cqms(changes=None, facts=None, performance_year=2024, **about):
    return mips_case(performance_year, CQMS | (changes or {}), KNOWN | (facts or {}), **about)


def medicare_cqms(changes=None, facts=None, performance_year=2025, **about):
    return mips_case(performance_year, MEDICARE_CQMS | (changes or {}), KNOWN | (facts or {}), **about)


def figures(result, aco_id):
    return result.reported.table.filter(aco_id=aco_id).row(0, named=True)
