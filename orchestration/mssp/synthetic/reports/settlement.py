"""The tables that only a settlement report has."""

from string import ascii_uppercase
from types import SimpleNamespace as Lines
from typing import Any

from mssp.synthetic.reports.accounts import Account, Outcome
from mssp.synthetic.reports.sheets import BY, CONTENTS, DASH, TYPES, Line, Rows, by_year, table

_PY, _BEFORE = "Performance Year", "Benchmark Period"
_DISASTER = "Affected by an Extreme and Uncontrollable Circumstance (%)"
_TWO_WAY = "Benchmark Expenditures (Two-Way Blend)"


def updated_table(account: Account, year: int, h: Lines, u: Lines) -> Rows:
    adjusted = "Regionally-Adjusted Historical Benchmark Expenditures"
    if account.from_2024:
        adjusted = "Historical Benchmark Expenditures After Applying Adjustment"
    scores = {_BEFORE: account.benchmark_years[-1].hcc_score, _PY: account.years[year].hcc_score}
    lines = [
        Line(adjusted, {_BEFORE: h.adjusted}),
        Line("ACO CMS-HCC Risk Score", scores),
        Line("ACO CMS-HCC Risk Ratio (Capped)", {_PY: u.risk_ratio}),
        Line("Risk-Adjusted Historical Benchmark ($)", {_PY: u.risk_adjusted}),
        Line("National-Regional Blended Update Factor", {_PY: u.two_way}),
        Line("Three-Way Blended Update Factor", {_PY: u.growth}) if account.from_2024 else None,
        Line("Updated Benchmark Expenditures ($)", {_PY: u.by_type}),
        Line("Assigned Beneficiary Proportions", {_PY: u.proportions}),
        Line("Updated Benchmark ($)", {_PY: u.benchmark}),
    ]
    rows = table("Table 2: Updated Benchmark Determination", (_BEFORE, None, _PY), lines)
    rows[4].append("3-Year Average Benchmark")
    rows[9].append("BY3")
    rows.insert(9, [adjusted, h.benchmark, None, DASH])
    return rows


def _yes(holds: bool) -> str:
    return "Y" if holds else "N"


def savings_table(account: Account, year: int, outcome: Outcome, u: Lines, s: Lines) -> Rows:
    def lines(*pairs: tuple[str, Any], shown: bool = True, filled: bool = True) -> list[Line]:
        return [Line(label, {_PY: value if filled else None}) for label, value in pairs if shown]

    py, modern = account.years[year], account.from_2024
    rows: list[Line | str | None] = [
        "Total Savings/Losses Calculation",
        *lines(
            ("Assigned Beneficiaries", py.beneficiaries),
            ("Person Years", s.people),
            ("Per Capita Expenditures by Enrollment Type ($)", py.per_capita),
            ("Assigned Beneficiary Proportions", u.proportions),
            ("Per Capita Expenditures ($)", s.per_capita),
            ("Per Capita Benchmark Expenditures ($)", u.benchmark),
            ("Total Expenditures ($)", s.spent),
            ("Total Benchmark Expenditures ($)", s.benchmark),
            ("Total Benchmark Expenditures Minus Total Expenditures ($)", s.savings),
            ("Total Savings ($)", max(s.savings, 0)),
            ("Total Losses ($)", min(s.savings, 0)),
            ("Minimum Savings Rate (%)", s.msr),
            ("Minimum Loss Rate (%)", -s.msr if s.two_sided else None),
            ("Minimum Savings Rate ($)", s.msr * s.benchmark),
            ("Minimum Loss Rate ($)", -s.msr * s.benchmark if s.two_sided else None),
            ("Savings or Losses Realized", s.realized),
        ),
        *lines(
            (f"Per Capita {_TWO_WAY} ($)", u.two_way_benchmark),
            (f"Total {_TWO_WAY} ($)", s.two_way),
            (f"Total {_TWO_WAY} Minus Total Expenditures ($)", s.two_way - s.spent),
            ("Guardrail Applies (Y/N)", _yes(s.guardrail)),
            shown=modern,
            filled=s.realized == "Losses",
        ),
        *lines(
            ("Total Losses with Guardrail", s.losses),
            ("Minimum Loss Rate with Guardrail ($)", -s.msr * s.two_way),
            ("Losses Realized with Guardrail (Y/N)", _yes(s.owes)),
            shown=modern,
            filled=s.guardrail,
        ),
        "Sharing and Losses Rate Calculations",
        *lines(
            ("Maximum Sharing Rate (%)", s.max_rate),
            (
                "ACO Quality Score (%)" if modern else "ACO Quality Performance Score (%)",
                outcome.quality_score,
            ),
            ("Met Quality Performance Standard (Y/N)", _yes(outcome.met_standard)),
        ),
        *lines(
            ("Met Alternative Quality Performance Standard (Y/N/NA)", "NA" if outcome.met_standard else "N"),
            (
                "ACO Met Criteria for Opportunities for Low Revenue ACOs to Share in Savings (Y/N)",
                _yes(s.half_rate),
            ),
            shown=modern,
        ),
        *lines(
            ("Final Sharing Rate (%)", s.rate), ("Shared Loss Rate (%)", s.loss_rate if s.two_sided else None)
        ),
        "Shared Savings Calculation",
        *lines(
            ("Shared Savings ($)", s.shared),
            ("Shared Savings Cap ($)", s.cap),
            ("Sequestration Adjustment ($)", s.sequestration),
            ("Earned Performance Payment ($)", s.earned),
        ),
        *lines(
            ("Applicable Payment", "Earned Performance Payment"),
            ("Maximum Recoupment at PY ($)", outcome.advance_outstanding),
            ("Recoupment at PY, Actual ($)", s.recouped),
            ("Payment Still Owed to CMS After PY ($)", outcome.advance_outstanding - s.recouped),
            ("Net Earned Performance Payment ($)", s.earned - s.recouped),
            shown=modern,
        ),
        "Shared Losses Calculation",
        *lines(("Shared Losses ($)", s.shared_losses), filled=s.two_sided),
        *lines(("Total Medicare Parts A and B FFS Revenue for ACO Participants ($)", account.revenue)),
        *lines(
            ("Shared Losses Cap ($)", s.limit),
            ("Shared Losses After Applying Cap ($)", s.limited),
            (f"Share of Beneficiaries in Counties {_DISASTER}", outcome.disaster[0]),
            (f"Share of Year {_DISASTER}", outcome.disaster[1]),
            ("Extreme and Uncontrollable Circumstance Adjustment ($)", s.relief),
            ("Payment Due to CMS ($)", s.due),
            filled=s.two_sided,
        ),
    ]
    return table("Table 3: Shared Savings/Losses Calculation", (_PY,), rows)


