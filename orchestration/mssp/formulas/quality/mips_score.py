"""The score from 2021: reporting, the health equity bonus and the floors of 425.512."""

import polars as pl

from mssp.formulas.quality.common import by_year, floor_alone, net_of_floor, sheet
from mssp.formulas.quality.rates.facts import REPORTED, UNSCORED
from mssp.formulas.sheets.arithmetic import choose, greater, holds, lesser, ordinarily, reaches
from mssp.formulas.sheets.notes import Assumption
from mssp.formulas.sheets.steps import Step, rule

# From 2024 a MIPS score takes the place of the case minimum, a small ACO is excused the survey,
# and a measure that MIPS cannot score brings the floor.
FROM_2024 = pl.col("performance_year") >= 2024

HAS_RATES = holds(pl.col("has_rates"))
HAS_FACTS = pl.col("place").is_not_null() | HAS_RATES
_mips, _floor = pl.col("mips_quality_score"), pl.col("floor_score")
_affected, _complete = pl.col("disaster_affected"), pl.col("reported_completely")
_surveyed = pl.col("survey_requirement_met")
_received_score = pl.when(_mips.is_not_null() | pl.col("supplied_quality_score").is_not_null()).then(True)
ENOUGH_CASES = choose(FROM_2024, _received_score, pl.col("case_minimum_met"))

_FIRST_YEAR_PARAGRAPHS = {
    2022: "425.512(a)(2)(i)",
    2024: "425.512(a)(2)(ii)",
    2025: "425.512(a)(2)(iii)",
    2027: "425.512(a)(2)(iv)",
}
FIRST_YEAR = by_year({2021: "425.512(a)(2)"} | _FIRST_YEAR_PARAGRAPHS)
PERCENTILE_ROUTE = by_year(
    {
        2021: "425.512(a)(3)(i)",
        2022: "425.512(a)(4)(i)(A)",
        2024: "425.512(a)(5)(i)(A)(1)",
        2025: "425.512(a)(5)(i)(B)(1)",
        2027: "425.512(a)(5)(i)(C)(1)",
    }
)
_ADJUSTED = {2023: "425.512(b)(1)", 2024: "425.512(b)(2)", 2025: "425.512(b)(3)"}
# The health equity adjusted score began in 2023.
_OWN = by_year({2021: "425.512(a)(3)(i)", 2022: "425.512(a)(4)(i)"} | _ADJUSTED)
_HIGHER_OF = by_year(
    {
        2021: "425.512(c)(3)(i)",
        2023: "425.512(c)(3)(ii)",
        2024: "425.512(c)(3)(iii)",
        2025: "425.512(c)(3)(iv)",
    }
)
_DISASTER_FLOOR = by_year({2021: "425.512(c)(2)(i)", 2024: "425.512(c)(2)(ii)"})

REPORTING = sheet(
    57,
    [
        Step(
            "reported_via_app",
            "flag",
            REPORTED,
            "some measure was reported in a way that the year accepts, or the CAHPS survey was administered",
            pl.col("type_accepted") | (pl.col("cahps_survey") == "administered"),
            origin=choose(pl.col("type_origin") == "supplied", "supplied", "computed"),
            seed="type",
        ),
        Step(
            "reported_completely",
            "flag",
            by_year({2021: "425.512(c)(3)(i)"} | _FIRST_YEAR_PARAGRAPHS),
            "every measure was reported in such a way, and met data completeness",
            pl.col("type_accepted") & pl.col("data_complete"),
        ),
        Step(
            "survey_requirement_met",
            "flag",
            by_year({2021: "425.512(a)(3)(ii)"} | _FIRST_YEAR_PARAGRAPHS),
            "the CAHPS survey was administered or, from 2024, the ACO was exempt",
            (pl.col("cahps_survey") == "administered") | (FROM_2024 & (pl.col("cahps_survey") == "exempt")),
        ),
    ],
    [],
    takes={
        "quality_collection_types": "type_accepted",
        "quality.rates.facts": "cahps_survey data_complete",
    },
)

