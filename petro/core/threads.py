"""Work on other threads that stops when the caller fails or is interrupted."""

from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager


@contextmanager
def in_background(threads: int) -> Iterator[Executor]:
    """Whatever has not begun by the end of the block is dropped, so wait within it for each result."""
    pool = ThreadPoolExecutor(threads)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)
