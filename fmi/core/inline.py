"""The helpers that kernels of any file may call. A change here compiles them all again."""

import numpy as np

from fmi.core.compiled import helper


@helper
def clamp(index: int, count: int) -> int:
    return 0 if index < 0 else count - 1 if index >= count else index


@helper
def wrap(index: int, count: int) -> int:
    """`index % count`, with no division in the usual case."""
    return index if 0 <= index < count else index % count


@helper
def nearest_int(value: float) -> int:
    """Rounded to even. Held far within the range of an integer, so that NaN too gives an index that can be clamped."""
    return int(np.rint(value)) if -1e9 < value < 1e9 else 1_000_000_000 if value > 0 else -1_000_000_000


@helper
def bilinear(values: np.ndarray, row: float, column: float) -> float:
    """The value at a fractional position. Columns go round, and rows past either end repeat the last."""
    rows, columns = values.shape
    top, left = nearest_int(np.floor(row)), nearest_int(np.floor(column))
    down, aside = row - top, column - left
    above, below = np.uint64(clamp(top, rows)), np.uint64(clamp(top + 1, rows))
    before, after = np.uint64(wrap(left, columns)), np.uint64(wrap(left + 1, columns))
    upper = values[above, before] + aside * (values[above, after] - values[above, before])
    lower = values[below, before] + aside * (values[below, after] - values[below, before])
    return upper + down * (lower - upper)
