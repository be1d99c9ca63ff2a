"""Invented measure rates for an ACO in 2026, which leave it a little short of the quality standard."""

import polars as pl

_YEAR = 2026
_RATES = {
    "ecqm": {"001": 27.4, "134": 51.8, "236": 70.6},
    "medicare_cqm": {"112": 66.2, "113": 61.5},
    "claims": {"479": 0.1561, "484": 36.9},
    "cahps": {
        "CAHPS_1": 84.6,
        "CAHPS_2": 94.1,
        "CAHPS_3": 92.9,
        "CAHPS_4": 75.3,
        "CAHPS_5": 66.1,
        "CAHPS_6": 62.2,
        "CAHPS_8": 86.4,
        "CAHPS_9": 93.5,
        "CAHPS_11": 26.3,
    },
}


def quality_from_rates(aco_id: str) -> dict[str, pl.DataFrame]:
    """That ACO-year's rows of quality_rates and quality_reporting."""
    key = {"aco_id": aco_id, "performance_year": _YEAR}
    rates = [
        key | {"measure": measure, "collection_type": collection_type, "rate": rate}
        for collection_type, measures in _RATES.items()
        for measure, rate in measures.items()
    ]
    facts = key | {"data_complete": True, "prior_achievement_score": 0.69}
    return {"quality_rates": pl.DataFrame(rates), "quality_reporting": pl.DataFrame([facts])}
