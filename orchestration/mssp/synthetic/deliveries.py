"""Invented claims as CCLF deliveries, with denials, adjustments, redeliveries, late claims and changed MBIs."""

import zipfile
from collections.abc import Iterator, Mapping
from datetime import date
from io import BytesIO
from pathlib import Path

import polars as pl

from mssp.synthetic.chance import uniform
from mssp.synthetic.people import Cohort, people

c = pl.col
_RUN_OUT = 13
# A field's first position, and its text at full width.
Fields = Mapping[int, tuple[pl.Expr | str, int]]
# By file number: the record's length and fields.
Records = Mapping[str, tuple[int, Fields]]


def _money(amount: pl.Expr, width: int) -> tuple[pl.Expr, int]:
    return " " + amount.round(2).cast(pl.Decimal(18, 2)).cast(pl.String).str.zfill(width - 1), width


def _dates(*starts: int, column: str) -> Fields:
    return dict.fromkeys(starts, (c(column).cast(pl.String), 10))


_ID = c("claim_id").cast(pl.String).str.zfill(13), 13
_MBI, _ADJUSTMENT = (c("mbi"), 11), (c("adjustment").cast(pl.String), 2)
_DENIAL = pl.when("denied").then(pl.lit("0")).otherwise(pl.lit("1")), 2
_INPATIENT = c("claim_type") == "60"
_TEACHING = pl.when(_INPATIENT).then(c("amount") * 0.02).otherwise(0.0)
_PART_B: Fields = {1: _ID, 14: ("0000000001", 10), 24: _MBI, **_dates(48, 58, column="served")}

RECORDS: Records = {
    "1": (
        437,
        {
            1: _ID,
            14: ("170001", 6),
            20: _MBI,
            42: (c("claim_type"), 2),
            **_dates(44, 54, column="served"),
            64: ("1", 1),
            66: ("I10", 7),
            80: (pl.when("denied").then(pl.lit("N")).otherwise(pl.lit("")), 2),
            82: _money(c("amount"), 17),
            149: _ADJUSTMENT,
            **_dates(151, 161, column="loaded"),
            **{
                start: _money(_TEACHING, width)
                for start, width in ((204, 15), (219, 22), (241, 15), (256, 15), (271, 22))
            },
        },
    ),
    "4": (112, {1: _ID, 14: _MBI, 36: ("60", 2), 41: ("I10", 7), **_dates(65, 75, column="served")}),
    "5": (
        388,
        {
            **_PART_B,
            46: ("71", 2),
            **_dates(78, 88, column="served"),
            98: ("99213", 5),
            103: _money(c("amount"), 15),
            146: _DENIAL,
            148: ("A", 2),
            150: _ADJUSTMENT,
            **_dates(152, 162, column="loaded"),
        },
    ),
    "6": (
        247,
        {
            **_PART_B,
            46: ("82", 2),
            **_dates(71, 81, column="served"),
            91: ("E0601", 5),
            96: _money(c("amount"), 15),
            132: _DENIAL,
            134: ("A", 2),
            136: _ADJUSTMENT,
            **_dates(138, 148, column="loaded"),
        },
    ),
    "9": (55, {1: ("M", 1), 2: _MBI, 13: (c("old_mbi"), 11), 24: ("2010-01-01", 10), 34: ("2012-12-31", 10)}),
}
_SHARE_OF_COST = {"1": 0.62, "5": 0.35, "6": 0.03}
# Inpatient, outpatient, skilled nursing, home health and hospice, in rough proportion.
_PART_A_TYPES = ("60", "60", "60", "60", "40", "40", "40", "20", "10", "50")


def _fixed_width(rows: pl.DataFrame, length: int, fields: Fields) -> pl.DataFrame:
    parts, position = [], 1
    for start, (text, width) in sorted(fields.items()):
        padded = pl.lit(text.ljust(width)) if isinstance(text, str) else text.str.pad_end(width)
        parts += [pl.lit(" " * (start - position)), padded]
        position = start + width
    return rows.select(pl.concat_str(*parts, pl.lit(" " * (length + 1 - position))))


