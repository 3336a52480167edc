"""Telling glibc what to do with freed memory. With another C library these do nothing.

A setting cannot be read or taken back, so none is changed in a program that merely imports `fmi`.
"""

import ctypes
import gc
import mmap
import platform
from contextlib import suppress
from pathlib import Path

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8  # from malloc.h
_LARGEST_KEPT = 26 << 20  # bytes: all that the network asks for. Larger arrays are mostly room that is never touched
_SMALL = 6 << 20  # bytes: the pixels of a page, or of a batch of tiles
_CROWDED = 540 << 20  # bytes, about what a worker needs for an ordinary block
_is_ours = False


def claim_allocator() -> None:
    """Say that this process is one of our commands or workers."""
    global _is_ours
    _is_ours = True


def _call(name: str, *arguments: int) -> None:
    if platform.libc_ver()[0] == "glibc" and (_is_ours or name != "mallopt"):
        getattr(ctypes.CDLL(None), name)(*arguments)


def keep_freed_memory() -> None:
    """Reuse large freed arrays. By default each is handed back, and faulted in again page by page."""
    _call("mallopt", _M_ARENA_MAX, 1)  # or each thread would keep its own
    _call("mallopt", _M_TRIM_THRESHOLD, 1 << 30)
    _call("mallopt", _M_MMAP_THRESHOLD, _LARGEST_KEPT)


def keep_little_memory() -> None:
    """Hand back every large array as it is freed, so that what lasts does not lie scattered among holes."""
    _call("mallopt", _M_TRIM_THRESHOLD, 4 * _SMALL)
    _call("mallopt", _M_MMAP_THRESHOLD, _SMALL)
    hand_back_freed_memory()


def hand_back_freed_memory() -> None:
    _call("malloc_trim", 0)


def let_go_of_garbage() -> None:
    """Between two steps, if this process has grown large. It takes time, and so does faulting the memory in again."""
    if _is_crowded():
        gc.collect()
        hand_back_freed_memory()


def _is_crowded() -> bool:
    with suppress(OSError):
        return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE > _CROWDED
    return False


def settle_for_serving() -> None:
    """Return the memory of an analysis, and keep what edits free."""
    gc.collect()
    gc.freeze()  # what is left lasts, and searching it for garbage would hold up an edit now and then
    hand_back_freed_memory()
    keep_freed_memory()
