"""A benchmark's input in which no two figures are alike, so that a formula cannot take the wrong one unseen.

`longhand` works the same benchmark in plain arithmetic, paragraph by paragraph, and shares nothing with the engine.
"""

from random import Random

from support.books import agreement, engine, totals, year

TYPES = ("esrd", "disabled", "aged_dual", "aged_non_dual")
PERIODS = ("BY1", "BY2", "BY3", "PY")
_PEOPLE = dict(zip(TYPES, (310, 2300, 1700, 7900), strict=True))
_PRICES = dict(zip(TYPES, (88_000, 13_100, 19_700, 11_300), strict=True))


def _about(*name):
    """A factor within 2% of 1 that is the same for the same name."""
    return Random(str(name)).uniform(0.98, 1.02)


def nation(calendar_year, kind):
    spending = _PRICES[kind] * 1.04 ** (calendar_year - 2022) * _about("nation", calendar_year, kind)
    return {
        "per_capita_expenditure": spending,
        "truncated_per_capita_expenditure": spending * 0.94 * _about("truncated", calendar_year, kind),
    }


def trend(start, when):
    years = when - start + 1
    return {"esrd_growth": 0.021 * years, "aged_disabled_growth": 0.047 * years}


class Aco:
    """One ACO-year. `scaled` multiplies figures: {(period or "*", type or "*", figure): factor}."""

    def __init__(
        self, aco_id, start, entry="initial", when=None, scaled=None, saved=None, regional_round=1, **cells
    ):
        self.id, self.start, self.entry, self.saved, self.round = aco_id, start, entry, saved, regional_round
        self.first = int(start[:4])
        self.when = when or self.first + 1
        self.years = dict(zip(PERIODS, (*range(self.first - 3, self.first), self.when), strict=True))
        self.cells = {"by3_dual_share": 0.17, "lis_dual_share": 0.11} | cells
        self.track = self.cells.pop("track", "3" if start < "2019-07" else "ENHANCED")
        self.figures = {(period, kind): self._figures(period, kind) for period in PERIODS for kind in TYPES}
        for (period, kind, figure), factor in (scaled or {}).items():
            for (its_period, its_kind), figures in self.figures.items():
                if period in ("*", its_period) and kind in ("*", its_kind):
                    figures[figure] *= factor

    def _figures(self, period, kind):
        price = _PRICES[kind] * 1.04 ** (self.years[period] - 2022)
        place = TYPES.index(kind)
        # The mix of types moves from year to year, and scores differ from type to type.
        people = _PEOPLE[kind] * (1 + 0.07 * PERIODS.index(period) * (1.5 - place))
        score = 1.16 - 0.07 * place
        usual = {
            "person_years": people,
            "per_capita_expenditure": price * score,
            "regional_per_capita": price,
            "market_share": 0.12 + 0.05 * place + 0.04 * PERIODS.index(period),
            "new_person_years": people * (0.2 + 0.05 * place),
            **dict.fromkeys(("hcc_score", "new_hcc_score", "continuing_hcc_score"), score),
            **dict.fromkeys(("demographic_score", "continuing_demographic_score"), 0.95 + 0.03 * place),
            **dict.fromkeys(("regional_hcc_score", "regional_demographic_score"), 1.05 - 0.02 * place),
        }
        return {figure: value * _about(period, kind, figure) for figure, value in usual.items()}

    def earlier(self):
        """The person-years and per capita savings of the three years before the agreement."""
        return list(zip((11_100, 11_650, 12_020), self.saved, strict=True)) if self.saved else []

    def tables(self):
        key = {"aco_id": self.id, "performance_year": self.when}
        earlier = [
            totals(self.first - 3 + place, "ENHANCED", 1e8 - size * saved, aco_id=self.id, person_years=size)
            for place, (size, saved) in enumerate(self.earlier())
        ]
        return {
            "agreements": [agreement(self.start, self.entry, self.id, regional_round=self.round)],
            "performance_years": [*earlier, year(self.when, self.track, self.id, **self.cells)],
            "populations": [
                key | {"period": period, "enrollment_type": kind} | figures
                for (period, kind), figures in self.figures.items()
            ],
        }


def shared_tables():
    return {
        "national": [
            {"year": when, "enrollment_type": kind} | nation(when, kind)
            for when in range(2012, 2030)
            for kind in TYPES
        ],
        "acpt": [
            {"agreement_year": start, "performance_year": when} | trend(start, when)
            for start in range(2024, 2028)
            for when in range(start, 2030)
        ],
    }


