"""The tables of the historical benchmark, which the benchmark and settlement reports share."""

from types import SimpleNamespace as Lines

import numpy as np

from mssp.synthetic.reports.accounts import Account
from mssp.synthetic.reports.arithmetic import acpt
from mssp.synthetic.reports.sheets import BY, TYPES, Line, Rows, by_year, table

_AVERAGE = "ACO Risk-Adjusted Regional Average Expenditure Amount"
_DIFFERENCE = f"Difference Between {_AVERAGE} and Historical Benchmark Expenditures ($)"
_REGIONAL = "Risk-Adjusted Regional Expenditures"
_HEALTH = "Accounting for ACO Assigned Beneficiary Health Status"


def historical_tables(account: Account, h: Lines, equity: str) -> dict[str, Rows]:
    """`equity` is the report's name for the health equity adjustment."""
    years = account.benchmark_years
    before = "Before Regional Adjustment"
    before += f", Prior Savings Adjustment, or {equity} ($)" if account.from_2024 else " ($)"
    lines = [
        "Assigned Beneficiaries",
        Line("Assigned Beneficiaries", by_year(year.beneficiaries for year in years), "A1"),
        Line("Person Years", by_year(year.person_years.sum() for year in years), "A2"),
        "Trended Historical Benchmark Expenditures",
        Line("Per Capita Expenditures ($)", by_year(year.per_capita for year in years)),
        Line("CMS-HCC Risk Score", by_year(year.hcc_score for year in years)),
        Line("CMS-HCC Risk Ratio", by_year(h.risk_ratio)),
        Line("National-Regional Blended Trend Factor", by_year(h.trend)),
        Line("Trended Per Capita Expenditures ($)", by_year(h.trended)),
        Line(f"Historical Benchmark Expenditures {before}", by_year(h.weighted) | {"Benchmark": h.by_type}),
        Line("Assigned Beneficiary Proportions", {"BY3": h.proportions}),
        Line(f"Historical Benchmark {before}", {"Benchmark": h.unadjusted}),
        *(_adjusted(h, equity) if account.from_2024 else _regionally_adjusted(account, h)),
    ]
    first = table("Table 1: Historical Benchmark Determination", (*BY, None, "Benchmark"), lines)
    if not account.from_2024:
        return {"Table 1 - Historical Benchmark": first}
    below = 1 + next(at for at, row in enumerate(first) if row and str(row[0]).startswith("[A2]"))
    first[below:below] = [
        [name, None, None, people] for name, people in zip(TYPES, years[-1].person_years, strict=True)
    ]
    tables = {
        "Table 1 - Historical Benchmark": first,
        "Table 1A - Regional Adjustment": _regional(account, h),
        "Table 1B - Prior Savings Adj": _prior_savings(account, h),
    }
    if account.start.year >= 2025:
        tables[f"Table 1C - {equity.replace(' Benchmark', '').removesuffix('ustment')}"] = _equity(
            account, h, equity
        )
    return tables


def _under(column: str, *lines: tuple[str, object]) -> list[Line]:
    return [Line(label, {column: value}) for label, value in lines]


def _regionally_adjusted(account: Account, h: Lines) -> list[Line | str]:
    return [
        "Determine Regional Adjustment",
        Line(f"{_REGIONAL} Before {_HEALTH} ($)", {"BY3": account.benchmark_years[-1].regional}),
        *_under(
            "Benchmark",
            (f"{_REGIONAL} After {_HEALTH} ({_AVERAGE}) ($)", h.regional_average),
            (_DIFFERENCE, h.difference),
            (f"Weighted Average {_DIFFERENCE}", h.mean_difference),
            ("Regional Adjustment Weight", h.regional_weight),
            ("Regional Adjustment Before Applying Cap ($)", h.before_cap),
            ("Regional Adjustment Cap (Absolute Value) ($)", h.upper_cap),
            ("Regional Adjustment After Applying Cap ($)", h.after_cap),
            ("Regionally-Adjusted Historical Benchmark Expenditures ($)", h.adjusted),
            ("Regionally-Adjusted Historical Benchmark ($)", h.benchmark),
        ),
    ]


def _adjusted(h: Lines, equity: str) -> list[Line | str]:
    return [
        f"Apply Regional Adjustment, Prior Savings Adjustment, or {equity} as Applicable",
        *_under(
            "Benchmark",
            ("Adjustment Applied to Benchmark ($)", equity if "Equity" in h.applied else h.applied),
            ("Adjustment by Enrollment Type ($)", h.adjustment),
            ("Historical Benchmark Expenditures After Applying Adjustment ($)", h.adjusted),
            ("Historical Benchmark After Applying Applicable Adjustment ($)", h.benchmark),
        ),
    ]


