"""Work on other threads that stops when the caller fails or is interrupted."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

_Item = TypeVar("_Item")


@contextmanager
def in_background(threads: int) -> Iterator[Executor]:
    """Whatever has not begun by the end of the block is dropped, so wait within it for each result."""
    pool = ThreadPoolExecutor(threads)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def ahead(items: Iterable[_Item]) -> Iterator[_Item]:
    """The same items, each made on another thread while the one before is used."""
    rest = ([item] for item in items)
    with in_background(1) as thread:
        coming: Future[list[_Item]] = thread.submit(next, rest, [])
        while item := coming.result():
            coming = thread.submit(next, rest, [])
            yield item.pop()
