"""The benchmark's input: usual ACOs with a year of monthly CCLF deliveries, in each form that claims come in."""

import shutil
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

import polars as pl
from isal import isal_zlib

from mssp.schemas.claim_store import IME_DSH
from mssp.schemas.common import BENCHMARK_YEARS, ENROLLMENT_TYPES
from mssp.synthetic.chance import lognormal, uniform
from mssp.synthetic.deliveries import RECORDS, Fields, Records, claims_of, deliveries, write_delivery
from mssp.synthetic.people import Cohort, national, national_spending, people, write_assignment_list

c = pl.col
YEAR = 2018
BENEFICIARIES = 20_000
# With denials, adjustments and redeliveries on top, this gives 2 million physician lines.
LINES_EACH = 92
# For each Part A claim, of which each person has one.
DIAGNOSES_EACH, REVENUE_LINES_EACH, DRUGS_EACH = 10, 25, 25
# Only the zips have these: revenue lines, Part D and the beneficiary file.
_ZIPPED_ONLY = ("2", "7", "8")
FORMS = ("zipped", "unzipped", "csv", "parquet")


@dataclass(frozen=True)
class Workload:
    folder: Path
    acos: int

    @property
    def ids(self) -> list[str]:
        return [f"A{7001 + number}" for number in range(self.acos)]

    def input(self, form: str) -> Path:
        return self.folder / f"{form}-{self.acos}"

    def write(self) -> None:
        """Once for each size. The same claims go into every form."""
        if all((self.input(form) / "agreements.csv").exists() for form in FORMS):
            return
        pieces = self.folder / "pieces"
        for folder in (pieces, *map(self.input, FORMS)):
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir(parents=True)
        # With zlib, zipping would take longer than all the rest.
        with patch.multiple("zipfile", zlib=isal_zlib, crc32=isal_zlib.crc32):
            for aco_id in self.ids:
                self._write_aco(Cohort(aco_id, BENEFICIARIES, LINES_EACH, {YEAR: 0.97}), pieces)
        table = pl.scan_parquet(sorted(pieces.iterdir()))
        table.sink_csv(self.input("csv") / "claims.csv")
        table.sink_parquet(self.input("parquet") / "claims.parquet")
        shutil.rmtree(pieces)
        for form in FORMS:
            _write_tables(self.input(form), self.ids)

    def _write_aco(self, cohort: Cohort, pieces: Path) -> None:
        files = _lifelike(cohort)
        for name, members in deliveries(cohort, YEAR, files, _RECORDS, monthly=True):
            write_delivery(self.input("zipped") / "cclf", name, members, zipped=True)
            loose = {number: lines for number, lines in members.items() if number not in _ZIPPED_ONLY}
            write_delivery(self.input("unzipped") / "cclf", name, loose, zipped=False)
        _plain(files, cohort.aco_id).write_parquet(pieces / cohort.aco_id, compression="lz4")
        changes = files["9"].select(aco_id=pl.lit(cohort.aco_id), previous_id="old_mbi", current_id="mbi")
        for form in FORMS:
            write_assignment_list(self.input(form) / "alr", cohort, YEAR, serves=YEAR)
            if form in ("csv", "parquet"):
                (self.input(form) / cohort.aco_id).mkdir()
                changes.write_csv(self.input(form) / cohort.aco_id / "identifier_changes.csv")


def write_years(folder: Path, ids: list[str], quality_score: float) -> None:
    cells = {
        "performance_year": YEAR,
        "track": "2",
        "quality_score": quality_score,
        "quality_standard": "met",
    }
    pl.DataFrame({"aco_id": ids, **cells}).write_csv(folder / "performance_years.csv")


def _write_tables(folder: Path, ids: list[str]) -> None:
    national(range(YEAR - 3, YEAR + 1)).write_csv(folder / "national.csv")
    each = pl.DataFrame({"aco_id": ids, "performance_year": YEAR})
    history = pl.DataFrame(
        {"period": period, "enrollment_type": kind, "per_capita_expenditure": spent, "person_years": 5000}
        for year, period in enumerate(BENCHMARK_YEARS, YEAR - 3)
        for kind, spent in zip(ENROLLMENT_TYPES, national_spending(year), strict=True)
    )
    populations = each.join(history, how="cross").with_columns(hcc_score=1, demographic_score=1)
    populations.write_csv(folder / "populations.csv")
    write_years(folder, ids, quality_score=0.9)
    terms = {"start_date": f"{YEAR}-01-01", "entry": "initial", "msr_election": "variable"}
    pl.DataFrame({"aco_id": ids, **terms}).write_csv(folder / "agreements.csv")