def _regional(account: Account, h: Lines) -> Rows:
    column = "Regional Adjustment"
    duals = account.dual_share * account.benchmark_years[-1].person_years.sum()
    lines = [
        *_under(
            column,
            (f"{_AVERAGE} ($)", h.regional_average),
            (_DIFFERENCE, h.difference),
            (f"Weighted Average {_DIFFERENCE}", h.mean_difference),
            ("Regional Adjustment Weight", h.regional_weight),
            ("Regional Adjustment Before Applying Cap or Offset Factor ($)", h.before_cap),
            ("Positive Regional Adjustment Cap ($)", h.upper_cap),
            ("Negative Regional Adjustment Cap ($)", h.lower_cap),
            ("Regional Adjustment After Applying Cap ($)", h.after_cap),
            ("Dollar Weights Used to Calculate Regional Adjustment Offset Factor", h.dollar_weights),
            ("Dollar Weighted Average CMS-HCC Risk Score", h.dollar_score),
        ),
        Line("Dual Eligible Person Years Across Enrollment Types", {"BY3": duals}),
        *_under(
            column,
            ("Regional Adjustment Offset Factor", h.offset),
            ("Regional Adjustment After Applying Cap and Offset Factor ($)", h.after_offset),
            ("Regional Adjustment Expressed as a Single Value ($)", h.regional),
        ),
    ]
    return table("Table 1A: Regional Adjustment Determination", ("BY3", None, column), lines)


def _prior_savings(account: Account, h: Lines) -> Rows:
    column, eligible = "Prior Savings Adjustment", h.average > 0
    columns = [f"PY Corresponding to {name}" for name in BY]
    earlier = by_year(
        map(account.prior_years.get, range(account.start.year - 3, account.start.year)), columns
    )
    earlier = {name: pair for name, pair in earlier.items() if pair}
    per_capita = {name: savings / people for name, (savings, people) in earlier.items()}
    prorated = h.average * h.proration if eligible else 0
    steps = (
        ("Numerator of Proration Factor Based on Financial Reconciliation Person Years", h.numerator),
        ("Denominator of Proration Factor Based on BYs of Current Agreement Period", h.denominator),
        ("Proration Factor", h.proration),
        ("Prorated Average Per Capita Prior Savings ($)", prorated),
        ("Prorated Average Per Capita Prior Savings with 50% Scaling Factor Applied ($)", prorated / 2),
        ("Cap on the Prior Savings Adjustment ($)", h.cap),
    )
    lines = [
        Line("Total Savings or Losses ($)", {name: pair[0] for name, pair in earlier.items()}),
        Line("Financial Reconciliation Person Years", {name: pair[1] for name, pair in earlier.items()}),
        Line("Per Capita Prior Savings", per_capita | {column: h.average if earlier else None}),
        Line("ACO Eligible for Prior Savings Adjustment?", {column: "Yes" if eligible else "No"}),
        *_under(column, *((label, value if eligible else None) for label, value in steps)),
        Line("Prior Savings Adjustment ($)", {column: h.prior if eligible else "Not Applicable"}),
    ]
    return table("Table 1B: Prior Savings Adjustment Determination", (*columns, column), lines)


def _equity(account: Account, h: Lines, equity: str) -> Rows:
    year = "PY" if equity.startswith("Population") else "BY3"
    share = "ACO Proportion of Assigned Beneficiaries enrolled in Medicare Part D LIS or Dually Eligible"
    lines = [
        Line(share, {year: account.lis_dual_share}),
        *_under(
            equity,
            (f"ACO Eligible for {equity}?", "Yes" if h.equity_eligible else "No"),
            (f"{equity} Scaler ($)", h.scaler),
            (f"{equity} ($)", h.equity),
        ),
    ]
    return table(f"Table 1C: {equity} Determination", (year, equity), lines)


def trend_table(account: Account, h: Lines) -> Rows:
    years = account.benchmark_years
    lines = [
        Line(
            "OACT National Assignable FFS Per Capita Expenditures ($)",
            by_year(year.national for year in years),
        ),
        Line("National Expenditure Trend Factor", by_year(h.national_trend)),
        Line("Risk-Adjusted Regional Per Capita Expenditures ($)", by_year(year.regional for year in years)),
        Line("Regional Expenditure Trend Factor", by_year(h.regional_trend)),
        Line("National Weight", dict.fromkeys(BY, years[-1].market_share)),
        Line("Regional Weight", dict.fromkeys(BY, 1 - years[-1].market_share)),
        Line("National-Regional Blended Trend Factor", by_year(h.trend)),
    ]
    return table("Table 2: Trend Factor Determination", BY, lines)


def truncation_table(account: Account) -> Rows:
    thresholds = np.array([year.thresholds for year in account.benchmark_years]).T
    rows = ([name, *row] for name, row in zip(TYPES, thresholds, strict=True))
    return [["Table 3: Expenditure Truncation Thresholds"], [], ["Medicare Enrollment Type", *BY], *rows]


def acpt_table(title: str, account: Account, h: Lines) -> Rows:
    a, columns, pair = acpt(account, h), [f"PY{year}" for year in range(1, 6)], ("ESRD", "Aged/Disabled")
    lines = [
        Line("Modified USPCC Annualized Growth Rates", dict.fromkeys(columns, 1 + a.yearly), types=pair),
        Line("Cumulative Modified USPCC Growth Rates", by_year(a.cumulative, columns), types=pair),
        Line(
            "OACT Truncated National Assignable FFS Per Capita Expenditures for BY3 ($)", {"BY3": a.truncated}
        ),
        Line("Flat Dollar Amount ($)", by_year(a.flat, columns)),
        Line("ACO Risk-Adjusted Flat Dollar Amount ($)", by_year(a.risk_adjusted, columns)),
        Line("ACPT", by_year(a.factor, columns)),
    ]
    rows = table(f"{title}: Accountable Care Prospective Trend (ACPT)", ("BY3", *columns), lines)
    rows[2] = [None, None, "Performance Year"]
    return rows