def engine_of(*inputs, **replaced):
    """One engine for many ACOs, each an Aco or its tables."""
    tables = shared_tables()
    for each in inputs:
        for name, rows in (each.tables() if isinstance(each, Aco) else each).items():
            tables[name] = [*tables.get(name, []), *rows]
    return engine(**tables | replaced)


def last_years(result):
    """Each ACO's latest row of a settlement."""
    return {row["aco_id"]: row for row in result.settlement.table.to_dicts()}


def _mean(values, weights):
    return sum(values[kind] * weights[kind] for kind in TYPES) / sum(weights.values())


def _each(formula):
    return {kind: formula(kind) for kind in TYPES}


def longhand(aco, *, weights=None, prior_share=0.5, acpt_limits=(None, None)):
    """Steps by name. A step by type is a dict. `weights` are the regional ones for lower and higher spending."""
    modern, blended = aco.first >= 2024, aco.start >= "2019-07"
    regional = blended or (aco.entry != "initial" and aco.first >= 2017)

    def of(period, figure):
        return _each(lambda t: aco.figures[period, t][figure])

    def grown(figure, start, end):
        return _each(lambda t: of(end, figure)[t] / of(start, figure)[t])

    national = {p: _each(lambda t, p=p: nation(aco.years[p], t)["per_capita_expenditure"]) for p in PERIODS}
    by3, py, score = of("BY3", "person_years"), of("PY", "person_years"), of("BY3", "hcc_score")

    def growth(start, end, t, correction=1):
        nation_grew = national[end][t] / national[start][t]
        region_grew = grown("regional_per_capita", start, end)[t] * correction
        share = of(end, "market_share")[t] if blended else 0 if regional else 1
        return share * nation_grew + (1 - share) * region_grew

    # 425.652(a)(3)-(7) and (c)(2), and the like paragraphs of the earlier sections.
    steps = {f"{p.lower()}_trend": _each(lambda t, p=p: growth(p, "BY3", t)) for p in ("BY1", "BY2")}
    shares = (0.1, 0.3, 0.6) if aco.entry == "initial" else (1 / 3,) * 3
    base = steps["type_benchmark"] = _each(
        lambda t: sum(
            share * of(p, "per_capita_expenditure")[t] * grown("hcc_score", p, "BY3")[t] * growth(p, "BY3", t)
            for share, p in zip(shares, PERIODS, strict=False)
        )
    )
    steps["unadjusted_benchmark"] = _mean(base, by3)

    # 425.656(c)-(e), 425.601(a)(8) and 425.603(c)(9).
    added = dict.fromkeys(TYPES, aco.cells.get("prior_savings_adjustment", 0))
    if regional:
        gap = _each(lambda t: of("BY3", "regional_per_capita")[t] * score[t] - base[t])
        lower, higher = weights or ((0.35, 0.15) if blended else (0.35, 0.25))
        added = _each(lambda t: gap[t] * (lower if _mean(gap, by3) >= 0 else higher))
        if blended:
            down = 0.015 if modern else 0.05
            added = _each(lambda t: max(-down * national["BY3"][t], min(added[t], 0.05 * national["BY3"][t])))
        if modern:
            dollars = _each(lambda t: by3[t] * of("BY3", "per_capita_expenditure")[t])
            offset = min(1, max(0, aco.cells["by3_dual_share"] + _mean(score, dollars) - 1))
            added = _each(lambda t: added[t] * (1 - offset if added[t] < 0 else 1))
            steps["regional_offset"] = offset
        steps |= {"type_regional_adjustment": added, "regional_adjustment": _mean(added, by3)}

    # 425.658, 425.662 and 425.652(a)(8).
    if modern:
        cap, prior, population = 0.05 * _mean(national["BY3"], by3), 0, 0
        if aco.saved:
            then = sum(sum(of(p, "person_years").values()) for p in PERIODS[:3])
            proration = min(1, sum(size for size, _ in aco.earlier()) / then)
            prior = max(0, min(cap, prior_share * proration * sum(aco.saved) / 3))
            steps |= {"proration_factor": proration, "prior_savings_cap": cap}
        if aco.first >= 2025 and aco.cells["lis_dual_share"] >= 0.15:
            population = (cap - max(steps["regional_adjustment"], prior)) * aco.cells["lis_dual_share"]
            steps["health_equity_adjustment"] = population
        steps["prior_savings_adjustment"] = prior
        if max(prior, population) >= steps["regional_adjustment"]:
            added = dict.fromkeys(TYPES, max(prior, population))
    adjusted = steps["adjusted_type_benchmark"] = _each(lambda t: base[t] + added[t])
    steps["historical_benchmark"] = _mean(adjusted, by3)

    # 425.610(a)(1)-(2).
    dollars = _each(lambda t: adjusted[t] * py[t])
    hcc = grown("hcc_score", "BY3", "PY")
    if modern:
        limit = steps["risk_ratio_cap"] = _mean(grown("demographic_score", "BY3", "PY"), dollars) + 0.03
        steps["aggregate_hcc_ratio"] = _mean(hcc, dollars)
        risk = _each(lambda t: min(hcc[t], limit)) if _mean(hcc, dollars) > limit else hcc
    elif blended:
        risk = _each(lambda t: min(hcc[t], 1.03))
    else:
        new = of("PY", "new_person_years")
        stayed = _each(lambda t: of("PY", "continuing_hcc_score")[t] / score[t])
        steps["continuing_aggregate_hcc_ratio"] = _mean(
            stayed, _each(lambda t: adjusted[t] * (py[t] - new[t]))
        )
        if steps["continuing_aggregate_hcc_ratio"] >= 1:
            stayed = _each(
                lambda t: of("PY", "continuing_demographic_score")[t] / of("BY3", "demographic_score")[t]
            )
        risk = _each(
            lambda t: (
                (new[t] * of("PY", "new_hcc_score")[t] / score[t] + (py[t] - new[t]) * stayed[t]) / py[t]
            )
        )
    steps["risk_ratio"] = risk

    # 425.655.
    correction = dict.fromkeys(TYPES, 1)
    if modern:
        region = grown("regional_hcc_score", "BY3", "PY")
        limit = _mean(grown("regional_demographic_score", "BY3", "PY"), dollars) + 0.03
        limit += _mean(of("PY", "market_share"), py) * max(0, _mean(region, dollars) - limit)
        if _mean(region, dollars) > limit:
            correction = _each(lambda t: max(1, region[t] / limit))
        steps |= {"regional_risk_cap": limit, "regional_risk_factor": correction}

    # 425.652(b), 425.660 and 425.602(b).
    update = _each(lambda t: growth("BY3", "PY", t, correction[t]))
    if blended:
        steps["two_way_growth"] = two_way = update
    if modern:
        below, above = acpt_limits

        def acpt(t):
            rate = trend(aco.first, aco.when)["esrd_growth" if t == "esrd" else "aged_disabled_growth"]
            actual = national["PY"][t] / national["BY3"][t] - 1
            rate = min(max(rate, actual - (below or 9)), actual + (above or 9))
            flat = rate * nation(aco.years["BY3"], t)["truncated_per_capita_expenditure"]
            return 1 + flat * score[t] / adjusted[t]

        weight = 1 / 6 if aco.when == 2024 else 1 / 3
        update = _each(lambda t: (1 - weight) * two_way[t] + weight * acpt(t))
        steps |= {"acpt_factor": _each(acpt), "three_way_growth": update}
        steps["two_way_benchmark"] = _mean(_each(lambda t: adjusted[t] * risk[t] * two_way[t]), py)
    steps["updated_type_benchmark"] = _each(
        lambda t: (
            adjusted[t] * risk[t] * update[t]
            if regional
            else adjusted[t] * risk[t] + national["PY"][t] - national["BY3"][t]
        )
    )
    steps["case_mix_benchmark"] = _mean(_each(lambda t: adjusted[t] * risk[t]), py)
    steps["benchmark_before_guardrail"] = _mean(steps["updated_type_benchmark"], py)
    return steps


def figures_of(result, aco, like):
    """The engine's steps and the longhand ones, as two flat dicts."""
    rows = result.settlement.by_type.filter(aco_id=aco.id, performance_year=aco.when).to_dicts()
    ours = {(name, row["enrollment_type"]): row[name] for name in like for row in rows}
    expected = {
        (name, t): value[t] if isinstance(value, dict) else value
        for name, value in like.items()
        for t in TYPES
    }
    return ours, expected
