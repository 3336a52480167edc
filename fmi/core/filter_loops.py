"""The compiled loops of `fmi.core.filters`."""

import numpy as np

from fmi.core.compiled import Floats, Image, Indices, Mask, kernel
from fmi.core.inline import clamp, nearest_int, wrap


@kernel
def flood(mask: Mask, starts: Indices, most: int) -> tuple[np.ndarray, int]:
    """The regions of a mask of `most` pixels that hold these flat indices, numbered from 1; and the next number."""
    rows, columns = mask.shape
    labels, waiting, count = np.zeros((rows, columns), np.int32), np.empty((most, 2), np.int32), 1
    for start in starts:
        row, column = start // columns, start % columns
        if labels[row, column] or not mask[row, column]:
            continue
        labels[row, column], waiting[0, 0], waiting[0, 1], size = count, row, column, 1
        while size:
            size -= 1
            row, column = waiting[size, 0], waiting[size, 1]
            for other in range(max(row - 1, 0), min(row + 2, rows)):
                for step in range(-1, 2):
                    beside = wrap(column + step, columns)
                    if mask[other, beside] and not labels[other, beside]:
                        labels[other, beside], waiting[size, 0], waiting[size, 1] = count, other, beside
                        size += 1
        count += 1
    return labels, count


@kernel
def nearest_pixels(row: Floats, column: Floats, rows: int, columns: int) -> np.ndarray:
    """The flat index of the pixel nearest to each position."""
    index = np.empty(len(row), np.int64)
    for at in range(len(row)):
        index[at] = clamp(nearest_int(row[at]), rows) * columns + wrap(nearest_int(column[at]), columns)
    return index


@kernel
def window_medians(values: Image, starts: Indices, length: int) -> np.ndarray:
    """For each column, the median of the finite entries in the `length` rows from each start; NaN if it has none."""
    rows, columns = values.shape
    result, window = np.empty((len(starts), columns), np.float32), np.empty((length, columns), np.float32)
    count = np.empty(columns, np.int64)
    for number in range(len(starts)):
        first = max(starts[number], 0)
        size = min(starts[number] + length, rows) - first
        for column in range(columns):
            count[column] = 0
        for entry in range(size):  # an insertion sort without branches, so that it does many columns at once
            source, last = values[first + entry], window[entry]
            for column in range(columns):
                is_finite = abs(source[column]) < np.float32(np.inf)
                last[column] = source[column] if is_finite else np.float32(np.inf)
                count[column] += is_finite
            for place in range(entry, 0, -1):
                lower, upper = window[place - 1], window[place]
                for column in range(columns):
                    one, other = lower[column], upper[column]
                    lower[column], upper[column] = one if one < other else other, other if one < other else one
        for column in range(columns):
            found = count[column]
            pair = window[max(found - 1, 0) // 2, column] + window[found // 2, column]
            result[number, column] = pair / 2 if found else np.nan
    return result