def _lifelike(cohort: Cohort) -> dict[str, pl.DataFrame]:
    """Codes, providers and amounts vary from line to line, or parsing and unzipping would be too easy."""
    files = claims_of(cohort, YEAR)

    def varied(rows: pl.DataFrame, serial: pl.Expr) -> pl.DataFrame:
        def code(label: str, first: int, count: int) -> pl.Expr:
            return (first + uniform(serial, label) ** 4 * count).cast(pl.Int64).cast(pl.String)

        return rows.with_columns(
            hcpcs=code("hcpcs", 90_000, 3000),
            diagnosis="E" + code("diagnosis", 1000, 5000),
            npi=code("npi", 10**9, 9000),
            control=code("control", 10**14, 10**14),
        )

    # The versions of a claim share this, so that a cancellation still matches its original.
    claim = c("claim_id") // 4

    def repeated(times: int) -> pl.DataFrame:
        rows = files["1"].join(
            pl.select(line=pl.int_range(1, times + 1)), how="cross", maintain_order="left_right"
        )
        return varied(rows, claim * times + c("line"))

    return files | {
        "2": repeated(REVENUE_LINES_EACH),
        "4": repeated(DIAGNOSES_EACH),
        "5": varied(files["5"], claim).with_columns(c("amount") * lognormal(claim, 0.5, "amount")),
        "7": repeated(DRUGS_EACH),
        "8": people(cohort, YEAR),
    }


def _with(number: str, more: Fields) -> tuple[int, Fields]:
    length, fields = RECORDS[number]
    return length, {**fields, **more}


_ID, _MBI, _DAY = RECORDS["1"][1][1], (c("mbi"), 11), (c("served").cast(pl.String), 10)
_HCPCS, _DIAGNOSIS, _NPI, _CONTROL = (c("hcpcs"), 5), (c("diagnosis"), 7), (c("npi"), 10), (c("control"), 15)
_RECORDS: Records = {
    **RECORDS,
    "2": (
        199,
        {
            1: _ID,
            14: (c("line").cast(pl.String), 10),
            24: _MBI,
            48: _DAY,
            58: _DAY,
            82: _HCPCS,
            124: _CONTROL,
        },
    ),
    "4": _with("4", {41: _DIAGNOSIS}),
    "5": _with("5", {98: _HCPCS, 119: _DIAGNOSIS, 136: _NPI, 172: _CONTROL, 276: _DIAGNOSIS, 364: _NPI}),
    "7": (195, {1: _ID, 14: _MBI, 36: _HCPCS, 49: _DAY, 61: _NPI, 153: _DAY, 173: _CONTROL}),
    "8": (549, {1: _MBI, 33: ("1950-01-01", 10), 82: ("Invented", 30)}),
}


def _plain(files: dict[str, pl.DataFrame], aco_id: str) -> pl.DataFrame:
    """The same records as the table `claims`."""
    money, denied = pl.Decimal(18, 2), c("denied")

    def rows(number: str, **own: pl.Expr) -> pl.DataFrame:
        return files[number].select(
            aco_id=pl.lit(aco_id),
            beneficiary_id="mbi",
            claim_id=c("claim_id").cast(pl.String).str.zfill(13),
            through_date="served",
            paid_amount=c("amount").round(2).cast(money),
            adjustment_type="adjustment",
            effective_date="loaded",
            load_date="loaded",
            **own,
        )

    def lines(number: str, claim_type: str, hcpcs: pl.Expr) -> pl.DataFrame:
        codes = {"denial_code": (~denied).cast(pl.Int8).cast(pl.String), "processing_indicator": pl.lit("A")}
        return rows(number, claim_type=pl.lit(claim_type), line_number=pl.lit(1), hcpcs_code=hcpcs, **codes)

    teaching = pl.when(c("claim_type") == "60").then((c("amount") * 0.02).round(2).cast(money))
    part_a = rows(
        "1",
        claim_type=c("claim_type"),
        provider_ccn=pl.lit("170001"),
        facility_type=pl.lit("1"),
        non_payment_reason=pl.when(denied).then(pl.lit("N")),
        **dict.fromkeys(IME_DSH, teaching),
    )
    return pl.concat(
        [part_a, lines("5", "71", c("hcpcs")), lines("6", "82", pl.lit("E0601"))], how="diagonal"
    )