_SHARES = (pl.col("underserved_adi_share"), pl.col("underserved_lis_dual_share"))
_most, _scaler = pl.col("max_equity_points"), pl.col("performance_scaler")
_bonus_began, _year_has_bonus = pl.col("max_equity_points_origin").is_not_null(), holds(_most > 0)
_eligible, _multiplier = pl.col("equity_eligible"), pl.col("underserved_multiplier")
_underserved = reaches(_multiplier, pl.col("least_underserved_share"))
_bonus = lesser(_scaler * _multiplier, _most)
_from_rates = HAS_RATES & pl.col("supplied_mips_quality_score").is_null()
ONLY_WEB_INTERFACE = _from_rates & pl.col("cqm_score").is_null()
_bonus_base = choose(_from_rates & ~ONLY_WEB_INTERFACE, pl.col("cqm_score"), _mips)
EQUITY_POINTS = ordinarily(pl.col("health_equity_points"), 0.0, "the bonus began in 2023")
_could_earn = HAS_FACTS & pl.col("type_earns_equity_bonus").ne_missing(False)
_shares_known = pl.all_horizontal(share.is_not_null() for share in _SHARES)
_equity_is_open = (
    _mips.is_not_null()
    & _year_has_bonus
    & _eligible.ne_missing(False)
    & pl.col("supplied_health_equity_points").is_null()
    & ~holds(_shares_known & (_scaler.is_not_null() | ~_underserved))
)
_equity_room = pl.min_horizontal(_most, _scaler) - EQUITY_POINTS

_own = pl.col("own_score")
# 425.512(a)(7)(i)(B): in 2024 only an eCQM or CQM counts. Two Web Interface measures never had a benchmark.
_unbenchmarked = holds(pl.col("measure_unbenchmarked")) & (
    (pl.col("performance_year") > 2024) | pl.col("collection_type").ne_missing("web_interface")
)
_unscored_measure = holds(pl.col("measure_suppressed")) | _unbenchmarked
_few_scored = pl.col("floor_below_measures").is_null() | (
    pl.col("measures_scored") < pl.col("floor_below_measures")
)
FLOOR_APPLIES = _affected | (FROM_2024 & HAS_FACTS & pl.col("unscored_measure_floor"))
_in_full = _complete & ENOUGH_CASES
HELD_TO_FLOOR = _affected & holds(~_in_full)
_floor_alone = (
    _affected & ~HELD_TO_FLOOR & ~HAS_RATES & _mips.is_null() & pl.col("supplied_quality_score").is_null()
)
_takes_floor = HELD_TO_FLOOR | (FLOOR_APPLIES & (_own < _floor))
_took_floor = pl.col("score_source") == "floor"


def moves_score(change: pl.Expr) -> pl.Expr:
    """How far the final score moves if own_score does."""
    return choose(HELD_TO_FLOOR, 0.0, net_of_floor(change, FLOOR_APPLIES))


