"""What the store holds, small enough to keep as JSON. It names no beneficiary."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

from mssp.schemas.claim_store import CLAIM_KINDS, StandIn


@dataclass(frozen=True)
class Part:
    """One Parquet file: records of one kind, ACO and calendar year, from one source. Dates are ISO text."""

    path: str
    # Changes whenever the records could, and does not depend on where the store is.
    digest: str
    source: str
    kind: str
    aco_id: str
    # None for records with no date. Of exclusions, the performance year, where it is known.
    year: int | None
    records: int
    # Payments, with cancellations negated.
    cents: int = 0
    # Sorts as deliveries arrived. None where nothing says.
    delivered: str | None = None
    # From one of our own tables, or from CCLF in any form. Lists and payments from CMS are neither.
    is_plain: bool = False
    is_cclf: bool = False
    first_service: str | None = None
    last_service: str | None = None
    last_load: str | None = None
    last_effective: str | None = None
    # Of an assignment list.
    performance_year: int | None = None
    period_start: str | None = None
    quarter: int | None = None
    assumptions: tuple[StandIn, ...] = ()
    # Of a crosswalk: its rows are identifiers that stood side by side, not changes that CMS reported.
    is_derived: bool = False

    def assuming(self, stand_in: StandIn) -> Self:
        """For what only the other files of an input show."""
        return replace(
            self, digest=f"{self.digest} {stand_in.name}", assumptions=(*self.assumptions, stand_in)
        )

    @classmethod
    def of(cls, saved: dict[str, Any]) -> Self:
        return cls(**saved | {"assumptions": tuple(StandIn(*row) for row in saved["assumptions"])})


@dataclass
class Catalog:
    """Fit for use only if there are no problems."""

    parts: list[Part] = field(default_factory=list)
    # By ACO: the day of its latest delivery or load of claims.
    data_through: dict[str, str] = field(default_factory=dict)
    # Parquet files of the text of every beneficiary identifier that was too long to pack.
    long_identifiers: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    files_parsed: int = 0
    files_reused: int = 0

    @property
    def records(self) -> int:
        """Claim records and payments, or a list's beneficiary-months."""
        counted = (*CLAIM_KINDS, "other_payments", "assignments")
        return sum(part.records for part in self.parts if part.kind in counted)

    @property
    def dollars(self) -> float:
        """As read, before redeliveries and denials are left out."""
        return sum(part.cents for part in self.parts if part.kind != "reductions") / 100

    def add(self, other: "Catalog") -> None:
        self.parts += other.parts
        self.long_identifiers += other.long_identifiers
        self.warnings += other.warnings
        self.files_parsed += other.files_parsed
        self.files_reused += other.files_reused

    @classmethod
    def of(cls, saved: dict[str, Any]) -> Self:
        return cls(**saved | {"parts": [Part.of(part) for part in saved["parts"]]})
