"""No default enters the claims models undeclared."""

import re

from mssp.formulas.expenditures.stand_ins import CAVEATS, STAND_INS
from mssp.schemas.shipped import MODELS

SQL = {
    path.name: path.read_text("utf-8")
    for folder in ("staging/claims", "intermediate")
    for path in (MODELS / folder).glob("*.sql")
}
# The formulas raise these from figures that the models give.
RAISED_BY_FORMULAS = {"shipped_threshold", "beneficiaries_without_claims"}
INFO = {
    "unlisted_claims",
    "other_claim_types",
    "no_suspect_codes",
    "repeated_beneficiaries",
    "covid_episodes",
}


def test_a_null_is_filled_only_through_a_macro_that_says_why():
    bare = [
        name for name, sql in SQL.items() if re.search(r"\b(coalesce|ifnull|nvl)\s*\(", sql, re.IGNORECASE)
    ]
    assert SQL
    assert bare == []


def test_each_stand_in_names_a_check_that_is_raised_and_declared():
    named = {name for sql in SQL.values() for name in re.findall(r"assumed\(.*?'(\w+)'\) }}", sql)}
    checks = "".join(sql for name, sql in SQL.items() if name.endswith("_checks.sql"))
    assert named
    assert {
        name for name in named if name not in STAND_INS or f"'{name}'" not in checks
    } <= RAISED_BY_FORMULAS


def test_each_check_is_a_declared_stand_in_a_caveat_or_information():
    lines = [line for sql in SQL.values() for line in sql.splitlines() if line.endswith("as check_name,")]
    raised = {name for line in lines for name in re.findall(r"'([a-z]\w+[a-z])'", line)}
    assert raised - {*STAND_INS, *CAVEATS} == INFO | {"beneficiaries_without_claims"}
