"""What CMS knows of an invented ACO. Each array has the four enrollment types, in their usual order."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

import numpy as np
from numpy.typing import NDArray

ByType = NDArray[np.float64]


@dataclass(frozen=True)
class Population:
    """The ACO's beneficiaries in one year or quarter, with the region and the nation."""

    beneficiaries: int
    person_years: ByType
    per_capita: ByType
    hcc_score: ByType
    demographic_score: ByType
    national: ByType
    regional: ByType
    market_share: ByType
    thresholds: ByType


@dataclass(frozen=True)
class Account:
    """One agreement, from July 2019. `years` has its benchmark years and each performance year to report on."""

    aco_id: str
    name: str
    start: date
    track: str
    years: Mapping[int, Population]
    # 1 for a first agreement. A later one is taken to have had a regional adjustment in each.
    agreement_period: int = 1
    # None is the sliding scale.
    msr: float | None = None
    prospective: bool = False
    low_revenue: bool = False
    revenue: float = 30_000_000
    dual_share: float = 0.12
    lis_dual_share: float = 0.13
    # The ACPT's yearly growth, for ESRD and for the other types.
    acpt: tuple[float, float] = (0.034, 0.031)
    # Savings and person-years of each earlier year that CMS reconciled.
    prior_years: Mapping[int, tuple[float, float]] = field(default_factory=dict)

    @property
    def benchmark_years(self) -> list[Population]:
        return [self.years[year] for year in range(self.start.year - 3, self.start.year)]

    @property
    def from_2024(self) -> bool:
        return self.start.year >= 2024


@dataclass(frozen=True)
class Outcome:
    """What a settlement needs beyond the year's population."""

    quality_score: float = 0.85
    met_standard: bool = True
    # The shares of beneficiaries, and of the year, that a disaster affected.
    disaster: tuple[float, float] = (0.0, 0.0)
    acpt_weight: float = 1 / 3
    # The correction for the cap on regional risk growth, which no report shows on its own.
    regional_risk_factor: float = 1.0
    advance_outstanding: float = 0.0
