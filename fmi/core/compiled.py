"""Loops that numba compiles, once for each install.

A `kernel` is called from Python, and its annotations are its one signature. A `helper` is called only from compiled
code. numba notices a change only in a kernel's own file, so its name in the cache holds a digest of the constants
that it can see and of `fmi.core.inline`. It may use the helpers of those two files, and no others. Nothing checks
an index there: `NUMBA_BOUNDSCHECK=1` does, on a fresh cache.
"""

import hashlib
import inspect
import os
import pickle
import random
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import update_wrapper
from pathlib import Path
from typing import Annotated, Any, Generic, NamedTuple, ParamSpec, TypeVar

import numpy as np

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

# Sums may be taken in any order, so that they vectorise; NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"reassoc", "nsz"}, "no_cfunc_wrapper": True}


class Array(NamedTuple):
    """The annotation of a contiguous array. An argument is converted to it, unless the kernel `changes` it."""

    dtype: type
    dimensions: int
    changes: bool = False


Image = Annotated[np.ndarray, Array(np.float32, 2)]
Mask = Annotated[np.ndarray, Array(np.bool_, 2)]
Bytes = Annotated[np.ndarray, Array(np.uint8, 2)]
Singles = Annotated[np.ndarray, Array(np.float32, 1)]
Floats = Annotated[np.ndarray, Array(np.float64, 1)]
Table = Annotated[np.ndarray, Array(np.float64, 2)]
Flags = Annotated[np.ndarray, Array(np.bool_, 1)]
Indices = Annotated[np.ndarray, Array(np.int64, 1)]
IndexTable = Annotated[np.ndarray, Array(np.int64, 2)]
Triple = tuple[float, float, float]  # a plain one
ChangedFlags = Annotated[np.ndarray, Array(np.bool_, 1, changes=True)]

_KERNELS: list["kernel[..., Any]"] = []
_NEW_HELPERS: list[Callable[..., Any]] = []
_LOADING = threading.Lock()


def helper(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    _NEW_HELPERS.append(function)
    return function


class kernel(Generic[_Arguments, _Result]):
    """A function that is compiled, or read from the cache, when it is first needed."""

    def __init__(self, function: Callable[_Arguments, _Result]) -> None:
        update_wrapper(self, function)
        self._function, self._compiled = function, None
        hints = [parameter.annotation for parameter in inspect.signature(function).parameters.values()]
        self._kinds = [getattr(hint, "__metadata__", [hint])[0] for hint in hints]
        self._converted = [
            (place, kind.dtype)
            for place, kind in enumerate(self._kinds)
            if isinstance(kind, Array) and not kind.changes
        ]
        function.__qualname__ += f"_{_digest(function)}"  # which names its file in the cache
        _KERNELS.append(self)

    def __call__(self, *arguments: _Arguments.args, **_: _Arguments.kwargs) -> _Result:
        given: list[Any] = list(arguments)
        for place, dtype in self._converted:
            array: np.ndarray = np.ascontiguousarray(given[place], dtype)
            given[place] = array if array.flags.writeable else array.copy()
        return (self._compiled or self.load())(*given)

    def load(self) -> Any:
        with _LOADING:
            self._compiled = self._compiled or _compile(self._function, self._kinds)
        return self._compiled


def kernel_modules() -> list[str]:
    return sorted({one.__module__ for one in _KERNELS})


def load_kernels(compiling: Callable[[int, int], None] = lambda done, total: None) -> None:
    """Load every kernel that has been imported. Where the cache lacks one, `compiling` is told how many are done.

    Each process takes them in an order of its own, so that several share the work through the cache.
    """
    from numba.core import event

    class Announcer(event.Listener):
        def on_start(self, _: Any) -> None:
            compiling(done, len(_KERNELS))

        def on_end(self, _: Any) -> None:
            pass

    done = 0
    with event.install_listener("numba:compile", Announcer()):
        for one in random.Random(os.getpid()).sample(_KERNELS, len(_KERNELS)):
            one.load()
            done += 1


def _digest(function: Callable[..., Any]) -> str:
    shared = (path.read_bytes() for path in (Path(__file__), Path(__file__).with_name("inline.py")))
    constants = [np.asarray(value).tolist() for name, value in function.__globals__.items() if name.isupper()]
    return hashlib.sha256(b"".join(shared) + repr(constants).encode()).hexdigest()[:8]


def _compile(function: Callable[..., Any], kinds: list[Any]) -> Any:
    import numba
    from numba.extending import register_jitable

    while _NEW_HELPERS:
        register_jitable(**_OPTIONS)(_NEW_HELPERS.pop())
    signature = tuple(map(_numba_type, kinds))
    config: Any = numba.config
    usual = config.CACHE_DIR
    for folder in (lambda: usual, _spare_cache):
        # RuntimeError: it has nowhere to write. The others: the disk is full, or a file of the cache is damaged.
        with suppress(RuntimeError, OSError, EOFError, pickle.UnpicklingError):
            try:
                config.CACHE_DIR = folder()
                return numba.njit([signature], cache=True, **_OPTIONS)(function)
            finally:
                config.CACHE_DIR = usual
    return numba.njit([signature], **_OPTIONS)(function)


def _numba_type(kind: Any) -> Any:
    import numba

    if isinstance(kind, Array):
        return numba.types.Array(_numba_type(kind.dtype), kind.dimensions, "C")
    return numba.types.UniTuple(numba.float64, 3) if kind == Triple else numba.from_dtype(np.dtype(kind))


def _spare_cache() -> str:
    """A folder among the temporary files that only this user can write, as a cache holds code."""
    user = os.getuid() if hasattr(os, "getuid") else None  # Windows gives each user a temporary folder
    folder = Path(tempfile.gettempdir(), f"fmi-petro-cache-{user}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if user is not None and (status.st_uid != user or status.st_mode & 0o022):
        raise PermissionError(f"{folder} is not private")
    return str(folder)
