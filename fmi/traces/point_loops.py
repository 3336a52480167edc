"""The compiled loops over tables of points."""

import numpy as np

from fmi.core.compiled import Image, Indices, Singles, helper, kernel
from fmi.core.inline import bilinear, wrap


@kernel
def mask_of_patches(
    patches: Image, lanes: Indices, stations: Indices, least: Singles, values: Singles, rows: int, columns: int
) -> np.ndarray:
    """The pixels under some rectangles, rows end to end. With `values`, only those above the rectangle's `least`.

    `patches` has six rows: each one's middle, its side across and its side along, as rows and columns. It is sampled in
    `lanes` from edge to edge, at `stations` evenly along it.
    """
    mask = np.zeros(rows * columns, np.bool_)
    for patch in range(len(lanes)):
        across, first = np.float32(1 / max(lanes[patch] - 1, 1)), np.float32((1 - lanes[patch]) / 2)
        down, right = across * patches[2, patch], across * patches[3, patch]
        for station in range(stations[patch]):
            along = np.float32((station + 0.5) / stations[patch] - 0.5)
            row = patches[0, patch] + along * patches[4, patch] + first * down
            column = patches[1, patch] + along * patches[5, patch] + first * right
            for lane in range(lanes[patch]):
                own_row = int(np.rint(row + np.float32(lane) * down))
                pixel = np.uint64(own_row * columns + wrap(int(np.rint(column + np.float32(lane) * right)), columns))
                if 0 <= own_row < rows and (not len(values) or values[pixel] > least[patch]):
                    mask[pixel] = True
    return mask


@helper
def _inside(flat: np.ndarray, columns: int, row: float, column: float) -> float:
    """`bilinear`, for a position that is well inside the image."""
    top, left = np.int32(row), np.int32(column)
    down, aside, at = row - np.float32(top), column - np.float32(left), top * columns + left
    upper, lower = flat[np.uint64(at)], flat[np.uint64(at + columns)]
    upper, lower = (
        upper + aside * (flat[np.uint64(at + 1)] - upper),
        lower + aside * (flat[np.uint64(at + columns + 1)] - lower),
    )
    return upper + down * (lower - upper)


@kernel
def sections_through(values: Image, frames: Image, across: Singles, along: Singles) -> np.ndarray:
    """(points, `across`): the image at those offsets across each trace, averaged over the offsets `along` it.

    `frames` has six rows: each point's place, a unit across its trace and a unit along it, as rows and columns.
    """
    sections, (rows, columns) = np.zeros((frames.shape[1], len(across)), np.float32), values.shape
    flat, share = values.reshape(-1), np.float32(1 / len(along))
    for point in range(len(sections)):
        for ahead in along:
            row, column = frames[0, point] + ahead * frames[4, point], frames[1, point] + ahead * frames[5, point]
            down, right = frames[2, point], frames[3, point]
            tall, wide = abs(across[0] * down) + 1, abs(across[0] * right) + 1
            if tall < row < rows - 1 - tall and wide < column < columns - 1 - wide:  # as most are, which saves much
                for at in range(len(across)):
                    value = _inside(flat, columns, row + across[at] * down, column + across[at] * right)
                    sections[point, at] += share * value
            else:
                for at in range(len(across)):
                    sections[point, at] += share * bilinear(
                        values, row + across[at] * down, column + across[at] * right
                    )
    return sections
