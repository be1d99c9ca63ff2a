"""Batches of a Parquet file, as the same text that a CSV of it would hold."""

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
        with self._faults():
            self._scan = pl.scan_parquet(content, glob=False, hive_partitioning=False)
            self.schema = self._scan.collect_schema()
            self.height: int = self._scan.select(pl.len()).collect().item()

    def batches(self, names: Mapping[str, str], rows: int) -> Iterator[pl.DataFrame]:
        """The columns that `names` maps to their new names, and source_row. There is at least one batch."""
        columns = [self._text(header).alias(name) for header, name in names.items()]
        for start in range(0, max(self.height, 1), rows):
            numbers = pl.int_range(start + 1, start + 1 + pl.len(), dtype=pl.Int64)
            with self._faults():
                batch = self._scan.slice(start, rows).select(*columns, source_row=numbers).collect()
            # One stored value can stand for a whole column of copies.
            if sum(batch[name].str.len_bytes().cast(pl.Int64).sum() for name in names.values()) > TABLE_BYTES:
                raise InputError(f"{self._name}: expands past the limit of {TABLE_BYTES // MIB} MiB.")
            yield batch

    def _text(self, header: str) -> pl.Expr:
        column, dtype = pl.nth(self.schema.names().index(header)), self.schema[header]
        if dtype.is_nested():
            return pl.when(column.is_not_null()).then(pl.lit("(nested value)"))
        if dtype == pl.Datetime:
            column = column.dt.date()
        return column.dt.to_string() if dtype == pl.Duration else column.cast(pl.String)

    @contextmanager
    def _faults(self) -> Iterator[None]:
        try:
            yield
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
            raise InputError(f"{self._name}: the Parquet file is damaged or cut short.") from None
