"""Starting other processes, and how many of them may work at once."""

import math
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from fmi.parallel.memory import claim_allocator
from petro.core.notes import Progress

_PULSE = 0.2  # seconds between calls of `progress`, which may raise to stop the work
_MOST_ON_WINDOWS = 61  # workers in a pool
# The only start method on Windows; and forking a process with threads is not safe anywhere.
_SPAWN = multiprocessing.get_context("spawn")
_Result = TypeVar("_Result")
_news: Any = None  # in a process that works apart, the end of the pipe down which it tells of its progress


def available_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(cores, cpu_quota()))


def cpu_quota(groups: Path = Path("/sys/fs/cgroup")) -> float:
    """The cores' worth of time that a container is given, under either version of cgroups. Infinite if it has none."""
    for names in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # "max" is no limit, and so is -1
            quota, period = map(int, " ".join((groups / name).read_text() for name in names).split())
            if quota > 0:
                return quota / period
    return math.inf


def most_workers(wanted: int) -> int:
    return min(wanted, _MOST_ON_WINDOWS) if sys.platform == "win32" else wanted


def pool(workers: int, prepare: Callable[..., None], *arguments: Any) -> ProcessPoolExecutor:
    """Processes that end with this one, and each of which first calls `prepare`."""
    return ProcessPoolExecutor(workers, _SPAWN, _begin, (prepare, arguments))


def _begin(prepare: Callable[..., None], arguments: tuple) -> None:
    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent handles an interrupt
    claim_allocator()
    prepare(*arguments)


def run_apart(task: Callable[..., _Result], progress: Progress) -> _Result:
    """The result of `task(progress=...)`, from a process of its own. If that dies, it is a `ChildProcessError`."""
    news, line = _SPAWN.Pipe(duplex=False)
    with news, line, pool(1, _tell_by, line) as apart:
        process, result, state = apart.submit(os.getpid), apart.submit(_work, task), ("Starting", 0, 1)
        try:
            while not wait([result], _PULSE).done:
                while news.poll():
                    state = news.recv()
                progress(*state)
            return result.result()
        except BrokenProcessPool:
            raise ChildProcessError("its process was killed, perhaps for lack of memory.") from None
        finally:
            if not result.done():
                with suppress(BrokenProcessPool, ProcessLookupError):
                    os.kill(process.result(), signal.SIGTERM)


def _tell_by(line: Any) -> None:
    global _news
    _news = line


def _work(task: Callable[..., _Result]) -> _Result:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it cleans up
    try:
        return task(progress=lambda *state: _news.send(state))
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
