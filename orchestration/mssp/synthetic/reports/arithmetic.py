"""The lines of a report, worked as CMS's footnotes say.

It stands in for CMS, so it shares neither code nor seeds with the formulas that audit its reports.
"""

from types import SimpleNamespace as Lines

import numpy as np

from mssp.synthetic.reports.accounts import Account, ByType, Outcome

# By round, for an ACO that spends less than its region, and more.
_REGIONAL_WEIGHTS = ((0.35, 0.15), (0.5, 0.25), (0.5, 0.35), (0.5, 0.5))
# The sharing rate, the cap on it, and the limit on losses as shares of the benchmark and of revenue.
_TRACKS = {
    "A": (0.4, 0.1, None, None),
    "B": (0.4, 0.1, None, None),
    "C": (0.5, 0.1, 0.01, 0.02),
    "D": (0.5, 0.1, 0.02, 0.04),
    "E": (0.5, 0.1, 0.04, 0.08),
    "ENHANCED": (0.75, 0.2, 0.15, None),
}
_SCALE_FROM = (500, 1000, 3000, 5000, 6000, 7000, 8000, 9000, 10_000, 15_000, 20_000, 50_000, 60_000)
_SCALE = (0.122, 0.087, 0.05, 0.039, 0.036, 0.034, 0.032, 0.031, 0.03, 0.027, 0.025, 0.022, 0.02)


def _mean(values: ByType, weights: ByType) -> float:
    return float(np.average(values, weights=weights))


def historical(account: Account) -> Lines:
    years = account.benchmark_years
    by3, h = years[-1], Lines()
    h.weights = (0.1, 0.3, 0.6) if account.agreement_period == 1 else (1 / 3,) * 3
    h.national_trend = [by3.national / year.national for year in years]
    h.regional_trend = [by3.regional / year.regional for year in years]
    h.trend = by3.market_share * np.array(h.national_trend) + (1 - by3.market_share) * np.array(
        h.regional_trend
    )
    h.risk_ratio = [by3.hcc_score / year.hcc_score for year in years]
    h.trended = np.array([year.per_capita for year in years]) * h.risk_ratio * h.trend
    h.weighted = h.trended * np.array(h.weights)[:, None]
    h.by_type = h.weighted.sum(axis=0)
    h.proportions = by3.person_years / by3.person_years.sum()
    h.unadjusted = _mean(h.by_type, h.proportions)
    h.regional_average = by3.regional * by3.hcc_score
    h.difference = h.regional_average - h.by_type
    h.mean_difference = _mean(h.difference, h.proportions)
    h.regional_weight = _REGIONAL_WEIGHTS[min(account.agreement_period, 4) - 1][h.mean_difference <= 0]
    h.before_cap = h.regional_weight * h.difference
    h.upper_cap, h.lower_cap = 0.05 * by3.national, (-0.015 if account.from_2024 else -0.05) * by3.national
    h.adjustment = h.after_cap = np.clip(h.before_cap, h.lower_cap, h.upper_cap)
    if account.from_2024:
        _choose_adjustment(account, h)
    h.adjusted = h.by_type + h.adjustment
    h.benchmark = _mean(h.adjusted, h.proportions)
    return h


def _choose_adjustment(account: Account, h: Lines) -> None:
    by3 = account.benchmark_years[-1]
    dollars = by3.person_years * by3.per_capita
    h.dollar_weights, h.dollar_score = dollars / dollars.sum(), _mean(by3.hcc_score, dollars)
    h.offset = min(max(account.dual_share + h.dollar_score - 1, 0), 1)
    h.after_offset = np.where(h.after_cap < 0, h.after_cap * (1 - h.offset), h.after_cap)
    h.regional = _mean(h.after_offset, h.proportions)
    h.cap = 0.05 * _mean(by3.national, h.proportions)
    earlier = account.prior_years
    h.average = sum(savings / people for savings, people in earlier.values()) / 3
    h.numerator = sum(people for _, people in earlier.values())
    h.denominator = sum(account.years[year].person_years.sum() for year in earlier)
    h.proration = min(h.numerator / h.denominator, 1) if earlier else None
    h.prior = min(0.5 * h.average * h.proration, h.cap) if h.average > 0 else 0
    h.scaler = h.cap - max(h.regional, h.prior, 0)
    h.equity_eligible = account.start.year >= 2025 and account.lis_dual_share >= 0.15
    h.equity = max(h.scaler, 0) * account.lis_dual_share if h.equity_eligible else 0
    choices = {
        "None": (0, np.zeros(4)),
        "Regional Adjustment": (h.regional, h.after_offset),
        "Prior Savings Adjustment": (h.prior, np.full(4, h.prior)),
        "Health Equity Benchmark Adjustment": (h.equity, np.full(4, h.equity)),
    }
    h.applied = max(choices, key=lambda name: choices[name][0])
    h.adjustment = choices[h.applied][1]