def _claims(cohort: Cohort, year: int, listed: pl.DataFrame, number: str) -> pl.DataFrame:
    """A year's records of one file, each with the month of its delivery."""
    each = cohort.physician_lines_each if number == "5" else 1
    users = listed.filter(c("seat") % 5 == 0).with_columns(c("cost") * 5) if number == "6" else listed
    index = c("index")

    def draw(label: str) -> pl.Expr:
        return uniform(index, label, number, year, cohort.seed, cohort.aco_id)

    lines = (
        users.join(pl.select(line=pl.int_range(each)), how="cross", maintain_order="left_right")
        .with_row_index()
        .with_columns(
            served=pl.date(
                year, (draw("month") * c("months")).cast(pl.Int64) + 1, (draw("day") * 28).cast(pl.Int64) + 1
            ),
            amount=c("cost") * _SHARE_OF_COST[number] / each,
            claim_type=(c("seat") % len(_PART_A_TYPES)).replace_strict(dict(enumerate(_PART_A_TYPES))),
            claim_id=((year % 100) * 10 + int(number)) * 10**10 + index.cast(pl.Int64) * 4,
            adjustment=0,
            denied=False,
            fate=draw("fate"),
            mbi=pl.when(draw("card") < 0.5).then(pl.coalesce("old_mbi", "mbi")).otherwise("mbi"),
        )
        .select(
            "mbi",
            "served",
            "amount",
            "claim_type",
            "claim_id",
            "adjustment",
            "denied",
            "fate",
            loaded=c("served") + pl.duration(days=14),
        )
        .with_columns(
            delivery=pl.when(c("loaded").dt.year() > year)
            .then(_RUN_OUT)
            .otherwise(c("loaded").dt.month().cast(pl.Int32))
        )
    )

    def again(low: float, high: float, serial: int, **changes: pl.Expr | int | bool | date) -> pl.DataFrame:
        chosen = lines.filter(c("fate").is_between(low, high))
        return chosen.with_columns(claim_id=c("claim_id") + serial, **changes).cast(lines.schema)

    in_run_out = {"loaded": date(year + 1, 2, 20), "delivery": _RUN_OUT}
    return pl.concat(
        [
            lines,
            again(0.0, 0.03, 1, denied=True),
            again(0.03, 0.05, 1, adjustment=1, **in_run_out),  # type: ignore[arg-type]
            again(0.03, 0.05, 2, adjustment=2, amount=c("amount") * 0.97, **in_run_out),  # type: ignore[arg-type]
            again(0.05, 0.06, 0, delivery=_RUN_OUT),
            again(0.06, 0.065, 1, loaded=date(year + 1, 4, 10), delivery=_RUN_OUT),
        ]
    )


def write_deliveries(
    folder: Path, cohort: Cohort, year: int, *, monthly: bool, zipped: bool, last_month: int = _RUN_OUT
) -> None:
    """A year's claims: twelve deliveries or one, and then the run-out, unless they stop at `last_month`."""
    for name, members in deliveries(cohort, year, claims_of(cohort, year), RECORDS, monthly, last_month):
        write_delivery(folder, name, members, zipped=zipped)


def claims_of(cohort: Cohort, year: int) -> dict[str, pl.DataFrame]:
    """By file number."""
    listed = people(cohort, year)
    files = {number: _claims(cohort, year, listed, number) for number in _SHARE_OF_COST}
    return files | {"4": files["1"].filter(_INPATIENT), "9": listed.drop_nulls("old_mbi")}


def deliveries(
    cohort: Cohort,
    year: int,
    files: Mapping[str, pl.DataFrame],
    records: Records,
    monthly: bool,
    last_month: int = _RUN_OUT,
) -> Iterator[tuple[str, dict[str, pl.DataFrame]]]:
    """Each delivery's name, with {} for a file's number, and its files' lines. Rows with no `delivery` are in all."""
    for month in range(1 if monthly else 12, last_month + 1):
        is_run_out = month == _RUN_OUT
        sent = date(year + 1, 4, 20) if is_run_out else date(year + month // 12, month % 12 + 1, 1)
        due = c("delivery") == month if monthly or is_run_out else c("delivery") < _RUN_OUT
        members = {
            number: _fixed_width(rows.filter(due) if "delivery" in rows else rows, *records[number])
            for number, rows in files.items()
        }
        yield (
            f"P.{cohort.aco_id}.ACO.ZC{{}}{'R' if is_run_out else 'Y'}{year % 100}.D{sent:%y%m%d}.T1200000",
            members,
        )


def write_delivery(folder: Path, name: str, members: Mapping[str, pl.DataFrame], *, zipped: bool) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    members = {**members, "0": _summary(members)}
    if not zipped:
        for number, lines in members.items():
            _write_lines(lines, folder / name.format(number))
        return
    with zipfile.ZipFile(folder / name.format(""), "w") as archive:
        for number, lines in members.items():
            content = BytesIO()
            _write_lines(lines, content)
            archive.writestr(
                zipfile.ZipInfo(name.format(number)), content.getvalue(), zipfile.ZIP_DEFLATED, 1
            )


def _summary(members: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
    """CCLF0: each file's record count."""
    header = f"{'File Number':13}|{'File Description':20}|{'Total Records Count':20}|Record Length"
    lengths = {number: len(lines.item(0, 0)) if lines.height else 0 for number, lines in members.items()}
    rows = (
        f"{'CCLF' + number:7}|{'Invented records':43}|{lines.height:11}|{lengths[number]:5}"
        for number, lines in members.items()
    )
    return pl.DataFrame({"line": [header, *rows]})


def _write_lines(lines: pl.DataFrame, target: Path | BytesIO) -> None:
    lines.write_csv(target, include_header=False, quote_style="never")
