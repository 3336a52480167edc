"""Running blocks on several cores, in order, with only a few in memory."""

import gc
import importlib
import os
import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, closing, contextmanager, nullcontext
from functools import cache, partial
from itertools import chain, pairwise
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from threadpoolctl import threadpool_limits

from fmi.core.compiled import kernel_modules, load_kernels
from fmi.parallel.memory import hand_back_freed_memory, keep_freed_memory, keep_little_memory
from fmi.parallel.processes import most_workers, pool
from petro.core.notes import Progress, no_progress
from petro.io.text.scratch import temporary_folder

_IN_HAND = 2  # tasks for each worker, so that it has another while this process is busy
_MOST_WAITING = 3  # results for each process, which wait for an earlier one
_MOST_SHARED = 8  # tasks, or 160 m of the usual image
_SMALL_ARRAY = 1 << 16  # bytes
_LONGEST_START = 8  # seconds, of a worker that has nothing to compile
_END = object()

Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]


def _start_worker(modules: list[str]) -> None:
    keep_freed_memory()
    for name in modules:
        importlib.import_module(name)
    cv2.setNumThreads(1)
    threadpool_limits(1)
    load_kernels()
    gc.freeze()


class _Packer(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """A small array that is sent without a copy arrives as three objects, and the picks of a well hold many."""
        is_small = type(value) is np.ndarray and value.nbytes < _SMALL_ARRAY
        return value.__reduce__() if is_small else NotImplemented


def _put(value: Any, path: Path) -> Path:
    """Blocks travel as files in a private folder. Through the pool's pipes, a worker waits for every 64 KB."""
    with path.open("r+b" if path.exists() else "wb") as file:  # writing over a file costs far less than growing one
        _Packer(file, pickle.HIGHEST_PROTOCOL).dump(value)
    return path


def _take(path: Path) -> Any:
    with path.open("rb") as file:
        return pickle.load(file)


def _run_from_file(function: Callable[[Any], Any], path: Path) -> Path:
    return _put(function(_take(path)), path)


class Pool:
    """This process and a pool of others. It keeps them supplied, and does a task itself whenever they are.

    With many tasks it leaves them all to the others, and meanwhile reads the next blocks and files the results.
    """

    def __init__(self, jobs: int, post: Path) -> None:
        self._jobs, self._only_posts = most_workers(jobs), False
        self._greetings: list[Future[int]] = []  # one for each worker that was started
        self._free_files = [post / str(number) for number in range(_MOST_WAITING * jobs)]

    @property
    def _started(self) -> int:
        return len(self._greetings)

    def start(self, tasks: int) -> None:
        """Start the workers that so many tasks need, so that they load their code while this process is busy."""
        if tasks > _MOST_SHARED and self._jobs > 1 and not self._only_posts:
            self.close()  # that takes one more worker, and a pool cannot grow
            self._only_posts = True
        others = self._jobs if self._only_posts else self._jobs - 1
        while self._started < min(others, tasks - 1):
            if not self._started:
                self._pool = pool(others, _start_worker, kernel_modules())
            self._greetings.append(self._pool.submit(os.getpid))

    @contextmanager
    def working(self, tasks: int, progress: Progress) -> Iterator[Mapper]:
        """Yield a `map` for so many tasks at a time. Nothing is started or loaded until it is given one."""

        @cache
        def get_ready() -> None:
            self.start(tasks)
            # Kernels cost 100 MiB, so one who only posts loads them just to help with compiling, and to tell of it.
            if not (self._only_posts and wait(self._greetings[:1], _LONGEST_START).done):
                load_kernels(partial(progress, "Compiling (first run only; about 30 s)"))
            (keep_little_memory if self._only_posts else keep_freed_memory)()
            conditions.enter_context(_without_old_garbage())

        def when_ready(task: Any) -> Any:
            get_ready()
            return task

        try:
            with _on_one_thread(), ExitStack() as conditions:
                yield lambda work, given: (self._map if self._jobs > 1 else map)(work, map(when_ready, given))
        except BrokenProcessPool:
            raise ChildProcessError("a worker was killed, perhaps for lack of memory; try fewer --jobs") from None

    def close(self) -> None:
        if self._started:
            self._pool.shutdown(cancel_futures=True)
            self._greetings.clear()

    def _map(self, function: Callable[[Any], Any], tasks: Iterable[Any]) -> Iterator[Any]:
        waiting: deque[Future[Path] | tuple[Any]] = deque()  # in order: posted tasks, and results made here
        for task, following in pairwise(chain(tasks, [_END])):
            processes = min(self._started + 1, self._jobs)
            busy = sum(isinstance(one, Future) and not one.done() for one in waiting)
            if self._only_posts or (busy < _IN_HAND * self._started and following is not _END):
                waiting.append(self._pool.submit(_run_from_file, function, _put(task, self._free_files.pop())))
            else:
                waiting.append((function(task),))
            while waiting and (len(waiting) >= _MOST_WAITING * processes or _is_ready(waiting[0])):
                yield self._result(waiting.popleft())
        while waiting:
            yield self._result(waiting.popleft())

    def _result(self, entry: Future[Path] | tuple[Any]) -> Any:
        if not isinstance(entry, Future):
            return entry[0]
        self._free_files.append(entry.result())
        return _take(self._free_files[-1])


def _is_ready(entry: Future[Path] | tuple[Any]) -> bool:
    return not isinstance(entry, Future) or entry.done()


@contextmanager
def _on_one_thread() -> Iterator[None]:
    threads = cv2.getNumThreads()
    cv2.setNumThreads(1)
    try:
        with threadpool_limits(1):
            yield
    finally:
        cv2.setNumThreads(threads)
        hand_back_freed_memory()  # other threads, such as those that draw, could not reuse it


@contextmanager
def _without_old_garbage() -> Iterator[None]:
    """Keep the collector off numba's many lasting objects; searching them takes 3 % of a run."""
    if gc.get_freeze_count():  # the caller has seen to it
        yield
        return
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()


@contextmanager
def open_pool(jobs: int) -> Iterator[Pool]:
    """Yield a `Pool` of at most `jobs` processes, none of them started yet."""
    with temporary_folder() if jobs > 1 else nullcontext(Path()) as post, closing(Pool(jobs, post)) as pool:
        yield pool


@contextmanager
def workers(jobs: int) -> Iterator[Mapper]:
    """Yield a `map` that uses `jobs` processes, this one among them."""
    with open_pool(jobs) as pool, pool.working(jobs, no_progress) as run:
        yield run
