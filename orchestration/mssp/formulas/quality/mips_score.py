"""The score from 2021: reporting, the health equity bonus and the floors of 425.512."""

import polars as pl

from mssp.formulas.quality.common import FLOOR_ALONE, sheet
from mssp.formulas.sheets.arithmetic import choose, greater, lesser, reaches
from mssp.formulas.sheets.steps import Cite, Note, Step, rule

# From 2024 a MIPS score takes the place of the case minimum, a small ACO is excused the survey,
# and a measure that MIPS cannot score brings the floor.
FROM_2024 = pl.col("performance_year") >= 2024

HAS_FACTS = pl.col("place").is_not_null()
_mips, _floor = pl.col("mips_quality_score"), pl.col("floor_score")
_affected, _complete = pl.col("disaster_affected"), pl.col("reported_completely")
_surveyed = pl.col("survey_requirement_met")
_received_score = pl.when(_mips.is_not_null() | pl.col("supplied_quality_score").is_not_null()).then(True)
ENOUGH_CASES = choose(FROM_2024, _received_score, pl.col("case_minimum_met"))

REPORTING = sheet(
    56,
    [
        Step(
            "reported_via_app",
            "flag",
            "425.512(a)(3)(ii), (4)(iii) and (5)(iii)",
            "some measure was reported in a way that the year accepts, or the CAHPS survey was administered",
            pl.col("type_accepted") | (pl.col("cahps_survey") == "administered"),
            origin=choose(pl.col("type_origin") == "supplied", "supplied", "computed"),
            seed="type",
        ),
        Step(
            "reported_completely",
            "flag",
            "425.512(a)(2)",
            "every measure was reported in such a way, and met data completeness",
            pl.col("type_accepted") & pl.col("data_complete"),
        ),
        Step(
            "survey_requirement_met",
            "flag",
            "425.512(a)(2)",
            "the CAHPS survey was administered or, from 2024, the ACO was exempt",
            (pl.col("cahps_survey") == "administered") | (FROM_2024 & (pl.col("cahps_survey") == "exempt")),
        ),
    ],
    [],
)

_year_has_bonus = (pl.col("max_equity_points") > 0).fill_null(False)
_eligible, _multiplier = pl.col("equity_eligible"), pl.col("underserved_multiplier")
_underserved = reaches(_multiplier, pl.col("least_underserved_share"))
_bonus = lesser(pl.col("performance_scaler") * _multiplier, pl.col("max_equity_points"))
_could_earn = HAS_FACTS & pl.col("type_earns_equity_bonus").fill_null(True)
_own = pl.col("own_score")
_unscored_measure = pl.col("measure_suppressed").fill_null(False) | pl.col("measure_unbenchmarked").fill_null(
    False
)
FLOOR_APPLIES = _affected | pl.col("unscored_measure_floor")
_floor_alone = _affected & ~HAS_FACTS & pl.col("supplied_quality_score").is_null()
_takes_floor = (_affected & ~(_complete & ENOUGH_CASES)) | (FLOOR_APPLIES & (_own < _floor))


SCORE = sheet(
    57,
    [
        Step("mips_quality_score", "rate", "425.512(b)", "as MIPS scored it", _mips, origin="supplied"),
        rule(
            "max_equity_points",
            "points",
            "425.512(b)(4)(v)",
            "the most health equity bonus points",
            when=_mips.is_not_null() & _could_earn & pl.col("max_equity_points").is_not_null(),
        ),
        Step(
            "equity_eligible",
            "flag",
            "425.512(b)(1)-(3)",
            "from 2023, reported_completely as eCQMs or CQMs, and survey_requirement_met",
            _year_has_bonus & pl.col("type_earns_equity_bonus") & _complete & _surveyed,
            when=_mips.is_not_null(),
        ),
        rule("top_third_value", "points", "425.512(b)(4)(ii)", "for a top third measure", when=_eligible),
        rule("middle_third_value", "points", "425.512(b)(4)(ii)", "for a middle third one", when=_eligible),
        Step(
            "performance_scaler",
            "points",
            "425.512(b)(4)(i)-(iii)",
            "top_third_value x measures in the top third + middle_third_value x those in the middle third",
            pl.col("top_third_value") * pl.col("top_third_measures")
            + pl.col("middle_third_value") * pl.col("middle_third_measures"),
        ),
        Step(
            "underserved_multiplier",
            "rate",
            "425.512(b)(4)(iv)(A)",
            "the higher of the share in deprived areas and the share with LIS or dual eligibility",
            greater(pl.col("underserved_adi_share"), pl.col("underserved_lis_dual_share")),
            when=_eligible,
        ),
        rule("least_underserved_share", "rate", "425.512(b)(4)(iv)(B)", "needed for a bonus", when=_eligible),
        Step(
            "health_equity_points",
            "points",
            "425.512(b)(4)(v)",
            "performance_scaler x underserved_multiplier, to max_equity_points; "
            "0 unless equity_eligible and the multiplier reaches least_underserved_share",
            choose(_eligible & _underserved, _bonus, 0.0),
            when=_mips.is_not_null(),
            suppliable=True,
        ),
        Step(
            "own_score",
            "rate",
            "425.512(b)(1)-(3)",
            "mips_quality_score + health_equity_points / 100, to 100%",
            lesser(_mips + pl.col("health_equity_points") / 100, 1.0),
        ),
        Step(
            "floor_score",
            "rate",
            "425.512(a)(3)-(5) and (c)(2)",
            "the 30th percentile of MIPS Quality scores to 2023, and the 40th from 2024",
            _floor,
            origin=pl.col("floor_score_origin"),
            seed="floor_score",
        ),
        Step(
            "unscored_measure_floor",
            "flag",
            "425.512(a)(7)",
            "from 2024, everything was reported, and a measure was suppressed or had no benchmark",
            FROM_2024 & _unscored_measure & _complete & _surveyed & _received_score,
            when=HAS_FACTS,
        ),
        Step(
            "score_source",
            "text",
            "425.512(a)(7) and (c)(2)-(3)",
            "the floor where one applies and own_score is lower, or a disaster left reporting incomplete",
            choose(_floor_alone | _takes_floor, "floor", "own"),
            when=HAS_FACTS | _floor_alone,
        ),
        Step(
            "quality_score",
            "rate",
            Cite("score_source", {"own": "425.512(b)", "floor": "425.512(a)(7) and (c)"}),
            "own_score or floor_score, as score_source says",
            choose(pl.col("score_source") == "floor", _floor, _own),
            suppliable=True,
        ),
    ],
    [Note("estimate", _floor_alone, FLOOR_ALONE)],
)
