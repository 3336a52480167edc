"""Telling glibc what to do with freed memory. With another C library these do nothing.

A setting cannot be read or taken back, so none is changed in a program that merely imports `fmi`.
"""

import ctypes
import gc
import platform

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8  # from malloc.h
_LARGEST_KEPT = (
    26 << 20
)  # bytes: the most that the network asks for. Larger arrays are mostly room that is never touched
_SMALL = 1 << 20  # bytes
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
    _call("mallopt", _M_TRIM_THRESHOLD, _SMALL)
    _call("mallopt", _M_MMAP_THRESHOLD, _SMALL)
    hand_back_freed_memory()


def hand_back_freed_memory() -> None:
    _call("malloc_trim", 0)


def settle_for_serving() -> None:
    """Return the memory of an analysis, and keep what edits free."""
    gc.collect()
    gc.freeze()  # what is left lasts, and searching it for garbage would hold up an edit now and then
    hand_back_freed_memory()
    keep_freed_memory()
