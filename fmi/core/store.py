"""Rows kept in a temporary file, so that memory does not grow with the well."""

import math
import tempfile
import threading
import weakref
from typing import Any, Protocol

import numpy as np
from numpy.typing import DTypeLike

_IN_MEMORY = 1 << 22  # bytes before a file is used
_RECORDS_AT_ONCE = 1 << 13  # which stay in the processor's cache


class RowSource(Protocol):
    """An array, or anything else that gives slices of rows."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    def __getitem__(self, rows: slice, /) -> np.ndarray: ...


class RowStore:
    """A `RowSource` that is filled by appending."""

    def __init__(self, row_shape: tuple[int, ...] = (), dtype: DTypeLike = np.float32) -> None:
        self.row_shape = row_shape
        self.dtype = np.dtype(dtype)
        self._items = 0
        self._reading = threading.Lock()
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115 - it lives as long as the store
        weakref.finalize(self, self._file.close)

    @property
    def shape(self) -> tuple[int, ...]:
        return (self._items // math.prod(self.row_shape), *self.row_shape)

    def append(self, rows: np.ndarray) -> None:
        with self._reading:
            self._file.seek(self._items * self.dtype.itemsize)
            self._file.write(np.ascontiguousarray(rows, self.dtype).reshape(-1).view(np.uint8).data)
            self._items += rows.size

    def __len__(self) -> int:
        return self.shape[0]

    def __bool__(self) -> bool:
        return True  # a store that is not yet filled is still a store

    def __repr__(self) -> str:
        return f"<RowStore: {self.shape} of {self.dtype}; index it, or use np.asarray>"

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:
        if copy is False:
            raise ValueError("the rows are in a file, so they cannot be had without a copy")
        return np.asarray(self[:], dtype)

    def __getitem__(self, index: Any) -> np.ndarray:
        """As for an array. One row, a run of rows, or one field of records is read without the others."""
        if isinstance(index, str):
            starts = range(0, len(self), _RECORDS_AT_ONCE)
            return np.concatenate([self._read(slice(at, at + _RECORDS_AT_ONCE))[index].copy() for at in starts])
        rows, *rest = index if isinstance(index, tuple) else (index,)
        if isinstance(rows, int | np.integer):
            row = range(len(self))[rows]
            return self._read(slice(row, row + 1))[0, *rest]
        if isinstance(rows, slice) and rows.step in (None, 1):
            return self._read(rows)[:, *rest] if rest else self._read(rows)
        return self[:][index]

    def _read(self, rows: slice) -> np.ndarray:
        start, stop, _ = rows.indices(self.shape[0])
        result = np.empty((max(stop - start, 0), *self.row_shape), self.dtype)
        with self._reading:
            self._file.seek(start * math.prod(self.row_shape) * self.dtype.itemsize)
            self._file.readinto(result.reshape(-1).view(np.uint8).data)
        return result


def take_rows(source: RowSource, rows: np.ndarray, missing: np.generic) -> np.ndarray:
    """The rows with these indices, in this order and of the type of `missing`, which a negative index gives."""
    if len(rows) > 1 and rows.min() >= 0 and abs(way := rows[1] - rows[0]) == 1 and (np.diff(rows) == way).all():
        return np.ascontiguousarray(source[rows.min() : rows.max() + 1][::way], missing.dtype)
    wanted = np.unique(rows[rows >= 0])
    result = np.full((len(rows), *source.shape[1:]), missing)
    # Near rows are read in one go, far ones apart, and no read is much longer than the result.
    breaks = np.flatnonzero((np.diff(wanted) > 16) | (np.diff(wanted // 8192) > 0)) + 1
    order = np.argsort(rows, kind="stable")
    ordered = rows[order]
    for run in np.split(wanted, breaks) if wanted.size else ():
        places = order[np.searchsorted(ordered, run[0]) : np.searchsorted(ordered, run[-1], side="right")]
        result[places] = source[run[0] : run[-1] + 1][rows[places] - run[0]]
    return result
