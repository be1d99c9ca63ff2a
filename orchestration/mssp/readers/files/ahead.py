"""Keeping a second core busy on one large file."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from mssp.readers.files.limits import MIB

T = TypeVar("T")
# Smaller files come in numbers, and are read several at once.
_LARGE_BYTES = 128 * MIB


def ahead(items: Iterator[T], size: int) -> Iterator[T]:
    """For a file of `size` bytes, makes each item in another thread while the last is being used."""
    if size < _LARGE_BYTES:
        yield from items
        return
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, items, None)
        while (item := coming.result()) is not None:
            coming = pool.submit(next, items, None)
            yield item
