"""The compiled loops of `fmi.planes.profiles`."""

import numpy as np

from fmi.core.compiled import Floats, Image, Mask, kernel
from fmi.core.inline import bilinear, clamp, nearest_int, wrap


@kernel
def strips_across(
    values: Image, measured: Mask, row: Floats, column: Floats, down: Floats, right: Floats, half: int, inner: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """At `half` steps of (`down`, `right`) pixels each way from each place: the image interpolated, its nearest pixel,
    and whether that is measured. Only the strips that are measured for `inner` steps each way are given.
    """
    (rows, columns), shape, count = values.shape, (len(row), 2 * half + 1), 0
    strips, pixels, seen = np.empty(shape, np.float32), np.empty(shape, np.float32), np.empty(shape, np.bool_)
    for place in range(len(row)):
        is_whole = True
        for at in range(shape[1]):
            z, x = row[place] + (at - half) * down[place], column[place] + (at - half) * right[place]
            own_row, own_column = np.uint64(clamp(nearest_int(z), rows)), np.uint64(wrap(nearest_int(x), columns))
            is_seen = measured[own_row, own_column] & (z >= -0.5) & (z <= rows - 0.5)
            strips[count, at], pixels[count, at] = bilinear(values, z, x), values[own_row, own_column]
            seen[count, at], is_whole = is_seen, is_whole & (is_seen | (abs(at - half) > inner))
        count += is_whole
    return strips[:count], pixels[:count], seen[:count]