def risk_table(account: Account, year: int, u: Lines) -> Rows:
    by3, py = account.benchmark_years[-1], account.years[year]
    modern = (
        ("BY3 Demographic Risk Score", by3.demographic_score, DASH),
        ("PY Demographic Risk Score", py.demographic_score, DASH),
        ("Demographic Risk Ratio", u.demographic_ratio, u.mean_demographic_ratio),
        ("Aggregate Cap", u.cap, DASH),
    )
    columns = (
        *([("Risk Score Weights", u.risk_weights, DASH)] if account.from_2024 else []),
        ("BY3 CMS-HCC Risk Score", by3.hcc_score, DASH),
        ("PY CMS-HCC Risk Score", py.hcc_score, DASH),
        ("CMS-HCC Risk Ratio (Uncapped)", u.hcc_ratio, u.mean_hcc_ratio),
        *(modern if account.from_2024 else [("Risk Ratio Cap", u.cap, DASH)]),
        ("Final Risk Ratio (Capped)", u.risk_ratio, DASH),
    )
    headings = (
        f"{label}\n[{letter}]" for (label, _, _), letter in zip(columns, ascii_uppercase, strict=False)
    )
    return [
        ["Table A1: Risk Ratios for Annual Adjustment to the Historical Benchmark"],
        [CONTENTS],
        [],
        ["Medicare Enrollment Type", *headings],
        *([name, *(values[at] for _, values, _ in columns)] for at, name in enumerate(TYPES)),
        ["Weighted Average", *(mean for _, _, mean in columns)] if account.from_2024 else [],
    ]


def growth_table(account: Account, year: int, h: Lines, u: Lines) -> Rows:
    every = [*account.benchmark_years, account.years[year]]
    shares = [every[2].market_share] * 3 + [every[3].market_share]

    def line(label: str, *values: Any) -> Line:
        return Line(label, by_year(values, (*BY, "PY")))

    lines = [
        line("OACT National Assignable FFS Per Capita Expenditures ($)", *(each.national for each in every)),
        line("National Expenditure Trend and Update Factors", *h.national_trend, u.national_growth),
        line("Risk-Adjusted Regional Expenditures ($)", *(each.regional for each in every)),
        line("Regional Expenditure Trend and Update Factors", *h.regional_trend, u.regional_growth),
        line("National Component Weight", *shares),
        line("Regional Component Weight", *(1 - share for share in shares)),
        line("National-Regional Blended Trend Factors and Update Factors", *h.trend, u.two_way),
    ]
    if account.from_2024:
        lines.append(Line("ACO-Specific ACPT Update Factors", {"PY": u.acpt}))
        lines.append(Line("Three-Way Blended Update Factors", {"PY": u.growth}))
    return table("Table A3: Trend and Update Factor Determination", (*BY, None, "PY"), lines)