def acpt(account: Account, h: Lines) -> Lines:
    """Each line has a row for each year of the agreement."""
    by3, a = account.benchmark_years[-1], Lines()
    a.yearly = np.array([account.acpt[0], *[account.acpt[1]] * 3])
    a.cumulative = np.array([(1 + a.yearly) ** year for year in range(1, 6)])
    a.truncated = by3.national * 0.96
    a.flat = (a.cumulative - 1) * a.truncated
    a.risk_adjusted = a.flat * by3.hcc_score
    a.factor = 1 + a.risk_adjusted / h.adjusted
    return a


def updated(account: Account, year: int, outcome: Outcome, h: Lines) -> Lines:
    by3, py, u = account.benchmark_years[-1], account.years[year], Lines()
    u.proportions = py.person_years / py.person_years.sum()
    u.risk_weights = h.adjusted * u.proportions / (h.adjusted * u.proportions).sum()
    u.hcc_ratio, u.demographic_ratio = (
        py.hcc_score / by3.hcc_score,
        py.demographic_score / by3.demographic_score,
    )
    u.mean_hcc_ratio, u.mean_demographic_ratio = (
        _mean(r, u.risk_weights) for r in (u.hcc_ratio, u.demographic_ratio)
    )
    u.cap = np.full(4, 0.03 + (u.mean_demographic_ratio if account.from_2024 else 1))
    binds = not account.from_2024 or u.mean_hcc_ratio > u.cap[0]
    u.risk_ratio = np.minimum(u.hcc_ratio, u.cap) if binds else u.hcc_ratio
    u.risk_adjusted = h.adjusted * u.risk_ratio
    u.national_growth = py.national / by3.national
    u.regional_growth = py.regional / by3.regional * outcome.regional_risk_factor
    u.growth = u.two_way = py.market_share * u.national_growth + (1 - py.market_share) * u.regional_growth
    if account.from_2024:
        u.acpt = acpt(account, h).factor[year - account.start.year]
        u.growth = (1 - outcome.acpt_weight) * u.two_way + outcome.acpt_weight * u.acpt
    u.by_type = u.risk_adjusted * u.growth
    u.benchmark = _mean(u.by_type, u.proportions)
    u.two_way_benchmark = _mean(u.risk_adjusted * u.two_way, u.proportions)
    return u


def _sliding_scale(beneficiaries: int) -> float:
    band = max(int(np.searchsorted(_SCALE_FROM, beneficiaries, "right")) - 1, 0)
    if band == len(_SCALE) - 1:
        return _SCALE[-1]
    return float(
        np.interp(beneficiaries, (_SCALE_FROM[band], _SCALE_FROM[band + 1] - 1), _SCALE[band : band + 2])
    )


def settled(account: Account, year: int, outcome: Outcome, u: Lines) -> Lines:
    py, s = account.years[year], Lines()
    s.max_rate, cap_rate, benchmark_limit, revenue_limit = _TRACKS[account.track]
    s.two_sided, s.people = benchmark_limit is not None, py.person_years.sum()
    s.per_capita = _mean(py.per_capita, u.proportions)
    s.spent, s.benchmark, s.two_way = (
        value * s.people for value in (s.per_capita, u.benchmark, u.two_way_benchmark)
    )
    s.savings = s.benchmark - s.spent
    elects = s.two_sided and account.msr is not None and py.beneficiaries >= 5000
    s.msr = account.msr if elects else _sliding_scale(py.beneficiaries)
    s.realized = (
        "Neither" if abs(s.savings) < s.msr * s.benchmark else "Savings" if s.savings > 0 else "Losses"
    )
    s.guardrail = account.from_2024 and s.realized == "Losses" and s.two_way > s.benchmark
    benchmark = s.two_way if s.guardrail else s.benchmark
    s.losses = min(benchmark - s.spent, 0)
    s.owes = s.losses < 0 and -s.losses >= s.msr * benchmark
    half_open = (
        account.from_2024 and account.track != "ENHANCED" and account.low_revenue and py.beneficiaries >= 5000
    )
    s.half_rate = half_open and s.savings > 0 and s.realized == "Neither"
    s.rate = s.max_rate * outcome.met_standard * (0.5 if s.half_rate else 1)
    s.shared = s.savings * s.rate if s.realized == "Savings" or s.half_rate else 0
    s.cap, s.sequestration = cap_rate * s.benchmark, 0.02 * s.shared
    s.earned = min(s.shared - s.sequestration, s.cap)
    s.recouped = min(s.earned, outcome.advance_outstanding)
    scored = min(max(1 - 0.75 * outcome.quality_score, 0.4), 0.75) if outcome.met_standard else 0.75
    s.loss_rate = scored if account.track == "ENHANCED" else 0.3
    s.shared_losses = s.losses * s.loss_rate if s.owes and s.two_sided else 0
    s.limit = -min(
        (benchmark_limit or 0) * benchmark, revenue_limit * account.revenue if revenue_limit else np.inf
    )
    s.limited = max(s.shared_losses, s.limit)
    s.relief = s.limited * outcome.disaster[0] * outcome.disaster[1]
    s.due = s.limited - s.relief
    return s
