"""What closed years teach: how claims lag, how spending runs through a year, and how many people stay.

Each pattern starts at its default, moves toward that of all the input's ACOs, and then toward the ACO's own, by
the weight n / (n + k): n is the person-years behind it, and k its credibility.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields

import numpy as np
import polars as pl

from mssp.formulas.forecast.claim_years import Array, ClaimYear, ClaimYears
from mssp.formulas.forecast.terms import LAST_MONTH, USUAL_SIZE

_LEARNT_YEARS = 3
# Care stopped in the spring of this year, which was no season.
_PANDEMIC = 2020
# The default chance variation weighs as much as this many months of evidence.
_DEFAULT_MONTHS = 10
MONTHS, _LAGS = np.arange(12), np.arange(LAST_MONTH - 1)


def _zero() -> Array:
    return np.zeros(())


@dataclass(frozen=True)
class Experience:
    """Sums over some ACO-years, so that experiences add."""

    # By kind and lag: dollars loaded within that lag and within the next, of the months old enough to show both.
    within: Array = field(default_factory=_zero)
    within_next: Array = field(default_factory=_zero)
    lag_person_years: Array = field(default_factory=_zero)
    # Person-years in a month, and in the month after.
    before: Array = field(default_factory=_zero)
    after: Array = field(default_factory=_zero)
    # The rest are of whole years only. `season` is each month's spending a head over the year's, x person-years.
    years: Array = field(default_factory=_zero)
    person_years: Array = field(default_factory=_zero)
    season: Array = field(default_factory=_zero)
    season_squared: Array = field(default_factory=_zero)
    mix: Array = field(default_factory=_zero)

    def __add__(self, other: "Experience") -> "Experience":
        return Experience(*(getattr(self, part.name) + getattr(other, part.name) for part in fields(self)))


def experience_so_far(year: ClaimYear, loaded: int, served: int, listed: int) -> Experience:
    """The triangle and the list as they stood with this many months of loads, of service and of the list."""
    people = year.person_years.sum(axis=0)[:listed]
    seen = (MONTHS[:, None] + _LAGS + 1 < loaded) & (MONTHS[:, None] < served) & year.is_monthly
    month = np.minimum(MONTHS[:, None] + _LAGS, LAST_MONTH - 2)
    return Experience(
        (year.loaded[:, MONTHS[:, None], month] * seen).sum(axis=1),
        (year.loaded[:, MONTHS[:, None], month + 1] * seen).sum(axis=1),
        (year.covered[:, None] * seen).sum(axis=0),
        people[:-1].sum(),
        people[1:].sum(),
    )


def _whole_experience(year: ClaimYear) -> Experience:
    so_far = experience_so_far(year, LAST_MONTH, 12, 12)
    dollars, people = year.loaded[:, :, -1], year.covered.sum()
    monthly = dollars.sum(axis=0)
    if year.year == _PANDEMIC or min(monthly.min(), year.covered.min()) <= 0:
        return so_far
    season = monthly / year.covered / (monthly / year.covered).mean()
    return so_far + Experience(
        years=np.ones(()),
        person_years=people,
        season=people * season,
        season_squared=people * season**2,
        mix=people * dollars.sum(axis=1) / dollars.sum(),
    )


def credibility(person_years: Array, constant: float) -> Array:
    return divided(person_years, person_years + constant, 0.0)


def divided(numerator: Array, denominator: Array, otherwise: Array | float) -> Array:
    usable = denominator > 0
    return np.where(usable, numerator / np.where(usable, denominator, 1), otherwise)


def trend(growth: float) -> Array:
    return (1 + growth) ** ((MONTHS - 5.5) / 12)


@dataclass(frozen=True)
class Patterns:
    # By kind and lag: the share of a month's dollars that is loaded by then.
    share_loaded: Array
    # Each month's spending a head, with season and trend.
    season: Array
    monthly_survival: float
    # Each kind's share of the dollars, x the person-years behind it.
    mix: Array
    sampling_sd: float
    # How far the defaults have given way, from 0 to 1, and the variance that learning seasons from few people adds.
    lag_learnt: float
    season_learnt: float
    season_noise: float


class Teacher:
    """The closed years of every ACO in the input. A year learns only from years before it."""

    def __init__(self, claims: ClaimYears, default: Mapping[str, float], lags: pl.DataFrame) -> None:
        self.claims, self.default = claims, default
        self._default_links = _links(claims.kinds, lags)
        self._whole = {
            key: _whole_experience(year)
            for key, year in claims.years.items()
            if year.is_whole and not any(months.any() for months in year.months_missing(LAST_MONTH, 12))
        }
        self._of_all: dict[int, Experience] = {}

    def earlier(self, year: int, aco_id: str | None = None) -> list[ClaimYear]:
        wanted = range(year - _LEARNT_YEARS, year)
        keys = (
            [(aco_id, when) for when in wanted]
            if aco_id
            else [key for key in self._whole if key[1] in wanted]
        )
        return [self.claims.years[key] for key in keys if key in self._whole]

    def _sum(self, years: Iterable[ClaimYear]) -> Experience:
        return sum((self._whole[year.aco_id, year.year] for year in years), Experience())

    def patterns(self, year: ClaimYear, so_far: Experience, growth: float) -> Patterns:
        if year.year not in self._of_all:
            self._of_all[year.year] = self._sum(self.earlier(year.year))
        everyone = self._of_all[year.year] + so_far
        own = self._sum(self.earlier(year.year, year.aco_id)) + so_far
        links, season = self._default_links, trend(growth)
        survival, unlearnt = np.array(self.default["monthly_survival"]), np.ones(2)
        chance, months = _chance_variance(everyone)
        usual = self.default["sampling_sd"] ** 2
        # Years that agree month by month show their season sooner. Any triangle is surer than the default lags.
        constants = (
            (everyone, 0.0, self.default["season_credibility"] * (chance / usual if months and usual else 1)),
            (own, self.default["own_lag_credibility"], self.default["own_season_credibility"]),
        )
        for taught, lag_constant, season_constant in constants:
            of_lags = credibility(taught.lag_person_years, lag_constant)
            of_seasons = credibility(taught.person_years, season_constant)
            links = links + of_lags * (divided(taught.within, taught.within_next, links).clip(0, 1.5) - links)
            season = season + of_seasons * (divided(taught.season, taught.person_years, season) - season)
            of_people = credibility(taught.before, lag_constant)
            survival = survival + of_people * (divided(taught.after, taught.before, survival) - survival)
            unlearnt = unlearnt * (1 - np.array([of_lags[0], of_seasons]))
        share_loaded = np.cumprod(np.pad(links, ((0, 0), (0, 1)), constant_values=1)[:, ::-1], axis=1)[
            :, ::-1
        ]
        return Patterns(
            share_loaded.astype(np.float64),
            season,
            float(survival),
            own.mix if own.years else everyone.mix,
            ((chance * months + usual * _DEFAULT_MONTHS) / (months + _DEFAULT_MONTHS)) ** 0.5,
            1 - unlearnt[0],
            1 - unlearnt[1],
            float((1 - unlearnt[1]) ** 2 * divided(np.array(USUAL_SIZE), everyone.person_years, 0.0)),
        )


def _chance_variance(taught: Experience) -> tuple[float, float]:
    """Of a year's spending at the usual size, from how far months stray from the common season; and on how many."""
    strays = (taught.season_squared - divided(taught.season**2, taught.person_years, 0.0)).sum()
    months = 11 * max(float(taught.years) - 1, 0)
    return (max(float(strays), 0) / 12 / USUAL_SIZE / months if months else 0.0), months


def _links(kinds: list[str], seed: pl.DataFrame) -> Array:
    """By kind and lag, the share loaded within that lag over the share within the next."""
    shares = np.ones((len(kinds), LAST_MONTH))
    for row, kind in zip(shares, kinds, strict=True):
        stated = seed.filter(claim_kind=kind if kind in seed["claim_kind"] else "other")
        row[stated["months_after"].to_numpy()] = stated["share_loaded"].to_numpy()
    return shares[:, :-1] / shares[:, 1:]
