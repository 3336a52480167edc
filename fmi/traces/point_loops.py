"""The compiled loops over tables of points."""

import numpy as np

from fmi.core.compiled import Image, Indices, Singles, kernel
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


@kernel
def sections_through(values: Image, frames: Image, across: Singles, along: Singles) -> np.ndarray:
    """(points, `across`): the image at those offsets across each trace, averaged over the offsets `along` it.

    `frames` has six rows: each point's place, a unit across its trace and a unit along it, as rows and columns.
    """
    sections, share = np.zeros((frames.shape[1], len(across)), np.float32), np.float32(1 / len(along))
    for point in range(len(sections)):
        down, right = frames[2, point], frames[3, point]
        for ahead in along:
            row, column = frames[0, point] + ahead * frames[4, point], frames[1, point] + ahead * frames[5, point]
            for at in range(len(across)):
                sections[point, at] += share * bilinear(values, row + across[at] * down, column + across[at] * right)
    return sections
