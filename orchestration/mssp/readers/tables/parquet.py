"""Batches of a Parquet file, and their values as the same text that a CSV of it would hold."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import polars as pl

from mssp.errors import InputError
from mssp.readers.files.limits import MIB, TABLE_BYTES

PARQUET_MAGIC = b"PAR1"


class ParquetFile:
    def __init__(self, content: Path | bytes, name: str) -> None:
        self._name = name
        with self._refusing_damage():
            self._scan = pl.scan_parquet(content, glob=False, hive_partitioning=False)
            self.schema = self._scan.collect_schema()
            self.height: int = self._scan.select(pl.len()).collect().item()

    def batches(self, names: Mapping[str, str], rows: int) -> Iterator[pl.DataFrame]:
        """The columns that `names` maps to their new names, as stored, and source_row. There is at least one."""
        place = self.schema.names().index
        scan = self._scan.select(pl.nth(place(header)).alias(name) for header, name in names.items())
        for start in range(0, max(self.height, 1), rows):
            with self._refusing_damage():
                batch = scan.slice(start, rows).collect()
            # One stored value can stand for a whole column of copies, which take no room until they are text.
            if sum(map(_bytes_as_text, batch)) > TABLE_BYTES:
                raise InputError(f"{self._name}: expands past the limit of {TABLE_BYTES // MIB} MiB.")
            with self._refusing_damage():
                batch = batch.cast({pl.Binary: pl.String})
            numbers = pl.int_range(start + 1, min(start + rows, self.height) + 1, eager=True)
            yield pl.DataFrame([*batch, numbers.alias("source_row")])

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        try:
            yield
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
            raise InputError(f"{self._name}: the Parquet file is damaged or cut short.") from None


def as_text(values: pl.Series) -> pl.Series:
    if values.dtype.is_nested():
        return (
            pl.select(pl.when(values.is_not_null()).then(pl.lit("(nested value)")))
            .to_series()
            .alias(values.name)
        )
    if values.dtype == pl.Datetime:
        values = values.dt.date()
    return values.dt.to_string() if values.dtype == pl.Duration else values.cast(pl.String)


def _bytes_as_text(values: pl.Series) -> int:
    if values.dtype in (pl.Categorical, pl.Enum):
        sizes = values.cat.len_bytes()
    elif values.dtype == pl.String:
        sizes = values.str.len_bytes()
    elif values.dtype == pl.Binary:
        sizes = values.bin.size()
    else:
        return 0
    return int(sizes.cast(pl.Int64).sum())