SCORE = sheet(
    58,
    [
        rule(
            "max_equity_points",
            "points",
            "425.512(b)(4)(v)",
            "the most health equity bonus points",
            when=_mips.is_not_null() & _could_earn & _bonus_began,
        ),
        Step(
            "equity_eligible",
            "flag",
            by_year(_ADJUSTED),
            "reported_completely as eCQMs or CQMs, and the CAHPS survey was administered or the ACO was exempt",
            _year_has_bonus
            & pl.col("type_earns_equity_bonus")
            & _complete
            # CMS's specifications, version 11, appendix G, excuse a small ACO in 2023 too.
            & (pl.col("cahps_survey") != "none")
            & ~ONLY_WEB_INTERFACE,
            when=_mips.is_not_null() & _bonus_began,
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
            pl.max_horizontal(*_SHARES),
            when=_eligible,
        ),
        rule("least_underserved_share", "rate", "425.512(b)(4)(iv)(B)", "needed for a bonus", when=_eligible),
        Step(
            "health_equity_points",
            "points",
            "425.512(b)(4)(v)",
            "performance_scaler x underserved_multiplier, to max_equity_points; "
            "0 unless equity_eligible and the multiplier reaches least_underserved_share",
            choose(holds(_eligible & _underserved) & _bonus.is_not_null(), _bonus, 0.0),
            when=_mips.is_not_null() & (_bonus_began | pl.col("supplied_health_equity_points").is_not_null()),
            suppliable=True,
        ),
        Step(
            "own_score",
            "rate",
            _OWN,
            "mips_quality_score, + health_equity_points / 100 from 2023, to 100%; "
            "of two sets, only the eCQMs or CQMs earn those points",
            greater(_mips, lesser(_bonus_base + EQUITY_POINTS / 100, 1.0)),
        ),
        Step(
            "floor_score",
            "rate",
            PERCENTILE_ROUTE,
            "the 30th percentile of MIPS Quality scores to 2023, and the 40th from 2024",
            _floor,
            origin=pl.col("floor_score_origin"),
            seed="floor_score",
        ),
        rule(
            "floor_below_measures",
            "count",
            UNSCORED,
            "the floor for an unscored measure needs fewer scored measures than this",
            when=FROM_2024 & _unscored_measure & pl.col("floor_below_measures").is_not_null(),
        ),
        Step(
            "unscored_measure_floor",
            "flag",
            UNSCORED,
            "from 2024, everything was reported, and a measure was suppressed or had no benchmark",
            _unscored_measure & _complete & _surveyed & _received_score & _few_scored,
            when=HAS_FACTS & FROM_2024,
        ),
        Step(
            "score_source",
            "text",
            _HIGHER_OF.unless(~_affected & FROM_2024, UNSCORED),
            "the floor where one applies and own_score is lower, or a disaster left reporting incomplete",
            choose(_floor_alone | _takes_floor, "floor", "own"),
            when=HAS_FACTS | _floor_alone,
        ),
        Step(
            "quality_score",
            "rate",
            _OWN.unless(_took_floor & _affected, _DISASTER_FLOOR).unless(_took_floor, UNSCORED),
            "own_score or floor_score, as score_source says",
            choose(_took_floor, _floor, _own),
            suppliable=True,
        ),
    ],
    [
        floor_alone(_floor_alone, "quality_rates"),
        Assumption(
            "health_equity_points",
            _equity_is_open & (_equity_room > 0),
            "The health equity bonus counts only as far as the input shows it. The score could be higher.",
            value=EQUITY_POINTS,
            supply="quality_reporting.health_equity_points",
            quality_score_change=moves_score(_equity_room / 100),
        ),
        Assumption(
            "quality_reported_in_full",
            _affected & _in_full.is_null() & (_own > _floor),
            "Reporting is taken as complete, so the ACO keeps its own score. Otherwise it has the disaster's floor.",
            value="complete",
            supply="quality_reporting.collection_type, data_complete and case_minimum_met",
            quality_score_change=_floor - _own,
        ),
    ],
    takes={
        "quality_collection_types": "type_earns_equity_bonus",
        "quality_parameters": "floor_below_measures least_underserved_share max_equity_points "
        "middle_third_value top_third_value",
        "quality_reporting": "middle_third_measures supplied_mips_quality_score top_third_measures "
        "underserved_adi_share underserved_lis_dual_share",
        "quality.mips_score": "reported_completely survey_requirement_met",
        "quality.rates.facts": "cahps_survey case_minimum_met collection_type cqm_score has_rates "
        "measure_suppressed measure_unbenchmarked measures_scored mips_quality_score",
        "quality.reporting": "place",
        "quality.status": "disaster_affected floor_score",
    },
)
