"""Relief from losses after an extreme and uncontrollable circumstance: 425.606(i), and its like."""

import polars as pl

from mssp.formulas.determination.losses import DISASTER_MONTHS, DISASTER_SHARE, LIABLE, OWES, WAIVED
from mssp.formulas.sheets.arithmetic import choose, greater, holds, lesser, ordinarily, ratio
from mssp.formulas.sheets.citations import by_track
from mssp.formulas.sheets.notes import Assumption, Caveat
from mssp.formulas.sheets.steps import Sheet, Step, Unit
from mssp.formulas.years.years import needs_cell

c = pl.col
_DISASTER = by_track("(i)(2)", basic="(f)(2)")
_MONTHS, _SHARE = c("disaster_months"), c("disaster_beneficiary_share")
_RELIEF_SUPPLIED = (
    c("supplied_disaster_relief").is_not_null() | c("supplied_disaster_relief_share").is_not_null()
)
_NONE_GIVEN = c("entered_disaster_months").is_null() & c("entered_disaster_beneficiary_share").is_null()
_NO_RELIEF = (
    c("disaster_year_months").is_null()
    | (_MONTHS.is_null() & _SHARE.is_null())
    | (_MONTHS == 0)
    | (_SHARE == 0)
)
_HALF_GIVEN = LIABLE & _NO_RELIEF.is_null() & ~_RELIEF_SUPPLIED
_UNSTATED = LIABLE & _NONE_GIVEN & ~_RELIEF_SUPPLIED & ~WAIVED
_IN_EMERGENCY = holds(c("nationwide_disaster") == 1)
# CMS publishes whole dollars, so full relief can seem to leave a few cents.
_WHOLLY_RELIEVED = WAIVED | (
    holds(c("supplied_disaster_relief") > 0) & (c("limited_losses") - c("disaster_relief") < 1)
)
# Relief in dollars belongs to one amount of losses. What carries over to another is its share of them.
RELIEF_SHARE = pl.coalesce(
    lesser(ratio(c("supplied_disaster_relief"), c("limited_losses")), 1.0), "supplied_disaster_relief_share"
)


def _fact(name: str, unit: Unit, meaning: str, value: pl.Expr) -> Step:
    origin = choose(c(f"entered_{name}").is_null(), "rule", "supplied")
    shown = OWES & ~(_NONE_GIVEN & _RELIEF_SUPPLIED)
    return Step(name, unit, _DISASTER, meaning, value, when=shown, origin=origin)


# It is sized in dollars owed, so the last sheet raises it.
OF_DISASTER = Assumption(
    "disaster_months",
    _UNSTATED
    & ~_IN_EMERGENCY
    & ~c("from_results")
    & c("disaster_year_months").is_not_null()
    & ((c("quality_disaster_share") > 0) | c("entity_in_disaster_area")),
    "The ACO was in a disaster area, but no disaster_months are given, so its losses are not relieved.",
    value="0",
    supply="performance_years.disaster_months and disaster_beneficiary_share",
    effect=c("amount") * ordinarily(c("quality_disaster_share"), 1.0, "it only sizes the assumption"),
)

RELIEF = Sheet(
    "Determination",
    72,
    "determination",
    (
        _fact(
            "disaster_months",
            "count",
            "months affected; unless given, those of the COVID-19 emergency",
            DISASTER_MONTHS,
        ),
        _fact(
            "disaster_beneficiary_share",
            "rate",
            "beneficiaries affected; all of them in that emergency",
            DISASTER_SHARE,
        ),
        Step(
            "disaster_relief_share",
            "rate",
            _DISASTER,
            "disaster_months / 12 x disaster_beneficiary_share, from 2017",
            pl.when(~_NONE_GIVEN | ~_RELIEF_SUPPLIED).then(
                choose(_NO_RELIEF, 0.0, _MONTHS / c("disaster_year_months") * _SHARE)
            ),
            when=OWES,
            suppliable=True,
        ),
        Step(
            "disaster_relief",
            "dollars",
            _DISASTER,
            "limited_losses x disaster_relief_share",
            c("limited_losses") * c("disaster_relief_share"),
            when=OWES,
            suppliable=True,
        ),
        Step(
            "full_year_losses",
            "dollars",
            _DISASTER,
            "limited_losses - disaster_relief",
            choose(_WHOLLY_RELIEVED, 0.0, greater(c("limited_losses") - c("disaster_relief"), 0.0)),
        ),
    ),
    (
        needs_cell(
            _UNSTATED & c("published_relief").is_not_null() & ~_IN_EMERGENCY,
            "disaster_months",
            "with disaster_beneficiary_share, since CMS's relief was for the totals that it published",
        ),
        needs_cell(_HALF_GIVEN, "disaster_months", "beside disaster_beneficiary_share"),
        needs_cell(_HALF_GIVEN, "disaster_beneficiary_share", "beside disaster_months"),
        Caveat(
            LIABLE
            & _IN_EMERGENCY
            & c("supplied_disaster_relief").is_null()
            & (
                c("disaster_relief_share")
                < c("nationwide_disaster_months") / c("disaster_year_months") - 1e-4
            ),
            "The relief supplied is less than CMS gave every ACO for the COVID-19 emergency in this year.",
        ),
    ),
    takes={
        "agreements": "terminated_by termination_date",
        "parameters": "disaster_year_months nationwide_disaster nationwide_disaster_months "
        "prorated_loss_after_month",
        "performance_years": "disaster_beneficiary_share disaster_months track",
        "results_facts": "published_relief",
        "determination.determination": "entered_disaster_beneficiary_share entered_disaster_months",
        "determination.losses": "limited_losses reaches_mlr",
        "years.years": "period_end year_place",
    },
)
